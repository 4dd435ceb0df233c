/** Values between the points of a grid, by Lagrange's cubic through the nearest four along each axis. Fourth order. */
import type { ComplexNumber } from '../contracts/wave-absorber.ts'
import { PsiluxError } from '../errors.ts'
import type { Weights } from './axis.ts'
import type { ComplexGridData, GridData } from './field.ts'
import type { Position } from './grid.ts'

function weightsAt(coordinates: Float64Array, at: number, order: number): Weights {
  const last = coordinates.length - 1
  const slack = 1e-9 * (coordinates[last] - coordinates[0])
  if (!(at >= coordinates[0] - slack && at <= coordinates[last] + slack)) return { first: 0, weights: [] }
  let [lo, hi] = [0, last]
  while (hi - lo > 1) {
    const middle = (lo + hi) >> 1
    if (coordinates[middle] <= at) lo = middle
    else hi = middle
  }
  const first = Math.max(0, Math.min(lo + 1 - order / 2, coordinates.length - order))
  const near = [...coordinates.subarray(first, first + order)]
  const weights = near.map((own) =>
    near.reduce((weight, other) => (other === own ? weight : (weight * (at - other)) / (own - other)), 1),
  )
  return { first, weights }
}

function interpolant({ axes, values }: GridData, order: number): (position: Position) => number {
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
    const near = known[depth].get(position[name]) ?? weightsAt(coordinates, position[name], order)
    if (known[depth].size < 1e4) known[depth].set(position[name], near)
    let total = 0
    for (let n = 0; n < near.weights.length; n++)
      total += near.weights[n] * sum(position, depth + 1, offset * coordinates.length + near.first + n)
    return total
  }
  return (position) => sum(position, 0, 0)
}

/**
 * Turns values on one grid into a function of position, for a potential on another. It is 0 beyond the first grid.
 * Order 2 takes straight lines, which never overshoot, in place of cubics.
 */
export function interpolate(data: GridData, method?: { readonly order?: 2 | 4 }): (position: Position) => number
/** The same for complex values, such as a wave function to start from. */
export function interpolate(
  data: ComplexGridData,
  method?: { readonly order?: 2 | 4 },
): (position: Position) => ComplexNumber
export function interpolate(
  data: GridData | ComplexGridData,
  { order = 4 }: { readonly order?: 2 | 4 } = {},
): (position: Position) => number | ComplexNumber {
  if (order !== 2 && order !== 4)
    throw new PsiluxError({
      code: 'invalid-option',
      problem: `There is no interpolation of order ${order}.`,
      remedy: 'Choose 2 or 4.',
    })
  if (!('re' in data)) return Object.assign(interpolant(data, order), { units: data.units })
  const [re, im] = [data.re, data.im].map((part) => interpolant(part, order))
  return Object.assign((position: Position): ComplexNumber => [re(position), im(position)], { units: data.re.units })
}
