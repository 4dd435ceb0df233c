/**
 * The flux density D, in units of the background's permittivity, in the zones where E does not follow from it point by
 * point and in proportion. There the sweeps, the absorbers and the currents advance D, and E is then found from
 *
 *     E (1 + χ(|E|²)/ε) = ξD.
 *
 * An implicit response changes P by known + gain × ΔE, and its gain joins ε in that solve. The same goes for B and H.
 */
import { DIRECTIONS } from '@psilux/core'
import {
  abs,
  type Box,
  type Expr,
  expr,
  hull,
  ifLess,
  intersect,
  type Kernel,
  kernel,
  type Operand,
  partialDerivative,
  type Statement,
  sqrt,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import type { Side } from '../../media/medium.ts'
import type { ResponseMaps } from '../../media/response-maps.ts'
import { across, type Zone } from './coefficients.ts'
import { coupledField } from './couplings.ts'
import { awakeDirections, beside, type Component, type Lattice, partOf } from './lattice.ts'

/** From its first guess, Newton's method reaches round-off in this many steps for a Kerr effect of any strength. */
const NEWTON_STEPS = 4

/** The box on which states before version 3 held the flux density, from the nodes round all media. */
function earlierBox(nodes: Box, { grid, precision }: Lattice): Box {
  const { direction: d, cells } = grid.axes[grid.axes.length - 1]
  const line = precision === 'f32' ? 16 : 8
  const [lo, hi] = [line * Math.floor(nodes.lo[d] / line), line * Math.ceil(nodes.hi[d] / line)]
  return hi - lo <= 96 && lo > 0 && hi < cells ? withRange(nodes, d, lo, hi) : nodes
}

export class FluxDensity {
  /** One array serves all zones, so that each finds its neighbours' values. Outside them it means nothing. */
  readonly components: readonly Component[]
  /** For implicit responses, by direction: the parts of E before a step, and the sum of their gains. */
  readonly implicit: { readonly before: readonly View[][]; readonly gain: readonly View[] } | undefined
  /** The factor from the linear field to the nonlinear one. */
  private readonly softening: readonly View[] | undefined
  /** Whether couplings may reach across a periodic wall. */
  private readonly wraps: boolean

  /** `nodes` lie round all media. */
  constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    private readonly field: readonly Component[],
    readonly zones: readonly Zone[],
    private readonly maps: ResponseMaps,
    { nodes, isImplicit }: { nodes: Box; isImplicit: boolean },
  ) {
    const { grid, solver } = lattice
    const box = hull(zones.map((zone) => zone.box))
    const wrapped = grid.axes.filter(
      ({ direction: d, cells }) =>
        solver.walls[d][0] === 'periodic' &&
        zones.some(({ box, couplings }) => couplings && (box.lo[d] === 0 || box.hi[d] === cells)),
    )
    this.wraps = wrapped.length > 0
    const reach = grid.box((axis) => {
      const [lo, hi] = [box.lo[axis.direction], box.hi[axis.direction]]
      const isAtWall = lo === 0 || hi >= axis.cells
      return this.wraps && isAtWall ? [-1, axis.cells + 2] : [lo - 1, hi + 1]
    })
    const symbol = side === 'electric' ? 'D' : 'B'
    const { dimension, timeOffset } = field[0].fields[0]
    this.components = lattice.vector(`${symbol} in media, ${symbol}`, side, dimension, timeOffset, reach)
    const scratch = (): View => lattice.array(box)
    this.softening = maps.isNonlinear ? DIRECTIONS.map(scratch) : undefined
    this.implicit = isImplicit
      ? { before: DIRECTIONS.map(() => lattice.parts.map(scratch)), gain: DIRECTIONS.map(scratch) }
      : undefined
    lattice.context.store.upgrade(3, (earlier) => this.takeOver(earlier, earlierBox(nodes, lattice)))
  }

  /** To run before the sweep. */
  before(): Kernel[] {
    const { field, implicit } = this
    if (!implicit) return []
    return this.each((_, d) => [
      ...field[d].parts.map((view, part) => implicit.before[d][part].set(view)),
      implicit.gain[d].set(0),
    ])
  }

  /** Finds the field. `uptake` is the share of a change that ohmic loss leaves within the step. */
  solve(uptake: (zone: Zone, direction: number) => Operand): Kernel[] {
    const { field, components, lattice, side } = this
    // The factor by which the implicit responses raise ε.
    const loading = (zone: Zone, d: number): Expr =>
      (this.implicit?.gain[d] ?? expr(0)).times(uptake(zone, d)).times(across(zone, zone.inverse[d])).plus(1)
    const linear = (zone: Zone, d: number, part: number): Expr => {
      const density = partOf(components, part)
      const coupled = zone.couplings && coupledField(lattice, zone.couplings, density, d, side === 'electric' ? -1 : 0)
      return density[d].times(across(zone, zone.inverse[d])).plus(coupled ?? 0)
    }
    return [
      ...(this.wraps ? lattice.close(components, 1) : []),
      ...lattice.parts.flatMap((part) =>
        this.each((zone, d) => [field[d].parts[part].set(linear(zone, d, part).over(loading(zone, d)))]),
      ),
      ...this.nonlinearSolve(loading),
    ]
  }

  /** Takes from D what the implicit responses took up of the new field. */
  settle(uptake: (zone: Zone, direction: number) => Operand): Kernel[] {
    const { field, components, implicit } = this
    if (!implicit) return []
    return this.each((zone, d) =>
      components[d].parts.map((density, part) =>
        density.add(field[d].parts[part].times(implicit.gain[d].times(uptake(zone, d))).negate()),
      ),
    )
  }

  /** What a nonlinearity adds to E·D in twice the energy of one component, over the background's permittivity. */
  nonlinearEnergy(zone: Zone, d: number): Expr {
    const { maps } = this
    const [own] = this.field[d].parts
    const squared = this.squaredField(d)
    const inverse = across(zone, zone.inverse[d])
    const excess = maps.nonlinearity(d, squared).minus(maps.meanNonlinearity(d, squared))
    return own
      .times(own)
      .times(excess)
      .over(ifLess(0, inverse, inverse, 1))
  }

  /**
   * A kernel for each zone and component. A component reads the others ahead only along its own axis, and the curl never
   * reads it along that. So, taken apart, they add nothing to the skew of tiles in time.
   */
  private each(statements: (zone: Zone, direction: number) => Statement[]): Kernel[] {
    const directions = awakeDirections(this.field)
    return this.zones.flatMap((zone) => directions.map((d) => kernel(zone.box, statements(zone, d))))
  }

  /** |E|² on the edges of one component, with each other one as the mean of its four nearest edges. */
  private squaredField(a: number): Expr {
    const { grid } = this.lattice
    const around = (other: View, b: number): Expr =>
      total([0, 1].flatMap((up) => [0, -1].map((down) => beside(grid, beside(grid, other, a, up), b, down)))).times(
        0.25,
      )
    const e = partOf(this.field, 0)
    const components = awakeDirections(this.field).map((b) => (b === a ? e[b] : around(e[b], b)))
    return total(components.map((value) => value.times(value)))
  }

  /** Solves s (1 + χ(s²|E|²)/ε) = 1 for the factor s on the linear field, by Newton's method. */
  private nonlinearSolve(loading: (zone: Zone, direction: number) => Expr): Kernel[] {
    const { softening, field, lattice, maps } = this
    if (!softening) return []
    const factor = (zone: Zone, d: number): Expr => {
      const nonlinearity = (squared: Expr): Expr => maps.nonlinearity(d, squared).over(loading(zone, d))
      const linear = this.squaredField(d)
      let s = expr(1).over(sqrt(sqrt(abs(nonlinearity(linear)).times(4).plus(1))))
      for (let n = 0; n < NEWTON_STEPS; n++) {
        const squared = linear.times(s.times(s))
        const added = nonlinearity(squared)
        const bend = partialDerivative(added, squared).times(squared).times(2)
        s = bend.times(s).plus(1).over(added.plus(1).plus(bend))
      }
      return s
    }
    const e = partOf(field, 0)
    const withinMaps = (one: Kernel): Kernel => ({ ...one, box: intersect(one.box, maps.nonlinearViews[0].box) })
    return [
      ...lattice.close(field),
      ...this.each((zone, d) => [softening[d].set(factor(zone, d))]).map(withinMaps),
      ...this.each((_, d) => [e[d].set(e[d].times(softening[d]))]).map(withinMaps),
    ]
  }

  /** Fills it from a state that held it on a box round all media, in an array with a rim. Outside that box it was the field. */
  private takeOver(earlier: (name: string) => Float64Array | undefined, box: Box): void {
    const { components, field, lattice } = this
    const { engine } = lattice.context
    const rimmed = lattice.grid.box(({ direction: d }) => [box.lo[d] - 1, box.hi[d] + 1])
    const copies = awakeDirections(field).flatMap((d) =>
      components[d].fields.flatMap(({ name, view }, part) => {
        const values = earlier(name.replace(/. in media, /, ''))
        const stored = values && lattice.array(rimmed).write(values)
        return this.zones.flatMap((zone) => [
          kernel(zone.box, [view.set(field[d].parts[part])]),
          ...(stored ? [kernel(intersect(zone.box, box), [view.set(stored)])] : []),
        ])
      }),
    )
    engine.program(copies).run()
  }
}
