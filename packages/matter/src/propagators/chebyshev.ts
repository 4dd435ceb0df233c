/** ψ ← exp(−iHΔt/ħ)ψ for a static Hamiltonian, as one Chebyshev series. It is exact to round-off at any step. */
import { definePart, type Part, type Propagator, propagatorContract } from '@psilux/core'
import { chebyshevExponential } from '@psilux/numerics'
import { stepsTurning } from '../evolution/stability.ts'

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
    order: Infinity,
    needs: {
      hermitian: 'Use semiGlobal(), or absorb with waveMask().',
      static: 'Use semiGlobal().',
      linear: 'Use semiGlobal().',
    },
    takesHeldField: true,
    composesTo: Infinity,
    steps: ({ spectrum }) => stepsTurning(DEFAULT_ANGLE, spectrum, hbar),
    build(propagation, { engine }) {
      const { run } = chebyshevExponential(engine, propagation, propagation.step / hbar, tolerance)
      return { step: run, frequency: (energy) => [energy / hbar, 0] }
    },
  }),
})
