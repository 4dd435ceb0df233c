/** Real vectors in plain arrays. Sums run in the order of the indices. */

/** Σ aₙbₙ, over the length of a. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n]
  return sum
}

/** The largest magnitude in a list. */
export function maxNorm(values: ArrayLike<number>): number {
  let most = 0
  for (let n = 0; n < values.length; n++) most = Math.max(most, Math.abs(values[n]))
  return most
}

/** Adds a multiple of a vector to `sum`, in place. A shorter vector counts as padded with zeros. */
export function addTo(sum: Float64Array | number[], factor: number, vector: ArrayLike<number>): void {
  for (let n = 0, end = Math.min(sum.length, vector.length); n < end; n++) sum[n] += factor * vector[n]
}
