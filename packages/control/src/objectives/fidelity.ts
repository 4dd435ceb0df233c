/** F = |Σₖ⟨targetₖ|ψₖ(T)⟩|²/d² for d states, which ignores a common phase (Khaneja et al. 2005). The cost is 1 − F. */
import {
  type Aim,
  type ComplexNumber,
  definePart,
  type Objective,
  objectiveContract,
  type Part,
  refuse,
  type StateSpace,
} from '@psilux/core'
import { QuantumOperator } from '@psilux/matter'
import { combine, overlap, type Vector } from '../dynamics/vectors.ts'
import { upToLocalZ } from './local-phases.ts'
import { type Amplitudes, defaultStates, squareSchema, stateSchema, type TargetState, vectorOf } from './states.ts'

function fidelity(initial: readonly Vector[], targets: readonly Vector[]): Aim {
  return {
    initial,
    targets,
    scale: 1,
    judge(final) {
      const { length } = targets
      const overlaps = targets.map((target, k) => overlap(target, final[k]))
      const [re, im] = [0, 1].map((part) => overlaps.reduce((sum, one) => sum + one[part], 0) / length)
      const costates = targets.map((target) => combine([target], [[(-2 * re) / length, (-2 * im) / length]]))
      return { cost: 1 - re * re - im * im, value: re * re + im * im, costates }
    },
  }
}

const areOrthonormal = (vectors: readonly Vector[]): boolean =>
  vectors.every((a, j) =>
    vectors.every((b, k) => {
      const [re, im] = overlap(a, b)
      return Math.hypot(re - Number(j === k), im) < 1e-8
    }),
  )

/** The states on which a gate acts, as vectors. */
export function gateBasis(states: readonly Parameters<typeof vectorOf>[0][], system: StateSpace): Vector[] {
  const basis = states.map((state) => vectorOf(state, system))
  if (!areOrthonormal(basis))
    refuse("The gate's states are not orthogonal.", 'Give distinct levels, or orthogonal superpositions.')
  return basis
}

/** The options of {@link stateTransfer}. */
export interface StateTransferOptions {
  /** The state to reach from the system's initial one. */
  readonly to: TargetState
}

/** The objective of reaching a state. Its value is the fidelity |⟨target|ψ⟩|², and its cost 1 less that. */
export const stateTransfer: (options: StateTransferOptions) => Part<Objective> = definePart({
  name: 'stateTransfer',
  fills: objectiveContract,
  options: (kit) => ({ to: stateSchema(kit) }),
  create: ({ to }): Objective => ({
    summary: `reach ${typeof to === 'number' ? `level ${to}` : 'a superposition'}`,
    goal: 1e-5,
    bind: (system) => fidelity([system.initial()], [vectorOf(to, system)]),
  }),
})

/** The options of {@link gate}. */
export interface GateOptions {
  /** The gate's matrix by rows, such as `[[0, 1], [1, 0]]`, or an operator. */
  readonly unitary: readonly Amplitudes[] | QuantumOperator
  /** The orthogonal states on which it acts, one for each row. Default: the lowest levels, or the first rows of an `nLevel` in a rotating frame. */
  readonly states?: readonly TargetState[]
  /** In the `rotating` frame, the phase that each state gathers without a pulse is not part of the gate. Default: `fixed`. */
  readonly frame?: 'fixed' | 'rotating'
  /**
   * Leaves each qubit a free rotation about Z, `after` the gate or on `both` sides of it. The states are then those of
   * qubits in binary order. The result's `details` has the angles θ of the gates diag(1, exp iθ) that complete it.
   */
  readonly upToZ?: 'after' | 'both'
}

/** The objective of a gate U on d states. Its value is the fidelity |tr U†V|²/d², which counts leakage as error. */
export const gate: (options: GateOptions) => Part<Objective> = definePart({
  name: 'gate',
  fills: objectiveContract,
  options: (kit) => ({
    unitary: kit.z.preprocess(
      (given) => (given instanceof QuantumOperator ? given.toArray() : given),
      squareSchema(kit),
    ),
    states: kit.z.array(stateSchema(kit)).readonly().optional(),
    frame: kit.z.enum(['fixed', 'rotating']).default('fixed'),
    upToZ: kit.z.enum(['after', 'both']).optional(),
  }),
  create({ unitary, states: given, frame, upToZ }, { hbar }): Objective {
    if (unitary.length < 2 || !areOrthonormal(unitary.map((row) => Float64Array.from(row.flat()))))
      refuse(
        'The gate is not a unitary matrix on two states or more.',
        'Give its entries in full, such as Math.SQRT1_2.',
      )
    if (given && given.length !== unitary.length)
      refuse(`There are ${given.length} states for a gate of ${unitary.length} rows.`, 'Give one for each row.')
    if (upToZ && !Number.isInteger(Math.log2(unitary.length)))
      refuse(`A gate on ${unitary.length} states is not one of qubits.`, 'Leave "upToZ" out, or give 2, 4, 8… rows.')
    return {
      summary: `a gate on ${unitary.length} states${upToZ ? `, up to Z rotations ${upToZ === 'both' ? 'round' : 'after'} it` : ''}`,
      goal: 1e-7,
      bind(system, nominal, duration) {
        const states = given ?? defaultStates(unitary.length, system, system === nominal)
        const basis = gateBasis(states, system)
        const turned = states.map((state, k) => {
          if (frame === 'fixed') return basis[k]
          const vector = vectorOf(state, nominal)
          const angle = (overlap(vector, nominal.applyHamiltonian(vector))[0] * duration) / hbar
          return combine([basis[k]], [[Math.cos(angle), -Math.sin(angle)]])
        })
        const column = (k: number): ComplexNumber[] => unitary.map((row) => row[k])
        const aim = fidelity(
          basis,
          basis.map((_, k) => combine(turned, column(k))),
        )
        return upToZ ? { ...aim, judge: upToLocalZ(unitary, turned, upToZ) } : aim
      },
    }
  },
})
