/**
 * The response of media. The sweeps treat the whole grid as background, and media are put right on the box that holds
 * them. There the flux density D is kept, in units of the background's permittivity. It stands in for E while the sweep,
 * the absorbers and the currents add to it, and then
 *
 *     ∂D/∂t = … − (σ/ε) D − ∂P/∂t,   E (1 + χ(|E|²)/ε) = ξD,
 *
 * where the ohmic loss is integrated exactly. An implicit response changes P by known + gain × ΔE, and its gain joins ε
 * in that solve. The same goes for B and H. So the sweeps read no coefficients, and a small body costs little.
 */
import { DIRECTIONS, type Grid, type Stagger } from '@psilux/core'
import {
  abs,
  type Box,
  type Expr,
  expr,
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
import { isPlain, type Material, referenceOf, type Side } from '../../media/medium.ts'
import { meanDecay, Polarisation, type PolarisationComponent } from '../../media/polarisation.ts'
import { Coefficients } from './coefficients.ts'
import { COUPLED_SIDES } from './interfaces.ts'
import { type Component, type Lattice, partOf } from './lattice.ts'

/** From its first guess, Newton's method reaches round-off in this many steps for a Kerr effect of any strength. */
const NEWTON_STEPS = 4

/** A neighbour of a point; along an axis that the grid lacks, the point itself. */
const beside = (grid: Grid, view: View, direction: number, by: number): View =>
  grid.axis(direction) ? view.shift(direction, by) : view

/** Rows of more points than this lose little to the odd ones at their ends. */
const SHORT_ROW = 96

/** Widens short rows to whole cache lines, which are whole vectors too, where that keeps clear of the walls. */
function toWholeVectors(nodes: Box, { grid, precision }: Lattice): Box {
  const { direction: d, cells } = grid.axes[grid.axes.length - 1]
  const line = precision === 'f32' ? 16 : 8
  const [lo, hi] = [line * Math.floor(nodes.lo[d] / line), line * Math.ceil(nodes.hi[d] / line)]
  return hi - lo <= SHORT_ROW && lo > 0 && hi < cells ? withRange(nodes, d, lo, hi) : nodes
}

interface Damping {
  readonly decay: View
  readonly uptake: View
}

export class Response {
  /** The points that it computes. */
  readonly box: Box
  /** Those, and the points beyond the walls that they touch. */
  readonly covered: Box
  readonly density: readonly Component[]
  readonly coefficients: Coefficients
  readonly polarisations: readonly Polarisation[]
  private readonly reference: number
  private readonly damping = new Map<number, Damping[]>()
  /** The factor from the linear field to the nonlinear one. */
  private readonly softening: readonly View[] | undefined
  /** For implicit responses, by direction: the parts of E before a step, and the sum of their gains. */
  private readonly implicit: { readonly before: readonly View[][]; readonly gain: readonly View[] } | undefined

  private constructor(
    private readonly lattice: Lattice,
    private readonly side: Side,
    private readonly field: readonly Component[],
    nodes: Box,
    lag: number,
    ceiling: number,
  ) {
    const { grid, solver } = lattice
    this.reference = referenceOf(solver.media.background, side)
    this.box = intersect(nodes, lattice.box)
    this.covered = grid.box(({ direction: d, cells }) => [
      nodes.lo[d] || -1,
      nodes.hi[d] + (nodes.hi[d] > cells ? 1 : 0),
    ])
    const reach = grid.box(({ direction: d }) => [nodes.lo[d] - 1, nodes.hi[d] + 1])
    const { dimension, timeOffset } = field[0].fields[0]
    this.density = lattice.vector(side === 'electric' ? 'D' : 'B', side, dimension, timeOffset, reach)
    this.coefficients = new Coefficients(lattice, side, field, this.reference, this.covered, ceiling)
    const { maps } = this.coefficients
    this.polarisations = maps.regions.map(
      (region) =>
        new Polarisation(region, lattice.parts, (response, name, { dimension, staggered }) => {
          const label = `medium ${region.medium}, ${response}: ${name}`
          const vector = lattice.vector(label, side, dimension, staggered ? -lag : 0, region.share[0].box)
          return vector.map(({ parts }) => parts)
        }),
    )
    const scratch = (): View => lattice.array(this.box)
    this.softening = maps.isNonlinear ? DIRECTIONS.map(scratch) : undefined
    this.implicit = this.polarisations.some(({ isImplicit }) => isImplicit)
      ? { before: DIRECTIONS.map(() => lattice.parts.map(scratch)), gain: DIRECTIONS.map(scratch) }
      : undefined
  }

  /** The response of the media that differ from a plain background, if there are any. */
  static of(
    lattice: Lattice,
    side: Side,
    field: readonly Component[],
    lag: number,
    ceiling: number,
  ): Response | undefined {
    const { media } = lattice.solver
    const { background } = media
    const differs = (material: Material): boolean =>
      side === 'magnetic' ? material.mu !== background.mu : material !== background || !isPlain(material)
    const nodes = media.nodesNear(differs, 2)
    return nodes && new Response(lattice, side, field, toWholeVectors(nodes, lattice), lag, ceiling)
  }

  /** The arrays that a mask must damp. The polarisation of an implicit response may hold nearly all of D. */
  get masked(): { box: Box; arrays: { view: View; stagger: Stagger }[] }[] {
    const implicit = this.polarisations.filter(({ isImplicit }) => isImplicit)
    return [
      { box: this.box, arrays: this.density.flatMap(({ fields }) => fields) },
      ...implicit.map(({ box, components }) => ({
        box,
        arrays: components.flatMap(({ direction, variables }) =>
          variables.map((view) => ({ view, stagger: this.field[direction].stagger })),
        ),
      })),
    ].filter(({ arrays }) => arrays.length > 0)
  }

  /** The field that drives a component of a polarisation. */
  fieldAt({ direction, part }: PolarisationComponent): View {
    return this.field[direction].parts[part]
  }

  /** Advances the staggered variables for a time, while E stands still. */
  kick(duration: number): Kernel[] {
    return this.polarisations.flatMap(({ box, components }) => {
      const kicks = components.flatMap((component) => [...component.kick(this.fieldAt(component), duration)])
      return kicks.length > 0
        ? [
            kernel(
              box,
              kicks.map(([variable, change]) => variable.add(change)),
            ),
          ]
        : []
    })
  }

  /** To run before the sweep. */
  before(): Kernel {
    const { field, density, implicit } = this
    return this.each((d, part) => [
      field[d].parts[part].set(density[d].parts[part]),
      ...(implicit ? [implicit.before[d][part].set(field[d].parts[part])] : []),
      ...(implicit && part === 0 ? [implicit.gain[d].set(0)] : []),
    ])
  }

  /** To run once everything has been added to the field for a time. */
  after(duration: number): Kernel[] {
    const { field, density, lattice, implicit } = this
    const { diagonal, coupling } = this.coefficients
    const damping = this.dampingOver(duration)
    const updated = (d: number, part: number): Expr => {
      if (!damping) return field[d].parts[part]
      const old = density[d].parts[part]
      return old.times(damping[d].decay).plus(field[d].parts[part].minus(old).times(damping[d].uptake))
    }
    const gain = (d: number): Operand => implicit?.gain[d].times(damping?.[d].uptake ?? 1) ?? 0
    // The factor by which the implicit responses raise ε.
    const loading = DIRECTIONS.map((d) => diagonal[d].times(gain(d)).plus(1))
    const keep = (d: number, part: number): Statement => density[d].parts[part].set(updated(d, part))
    const solve = (d: number, part: number, value: Expr): Statement => field[d].parts[part].set(value.over(loading[d]))
    const closing = lattice.close(density, 1)
    const linear = coupling.some(Boolean)
      ? [
          this.each((d, part) => [keep(d, part)]),
          ...closing,
          this.each((d, part) => [solve(d, part, this.fieldOf(d, part))]),
        ]
      : [
          this.each((d, part) => [keep(d, part), solve(d, part, updated(d, part).times(diagonal[d]))]),
          ...(implicit ? [] : closing),
        ]
    const steps = this.polarisations.map((polarisation) => this.displace(polarisation, duration))
    return [
      ...steps.map(({ start }) => start),
      ...linear,
      ...this.nonlinearSolve(loading),
      ...steps.flatMap(({ end }) => end ?? []),
      ...(implicit
        ? [
            this.each((d, part) => [density[d].parts[part].add(field[d].parts[part].times(gain(d)).negate())]),
            ...closing,
          ]
        : []),
    ]
  }

  /** By direction, what a nonlinearity adds to E·D in twice the energy, over the background's permittivity. */
  nonlinearEnergy(): Expr[] {
    const { maps, diagonal } = this.coefficients
    return (maps.isNonlinear ? partOf(this.field, 0) : []).map((own, d) => {
      const squared = this.squaredField(d)
      const excess = maps.nonlinearity(d, squared).minus(maps.meanNonlinearity(d, squared))
      return own
        .times(own)
        .times(excess)
        .over(ifLess(0, diagonal[d], diagonal[d], 1))
    })
  }

  /** Takes what is known of a polarisation's change from D. An implicit one ends its step once the new E is found. */
  private displace({ box, components, isImplicit }: Polarisation, duration: number): { start: Kernel; end?: Kernel } {
    const implicit = isImplicit ? this.implicit : undefined
    const scale = 1 / this.reference
    const statements = components.map((component) => {
      const { direction, part } = component
      const field = this.fieldAt(component)
      const before = implicit?.before[direction][part] ?? expr(0)
      const { known, gain, finish } = component.implicit(before, duration, 'still')
      if (!implicit) return { start: [field.add(known.times(-scale)), ...finish(0)], end: [] }
      const gains = part === 0 ? [implicit.gain[direction].add(gain.times(scale))] : []
      return {
        start: [field.add(gain.times(before).minus(known).times(scale)), ...gains],
        end: finish(field.minus(before)),
      }
    })
    const [start, end] = (['start', 'end'] as const).map((when) => statements.flatMap((one) => one[when]))
    return { start: kernel(box, start), end: end.length > 0 ? kernel(box, end) : undefined }
  }

  private each(statements: (direction: number, part: number) => Statement[]): Kernel {
    return kernel(
      this.box,
      this.lattice.parts.flatMap((part) => DIRECTIONS.flatMap((d) => statements(d, part))),
    )
  }

  /** One component of ξD. */
  private fieldOf(a: number, part: number): Expr {
    const { diagonal, coupling } = this.coefficients
    const { grid } = this.lattice
    const density = partOf(this.density, part)
    const low = this.side === 'electric' ? -1 : 0
    const terms = [1, 2].flatMap((turn) => {
      const b = (a + turn) % 3
      return (coupling[3 - a - b] ?? []).map((term, sides) => {
        const [own, other] = turn === 1 ? COUPLED_SIDES[sides] : COUPLED_SIDES[sides].toReversed()
        return beside(grid, term, a, -own - low).times(
          beside(grid, beside(grid, density[b], a, -own - low), b, other + low),
        )
      })
    })
    return density[a].times(diagonal[a]).plus(total(terms).times(0.25))
  }

  /** |E|² on the edges of one component, with each other one as the mean of its four nearest edges. */
  private squaredField(a: number): Expr {
    const { grid } = this.lattice
    const around = (other: View, b: number): Expr =>
      total([0, 1].flatMap((up) => [0, -1].map((down) => beside(grid, beside(grid, other, a, up), b, down)))).times(
        0.25,
      )
    const components = partOf(this.field, 0).map((one, b) => (b === a ? one : around(one, b)))
    return total(components.map((value) => value.times(value)))
  }

  /** Solves s (1 + χ(s²|E|²)/ε) = 1 for the factor s on the linear field, by Newton's method. */
  private nonlinearSolve(loading: readonly Expr[]): Kernel[] {
    const { softening, field, lattice } = this
    if (!softening) return []
    const factor = (d: number): Expr => {
      const nonlinearity = (squared: Expr): Expr => this.coefficients.maps.nonlinearity(d, squared).over(loading[d])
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
    return [
      ...lattice.close(field),
      this.each((d) => [softening[d].set(factor(d))]),
      this.each((d) => [e[d].set(e[d].times(softening[d]))]),
    ]
  }

  /** Where ohmic currents flow, the factors on the old density and on its change, by direction. */
  private dampingOver(duration: number): Damping[] | undefined {
    const tabulated = (rates: View, law: (exponent: number) => number): View => {
      const view = this.lattice.array(rates.box)
      return view.fill((index) => law(rates.at(index) * duration), view.held())
    }
    const arrays =
      this.damping.get(duration) ??
      this.coefficients.maps.conduction?.map((rates) => ({
        decay: tabulated(rates, (exponent) => Math.exp(-exponent)),
        uptake: tabulated(rates, meanDecay),
      }))
    if (arrays) this.damping.set(duration, arrays)
    return arrays
  }
}
