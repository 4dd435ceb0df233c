/** Values between the points of a grid, by Lagrange's cubic through the nearest four along each axis. Fourth order. */
import {
  type ComplexGridData,
  type ComplexNumber,
  type GridData,
  type Position,
  refuse,
  type Weights,
} from '@psilux/core'
import { Lagrange } from './lagrange.ts'

const weightsAt = (lagrange: Lagrange, at: number): Weights =>
  lagrange.moveTo(at) ? { first: lagrange.first, weights: [...lagrange.weights] } : { first: 0, weights: [] }

function interpolant({ axes, values }: GridData, order: number): (position: Position) => number {
  if (!axes || values?.length !== axes.reduce((size, { coordinates }) => size * coordinates.length, 1))
    refuse('The values do not fit their axes.', 'Pass what a measurement on a grid returned.')
  const lines = axes.map(({ coordinates }) => new Lagrange(coordinates, order))
  // A grid asks for the same few coordinates again and again.
  const known = axes.map(() => new Map<number, Weights>())
  const sum = (position: Position, depth: number, offset: number): number => {
    if (depth === axes.length) return values[offset]
    const { name, coordinates } = axes[depth]
    const near = known[depth].get(position[name]) ?? weightsAt(lines[depth], position[name])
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
  if (order !== 2 && order !== 4) refuse(`There is no interpolation of order ${order}.`, 'Choose 2 or 4.')
  if (!('re' in data)) return Object.assign(interpolant(data, order), { units: data.units })
  const [re, im] = [data.re, data.im].map((part) => interpolant(part, order))
  return Object.assign((position: Position): ComplexNumber => [re(position), im(position)], { units: data.re.units })
}
