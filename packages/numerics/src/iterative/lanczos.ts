/**
 * The ends of a real symmetric operator's spectrum, by the iteration of Lanczos (1950). After n products, the error of
 * the lowest vector has fallen by about exp(−2n√(gap/width)).
 */
import { diagonalise } from '../dense/hermitian-matrix.ts'
import type { LinearOperator, VectorSpace } from './vector-space.ts'

/** A start with a share of every eigenvector, the same on every run. */
export const irregular = (length: number): Float64Array => Float64Array.from({ length }, (_, n) => Math.sin(n * n + 1))

/**
 * Returns a function that takes up to `products` products from a start, and replaces that start by its best unit vector
 * for the lowest eigenvalue. It gives the extreme Ritz values, and that vector's ‖Aψ − Eψ‖. Call it again to restart.
 */
export function lanczos<Vector>(
  { zero, dot, combine }: VectorSpace<Vector>,
  operator: LinearOperator<Vector>,
  products: number,
): (state: Vector) => { readonly lower: number; readonly upper: number; readonly residual: number } {
  const basis = Array.from({ length: products + 1 }, zero)
  const norm = (vector: Vector): number => Math.sqrt(dot(vector, vector))
  return (state) => {
    const [diagonal, beside]: number[][] = [[], []]
    combine(1 / norm(state), state, 0, basis[0])
    for (let n = 0; n < products; n++) {
      const next = basis[n + 1]
      operator(basis[n], next)
      if (n > 0) combine(-beside[n - 1], basis[n - 1], 1, next)
      diagonal.push(dot(next, basis[n]))
      combine(-diagonal[n], basis[n], 1, next)
      beside.push(norm(next))
      if (beside[n] <= 1e-13 * Math.abs(diagonal[n])) break
      combine(0, next, 1 / beside[n], next)
    }
    const { values, vectors } = diagonalise(
      diagonal.map((own, j) =>
        diagonal.map((_, k) => (j === k ? own : Math.abs(j - k) === 1 ? beside[Math.min(j, k)] : 0)),
      ),
    )
    for (const [n, share] of vectors[0].entries()) combine(share, basis[n], n === 0 ? 0 : 1, state)
    combine(0, state, 1 / norm(state), state)
    const [miss] = basis
    operator(state, miss)
    combine(-values[0], state, 1, miss)
    return { lower: values[0], upper: values[values.length - 1], residual: norm(miss) }
  }
}
