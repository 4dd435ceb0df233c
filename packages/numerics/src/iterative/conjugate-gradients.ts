/**
 * Ax = b for a real, symmetric and positive A, by conjugate gradients (Hestenes and Stiefel 1952). With a condition
 * number κ, each iteration cuts the error by about (√κ − 1)/(√κ + 1).
 */
import { LinearSolver, type LinearSystem } from './linear-solver.ts'
import type { LinearOperator, VectorSpace } from './vector-space.ts'

/** The solver for a real, symmetric and positive operator. It may be singular if b lies in its range. */
export class ConjugateGradients<Vector> extends LinearSolver {
  private readonly vectors: Readonly<Record<'miss' | 'search' | 'image', Vector>>
  /** ‖b − Ax‖² and ‖b‖². */
  private missSquared = 0
  private rightSquared = 0

  constructor(
    private readonly space: VectorSpace<Vector>,
    private readonly system: LinearSystem<Vector, LinearOperator<Vector>>,
  ) {
    super()
    this.vectors = { miss: space.zero(), search: space.zero(), image: space.zero() }
  }

  get residual(): number {
    return this.missSquared === 0 ? 0 : Math.sqrt(this.missSquared / this.rightSquared)
  }

  start(): number {
    const { space } = this
    const { operator, right, unknown } = this.system
    const { miss } = this.vectors
    this.rightSquared = space.dot(right, right)
    if (this.rightSquared === 0) space.combine(0, right, 0, unknown)
    operator(unknown, miss)
    space.combine(1, right, -1, miss)
    this.missSquared = space.dot(miss, miss)
    return this.residual
  }

  reduce(goal: number, maxProducts: number): number {
    const { space } = this
    const { operator, unknown } = this.system
    const { miss, search, image } = this.vectors
    let products = 0
    for (let last = Number.POSITIVE_INFINITY; this.residual > goal && products < maxProducts; ) {
      space.combine(1, miss, this.missSquared / last, search)
      operator(search, image)
      products++
      const length = this.missSquared / space.dot(search, image)
      if (!Number.isFinite(length)) break
      space.combine(length, search, 1, unknown)
      space.combine(-length, image, 1, miss)
      last = this.missSquared
      this.missSquared = space.dot(miss, miss)
    }
    return products
  }
}
