/**
 * Centred differences on the Yee lattice (Yee 1966), of second order or of fourth (Fang 1989). Each operator is a list of
 * signed terms, so that an absorber can stretch them one by one. Terms along axes that the grid lacks drop out.
 */
import { Axis, DIRECTIONS, type Grid } from '@psilux/core'
import { type Expr, total } from '@psilux/kernels'

/** A quantity, read at the cell `by` points along a direction from the current one. An array is one. */
export interface Sampler {
  shift(direction: number, by: number): Expr
}

/** One derivative within an operator. */
export interface Term {
  readonly axis: Axis
  /** Where it lands along its axis: ½ when taken of values on nodes, 0 when taken of values between them. */
  readonly stagger: number
  readonly sign: 1 | -1
  readonly value: Expr
}

/** The value of an operator. */
export function sumOf(terms: readonly Term[]): Expr {
  return terms.reduce((sum, { sign, value }) => (sign > 0 ? sum.plus(value) : sum.minus(value)), total([]))
}

/** A direction that the grid lacks, along which the fields form a standing wave. */
export interface Guide {
  readonly direction: number
  readonly waveNumber: number
}

export class Differences {
  /** The weights of the differences over 1, 3, … cells. */
  readonly weights: readonly number[]

  constructor(
    private readonly grid: Grid,
    order: 2 | 4,
    private readonly guide?: Guide,
  ) {
    this.weights = order === 2 ? [1] : [9 / 8, -1 / 24]
  }

  /** The largest wave number that the differences can give. */
  get highestWaveNumber(): number {
    const peak = 2 * this.weights.reduce((sum, weight) => sum + Math.abs(weight), 0)
    return Math.hypot(...this.grid.axes.map(({ spacing }) => peak / spacing), this.guide?.waveNumber ?? 0)
  }

  /** One component of the gradient of a field on the nodes. */
  gradient(scalar: Sampler, direction: number): Term[] {
    return this.derivative(scalar, direction, 0.5)
  }

  /** The divergence of a field on the edges. */
  divergence(vector: readonly Sampler[]): Term[] {
    return DIRECTIONS.flatMap((direction) => this.derivative(vector[direction], direction, 0))
  }

  /** One component of the curl of a field on the edges, which lands on faces, or of one on the faces, which lands on edges. */
  curl(vector: readonly Sampler[], direction: number, from: 'edges' | 'faces'): Term[] {
    const [next, last] = [(direction + 1) % 3, (direction + 2) % 3]
    const stagger = from === 'edges' ? 0.5 : 0
    return [...this.derivative(vector[last], next, stagger), ...this.derivative(vector[next], last, stagger, -1)]
  }

  private derivative(of: Sampler, direction: number, stagger: number, sign: 1 | -1 = 1): Term[] {
    const axis = this.grid.axis(direction)
    if (direction === this.guide?.direction) {
      // What would lie on nodes goes as a sine, and the rest as a cosine.
      const value = of.shift(direction, 0).times(stagger === 0 ? -this.guide.waveNumber : this.guide.waveNumber)
      return [{ axis: new Axis(direction, 1, 1, 0), stagger, sign, value }]
    }
    if (!axis) return []
    const ahead = stagger === 0 ? 0 : 1
    const differences = this.weights.map((weight, m) =>
      of
        .shift(direction, ahead + m)
        .minus(of.shift(direction, ahead - 1 - m))
        .times(weight / axis.spacing),
    )
    return [{ axis, stagger, sign, value: total(differences) }]
  }
}
