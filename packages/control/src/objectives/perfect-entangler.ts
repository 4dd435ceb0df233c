/**
 * How near a gate on two qubits is to one that can make a Bell state from a product. Let M be the gate in the magic
 * basis, in which local gates are real, and M = WP with W unitary and P positive. The greatest concurrence that W makes
 * from a product is the radius of the least circle round the eigenvalues exp(iθ) of WᵀW: C = sin(g/2) if the widest gap
 * g between their angles exceeds π, and otherwise 1. The value is C² times the share R = tr M†M/4 that has not leaked.
 *
 * An angle with the real eigenvector v changes by 4 Im tr(XW†δM), where PX + XP = vvᵀ.
 */
import { type Aim, definePart, type Objective, objectiveContract, type Part } from '@psilux/core'
import { operators, QuantumOperator } from '@psilux/matter'
import { complex } from '@psilux/numerics'
import { combine, overlap, type Vector } from '../dynamics/vectors.ts'
import { gateBasis } from './fidelity.ts'
import { defaultStates, stateSchema, type TargetState } from './states.ts'
import type { DetailedVerdict } from './verdict.ts'

/** The real and imaginary parts of WᵀW commute. This mixture of them has their eigenvectors, but by rare accident. */
const MIXTURE = 0.7390851332
/** A state that has leaked whole is taken to keep this much amplitude. */
const LEAST_KEPT = 1e-7

/** The options of {@link perfectEntangler}. */
export interface PerfectEntanglerOptions {
  /** The states 00, 01, 10 and 11 of the two qubits. Default: as for a gate. */
  readonly states?: readonly TargetState[]
}

/** The magic basis, from the states 00, 01, 10 and 11. */
const magic = ([a, b, c, d]: readonly Vector[]): Vector[] => {
  const half = Math.SQRT1_2
  return [
    combine([a, d], [complex.of(half), complex.of(half)]),
    combine([b, c], [complex.polar(half, Math.PI / 2), complex.polar(half, Math.PI / 2)]),
    combine([b, c], [complex.of(half), complex.of(-half)]),
    combine([a, d], [complex.polar(half, Math.PI / 2), complex.polar(half, -Math.PI / 2)]),
  ]
}

const total = ([first, ...others]: readonly QuantumOperator[]): QuantumOperator => first.plus(...others)
const hermitianPart = (operator: QuantumOperator): QuantumOperator => operator.plusAdjoint().times(0.5)

/** The value of a gate in the magic basis, with its derivative Γ, such that δ(value) = Re tr Γ†δM. */
function entanglingPower(gate: QuantumOperator): { concurrence: number; kept: number; slope: QuantumOperator } {
  const squared = hermitianPart(gate.dagger().times(gate))
  const kept = squared.trace()[0] / 4
  const { values, states } = squared.eigenstates()
  const sizes = values.map((value) => Math.sqrt(Math.max(value, LEAST_KEPT ** 2)))
  const projectors = states.map((state) => operators.projector(state))
  const unitary = gate.times(total(projectors.map((projector, n) => projector.times(1 / sizes[n]))))
  const symmetric = unitary.transpose().times(unitary)
  const modes = hermitianPart(symmetric.times([1, MIXTURE]))
    .eigenstates()
    .states.map((state) => {
      const [re, im] = symmetric.expectation(state)
      return { state, angle: Math.atan2(im, re) }
    })
    .toSorted((a, b) => a.angle - b.angle)
  const gaps = modes.map(({ angle }, n) => (modes[n + 1]?.angle ?? modes[0].angle + 2 * Math.PI) - angle)
  const gap = Math.max(Math.PI, ...gaps)
  const concurrence = Math.sin(gap / 2)
  const byLeakage = gate.times(concurrence ** 2 / 2)
  const below = gaps.indexOf(gap)
  if (below < 0) return { concurrence, kept, slope: byLeakage }
  const widening = operators.projector(modes[(below + 1) % 4].state).minus(operators.projector(modes[below].state))
  const solution = total(
    projectors.flatMap((left, j) =>
      projectors.map((right, k) => left.times(widening.times(right)).times(1 / (sizes[j] + sizes[k]))),
    ),
  )
  return { concurrence, kept, slope: byLeakage.plus(unitary.times(solution).times([0, 2 * kept * Math.sin(gap)])) }
}

function entangling(qubits: readonly Vector[]): Aim {
  const initial = magic(qubits)
  return {
    initial,
    scale: 1,
    judge(final): DetailedVerdict {
      const gate = new QuantumOperator(initial.map((row) => final.map((column) => overlap(row, column))))
      const { concurrence, kept, slope } = entanglingPower(gate)
      const costates = slope
        .times(-1)
        .transpose()
        .toArray()
        .map((column) => combine(initial, column))
      const value = kept * concurrence ** 2
      return { cost: 1 - value, value, costates, details: { concurrence: [concurrence], leakage: [1 - kept] } }
    },
  }
}

/**
 * The objective of any gate on two qubits that can make a Bell state from a product. Its value is the square of the
 * greatest concurrence that the gate can make, times the share that stays in the qubits' states.
 */
export const perfectEntangler: (options?: PerfectEntanglerOptions) => Part<Objective> = definePart({
  name: 'perfectEntangler',
  fills: objectiveContract,
  options: (kit) => ({
    states: kit.z.array(stateSchema(kit)).length(4, 'Give the four states 00, 01, 10 and 11').readonly().optional(),
  }),
  create: ({ states }): Objective => ({
    summary: 'a perfect entangler',
    goal: 1e-7,
    bind: (system, nominal) => entangling(gateBasis(states ?? defaultStates(4, system, system === nominal), system)),
  }),
})
