/**
 * The Chebyshev series of 1/(1 + iτ(H − E₀)) for a Hermitian H. It follows from
 * 1/(z − x) = (1 + 2Σ ρᵏTₖ(x))/√(z² − 1), where ρ = z − √(z² − 1).
 */
import { brief, type ComplexNumber, type Interval, PsiluxError } from '@psilux/core'
import { complex } from '@psilux/numerics'

const MOST_TERMS = 100_000

/** Refuses a series too long to be meant. `angle` is how far a step turns the spectrum. */
export function requireShortSeries(terms: number, angle: number): void {
  if (terms <= MOST_TERMS) return
  throw new PsiluxError({
    code: 'invalid-option',
    problem: `A step turns the spectrum by ${brief(angle, 3)} radians, which takes over ${MOST_TERMS} products with the Hamiltonian.`,
    remedy: 'Take a shorter step, or cap the potential where the wave function does not reach.',
  })
}

/** The coefficients, down to a tolerance. */
export function resolvent(
  { lower, upper }: Interval,
  tau: number,
  reference: number,
  tolerance: number,
): ComplexNumber[] {
  const [offset, scale] = [tau * ((upper + lower) / 2 - reference), (tau * (upper - lower)) / 2]
  const z: ComplexNumber = [-offset / scale, 1 / scale]
  const radical = complex.times(complex.sqrt(complex.plus(z, [-1, 0])), complex.sqrt(complex.plus(z, [1, 0])))
  const ratio = complex.inverse(complex.plus(z, radical))
  const first = complex.times([0, 1 / scale], complex.inverse(radical))
  const decay = complex.modulus(ratio)
  const terms = Math.ceil(Math.log((tolerance * (1 - decay)) / complex.modulus(first)) / Math.log(decay))
  requireShortSeries(terms, 4 * Math.abs(scale))
  const coefficients = [first, complex.times(first, complex.scaled(ratio, 2))]
  while (coefficients.length <= terms) coefficients.push(complex.times(coefficients[coefficients.length - 1], ratio))
  return coefficients
}
