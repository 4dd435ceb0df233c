/**
 * The semi-global propagator (Kozicki 2023) for ψ′ = G(ψ, t)ψ + s, with G = −iH/ħ. Within a step it freezes Ḡ at the
 * middle, and treats the rest as a source, sₑ = s + (G − Ḡ)ψ = Σ σⱼxʲ, a polynomial through M times in x = τ/Δt. Then
 *
 *     ψ(x) = Σⱼ xʲwⱼ + M! Σₖ xᴹ⁺ᵏ(ḠΔt)ᵏw_M/(M + k)!,   wⱼ = Δt(Ḡwⱼ₋₁ + σⱼ₋₁)/j,   w₀ = ψⁿ,   j < M,
 *
 * exactly, which gives a better sₑ, until ψ settles. The order is M, or M + 1 for odd M. Round-off in the shortest
 * waves grows as (|Ḡ|Δt)ᴹ/M! before it cancels, which limits the step.
 */
import { definePart, type Part, type Propagator, propagatorContract, roundStep } from '@psilux/core'
import { radiusOf } from '../../evolution/stability.ts'
import { MOST_TERMS } from './bases.ts'
import { SemiGlobalStepper } from './semi-global-stepper.ts'

/** The options of {@link semiGlobal}. */
export interface SemiGlobalOptions {
  /** The times in a step through which the Hamiltonian and the source are interpolated, from 2 to 13. Default: 7. */
  readonly nodes?: number
  /** How the frozen exponential is expanded. `'chebyshev'` needs a Hermitian Hamiltonian. Default: `'arnoldi'`. */
  readonly basis?: 'arnoldi' | 'chebyshev'
  /** The most terms in that expansion, which stops sooner where it can. Default: 30 for Arnoldi, else enough. */
  readonly terms?: number
  /** The relative change at which a step has settled. Default: 1e-13. */
  readonly tolerance?: number
  /** The run stops if a step needs more passes. Default: 30. */
  readonly maxIterations?: number
  /** The run stops if the estimated relative error of a step is larger. Default: 1e-5. */
  readonly maxError?: number
}

/** |H|Δt/ħ by default, and at most. */
const ANGLES = { preferred: 10, most: 200 }
/** The most that round-off may be amplified. */
const GROWTH = 1e13

/** Steps at the level of round-off for any Hamiltonian and source, with estimates of the error. */
export const semiGlobal: (options?: SemiGlobalOptions) => Part<Propagator> = definePart({
  name: 'semiGlobal',
  fills: propagatorContract,
  options: ({ z }) => ({
    nodes: z.int().min(2).max(13).default(7),
    basis: z.enum(['arnoldi', 'chebyshev']).default('arnoldi'),
    terms: z.int().min(1).max(MOST_TERMS).optional(),
    tolerance: z.number().positive().max(1e-2).default(1e-13),
    maxIterations: z.int().min(1).default(30),
    maxError: z.number().positive().default(1e-5),
  }),
  create: (settings, { hbar }): Propagator => ({
    summary: `semi-global, ${settings.nodes} nodes`,
    order: Infinity,
    needs: settings.basis === 'chebyshev' ? { hermitian: "Use basis: 'arnoldi'." } : {},
    takesSources: true,
    composesTo: settings.nodes,
    steps({ spectrum }) {
      const { nodes } = settings
      const instant = hbar / Math.hypot(radiusOf(spectrum), spectrum.imaginary ? radiusOf(spectrum.imaginary) : 0)
      let growth = GROWTH
      for (let n = 2; n <= nodes; n++) growth *= n
      return {
        preferred: roundStep(ANGLES.preferred * instant),
        limit: Math.min(ANGLES.most, growth ** (1 / nodes)) * instant,
      }
    },
    build: (propagation, context) => new SemiGlobalStepper(settings, propagation, context),
  }),
})
