import type { ComplexNumber } from '@psilux/core'
import type { View } from '@psilux/kernels'
import { dot } from '@psilux/numerics'

/** A state as real and imaginary parts in turn, scaled so that the plain sum is the inner product. */
export type Vector = Float64Array

/** ⟨a|b⟩ */
export function overlap(a: Vector, b: Vector): ComplexNumber {
  let re = 0
  let im = 0
  for (let n = 0; n < a.length; n += 2) {
    re += a[n] * b[n] + a[n + 1] * b[n + 1]
    im += a[n] * b[n + 1] - a[n + 1] * b[n]
  }
  return [re, im]
}

/** √⟨a|a⟩ */
export const norm = (a: Vector): number => Math.sqrt(dot(a, a))

/** Σ weight × vector */
export function combine(vectors: readonly Vector[], weights: readonly ComplexNumber[]): Vector {
  const sum = new Float64Array(vectors[0].length)
  for (let k = 0; k < weights.length; k++) {
    const re = weights[k][0]
    const im = weights[k][1]
    const vector = vectors[k]
    for (let n = 0; n < sum.length; n += 2) {
      sum[n] += re * vector[n] - im * vector[n + 1]
      sum[n + 1] += re * vector[n + 1] + im * vector[n]
    }
  }
  return sum
}

/** Reproducible numbers between −1 and 1 with no pattern, from a quadratic Weyl sequence. */
export const irregular = (length: number): Float64Array =>
  Float64Array.from({ length }, (_, n) => 2 * (((((n + 1) * Math.SQRT2) % 1) * (n + 2)) % 1) - 1)

/** The vector with some components. */
export const vectorWith = (components: readonly ComplexNumber[]): Vector => Float64Array.from(components.flat())

/** The components of a vector. */
export const componentsOf = (vector: Vector): ComplexNumber[] =>
  Array.from({ length: vector.length / 2 }, (_, n) => [vector[2 * n], vector[2 * n + 1]])

/** The rows of a table, which share its memory. */
export const rowsOf = (table: View['data'], width: number): Float64Array[] =>
  Array.from({ length: table.length / width }, (_, row) =>
    (table as Float64Array).subarray(row * width, (row + 1) * width),
  )
