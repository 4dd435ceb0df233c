/**
 * The ends of a real symmetric operator's spectrum, by the iteration of Lanczos (1950). After n products, the error of
 * the lowest vector has fallen by about exp(−2n√(gap/width)).
 */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'

/** A real symmetric operator. It returns a new vector. */
export type Product = (vector: Float64Array) => Float64Array

/** Eigenvalues, ascending, and the unit vector of each. */
export interface Eigensystem {
  readonly values: number[]
  vector(index: number): number[]
}

export function eigensystem(matrix: Matrix): Eigensystem {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true })
  return { values: realEigenvalues, vector: (index) => eigenvectorMatrix.getColumn(index) }
}

export function tridiagonalEigensystem(diagonal: number[], beside: readonly number[]): Eigensystem {
  const matrix = Matrix.diag(diagonal)
  for (const [k, value] of beside.entries()) matrix.set(k, k + 1, value).set(k + 1, k, value)
  return eigensystem(matrix)
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n]
  return sum
}

/** Adds a multiple of one vector to another. */
export function addTo(sum: Float64Array, factor: number, vector: Float64Array): void {
  for (let n = 0; n < sum.length; n++) sum[n] += factor * vector[n]
}

function normalised(vector: Float64Array): Float64Array {
  const unit = new Float64Array(vector.length)
  addTo(unit, 1 / Math.sqrt(dot(vector, vector)), vector)
  return unit
}

/** What some products make of a start: the extreme Ritz values, and the lowest one's vector with its ‖Hψ − Eψ‖. */
export function lanczos(
  product: Product,
  start: Float64Array,
  products: number,
): { lower: number; upper: number; state: Float64Array; residual: number } {
  const basis = [normalised(start)]
  const [diagonal, beside]: number[][] = [[], []]
  for (let n = 0; n < products; n++) {
    const next = product(basis[n])
    if (n > 0) addTo(next, -beside[n - 1], basis[n - 1])
    diagonal.push(dot(next, basis[n]))
    addTo(next, -diagonal[n], basis[n])
    beside.push(Math.sqrt(dot(next, next)))
    if (beside[n] <= 1e-13 * Math.abs(diagonal[n])) break
    basis.push(normalised(next))
  }
  const { values, vector } = tridiagonalEigensystem(diagonal, beside.slice(0, -1))
  const sum = new Float64Array(start.length)
  for (const [n, share] of vector(0).entries()) addTo(sum, share, basis[n])
  const state = normalised(sum)
  const miss = product(state)
  addTo(miss, -values[0], state)
  return { lower: values[0], upper: values[values.length - 1], state, residual: Math.sqrt(dot(miss, miss)) }
}

/** A vector with a share of every eigenvector, the same on every run. */
export const irregular = (length: number): Float64Array => Float64Array.from({ length }, (_, n) => Math.sin(n * n + 1))
