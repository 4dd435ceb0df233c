/** Reading the atoms of an ensemble: where each is, how it differs, and a measurable over space. */
import {
  type DefineMeasurable,
  eachAtom,
  type Grid,
  type GridData,
  type Measurable,
  type Plugin,
  type PluginContext,
  type Position,
  refuse,
} from '@psilux/core'
import { sizeOf } from '@psilux/kernels'
import { type Arrangement, weightsOf } from '../arrangement.ts'
import type { Junction } from '../junction.ts'
import { UPRIGHT } from './orientation.ts'

/** One atom of an ensemble, in the simulation's units. */
export interface EnsembleAtom {
  /** Where it is. */
  readonly at: Position
  /** The energy by which its excited levels are raised. */
  readonly shift: number
  /** Where its own x, y and z axes point, as unit vectors. */
  readonly axes: readonly [x: Position, y: Position, z: Position]
  /** The particles that it stands for; per length in a 2D field, and per area in a 1D one. */
  readonly count: number
}

/** What a coupler can tell of the atoms that it places. */
export interface EnsembleMeasurables {
  /** The atoms, in the order in which `eachAtom()` lists values. Name the `matter` if the coupler has several. */
  atoms(matter?: Plugin): Measurable<EnsembleAtom[]>
  /** The mean of a measurable of the matter over the atoms nearest each node of the field; 0 where there are none. */
  map(what: Measurable<number>): Measurable<GridData>
  /** The sum of a measurable of the matter over all particles, which counts each atom as often as it stands for. */
  total(what: Measurable<number>): Measurable<number>
}

/** A coupler, as these measurables see it. */
export interface Ensembles {
  readonly junctions: readonly Junction[]
  readonly context: Pick<PluginContext, 'measure' | 'dimensionOf' | 'serviceOf'>
}

const positionOf = ([x, y, z]: readonly number[]): Position => ({ x, y, z })

function junctionOf({ junctions, context }: Ensembles, matter: Plugin | undefined): Junction {
  if (!matter) {
    if (junctions.length === 1) return junctions[0]
    refuse(`The coupler has ${junctions.length} systems.`, 'Name one, as in atoms(emitters).')
  }
  const service = context.serviceOf(matter)
  return (
    junctions.find(({ coupled }) => coupled.system === service) ??
    refuse(`This ${matter.name} plugin is not among the coupler's matter.`, 'Pick one that is.')
  )
}

const countsOf = ({ coupled, toDensity, field }: Junction): Float64Array =>
  weightsOf(coupled.geometry).map((weight) => weight * toDensity * field.grid.cellVolume)

/** Builds the function that takes a measurable of each atom. */
function valuesOf({ context }: Ensembles, { coupled }: Junction, what: Measurable<number>): () => readonly number[] {
  if (coupled.geometry.places.length > 1) return context.measure(eachAtom(what))
  const measure = context.measure(what)
  return () => [measure()]
}

function mapper(grid: Grid, geometry: Arrangement): (values: readonly number[]) => GridData {
  const nodes = geometry.places.map((at) => at.map((x, d) => Math.round(grid.axis(d)?.indexAt(x) ?? 0)))
  const box = grid.box(({ direction }) => [
    nodes.reduce((least, node) => Math.min(least, node[direction]), Infinity),
    nodes.reduce((most, node) => Math.max(most, node[direction]), 0) + 1,
  ])
  const { lo, hi } = box
  const points = nodes.map((node) => node.reduce((packed, index, d) => packed * (hi[d] - lo[d]) + index - lo[d], 0))
  const atomsAt = new Float64Array(sizeOf(box))
  for (const point of points) atomsAt[point]++
  const axes = grid.axes.map((axis) => ({
    name: axis.name,
    coordinates: Float64Array.from({ length: hi[axis.direction] - lo[axis.direction] }, (_, n) =>
      axis.coordinate(lo[axis.direction] + n),
    ),
  }))
  return (ofAtoms) => {
    const values = new Float64Array(atomsAt.length)
    for (const [atom, point] of points.entries()) values[point] += ofAtoms[atom] / atomsAt[point]
    return { axes, values }
  }
}

/** Defines them, for a coupler's `measurables`. */
export function ensembleMeasurables(define: DefineMeasurable<{ readonly coupling: Ensembles }>): EnsembleMeasurables {
  const derived = <Value>(
    name: string,
    what: Measurable<number>,
    make: (junction: Junction) => (values: readonly number[]) => Value,
  ): Measurable<Value> => {
    const { plugin } = eachAtom(what)
    return define({
      name: `${name} of ${what.name}`,
      key: what,
      dimension: ({ coupling }) => coupling.context.dimensionOf(what),
      bind({ coupling }) {
        const junction = junctionOf(coupling, plugin)
        const [measure, combine] = [valuesOf(coupling, junction, what), make(junction)]
        return () => combine(measure())
      },
    })
  }
  return {
    atoms: (matter) =>
      define({
        name: 'atoms',
        key: matter,
        dimension: 'dimensionless',
        bind({ coupling }) {
          const junction = junctionOf(coupling, matter)
          const { places, shifts, frames } = junction.coupled.geometry
          const counts = countsOf(junction)
          return () =>
            places.map((at, atom): EnsembleAtom => {
              const [x, y, z] = (frames?.[atom] ?? UPRIGHT).map(positionOf)
              return { at: positionOf(at), shift: shifts?.[atom] ?? 0, axes: [x, y, z], count: counts[atom] }
            })
        },
      }),
    map: (what) => derived('map', what, ({ field, coupled }) => mapper(field.grid, coupled.geometry)),
    total: (what) =>
      derived('total', what, (junction) => {
        const counts = countsOf(junction)
        return (values) => counts.reduce((sum, count, atom) => sum + count * values[atom], 0)
      }),
  }
}
