import type { Grid, Position } from '@psilux/core'
import { refuse } from '@psilux/core'
import { Complex } from '@psilux/kernels'
import type { Decomposition } from '../decomposition/decomposition.ts'
import type { Coefficients } from './coefficients.ts'

/** What ψ does when two particles change places. */
export type Exchange = 'symmetric' | 'antisymmetric'

/** The orders of two and of three particles, even and odd in turn. */
const ORDERS: Readonly<Record<number, readonly string[]>> = {
  2: ['01', '10'],
  3: ['012', '102', '120', '210', '201', '021'],
}

const ordersOf = (count: number): number[][] => ORDERS[count].map((order) => [...order].map(Number))

/** The part of some coefficients that has a symmetry. Mirrored boxes have mirrored bases, so it only reorders axes. */
export function symmetrised(coefficients: Coefficients, count: number, exchange: Exchange | undefined): Complex {
  if (!exchange) return coefficients
  return ordersOf(count).reduce((sum, order, n, { length }) => {
    const mirrored = coefficients.map((part) => part.arrange([...order, ...order.map((a) => count + a)]))
    return sum.plus(mirrored.times((exchange === 'antisymmetric' && n % 2 ? -1 : 1) / length))
  }, new Complex(0))
}

/** Refuses axes that cannot be the coordinates of identical particles. */
export function requireAlikeAxes({ axes }: Grid, counts: readonly number[]): void {
  const slack = 1e-12 * (axes[0].max - axes[0].min)
  const differs = axes.some(
    ({ min, max }, a) => Math.abs(min - axes[0].min) + Math.abs(max - axes[0].max) > slack || counts[a] !== counts[0],
  )
  if (axes.length < 2 || differs)
    refuse(
      'Option "exchange" needs two or three axes with the same range and the same subdomains.',
      'Give each particle one axis, all alike.',
    )
}

/** Refuses a potential that tells the particles apart. */
export function requireAlikePotential(
  decomposition: Decomposition,
  potential: (position: Position) => number,
  range: number,
): void {
  const { axes } = decomposition.division.grid
  for (const order of ordersOf(axes.length).slice(1, 3)) {
    const difference = (position: Position): number => {
      const mirrored = { ...position }
      for (const [a, { name }] of axes.entries()) mirrored[name] = position[axes[order[a]].name]
      return Math.abs(potential(position) - potential(mirrored))
    }
    if (
      decomposition.subdomains.some(({ core }) =>
        decomposition.sample(core, 'The potential', difference).some((value) => value > 1e-9 * range),
      )
    )
      refuse('The potential changes when two particles change places.', 'Make it symmetric, or leave "exchange" out.')
  }
}
