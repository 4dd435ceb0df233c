/** Values between the points of a grid, by Lagrange's cubic through the nearest four along each axis. Fourth order. */
import type { ComplexNumber } from '../contracts/wave-absorber.ts'
import { PsiluxError } from '../errors.ts'
import type { Weights } from './axis.ts'
import type { ComplexGridData, GridData } from './field.ts'
import type { Position } from './grid.ts'

const POINTS = 4

function weightsAt(coordinates: Float64Array, at: number): Weights {
  const last = coordinates.length - 1
  const slack = 1e-9 * (coordinates[last] - coordinates[0])
  if (!(at >= coordinates[0] - slack && at <= coordinates[last] + slack)) return { first: 0, weights: [] }
  let [lo, hi] = [0, last]
  while (hi - lo > 1) {
    const middle = (lo + hi) >> 1
    if (coordinates[middle] <= at) lo = middle
    else hi = middle
  }
  const first = Math.max(0, Math.min(lo + 1 - POINTS / 2, coordinates.length - POINTS))
  const near = [...coordinates.subarray(first, first + POINTS)]
  const weights = near.map((own) =>
    near.reduce((weight, other) => (other === own ? weight : (weight * (at - other)) / (own - other)), 1),
  )
  return { first, weights }
}

function interpolant({ axes, values }: GridData): (position: Position) => number {
  if (!axes || values?.length !== axes.reduce((size, { coordinates }) => size * coordinates.length, 1)) {
    throw new PsiluxError({
      code: 'invalid-option',
      problem: 'The values do not fit their axes.',
      remedy: 'Pass what a measurement on a grid returned.',
    })
  }
  // A grid asks for the same few coordinates again and again.
  const known = axes.map(() => new Map<number, Weights>())
  const sum = (position: Position, depth: number, offset: number): number => {
    if (depth === axes.length) return values[offset]
    const { name, coordinates } = axes[depth]
    const near = known[depth].get(position[name]) ?? weightsAt(coordinates, position[name])
    if (known[depth].size < 1e4) known[depth].set(position[name], near)
    let total = 0
    for (let n = 0; n < near.weights.length; n++)
      total += near.weights[n] * sum(position, depth + 1, offset * coordinates.length + near.first + n)
    return total
  }
  return (position) => sum(position, 0, 0)
}

/** Turns values on one grid into a function of position, for a potential on another. It is 0 beyond the first grid. */
export function interpolate(data: GridData): (position: Position) => number
/** The same for complex values, such as a wave function to start from. */
export function interpolate(data: ComplexGridData): (position: Position) => ComplexNumber
export function interpolate(data: GridData | ComplexGridData): (position: Position) => number | ComplexNumber {
  if (!('re' in data)) return interpolant(data)
  const [re, im] = [data.re, data.im].map(interpolant)
  return (position) => [re(position), im(position)]
}
