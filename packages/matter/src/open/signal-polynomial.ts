/** The polynomial through a function of time at the Gauss points of a step. What it misses is orthogonal to slow motion. */

export const DEGREE = 6
/** The zeros of the seventh Legendre polynomial, moved to the interval from 0 to 1. */
const NODES = [
  -0.9491079123427585, -0.7415311855993945, -0.4058451513773972, 0, 0.4058451513773972, 0.7415311855993945,
  0.9491079123427585,
].map((zero) => (1 + zero) / 2)
/** The first and last samples lie this share of the step within it, so that a jump between two steps is in neither. */
const INSET = 1e-9

export class SignalPolynomial {
  /** Of the powers of x, which goes from 0 to 1 over the step. */
  readonly coefficients: Float64Array = new Float64Array(DEGREE + 1)

  constructor(private readonly value: (time: number) => number) {}

  /** Fits a step, and says whether evenly spaced samples all lie within a tolerance of the fit. */
  fit(time: number, duration: number, intervals: number, tolerance: number): boolean {
    const { coefficients } = this
    for (let n = 0; n <= DEGREE; n++) coefficients[n] = this.value(time + NODES[n] * duration)
    // Newton's divided differences, which keep a constant exactly constant, are then multiplied out.
    for (let order = 1; order <= DEGREE; order++)
      for (let n = DEGREE; n >= order; n--)
        coefficients[n] = (coefficients[n] - coefficients[n - 1]) / (NODES[n] - NODES[n - order])
    for (let node = DEGREE - 1; node >= 0; node--)
      for (let n = node; n < DEGREE; n++) coefficients[n] -= NODES[node] * coefficients[n + 1]
    for (let sample = 0; sample <= intervals; sample++) {
      const x = Math.min(1 - INSET, Math.max(INSET, sample / intervals))
      let fitted = 0
      for (let n = DEGREE; n >= 0; n--) fitted = fitted * x + coefficients[n]
      if (!(Math.abs(this.value(time + x * duration) - fitted) <= tolerance)) return false
    }
    return true
  }
}
