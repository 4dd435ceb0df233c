/**
 * The split operator (Feit, Fleck and Steiger 1982), with H at mid-step:
 *
 *     ψⁿ⁺¹ = exp(−iVΔt/2ħ) exp(−iTΔt/ħ) exp(−iVΔt/2ħ) ψⁿ,
 *
 * or with T and V exchanged. Unitary, second order, stable at any step, and composed to fourth and sixth order. Some
 * composed parts run backwards, where an absorber would amplify, so it acts for half a step at each end of the whole.
 */
import {
  definePart,
  type Part,
  type Propagation,
  type Propagator,
  propagatorContract,
  type Splitting,
  type Stepper,
} from '@psilux/core'
import { type Engine, type Kernel, kernel } from '@psilux/kernels'
import { stepsTurning } from '../evolution/stability.ts'
import { type ComposedOrder, type Substep, substeps } from './composition.ts'

/** The options of {@link splitOperator}. */
export interface SplitOperatorOptions {
  /** The order in time. A step takes 1, 3 or 7 pairs of transforms. Default: 2. */
  readonly order?: 2 | 4 | 6
  /** Which factor is halved round the other. `'kinetic'` takes twice the transforms. Default: `'potential'`. */
  readonly outer?: 'potential' | 'kinetic'
}

/** A static Hamiltonian: neighbouring halves of V merge, and the last is owed until the state is read. */
function merged(propagation: Propagation, parts: readonly Substep[], engine: Engine): Stepper {
  const { hamiltonian, psi, box, step, mask, tally } = propagation
  const splitting = hamiltonian.splitting as Splitting
  const state = propagation.declare('ψ less half a potential factor')
  const owed = parts[0].duration / 2
  const damping = splitting.damping(state, step / 2)
  const take = engine.program([kernel(box, state.set(psi)), ...splitting.potential(state, -owed)])
  take.run()
  const whole = engine.program([
    ...damping,
    ...parts.flatMap(({ duration }, n) =>
      splitting.kinetic(state, duration, (duration + (parts.at(n - 1) as Substep).duration) / 2),
    ),
    ...damping,
    ...(mask ? [kernel(box, state.set(state.times(mask)))] : []),
  ])
  const settle = engine.program([kernel(box, psi.set(state)), ...splitting.potential(psi, owed)])
  const repeat = (steps: number): void => {
    whole.run(steps)
    tally(steps * parts.length)
  }
  return { step: () => repeat(1), repeat, own: { synchronise: () => settle.run(), adopt: () => take.run() } }
}

/** Any Hamiltonian. The potential's factor leaves the density alone, so it is exact for a nonlinear one too. */
function stagewise(
  propagation: Propagation,
  parts: readonly Substep[],
  isKineticOuter: boolean,
  engine: Engine,
): Stepper {
  const { hamiltonian, psi, step, tally } = propagation
  const splitting = hamiltonian.splitting as Splitting
  const refresh = hamiltonian.refresher(psi)
  const damping = engine.program(splitting.damping(psi, step / 2))
  const halves = (duration: number): Kernel[][] => {
    if (!isKineticOuter) return [splitting.kinetic(psi, duration, duration / 2), splitting.potential(psi, duration / 2)]
    return [splitting.kinetic(psi, duration / 2), splitting.kinetic(psi, duration / 2, duration)]
  }
  const stages = parts.map(({ duration, middle }) => {
    const [first, second] = halves(duration).map((kernels) => engine.program(kernels))
    return { middle, first, second }
  })
  return {
    step(time) {
      damping.run()
      if (!isKineticOuter) refresh()
      for (const { middle, first, second } of stages) {
        hamiltonian.setTime(time + middle)
        first.run()
        refresh()
        second.run()
      }
      damping.run()
      tally(stages.length * (isKineticOuter ? 2 : 1))
    },
  }
}

/** Exact exponentials of the kinetic and the potential energy in turn: the cheapest step for a smooth potential. */
export const splitOperator: (options?: SplitOperatorOptions) => Part<Propagator> = definePart({
  name: 'splitOperator',
  fills: propagatorContract,
  options: ({ z }) => ({
    order: z.literal<ComposedOrder[]>([2, 4, 6]).default(2),
    outer: z.enum(['potential', 'kinetic']).default('potential'),
  }),
  create: ({ order, outer }, { hbar }): Propagator => ({
    summary: `split operator of order ${order}`,
    order,
    needs: { splittable: 'Use crankNicolson() or rungeKutta().' },
    composesTo: Infinity,
    // Beyond half a turn across the spectrum, the factors can bring distant levels into resonance.
    steps: ({ spectrum }) => stepsTurning(Math.PI, spectrum, hbar),
    build(propagation, { engine }) {
      const { lacks, box } = propagation.hamiltonian
      const parts = substeps(order, propagation.step)
      // Between coupled levels, two halves of the potential's factor make a whole only to second order.
      const merges = outer === 'potential' && !lacks.static && !lacks.linear && (order === 2 || box.hi[0] === 1)
      return {
        ...(merges ? merged(propagation, parts, engine) : stagewise(propagation, parts, outer === 'kinetic', engine)),
        frequency: (energy) => [energy / hbar, 0],
      }
    },
  }),
})
