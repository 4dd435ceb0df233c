/**
 * Splittings of Maxwell's equations: each stage advances H by a share of the step, and then E. The leapfrog is second
 * order, with H half a step behind. The five symplectic stages (Hirono et al. 2001) are fourth order, with E and H at
 * equal times.
 */
import type { OptionKit, Schema } from '@psilux/core'

export type IntegratorName = 'leapfrog' | 'fourth-order'

/** A splitting. */
export interface Integrator {
  /** The share of the step by which each stage advances H. */
  readonly magnetic: readonly number[]
  /** The same for E. */
  readonly electric: readonly number[]
  /** The steps by which H trails E. */
  readonly lag: number
  /** It is stable while ωΔt stays below this for the fastest mode. */
  readonly limit: number
}

const [C1, C2, D1] = [0.17399689146541, -0.1203850412143, 0.62337932451322]

export const INTEGRATORS: Readonly<Record<IntegratorName, Integrator>> = {
  leapfrog: { magnetic: [1], electric: [1], lag: 0.5, limit: 2 },
  'fourth-order': {
    magnetic: [C1, C2, 1 - 2 * (C1 + C2), C2, C1],
    electric: [D1, 0.5 - D1, 0.5 - D1, D1, 0],
    lag: 0,
    limit: 3.003,
  },
}

/** The schema of the option `integrator`, in which `symplectic` is a deprecated name of `fourth-order`. */
export const integratorSchema = ({ z }: OptionKit): Schema<IntegratorName, IntegratorName | 'symplectic'> =>
  z.enum(['leapfrog', 'fourth-order', 'symplectic']).transform((name) => (name === 'leapfrog' ? name : 'fourth-order'))
