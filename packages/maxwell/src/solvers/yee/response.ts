/**
 * The response of media. The sweeps treat the whole grid as background, and media are put right on the box that holds
 * them. There the flux density D is kept, in units of the background's permittivity. It stands in for E while the sweep,
 * the absorbers and the currents add to it, and then
 *
 *     ∂D/∂t = … − (σ/ε) D − Σ J_pole,   E = ξD,   and in a Kerr medium E (1 + χ⁽³⁾|E|²/ε) = ξD.
 *
 * The same goes for B and H. So the sweeps read no coefficients, and a small body costs little.
 */
import { DIRECTIONS, type Grid, type Stagger } from '@psilux/core'
import {
  type Box,
  type Expr,
  expr,
  intersect,
  type Kernel,
  kernel,
  type Statement,
  sqrt,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { isPlain, type Material } from '../../media/medium.ts'
import { Coefficients, type Side } from './coefficients.ts'
import { type Component, type Lattice, partOf } from './lattice.ts'
import { meanDecay, Oscillators } from './poles.ts'

/** The background's relative permittivity or permeability, which the sweeps take everywhere. */
export function referenceOf({ epsilon, mu }: Material, side: Side): number {
  return side === 'magnetic' ? mu : typeof epsilon === 'number' ? epsilon : 1
}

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

export class Response {
  /** The points that it computes. */
  readonly box: Box
  /** Those, and the points beyond the walls that they touch. */
  readonly covered: Box
  readonly density: readonly Component[]
  readonly coefficients: Coefficients
  readonly oscillators: readonly Oscillators[]
  private readonly reference: number
  private readonly damping = new Map<number, View[][]>()
  private readonly softening: readonly View[] | undefined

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
    this.oscillators = [...this.coefficients.dispersive].flatMap(([material, shares]) =>
      material.poles.map(
        (pole, n) =>
          new Oscillators(
            `medium ${solver.media.materials.indexOf(material)}, pole ${n}:`,
            pole,
            shares,
            field,
            lattice,
            lag,
          ),
      ),
    )
    this.softening = this.coefficients.kerr?.map(() => lattice.array(this.box))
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

  /** The arrays that a mask must damp. */
  get masked(): { view: View; stagger: Stagger }[] {
    return this.density.flatMap(({ fields }) => fields)
  }

  /** To run before the sweep. */
  before(): Kernel {
    return this.each((d, part) => [this.field[d].parts[part].set(this.density[d].parts[part])])
  }

  /** To run once everything has been added to the field for a time. */
  after(duration: number): Kernel[] {
    const { field, density, lattice } = this
    const { diagonal, coupling, loss } = this.coefficients
    const updated = (d: number, part: number): Expr => {
      if (!loss) return field[d].parts[part]
      const [decay, gain] = this.dampingOver(duration, loss)[d]
      const old = density[d].parts[part]
      return old.times(decay).plus(field[d].parts[part].minus(old).times(gain))
    }
    const keep = (d: number, part: number): Statement => density[d].parts[part].set(updated(d, part))
    const closing = lattice.close(density, 1)
    const linear = coupling.some(Boolean)
      ? [
          this.each((d, part) => [keep(d, part)]),
          ...closing,
          this.each((d, part) => [field[d].parts[part].set(this.fieldOf(d, part))]),
        ]
      : [
          this.each((d, part) => [keep(d, part), field[d].parts[part].set(updated(d, part).times(diagonal[d]))]),
          ...closing,
        ]
    return [
      ...this.oscillators.map((pole) => pole.displace(duration, 1 / this.reference)),
      ...linear,
      ...this.kerrEffect(),
    ]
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
        const [own, other] = turn === 1 ? [sides >> 1, sides & 1] : [sides & 1, sides >> 1]
        return beside(grid, term, a, -own - low).times(
          beside(grid, beside(grid, density[b], a, -own - low), b, other + low),
        )
      })
    })
    return density[a].times(diagonal[a]).plus(total(terms).times(0.25))
  }

  /** Solves s + xs³ = 1 for the factor on the linear field by Newton's method. */
  private kerrEffect(): Kernel[] {
    const { softening, field, lattice } = this
    const { kerr } = this.coefficients
    if (!kerr || !softening) return []
    const { grid } = lattice
    const e = partOf(field, 0)
    const factor = (a: number): Expr => {
      const around = (b: number): Expr =>
        total([0, 1].flatMap((up) => [0, -1].map((down) => beside(grid, beside(grid, e[b], a, up), b, down)))).times(
          0.25,
        )
      const x = total(DIRECTIONS.map((b) => (b === a ? e[a] : around(b))).map((value) => value.times(value))).times(
        kerr[a],
      )
      let s = expr(1).over(sqrt(sqrt(x.times(4).plus(1))))
      for (let n = 0; n < 4; n++) {
        const bend = x.times(s).times(s)
        s = bend.times(s).times(2).plus(1).over(bend.times(3).plus(1))
      }
      return s
    }
    return [
      ...lattice.close(field),
      this.each((d) => [softening[d].set(factor(d))]),
      this.each((d) => [e[d].set(e[d].times(softening[d]))]),
    ]
  }

  /** For each direction, the factors on the old density and on its change. */
  private dampingOver(duration: number, loss: readonly View[]): View[][] {
    const arrays =
      this.damping.get(duration) ??
      loss.map((rates) =>
        [(x: number): number => Math.exp(-x), meanDecay].map((law) => {
          const view = this.lattice.array(rates.box)
          return view.fill((index) => law(rates.at(index) * duration), view.held())
        }),
      )
    this.damping.set(duration, arrays)
    return arrays
  }
}
