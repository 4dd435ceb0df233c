/** Ax = b, in whatever form a method holds its vectors. */
export interface LinearSystem<Vector, Operator, Right = Vector> {
  /** A */
  readonly operator: Operator
  /** b, which is read anew at each start. */
  readonly right: Right
  /** x, which holds the first guess and then the solution. */
  readonly unknown: Vector
}

/** An iterative solver of one {@link LinearSystem}, whose A and b may change between starts. Solving allocates nothing. */
export abstract class LinearSolver {
  /** ‖b − Ax‖/‖b‖, as the iteration tracks it. */
  abstract readonly residual: number

  /** Begins afresh from the present x, A and b, with one product. Returns the residual. */
  abstract start(): number

  /** Iterates until the residual is within a goal, or the method must start again. Returns the products taken. */
  abstract reduce(goal: number, maxProducts: number): number

  /** Improves x until the residual is within a tolerance, and tells whether so many products with A got it there. */
  solve(tolerance: number, maxProducts: number): boolean {
    let products = 0
    do {
      if (!Number.isFinite(this.start())) return false
      products += 1 + this.reduce(tolerance, maxProducts - products)
    } while (this.residual > tolerance && products < maxProducts)
    return this.residual <= tolerance
  }
}
