/**
 * Symplectic partitioned Runge–Kutta steps for ψ = R + iI under a real K = H/ħ (Shen et al. 2012, 2014). Each stage is two shears,
 *
 *     R ← R + cΔt K I,   I ← I − dΔt K R,
 *
 * with K at the time that the part acted on has reached. Three stages are of third order, and of fourth in frequencies;
 * five are of fourth order (Kuang et al. 2022). The norm oscillates but does not drift.
 */
import { definePart, type Part, type Propagator, propagatorContract } from '@psilux/core'
import { radiusOf, stepsBelow } from '../evolution/stability.ts'
import { type Stage, stepperOf } from '../evolution/stages.ts'
import { REAL_NEEDS, realProduct } from './real-product.ts'

/** The options of {@link partitionedRungeKutta}. */
export interface PartitionedRungeKuttaOptions {
  /** 3 stages are of third order, and 5 of fourth. Default: 3. */
  readonly stages?: 3 | 5
}

const THREE = [0.26833009578176, -0.18799161879916, 0.9196615230174]
const FIVE = [0.17399689146541, 0.62337932451322, -0.1203850412143, -0.12337932451322]

/** c₁, d₁, c₂, d₂, …, and the largest stable |K|Δt. */
const SCHEMES = {
  3: { order: 3, reach: 4.52, shears: THREE.flatMap((c, n) => [c, THREE[2 - n]]) },
  5: { order: 4, reach: 3.0032, shears: [...FIVE, 0.89277629949778, ...FIVE.toReversed()] },
} as const

/** A coupled field turns ψ between steps, which brings two waves into resonance if their angles add up to a whole turn. */
const COUPLED_REACH = 3

/** The angle by which the shears turn a mode with KΔt = z. */
function turn(shears: readonly number[], z: number): number {
  const [fromReal, fromImaginary] = [0, 1].map((start) => {
    const mode = [1 - start, start]
    for (const [n, share] of shears.entries()) mode[n % 2] += (-1) ** n * share * z * mode[1 - (n % 2)]
    return mode
  })
  const cosine = (fromReal[0] + fromImaginary[1]) / 2
  const square = -fromReal[1] * fromImaginary[0] - ((fromReal[0] - fromImaginary[1]) / 2) ** 2
  const angle = Math.atan2(Math.sign(fromImaginary[0]) * Math.sqrt(Math.max(0, square)), cosine)
  return angle + 2 * Math.PI * Math.round((z - angle) / (2 * Math.PI))
}

/** Explicit symplectic steps of high order that need no memory beside ψ, for a real Hamiltonian. */
export const partitionedRungeKutta: (options?: PartitionedRungeKuttaOptions) => Part<Propagator> = definePart({
  name: 'partitionedRungeKutta',
  fills: propagatorContract,
  options: ({ z }) => ({ stages: z.literal([3, 5]).default(3) }),
  create({ stages }, { hbar }): Propagator {
    const { order, reach, shears } = SCHEMES[stages]
    return {
      summary: `partitioned Runge–Kutta, ${stages} stages of order ${order}`,
      order,
      needs: REAL_NEEDS,
      takesSources: true,
      composesTo: stages === 5 ? Infinity : order,
      steps: ({ spectrum, lacks }) =>
        stepsBelow((Math.min(reach, lacks.uncoupled ? COUPLED_REACH : Infinity) * hbar) / radiusOf(spectrum)),
      build(propagation, { engine }) {
        const { psi, step, source } = propagation
        const product = realProduct(propagation, 1 / hbar)
        const reached = [0, 0]
        const sequence = shears.map((share, n): Stage => {
          const [moved, acted, inflow] = n % 2 ? [psi.im, psi.re, source?.value.im] : [psi.re, psi.im, source?.value.re]
          reached[n % 2] += share
          const kernels = product(acted, (k) => [
            moved.add((n % 2 ? k.negate() : k).plus(inflow ?? 0).times(share * step)),
          ])
          return { delay: Math.min(1, reached[1 - (n % 2)]) * step, state: psi, kernels }
        })
        return {
          ...stepperOf(sequence, shears.length / 2, propagation, engine),
          frequency: (energy) => [turn(shears, (energy * step) / hbar) / step, 0],
        }
      },
    }
  },
})

/** @deprecated Use {@link PartitionedRungeKuttaOptions}. */
export type SymplecticOptions = PartitionedRungeKuttaOptions

/** @deprecated Use {@link partitionedRungeKutta}. */
export const symplectic: (options?: SymplecticOptions) => Part<Propagator> = partitionedRungeKutta
