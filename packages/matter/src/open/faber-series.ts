/**
 * The exponential of a matrix whose field of values lies in a rectangle that is symmetric about the real axis, as a series of
 * Faber polynomials. On the ellipse z = c + γ(w + q/w), |w| = 1, of least capacity round the rectangle,
 *
 *     exp(τz) = a₀ + Σ aₙFₙ,   Fₙ = wⁿ + (q/w)ⁿ,   Fₙ₊₁ = xFₙ − qFₙ₋₁,   x = (z − c)/γ.
 *
 * No Fₙ of the matrix exceeds 2 in norm, so the series may end where its coefficients reach round-off. Without damping it is
 * Chebyshev's. The coefficients obey naₙ = τγ(aₙ₋₁ − qaₙ₊₁), which is stable downwards.
 */

/** The real parts from −`damping` to `growth`, and the imaginary ones within ±`frequency`. It holds 0. */
export interface Rectangle {
  damping: number
  growth: number
  frequency: number
  /** True if its top and bottom are half discs, which a smaller ellipse encloses. */
  readonly isRounded?: boolean
}

/** The most τγ of one series, and the most τ times the ellipse's largest real part, by whose exponential round-off may grow. */
const [MOST_ANGLE, MOST_GROWTH] = [32, 8]
/** No series within those limits is longer. */
export const MOST_TERMS = 160
const ROUND_OFF = 2e-17

/** The real and the imaginary half axis of a small ellipse round a rectangle with these half sides. */
function ellipseRound(real: number, imaginary: number, isRounded = false): { across: number; along: number } {
  const straight = isRounded ? Math.max(0, imaginary - real) : imaginary
  const [a, b] = [Math.cbrt(real) ** 2, Math.cbrt(straight) ** 2]
  const scale = Math.sqrt(a + b)
  return { across: scale * a, along: isRounded ? scale * Math.hypot(a, b) : scale * b }
}

export class FaberSeries {
  centre = 0
  capacity = 1
  /** q, from −1 for an imaginary segment to 1 for a real one. */
  flattening = 0
  /** How often the series must be applied to cover the duration. */
  parts = 1
  /** An even number. */
  terms = 2
  readonly coefficients: Float64Array = new Float64Array(MOST_TERMS + 2)
  /** Fₙ at z = 0, with F₀ taken as 1. */
  readonly atZero: Float64Array = new Float64Array(MOST_TERMS + 2)

  /** Finds the series for a positive duration. It is exact at z = 0, so that it keeps a trace. */
  fit({ damping, growth, frequency, isRounded }: Rectangle, duration: number): void {
    const { coefficients, atZero } = this
    const real = (damping + growth) / 2
    const { across, along } = ellipseRound(real, frequency || real ? frequency : 1e-6 / duration, isRounded)
    const centre = (growth - damping) / 2
    const capacity = (across + along) / 2
    const q = (across - along) / (across + along)
    const parts = Math.ceil(duration * Math.max(capacity / MOST_ANGLE, (centre + across) / MOST_GROWTH))
    const angle = (capacity * duration) / parts
    let last = 0
    for (let bound = 1; last < MOST_TERMS && bound > 1e-4 * ROUND_OFF; ) bound *= angle / ++last
    coefficients.fill(0)
    coefficients[last] = ROUND_OFF
    for (let n = last; n > 0; n--) coefficients[n - 1] = (n * coefficients[n]) / angle + q * coefficients[n + 1]
    const x = -centre / capacity
    atZero[0] = 1
    atZero[1] = x
    for (let n = 2; n <= last; n++) atZero[n] = x * atZero[n - 1] - (n === 2 ? 2 : 1) * q * atZero[n - 2]
    let sum = 0
    for (let n = last; n >= 0; n--) sum += coefficients[n] * atZero[n]
    for (let n = 0; n <= last; n++) coefficients[n] /= sum
    while (Math.abs(coefficients[last]) < ROUND_OFF) last--
    this.centre = centre
    this.capacity = capacity
    this.flattening = q
    this.parts = parts
    this.terms = 2 * Math.ceil((last + 1) / 2)
  }
}
