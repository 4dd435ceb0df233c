/**
 * Least squares by the normal equations JᵀJ δ = −Jᵀr, for misses r with the slopes J. Levenberg and Marquardt's method
 * repeats them for a nonlinear problem, and raises their diagonal until a step lowers the cost.
 */
import { CholeskyDecomposition, Matrix } from 'ml-matrix'

/** The normal equations of a fit. */
export interface NormalEquations {
  /** JᵀJ. Only the part on and below the diagonal is read. */
  readonly curvature: readonly ArrayLike<number>[]
  /** −Jᵀr */
  readonly descent: ArrayLike<number>
  /** The parameters that may change. */
  readonly free: readonly number[]
}

/** A nonlinear fit, whose trials know their cost, and the pace at which to improve it. */
export interface NonlinearFit<Trial> {
  /** The normal equations about a trial. */
  linearise(at: Trial): NormalEquations
  /** The trial after a change of its parameters, kept within any bounds. */
  move(from: Trial, change: readonly number[]): Trial
  /** The most steps. */
  readonly maxIterations: number
  /** It stops after a step that takes less than this share off the cost. */
  readonly tolerance: number
  /** The share by which the diagonal is raised at first, and its factors after a bad and after a good step. */
  readonly caution: { readonly initial: number; readonly worse: number; readonly better: number }
}

const [LEAST_CAUTION, MOST_CAUTION] = [1e-15, 1e6]

/** The change of every parameter, with the diagonal raised by a share. Undefined if the equations are singular. */
export function solveNormalEquations(
  { curvature, descent, free }: NormalEquations,
  caution: number,
): number[] | undefined {
  const entry = (i: number, j: number): number =>
    curvature[Math.max(i, j)][Math.min(i, j)] * (i === j ? 1 + caution : 1)
  const factors = new CholeskyDecomposition(new Matrix(free.map((i) => free.map((j) => entry(i, j)))))
  if (!factors.isPositiveDefinite()) return undefined
  const solution = factors.solve(Matrix.columnVector(free.map((i) => descent[i])))
  const change = Array.from(descent, () => 0)
  for (const [n, i] of free.entries()) change[i] = solution.get(n, 0)
  return change
}

/** The best trial that is reached from a start. */
export function levenbergMarquardt<Trial extends { readonly cost: number }>(
  start: Trial,
  fit: NonlinearFit<Trial>,
): Trial {
  const { initial, worse, better } = fit.caution
  let best = start
  for (let step = 0, caution = initial; step < fit.maxIterations; step++) {
    const [equations, before] = [fit.linearise(best), best]
    while (equations.free.length > 0 && best === before && caution < MOST_CAUTION) {
      const change = solveNormalEquations(equations, caution)
      const trial = change?.some(Boolean) ? fit.move(before, change) : before
      if (trial.cost < before.cost) best = trial
      caution = best === before ? caution * worse : Math.max(caution * better, LEAST_CAUTION)
    }
    if (!(best.cost < (1 - fit.tolerance) * before.cost)) break
  }
  return best
}
