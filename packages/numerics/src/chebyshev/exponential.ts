/**
 * The exponential of a Hermitian operator as one polynomial (Tal-Ezer and Kosloff 1984). With the spectrum's centre Ē
 * and half width W, and R = Wτ,
 *
 *     exp(−iHτ) = exp(−iĒτ) Σ (2 − δₙ₀)(−i)ⁿ Jₙ(R) Tₙ((H − Ē)/W).
 *
 * It is exact to round-off at any τ, and takes R + O(R^⅓) products. The series of −τ has the conjugate coefficients, so
 * it is the adjoint.
 */
import { type ComplexNumber, type Interval, refuse } from '@psilux/core'
import { type ComplexView, type Engine, type Kernel, kernel } from '@psilux/kernels'
import { complex } from '../complex.ts'
import { besselJ } from '../functions/bessel.ts'
import { type ChebyshevOperand, ChebyshevSeries, requireShortSeries } from './series.ts'

function coefficientsOf({ lower, upper }: Interval, tau: number, tolerance: number): ComplexNumber[] {
  const radius = Math.abs(((upper - lower) * tau) / 2)
  requireShortSeries(Math.ceil(radius), 2 * radius)
  let phase = complex.polar(1, (-(upper + lower) * tau) / 2)
  return besselJ(radius, tolerance).map((value, n) => {
    if (n > 0) phase = complex.times(phase, [0, -Math.sign(tau)])
    return complex.scaled(phase, n > 0 ? 2 * value : value)
  })
}

/** ψ ← exp(−iHτ)ψ. For a step in time, τ = Δt/ħ. */
export interface ChebyshevExponential {
  /** Takes another τ, of either sign, and no larger in magnitude than the first. */
  setExponent(tau: number): void
  /** Acts on the states, in place. */
  run(): void
}

/** Builds exp(−iHτ) for a Hermitian H. The series ends where its coefficients fall below the tolerance. */
export function chebyshevExponential(
  engine: Engine,
  operand: ChebyshevOperand,
  tau: number,
  tolerance: number = 1e-16,
): ChebyshevExponential {
  const { hamiltonian, psi, box } = operand
  const { spectrum } = hamiltonian
  const store = (sum: ComplexView): Kernel[] => [kernel(box, psi.set(sum))]
  const series = new ChebyshevSeries(operand, coefficientsOf(spectrum, tau, tolerance), store, engine)
  return {
    setExponent(other) {
      if (!(Math.abs(other) <= Math.abs(tau) * (1 + 1e-9)))
        refuse(
          `The series was built for |τ| up to ${Math.abs(tau)}, not ${other}.`,
          'Build it for the largest.',
          'misuse',
        )
      series.setCoefficients(coefficientsOf(spectrum, other, tolerance))
    },
    run: () => series.run(),
  }
}
