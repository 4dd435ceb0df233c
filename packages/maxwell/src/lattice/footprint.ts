/**
 * The weights with which a point or a range meets a lattice. A point is shared out linearly, or over a Gaussian where the
 * solver asks for one, and a range is the integral of its points. So sources move smoothly with their position.
 */
import {
  AXIS_NAMES,
  type Axis,
  DIRECTIONS,
  type FieldSystem,
  type Neighbourhood,
  NODES,
  type Ranges,
  requireInterior,
  type Stagger,
  type Weights,
} from '@psilux/core'
import { dot } from '@psilux/numerics'

/** A Gaussian is cut off this many widths from its middle. */
const GAUSSIAN_REACH = 5.5

/**
 * A Gaussian without second and fourth moments, since a plain one would weaken the waves that it radiates. That shape has
 * up to 0.7% of its weight in the checkerboard, on any spacing, so alternating Gaussians take that part and its slope out.
 */
function flatGaussian(middle: number, width: number): Weights {
  const first = Math.ceil(middle - GAUSSIAN_REACH * width)
  const count = Math.floor(middle + GAUSSIAN_REACH * width) - first + 1
  const places = Array.from({ length: count }, (_, n) => (first + n - middle) / width)
  let weights = places.map((u) => (15 - 10 * u ** 2 + u ** 4) * Math.exp(-(u ** 2) / 2))
  for (const power of [0, 1]) {
    const checkerboard = places.map((u, n) => (-1) ** n * u ** power)
    const alternating = places.map((u, n) => checkerboard[n] * Math.exp(-(u ** 2) / 2))
    const share = dot(weights, checkerboard) / dot(alternating, checkerboard)
    weights = weights.map((weight, n) => weight - share * alternating[n])
  }
  return { first, weights }
}

/** The integral of a hat function up to `u` cells from its peak. */
const underHat = (u: number): number => (u <= -1 ? 0 : u >= 1 ? 1 : u < 0 ? (1 + u) ** 2 / 2 : 1 - (1 - u) ** 2 / 2)

/** The weights of a point, which add up to 1, or of a range, which add up to its length in cells. */
function linear(axis: Axis, ends: readonly number[], stagger: number): Weights {
  const [from, to] = ends.map((end) => axis.indexAt(end) - stagger)
  const first = Math.floor(from)
  const weight = (index: number): number =>
    from === to ? 1 - Math.abs(index - from) : underHat(to - index) - underHat(from - index)
  return { first, weights: Array.from({ length: Math.ceil(to) - first + 1 }, (_, n) => weight(first + n)) }
}

/** The same under a Gaussian of `width` cells. A range is summed over quarter cells. */
function blurred(axis: Axis, ends: readonly number[], stagger: number, width: number): Weights {
  const [from, to] = ends.map((end) => axis.indexAt(end) - stagger)
  const first = Math.ceil(from - GAUSSIAN_REACH * width)
  const weights = new Array<number>(Math.floor(to + GAUSSIAN_REACH * width) - first + 1).fill(0)
  const points = Math.max(1, Math.ceil(4 * (to - from)))
  for (let point = 0.5; point < points; point++) {
    const own = flatGaussian(from + ((to - from) * point) / points, width)
    for (const [n, weight] of own.weights.entries()) weights[own.first + n - first] += weight
  }
  const scale = (to - from || 1) / weights.reduce((a, b) => a + b)
  return { first, weights: weights.map((weight) => weight * scale) }
}

/** Beyond an electric wall a staggered component is even, so its point there is the same as the one inside. */
function foldedAtMetal(
  { first, weights }: Weights,
  { cells, direction }: Axis,
  stagger: number,
  walls: FieldSystem['walls'],
): Weights {
  if (stagger === 0) return { first, weights }
  const [lo, hi] = walls[direction].map((wall, side) =>
    wall === 'electric' ? side * (cells - 1) : (side - 0.5) * Infinity,
  )
  const clamped = (index: number): number => Math.min(hi, Math.max(lo, index))
  const folded = new Array<number>(clamped(first + weights.length - 1) - clamped(first) + 1).fill(0)
  for (const [n, weight] of weights.entries()) folded[clamped(first + n) - clamped(first)] += weight
  return { first: clamped(first), weights: folded }
}

/** Throws, naming `what`, unless the ranges lie within the grid. An axis that is left out stands at 0. */
export function requireOnGrid({ grid }: FieldSystem, ranges: Ranges, what: string): number[][] {
  const corners = [0, 1].map((end) => DIRECTIONS.map((d) => ranges[d]?.[end] ?? 0))
  for (const corner of corners) grid.around(corner, NODES, what)
  return corners
}

/** Throws, naming `what`, unless the ranges lie outside the absorbers. For `prepare` and later. */
export function requireClear(field: FieldSystem, ranges: Ranges, what: string): void {
  requireInterior(field, requireOnGrid(field, ranges, what), what)
}

/** The points of a lattice that a point, line, rectangle or box touches, spread over a Gaussian of `width` cells. */
export function footprint(field: FieldSystem, ranges: Ranges, stagger: Stagger, width: number = 0): Neighbourhood {
  const along = AXIS_NAMES.map((_, d): Weights => {
    const axis = field.grid.axis(d)
    if (!axis) return { first: 0, weights: [1] }
    const ends = ranges[d] ?? [0, 0]
    return width > 0
      ? blurred(axis, ends, stagger[d], width)
      : foldedAtMetal(linear(axis, ends, stagger[d]), axis, stagger[d], field.walls)
  })
  return {
    box: { lo: along.map(({ first }) => first), hi: along.map(({ first, weights }) => first + weights.length) },
    weight: (index) => along.reduce((weight, { first, weights }, d) => weight * weights[index[d] - first], 1),
  }
}
