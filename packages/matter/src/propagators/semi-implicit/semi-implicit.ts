/**
 * Runge–Kutta steps of order 4 that are implicit in a stiff part S of the Hamiltonian, and explicit in the rest R:
 *
 *     (1 + iγSΔt/ħ) Yᵢ = ψ − (iΔt/ħ) Σ (aᵢⱼS + âᵢⱼR(tⱼ)) Yⱼ,   over the stages j before i.
 *
 * They are stable for any S, while the rest is within the limit of the tableau. Energies are measured from the state's
 * mean, as the field shifts it, so a stationary state keeps its norm and its phase to round-off. Levels that the step does not resolve follow the
 * field, and their own motion is damped.
 */
import {
  definePart,
  orbitalsOf,
  type Part,
  type PluginContext,
  type Propagation,
  type Propagator,
  propagatorContract,
  roundStep,
  type Stepper,
  type StiffPart,
} from '@psilux/core'
import { boxOf, Complex, ComplexView, expr, type Kernel, kernel, type Statement, type View } from '@psilux/kernels'
import { focusOn } from '../../evolution/rate.ts'
import { rungeKuttaScheme } from '../runge-kutta.ts'
import { PLAIN_PAIR, PRODUCT_PAIR, type Tableau } from './tableaus.ts'

const pairFor = ({ isProduct }: StiffPart): Tableau => (isProduct ? PRODUCT_PAIR : PLAIN_PAIR)

/** A sum over the stages, by its factors on Y₀, on the explicit change G₀ = −iRY₀Δt/ħ, on Y₁, on G₁, and so on. */
type Combination = readonly number[]

/**
 * The right side of each stage from the third on. The implicit change of a stage is what its solution has added to its
 * right side, over γ, and that of the first stage only comes with that of the second.
 */
function rightSides({ diagonal, implicit, explicit }: Tableau): Combination[] {
  const length = 2 * implicit.length
  const sides: number[][] = []
  for (const [row, weights] of implicit.entries()) {
    const side = Array.from({ length }, (_, n) => (n % 2 === 1 ? (explicit[row][n >> 1] ?? 0) : Number(n === 0)))
    for (let stage = 1; stage <= row; stage++) {
      const share = weights[stage] / diagonal
      side[2 * stage] += share
      for (const [n, factor] of sides[stage - 1].entries()) side[n] -= share * factor
    }
    sides.push(side)
  }
  return sides.slice(1)
}

/** The stages that are kept as they are. From then on the same four arrays gather the right sides that are to come. */
const KEPT = 2

/** Rounded coefficients move the norm by about 10⁻¹⁵ in every step, always the same way. This makes that way down. */
const BELOW_ONE = 1 - 4 * Number.EPSILON

/** ψ itself holds each right side and then its solution, so all stages share two programs. */
function semiImplicitStepper(stiff: StiffPart, propagation: Propagation, { engine, units }: PluginContext): Stepper {
  const { hamiltonian, psi, box, step, referenceEnergy, scratch, tally } = propagation
  const { diagonal, implicit, explicit } = pairFor(stiff)
  const { solve, applyRest, rest, shift = expr(0) } = stiff.split(psi, referenceEnergy, diagonal * step)
  const held = Array.from({ length: 2 * KEPT }, scratch)
  const change = rest.minus(psi.times(shift)).times(new Complex(0, -step / units.hbar))
  const sides = rightSides(pairFor(stiff))
  const weights = explicit[explicit.length - 1]
  /** The phase that the stages leave out, of each orbital. */
  const orbitals = { lo: box.lo, hi: box.lo.map((lo, axis) => (axis === 0 ? box.hi[0] : lo + 1)) }
  const perOrbital = (): View =>
    engine.array(boxOf(orbitalsOf(psi))).arrange(box.lo.map((_, axis) => (axis === 0 ? 0 : null)))
  const [angle, phase] = [perOrbital(), new ComplexView(perOrbital(), perOrbital())]
  const turning = (stage: number): Kernel[] => [
    kernel(orbitals, [
      angle.set(
        (stage === 0 ? expr((-referenceEnergy * step) / units.hbar) : angle).minus(
          shift.times((weights[stage] * step) / units.hbar),
        ),
      ),
    ]),
    ...(stage === sides.length ? [kernel(orbitals, phase.set(Complex.phase(angle).times(BELOW_ONE)))] : []),
  ]
  /** The second stage solves for Y₁ + ρY₀, whose right side is free of SY₀. */
  const rho = implicit[0][0] / diagonal

  /** What a stage has to give to a right side. */
  const partOf = (side: Combination, stage: number, before: Complex): Complex =>
    before.plus(psi.times(side[2 * stage])).plus(change.times(side[2 * stage + 1]))
  const fromKept = (side: Combination, count: number): Complex =>
    held.slice(0, 2 * count).reduce<Complex>((sum, array, n) => sum.plus(array.times(side[n])), new Complex(0))
  const handOn = (stage: number): Statement[] => {
    if (stage < KEPT) {
      const next =
        stage === 0 ? partOf([1 + rho, explicit[0][0]], 0, new Complex(0)) : partOf(sides[0], 1, fromKept(sides[0], 1))
      return [...held[2 * stage].set(psi), ...held[2 * stage + 1].set(change), ...psi.set(next)]
    }
    const targets = [psi, ...held.slice(stage - KEPT)]
    return sides.slice(stage - 1).flatMap((side, n) => {
      const sum = partOf(side, stage, stage === KEPT ? fromKept(side, KEPT) : held[stage - KEPT - 1 + n])
      return targets[n].set(stage === sides.length ? sum.times(phase) : sum)
    })
  }

  const solving = engine.program(solve)
  const applying = engine.program(applyRest)
  const second = engine.program([kernel(box, psi.set(psi.minus(held[0].times(rho))))])
  const stages = weights.map((weight, stage) => ({
    delay: step * (explicit[stage - 1] ?? []).reduce((sum, share) => sum + share, 0),
    depositing: engine.program(hamiltonian.deposit(psi, weight * step)),
    handing: engine.program([...turning(stage), kernel(box, handOn(stage))]),
  }))
  const focus = focusOn(propagation, psi)
  return {
    idle: held[0],
    stiff: { damp: () => solving.run(), spare: held.slice(1) },
    step(time) {
      for (let stage = 0; stage < stages.length; stage++) {
        const { delay, depositing, handing } = stages[stage]
        if (stage === 1) second.run()
        focus(time + delay)
        depositing.run()
        applying.run()
        handing.run()
        solving.run()
      }
      tally(stages.length)
    },
  }
}

/**
 * A propagator of order 4 whose step follows the light and the state, where the Hamiltonian can solve for its stiff part,
 * as those of atoms can. A step that `rungeKutta()` can take is taken by that, which is cheaper.
 */
export const semiImplicit: () => Part<Propagator> = definePart({
  name: 'semiImplicit',
  fills: propagatorContract,
  options: () => ({}),
  create(_, { hbar }): Propagator {
    const explicit = rungeKuttaScheme(4, hbar)
    return {
      ...explicit,
      summary: 'Runge–Kutta of order 4, implicit where stiff',
      takesSources: false,
      takesStrides: true,
      steps(hamiltonian) {
        const plain = explicit.steps(hamiltonian)
        const { stiffPart: stiff } = hamiltonian
        if (!stiff) return plain
        const limit = (hbar * pairFor(stiff).drift) / stiff.drift
        const preferred = roundStep(Math.min(limit, hbar / stiff.beat))
        return {
          preferred: preferred > pairFor(stiff).cost * plain.preferred ? preferred : plain.preferred,
          limit: Math.max(limit, plain.limit ?? 0),
        }
      },
      build(propagation, context) {
        const { hamiltonian, step } = propagation
        const { stiffPart: stiff } = hamiltonian
        return stiff && Math.abs(step) > (explicit.steps(hamiltonian).limit ?? 0)
          ? semiImplicitStepper(stiff, propagation, context)
          : explicit.build(propagation, context)
      },
    }
  },
})
