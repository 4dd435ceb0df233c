/**
 * The exponential of a static Hamiltonian as one polynomial (Tal-Ezer and Kosloff 1984). With the spectrum's centre Ē
 * and half width W, and R = WΔt/ħ,
 *
 *     exp(−iHΔt/ħ) = exp(−iĒΔt/ħ) Σ (2 − δₙ₀)(−i)ⁿ Jₙ(R) Tₙ((H − Ē)/W).
 *
 * It is exact to round-off at any step, and takes R + O(R^⅓) products.
 */

import { type ComplexNumber, definePart, type Part, type Propagator, propagatorContract } from '@psilux/core'
import { kernel } from '@psilux/kernels'
import { besselJ, ChebyshevSeries, complex } from '@psilux/numerics'
import { stepsTurning } from '../evolution/stability.ts'
import { requireShortSeries } from './resolvent.ts'

/** The options of {@link chebyshev}. */
export interface ChebyshevOptions {
  /** The series ends where its coefficients fall below this. Default: 1e-16. */
  readonly tolerance?: number
}

/** Longer steps cost less per time, but the state is only seen, and masked, between steps. */
const DEFAULT_ANGLE = 20

/** Exact steps of any length under a Hamiltonian that is static and Hermitian. */
export const chebyshev: (options?: ChebyshevOptions) => Part<Propagator> = definePart({
  name: 'chebyshev',
  fills: propagatorContract,
  options: ({ z }) => ({ tolerance: z.number().positive().max(1e-3).default(1e-16) }),
  create: ({ tolerance }, { hbar }): Propagator => ({
    summary: 'Chebyshev',
    needs: {
      hermitian: 'Use semiGlobal(), or absorb with waveMask().',
      static: 'Use semiGlobal().',
      linear: 'Use semiGlobal().',
    },
    steps: ({ spectrum }) => stepsTurning(DEFAULT_ANGLE, spectrum, hbar),
    build(propagation, { engine }) {
      const { hamiltonian, psi, box, step } = propagation
      const { lower, upper } = hamiltonian.spectrum
      const angle = ((upper + lower) * step) / (2 * hbar)
      let phase: ComplexNumber = [Math.cos(angle), -Math.sin(angle)]
      const radius = ((upper - lower) * step) / (2 * hbar)
      requireShortSeries(Math.ceil(radius), 2 * radius)
      const coefficients = besselJ(radius, tolerance).map((value, n) => {
        if (n > 0) phase = complex.times(phase, [0, -1])
        return complex.scaled(phase, n > 0 ? 2 * value : value)
      })
      const series = new ChebyshevSeries(propagation, coefficients, (sum) => [kernel(box, psi.set(sum))], engine)
      return { step: () => series.run(), frequency: (energy) => [energy / hbar, 0] }
    },
  }),
})
