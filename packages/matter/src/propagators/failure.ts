import { brief, PsiluxError, type Units } from '@psilux/core'

/** How an iteration within a step ended. */
export interface Shortfall {
  /** What was iterated, such as "Anderson mixing". */
  readonly what: string
  /** How long it went on, such as "20 iterations". */
  readonly effort: string
  readonly time: number
  readonly residual: number
  readonly tolerance: number
  readonly remedy: string
}

export function notConverged(
  { what, effort, time, residual, tolerance, remedy }: Shortfall,
  units: Units,
): PsiluxError {
  const outcome = Number.isFinite(residual) ? `left a relative error of ${brief(residual, 2)}` : 'diverged'
  return new PsiluxError({
    code: 'not-converged',
    problem: `${what} ${outcome} after ${effort} in the step from t = ${units.format(time, 'time')}; the tolerance is ${brief(tolerance, 2)}.`,
    remedy,
    value: residual,
    limit: tolerance,
  })
}
