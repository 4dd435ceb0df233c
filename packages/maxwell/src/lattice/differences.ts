/**
 * Centred differences on the Yee lattice (Yee 1966), second order. Each operator is a list of signed terms, so that
 * an absorber can stretch them one by one. Terms along axes that the grid lacks drop out.
 */
import { type Axis, DIRECTIONS, type Grid } from '@psilux/core'
import { type Expr, total } from '@psilux/kernels'

/** A quantity at the cell `by` points along a direction from the current one. */
export type Sampler = (direction: number, by: number) => Expr

/** One derivative within an operator. */
export interface Term {
  readonly axis: Axis
  /** Where it lands along its axis: ½ when taken of values on nodes, 0 when taken of values between them. */
  readonly stagger: number
  readonly sign: 1 | -1
  readonly value: Expr
}

/** Reads an array as a {@link Sampler}. */
export const samplerOf =
  (view: { shift: Sampler }): Sampler =>
  (direction, by) =>
    view.shift(direction, by)

function derivative(grid: Grid, of: Sampler, direction: number, stagger: number, sign: 1 | -1 = 1): Term[] {
  const axis = grid.axis(direction)
  if (!axis) return []
  const ahead = stagger === 0 ? 0 : 1
  const difference = of(direction, ahead).minus(of(direction, ahead - 1))
  return [{ axis, stagger, sign, value: difference.times(1 / axis.spacing) }]
}

/** One component of the gradient of a field on the nodes. */
export function gradient(grid: Grid, scalar: Sampler, direction: number): Term[] {
  return derivative(grid, scalar, direction, 0.5)
}

/** The divergence of a field on the edges. */
export function divergence(grid: Grid, vector: readonly Sampler[]): Term[] {
  return DIRECTIONS.flatMap((direction) => derivative(grid, vector[direction], direction, 0))
}

/** One component of the curl of a field on the edges, which lands on faces, or of one on the faces, which lands on edges. */
export function curl(grid: Grid, vector: readonly Sampler[], direction: number, from: 'edges' | 'faces'): Term[] {
  const [next, last] = [(direction + 1) % 3, (direction + 2) % 3]
  const stagger = from === 'edges' ? 0.5 : 0
  return [...derivative(grid, vector[last], next, stagger), ...derivative(grid, vector[next], last, stagger, -1)]
}

/** The value of an operator. */
export function sumOf(terms: readonly Term[]): Expr {
  return terms.reduce((sum, { sign, value }) => (sign > 0 ? sum.plus(value) : sum.minus(value)), total([]))
}

/** The longest stable leapfrog step for waves of a speed: 1/(c √Σ Δ⁻²). */
export function courantLimit(grid: Grid, speed: number): number {
  return 1 / (speed * Math.hypot(...grid.axes.map(({ spacing }) => 1 / spacing)))
}
