import { diagonalise, dot, gaussLegendre } from '@psilux/numerics'
import type { LocalBasis } from '../bases/local-basis.ts'
import { type Table, transposed } from './tensor.ts'

export type Ends = readonly [from: number, to: number]

/** A rule for integrals over an interval, with a strip's functions on its points, one row for each point. */
export interface Rule {
  readonly points: readonly number[]
  readonly weights: readonly number[]
  readonly values: Table
  readonly slopes: Table
}

/** A function counts as a combination of others if less than this share of it is left. */
const DEPENDENT = 1e-6

const combined = (a: readonly number[], b: readonly number[], factor: number): number[] =>
  a.map((part, n) => part + factor * b[n])

/** Orthonormal combinations of vectors, by Gram and Schmidt's method with pivots. Only their first `length` entries count. */
function orthonormal(vectors: readonly number[][], length: number): number[][] {
  const inner = (a: readonly number[], b: readonly number[]): number => dot(a.slice(0, length), b)
  const without = (vector: number[], unit: number[]): number[] => combined(vector, unit, -inner(unit, vector))
  const found: number[][] = []
  for (let left = vectors; ; ) {
    const sizes = left.map((vector) => Math.sqrt(inner(vector, vector)))
    if (!(Math.max(...sizes) > DEPENDENT)) return found
    const best = sizes.indexOf(Math.max(...sizes))
    const cleaned = found.reduce(without, left[best])
    const size = Math.sqrt(inner(cleaned, cleaned))
    const unit = cleaned.map((part) => part / size)
    found.push(unit)
    left = left.toSpliced(best, 1).map((vector) => without(vector, unit))
  }
}

/**
 * One side of a box, with an orthonormal basis that vanishes on any hard wall and in which the coordinate is diagonal.
 * Functions that are zero pad it to `size`, so that all boxes have one shape.
 */
export class Strip {
  /** The number of functions with the padding, which the decomposition sets. */
  size: number
  /** The coordinate's eigenvalue on each function. */
  readonly positions: readonly number[]
  private readonly given: ReturnType<LocalBasis['on']>
  private readonly combinations: readonly (readonly number[])[]

  constructor(
    readonly ends: Ends,
    /** The part that it does not share. The cores tile the axis. */
    readonly core: Ends,
    walls: readonly number[],
    basis: LocalBasis,
    mass: number,
  ) {
    this.given = basis.on(...ends, mass)
    const { functions } = this.given
    const { points, weights } = this.gauss(ends)
    const { length } = points
    // Each vector holds a function's weighted values, and then what it is made of.
    let vectors = functions.map((own, n) => {
      const values = points.map((x, point) => Math.sqrt(weights[point]) * own(x)[0])
      const size = Math.hypot(...values) || 1
      return [...values, ...functions.map((_, other) => Number(other === n))].map((part) => part / size)
    })
    for (const wall of walls) {
      const there = functions.map((own) => own(wall)[0])
      const values = vectors.map((vector) => dot(vector.slice(length), there))
      const most = values.reduce((best, value, n) => (Math.abs(value) > Math.abs(values[best]) ? n : best), 0)
      const pivot = vectors[most]
      vectors = vectors.map((vector, n) => combined(vector, pivot, -values[n] / values[most] || 0))
    }
    const units = orthonormal(vectors, length)
    const { values, vectors: turns } = diagonalise(
      units.map((a) => units.map((b) => points.reduce((sum, x, point) => sum + a[point] * x * b[point], 0))),
      'jacobi',
    )
    this.positions = values
    this.size = units.length
    this.combinations = turns.map((turn) =>
      functions.map((_, n) => units.reduce((sum, unit, k) => sum + turn[k] * unit[length + n], 0)),
    )
  }

  /** The functions at a coordinate, or their derivatives. */
  at(coordinate: number, derivative: 0 | 1 = 0): Float64Array {
    const given = this.given.functions.map((own) => own(coordinate)[derivative])
    return Float64Array.from({ length: this.size }, (_, n) => dot(this.combinations[n] ?? [], given))
  }

  rule(ends: Ends): Rule {
    const { points, weights } = this.gauss(ends)
    return { points, weights, values: points.map((x) => this.at(x)), slopes: points.map((x) => this.at(x, 1)) }
  }

  private gauss([from, to]: Ends): { points: number[]; weights: number[] } {
    const rule = gaussLegendre(this.given.points)
    return {
      points: rule.map(({ node }) => from + node * (to - from)),
      weights: rule.map(({ weight }) => weight * (to - from)),
    }
  }
}

/**
 * The weighted products of each column with each of `others`, one row for each pair. Applied to values on the points, it
 * integrates.
 */
export function pairsOf(table: Table, weights: readonly number[], others: Table = table): Float64Array[] {
  const seconds = transposed(others)
  return transposed(table).flatMap((a) =>
    seconds.map((b) => Float64Array.from(weights, (weight, point) => weight * a[point] * b[point])),
  )
}
