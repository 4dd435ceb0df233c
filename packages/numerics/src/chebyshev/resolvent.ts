/**
 * The Chebyshev series of 1/(1 + iτ(H − E₀)) for a Hermitian H. It follows from
 * 1/(z − x) = (1 + 2Σ ρᵏTₖ(x))/√(z² − 1), where ρ = z − √(z² − 1).
 */
import type { ComplexNumber, Interval } from '@psilux/core'
import { complex } from '../complex.ts'
import { requireShortSeries } from './series.ts'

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
