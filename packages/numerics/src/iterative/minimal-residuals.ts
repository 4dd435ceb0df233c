/**
 * Ax = b for any real A, by generalised minimal residuals (GMRES; Saad and Schultz 1986). The residual never grows, and
 * each iteration takes one product and keeps one more vector, until it starts again.
 */
import { LinearSolver, type LinearSystem } from './linear-solver.ts'
import type { LinearOperator, VectorSpace } from './vector-space.ts'

export class MinimalResiduals<Vector> extends LinearSolver {
  residual = Number.NaN
  private scale = 1
  /** Orthonormal vectors, of which the first is the residual. They are made when first needed, and then kept. */
  private readonly basis: Vector[] = []

  /** It starts again once it holds `depth` vectors. */
  constructor(
    private readonly space: VectorSpace<Vector>,
    private readonly system: LinearSystem<Vector, LinearOperator<Vector>>,
    private readonly depth: number,
  ) {
    super()
  }

  start(): number {
    const { operator, right, unknown } = this.system
    const miss = this.vector(0)
    operator(unknown, miss)
    this.space.combine(1, right, -1, miss)
    this.scale = Math.sqrt(this.space.dot(right, right)) || 1
    this.residual = this.normalise(miss) / this.scale
    return this.residual
  }

  reduce(goal: number, maxProducts: number): number {
    const { space, basis, system } = this
    // A in the basis, made triangular by rotations, and the first residual rotated likewise.
    const columns: number[][] = []
    const rotations: [cos: number, sin: number][] = []
    const rotated = [this.residual * this.scale]
    let products = 0
    while (this.residual > goal && products < Math.min(maxProducts, this.depth)) {
      const last = products++
      const next = this.vector(last + 1)
      system.operator(basis[last], next)
      const column = basis.slice(0, last + 1).map((earlier) => {
        const overlap = space.dot(earlier, next)
        space.combine(-overlap, earlier, 1, next)
        return overlap
      })
      const rest = this.normalise(next)
      for (const [k, [cos, sin]] of rotations.entries())
        [column[k], column[k + 1]] = [cos * column[k] + sin * column[k + 1], cos * column[k + 1] - sin * column[k]]
      const length = Math.hypot(column[last], rest)
      if (!(length > 0)) break
      const [cos, sin] = [column[last] / length, rest / length]
      column[last] = length
      columns.push(column)
      rotations.push([cos, sin])
      rotated.push(-sin * rotated[last])
      rotated[last] *= cos
      this.residual = Math.abs(rotated[last + 1]) / this.scale
    }
    for (let k = columns.length - 1; k >= 0; k--) {
      const weight = rotated[k] / columns[k][k]
      for (let j = 0; j < k; j++) rotated[j] -= weight * columns[k][j]
      space.combine(weight, basis[k], 1, system.unknown)
    }
    return products
  }

  private vector(index: number): Vector {
    this.basis[index] ??= this.space.zero()
    return this.basis[index]
  }

  private normalise(vector: Vector): number {
    const length = Math.sqrt(this.space.dot(vector, vector))
    if (length > 0) this.space.combine(0, vector, 1 / length, vector)
    return length
  }
}
