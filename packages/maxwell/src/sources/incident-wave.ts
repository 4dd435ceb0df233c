import {
  type Axis,
  type CurrentSource,
  DIRECTIONS,
  type FieldSystem,
  type PluginContext,
  type Token,
  token,
} from '@psilux/core'
import { withRange } from '@psilux/kernels'
import { dot } from '@psilux/numerics'
import { added, type Vector } from '../geometry/vectors.ts'
import { checkWaveforms } from '../lattice/resolution.ts'
import { type Enclosure, HuygensSurface, type Incidence } from './huygens-surface.ts'

/** What monitors need of a plane wave. */
export interface IncidentWave extends CurrentSource {
  readonly field: FieldSystem
  /** From `prepare` on. */
  incidence(): Incidence
}

export const incidentWave: Token<IncidentWave> = token('plane wave', 'planeWave()')

/** The nodes between which a box may lie along an axis, so that the differences across its faces stay out of absorbers. */
export function roomFor({ interior, stencil }: FieldSystem, { direction }: Axis, spare: number): [number, number] {
  return [interior.lo[direction] + stencil.length + spare, interior.hi[direction] - 1 - stencil.length - spare]
}

/** The node nearest a coordinate, which must leave room for a face. */
export function faceAt(field: FieldSystem, axis: Axis, coordinate: number, what: string): number {
  const node = Math.round(axis.indexAt(coordinate))
  field.grid.requireWithin(
    axis,
    [axis.coordinate(node)],
    roomFor(field, axis, 0),
    `${what}, with the ${field.stencil.length} cell${field.stencil.length > 1 ? 's' : ''} that it needs beside it,`,
  )
  return node
}

/** The corner of a box that a wave reaches first, or last. */
export function cornerOf(
  { grid }: FieldSystem,
  enclosure: Enclosure,
  direction: Vector,
  which: 'first' | 'last',
): number[] {
  return DIRECTIONS.map((d) => {
    const axis = grid.axis(d)
    const node = enclosure[d][direction[d] > 0 === (which === 'first') ? 0 : 1]
    return axis && direction[d] !== 0 ? axis.coordinate(Math.min(axis.cells, Math.max(0, node))) : 0
  })
}

/** Adds an incident wave to a field. It is worked out when first needed, since it depends on the absorbers and the step. */
export function illuminate(
  field: FieldSystem,
  what: string,
  plan: () => Incidence,
  context: PluginContext,
): IncidentWave {
  let known: HuygensSurface | undefined
  const surface = (): HuygensSurface => {
    known ??= new HuygensSurface(field, plan(), context.engine)
    return known
  }
  const source: IncidentWave = {
    field,
    incidence: () => surface().incidence,
    currents: (kind, instant) => surface().currents(kind, instant),
    get fastest(): number {
      return surface().fastest
    },
    get waveforms(): IncidentWave['waveforms'] {
      return surface().incidence.illuminations.map(({ waveform }) => waveform)
    },
    get end(): number {
      const { enclosure, propagation, origin, illuminations } = surface().incidence
      const { direction, speed } = propagation
      const transit = dot(added(cornerOf(field, enclosure, direction, 'last'), origin, -1), direction) / speed
      return Math.max(...illuminations.map(({ waveform }) => waveform.end)) + transit
    },
  }
  field.addCurrent(source)
  context.prepare(() =>
    checkWaveforms(
      field,
      source.incidence().illuminations.map(({ waveform }) => waveform),
      what,
      context,
    ),
  )
  context.describe(() => ({
    'total field': field.grid.axes
      .map((axis) => {
        const ends = source
          .incidence()
          .enclosure[axis.direction].map((node) =>
            Number.isFinite(node) ? context.units.format(axis.coordinate(node), 'length') : 'the wall',
          )
        return `${axis.name} from ${ends.join(' to ')}`
      })
      .join(', '),
  }))
  return source
}

/** Whether one plain medium fills all that lies outside a box. */
export function isClearOutside(field: FieldSystem, enclosure: Enclosure): boolean {
  const all = field.grid.points()
  return field.grid.axes.every(({ direction: d, cells }) => {
    const [lo, hi] = enclosure[d]
    return [
      [0, lo + 1],
      [hi, cells + 1],
    ].every(([from, to]) => !Number.isFinite(to - from) || field.plainMedium(withRange(all, d, from, to)))
  })
}
