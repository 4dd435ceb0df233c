/**
 * Explicit Runge–Kutta steps (Heun 1900; Kutta 1901; Zhu and Wang 2021). They keep their order for any Hamiltonian.
 * A level with z = EΔt/ħ is multiplied by the Taylor polynomial of exp(−iz), so they lose norm slowly, and are stable
 * for |z| < √3 at third order and 2√2 at fourth.
 */

import {
  type ComplexNumber,
  definePart,
  type Part,
  type Propagation,
  type Propagator,
  propagatorContract,
  type SpectralBounds,
  type Stepper,
} from '@psilux/core'
import type { Engine } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { type Rate, schrodingerRate } from '../evolution/rate.ts'
import { radiusOf, stepsBelow } from '../evolution/stability.ts'
import { stepperOf } from '../evolution/stages.ts'

/** The options of {@link rungeKutta}. */
export interface RungeKuttaOptions {
  /** The order in time, and the number of products with the Hamiltonian in a step. Default: 4. */
  readonly order?: 3 | 4
}

/** Each stage goes from ψⁿ to its node with the rate of the stage before. */
const TABLEAUS = {
  3: { nodes: [0, 1 / 3, 2 / 3], weights: [1 / 4, 0, 3 / 4], reach: Math.sqrt(3) },
  4: { nodes: [0, 1 / 2, 1 / 2, 1], weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6], reach: Math.sqrt(8) },
} as const

const EDGE_SAMPLES = 64

/** The factor on a level whose complex energy times Δt/ħ is z. */
function gain(order: number, [re, im]: ComplexNumber): ComplexNumber {
  let sum: ComplexNumber = [1, 0]
  for (let n = order; n > 0; n--) sum = complex.plus([1, 0], complex.scaled(complex.times([im, -re], sum), 1 / n))
  return sum
}

/** The longest Δt/ħ at which no point of a rectangle of decaying levels grows. */
export function rungeKuttaLimit(order: 3 | 4, spectrum: SpectralBounds): number {
  const radius = radiusOf(spectrum)
  const depth = Math.max(0, -(spectrum.imaginary?.lower ?? 0))
  let [stable, unstable] = [0, TABLEAUS[order].reach / Math.max(radius, depth / 2)]
  if (depth === 0) return unstable
  const edges = Array.from({ length: EDGE_SAMPLES + 1 }, (_, n): ComplexNumber[] => [
    [(radius * n) / EDGE_SAMPLES, -depth],
    [radius, (-depth * n) / EDGE_SAMPLES],
  ]).flat()
  while (unstable - stable > 1e-6 * unstable) {
    const trial = (stable + unstable) / 2
    if (edges.every((energy) => complex.modulus(gain(order, complex.scaled(energy, trial))) <= 1 + 1e-14))
      stable = trial
    else unstable = trial
  }
  return stable
}

/** Steps any equation of motion. The current is that of the stages, with their weights. */
export function rungeKuttaStepper(order: 3 | 4, rate: Rate, propagation: Propagation, engine: Engine): Stepper {
  const { hamiltonian, psi, step, scratch } = propagation
  const { nodes, weights } = TABLEAUS[order]
  const [sum, ...trials] = [scratch(), scratch(), scratch()]
  const stages = nodes.map((node, n) => {
    const state = n === 0 ? psi : trials[n % 2]
    const kernels = [
      ...(weights[n] === 0 ? [] : hamiltonian.deposit(state, weights[n] * step)),
      ...rate(state, (slope) => {
        const share = slope.times(weights[n] * step)
        const total = n === 0 ? share : sum.plus(share)
        if (n === order - 1) return psi.add(total)
        return [...sum.set(total), ...trials[(n + 1) % 2].set(psi.plus(slope.times(nodes[n + 1] * step)))]
      }),
    ]
    return { delay: node * step, state, kernels }
  })
  return stepperOf(stages, order, propagation, engine)
}

/** The scheme of an order, for a value of ħ. */
export const rungeKuttaScheme = (order: 3 | 4, hbar: number): Propagator => ({
  summary: `Runge–Kutta of order ${order}`,
  order,
  needs: {},
  takesSources: true,
  composesTo: order,
  steps: ({ spectrum }) => stepsBelow(hbar * rungeKuttaLimit(order, spectrum)),
  build: (propagation, { engine }) => ({
    ...rungeKuttaStepper(order, schrodingerRate(propagation, hbar), propagation, engine),
    frequency(energy) {
      const { step } = propagation
      const angle = (energy * step) / hbar
      const [re, im] = complex.times(gain(order, [angle, 0]), [Math.cos(angle), Math.sin(angle)])
      return [(angle - Math.atan2(im, re)) / step, Math.log(Math.hypot(re, im)) / step]
    },
  }),
})

/** An explicit propagator that takes every Hamiltonian, absorber and source. */
export const rungeKutta: (options?: RungeKuttaOptions) => Part<Propagator> = definePart({
  name: 'rungeKutta',
  fills: propagatorContract,
  options: ({ z }) => ({ order: z.literal([3, 4]).default(4) }),
  create: ({ order }, { hbar }) => rungeKuttaScheme(order, hbar),
})
