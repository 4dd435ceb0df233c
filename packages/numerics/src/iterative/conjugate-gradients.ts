/**
 * Ax = b for a real, symmetric and positive A, by conjugate gradients (Hestenes and Stiefel 1952). With a condition
 * number κ, each iteration cuts the error by about (√κ − 1)/(√κ + 1).
 */
import type { LinearOperator, VectorSpace } from './vector-space.ts'

/**
 * Returns a function that improves the guess in `unknown` until ‖b − Ax‖/‖b‖ is within a tolerance, and tells whether
 * it got there. That function allocates nothing. A may be singular if b lies in its range.
 */
export function conjugateGradients<Vector>(
  { zero, dot, combine }: VectorSpace<Vector>,
  operator: LinearOperator<Vector>,
): (right: Vector, unknown: Vector, tolerance: number, maxIterations: number) => boolean {
  const [residual, search, image] = [zero(), zero(), zero()]
  return (right, unknown, tolerance, maxIterations) => {
    const goal = tolerance ** 2 * dot(right, right)
    if (goal === 0 && tolerance > 0) combine(0, right, 0, unknown)
    operator(unknown, residual)
    combine(1, right, -1, residual)
    let square = dot(residual, residual)
    for (let n = 0, last = Number.POSITIVE_INFINITY; square > goal && n < maxIterations; n++) {
      combine(1, residual, square / last, search)
      operator(search, image)
      const length = square / dot(search, image)
      if (!Number.isFinite(length)) return false
      combine(length, search, 1, unknown)
      combine(-length, image, 1, residual)
      last = square
      square = dot(residual, residual)
    }
    return square <= goal
  }
}
