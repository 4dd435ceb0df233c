/**
 * The total-field/scattered-field method (Umashankar and Taflove 1982). With m = 1 in a box and 0 outside it, the grid
 * holds the scattered field plus m times the incident one. That takes the currents
 *
 *     J = ∇×(mH) − m ∇×H,   M = m ∇×E − ∇×(mE),   and for a Lorenz gauge   g = ∇·(mA) − m ∇·A,
 *
 * which vanish except where the solver's differences reach across the box's surface.
 */
import {
  type Axis,
  type Current,
  type CurrentKind,
  DIRECTIONS,
  type FieldSystem,
  type Instant,
  NODES,
  type PlainMedium,
  refuse,
  type Stagger,
} from '@psilux/core'
import { type Box, type Engine, type Expr, expr, withRange } from '@psilux/kernels'
import type { Vector } from '../geometry/vectors.ts'
import { DelayFilter, Fits } from './delay-filter.ts'
import { bandOf, type Illumination, type Propagation, stencilAlong } from './illumination.ts'

/** The first and last node of the box along each direction. A side that is open lies at infinity. */
export type Enclosure = readonly (readonly [lo: number, hi: number])[]

/** The wave that enters the box. */
export interface Incidence {
  readonly enclosure: Enclosure
  readonly propagation: Propagation
  /** The point that the waveforms pass without delay. */
  readonly origin: Vector
  readonly illuminations: readonly Illumination[]
  /** The directions along which the wave does not change. */
  readonly uniform: readonly number[]
  /** How closely its course in time is followed. */
  readonly tolerance: number
}

interface Patch {
  readonly direction: number
  readonly filter: DelayFilter
  readonly share: Expr
}

/** The closed faces of a box. */
export function facesOf({ grid }: FieldSystem, enclosure: Enclosure): { axis: Axis; node: number }[] {
  return grid.axes.flatMap((axis) => enclosure[axis.direction].filter(Number.isFinite).map((node) => ({ axis, node })))
}

/** The one plain medium that the faces lie in. Refuses a surface that touches any other. */
export function mediumOn(field: FieldSystem, enclosure: Enclosure, what: string, remedy: string): PlainMedium {
  const nodes = field.grid.box(({ direction: d, cells }) => [
    Math.max(0, enclosure[d][0]),
    Math.min(cells, enclosure[d][1]) + 1,
  ])
  const reach = field.stencil.length - 1
  const media = facesOf(field, enclosure).map(({ axis, node }) =>
    field.plainMedium(withRange(nodes, axis.direction, node - reach, node + reach + 1)),
  )
  const [first] = media
  if (first && media.every((medium) => medium?.epsilon === first.epsilon && medium.mu === first.mu)) return first
  return refuse(`${what} must lie in one uniform medium without loss or poles, but meets another.`, remedy)
}

export class HuygensSurface {
  private readonly patches = new Map<string, readonly Patch[]>()
  private readonly fits: readonly Fits[]

  constructor(
    private readonly field: FieldSystem,
    readonly incidence: Incidence,
    private readonly engine: Engine,
  ) {
    const { illuminations, propagation, tolerance } = incidence
    this.fits = illuminations.map(
      ({ waveform }) =>
        new Fits({ ...bandOf(waveform, propagation), highest: propagation.highest, tolerance }, field.clock.step),
    )
  }

  /** The highest angular frequency that it passes. */
  get fastest(): number {
    return Math.max(...this.fits.map(({ band }) => band.middle + band.half))
  }

  currents(kind: CurrentKind, instant: Instant): Current[] {
    return this.incidence.illuminations.flatMap(({ waveform }, n) => {
      const patches = this.patches.get(kind + n) ?? this.design(kind, n)
      this.patches.set(kind + n, patches)
      if (patches.length === 0) return []
      const value = (time: number): number => (kind === 'gauge' ? -waveform.integral(time) : waveform.value(time))
      const table = DelayFilter.table(
        patches.map(({ filter }) => filter),
        instant,
        value,
      )
      return patches.map(({ direction, filter, share }) => ({
        direction,
        box: filter.box,
        density: filter.output(table).times(share),
      }))
    })
  }

  private design(kind: CurrentKind, n: number): Patch[] {
    const { field, incidence } = this
    return facesOf(field, incidence.enclosure).flatMap(({ axis, node }) => {
      const normal = axis.direction
      if (kind === 'gauge') return this.patch(n, axis, node, NODES, 0, ['A', normal], 1)
      return [1, 2].flatMap((turn) => {
        const [d, other] = [(normal + turn) % 3, (normal + 3 - turn) % 3]
        const sign = turn === 2 ? 1 : -1
        return kind === 'electric'
          ? this.patch(n, axis, node, field.electricStagger(d), d, ['H', other], sign)
          : this.patch(n, axis, node, field.magneticStagger(d), d, ['E', other], -sign)
      })
    })
  }

  /** sign × (∂(m f) − m ∂f) across one face, on the lattice `stagger`, where f is a component of the incident wave. */
  private patch(
    n: number,
    axis: Axis,
    node: number,
    stagger: Stagger,
    direction: number,
    [name, component]: readonly ['E' | 'H' | 'A', number],
    sign: number,
  ): Patch[] {
    const { field, engine } = this
    const { enclosure, illuminations, propagation, origin, uniform } = this.incidence
    const { grid } = field
    const normal = axis.direction
    const [lo, hi] = enclosure[normal]
    // Each face answers for its own step in m, so that a thin box may have both within the stencil's reach.
    const step = (at: number): number => Number(node === lo ? at >= lo : at <= hi)
    const terms = (index: number): { by: number; weight: number }[] => {
      const at = index + stagger[normal]
      return stencilAlong(field, normal)
        .flatMap(({ weight, reach }) =>
          [1, -1].map((way) => ({
            by: way * reach * axis.spacing,
            weight: (sign * way * weight * (step(at + way * reach) - step(at))) / axis.spacing,
          })),
        )
        .filter(({ weight }) => weight !== 0)
    }
    const planes = Array.from(
      { length: 2 * field.stencil.length + 1 },
      (_, k) => node - field.stencil.length + k,
    ).filter((index) => terms(index).length > 0)
    const box: Box = grid.box(({ direction: d, cells }) =>
      d === normal
        ? [planes[0], planes[planes.length - 1] + 1]
        : [Math.max(0, enclosure[d][0]), Math.min(cells, enclosure[d][1]) + 1 - 2 * stagger[d]],
    )
    const byPlane = planes.map(terms)
    const place = (index: readonly number[]): number[] =>
      DIRECTIONS.map((d) => grid.axis(d)?.coordinate(index[d] + stagger[d]) ?? 0)
    const response = (omega: number): ((index: readonly number[]) => [number, number]) => {
      const harmonic = illuminations[n].harmonic(omega)
      // The table for A holds the exact integral of the pulse, where the solver takes its own.
      const scale = name === 'A' ? omega / field.latticeFrequency(omega) : 1
      return (index) => {
        const point = place(index)
        const sum: [number, number] = [0, 0]
        for (const { by, weight } of byPlane[index[normal] - planes[0]]) {
          const [re, im] = harmonic(name === 'H' ? 'H' : 'E', component, point.with(normal, point[normal] + by))
          sum[0] += scale * weight * re
          sum[1] += scale * weight * im
        }
        return sum
      }
    }
    const slowness = propagation.direction.map((part) => part * propagation.slowness(this.fits[n].band.middle))
    const delay = place([0, 0, 0]).reduce((sum, coordinate, d) => sum + (coordinate - origin[d]) * slowness[d], 0)
    const slopes = slowness.map((part, d) => part * (grid.axis(d)?.spacing ?? 0))
    const filter = new DelayFilter(
      { box, response, delay, slopes, uniform: uniform.filter((d) => d !== normal) },
      this.fits[n],
      engine,
    )
    // A point on a wall stands for half a cell.
    const share = grid.axes
      .filter(({ direction: d, cells }) => d !== normal && stagger[d] === 0 && (box.lo[d] === 0 || box.hi[d] > cells))
      .reduce(
        (product, along) => product.times(grid.line(engine, along, (index) => (index % along.cells === 0 ? 0.5 : 1))),
        expr(1),
      )
    return filter.taps.length > 0 ? [{ direction, filter, share }] : []
  }
}
