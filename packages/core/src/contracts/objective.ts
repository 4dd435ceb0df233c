import type { Position } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Units } from '../units/units.ts'

/** A quantum system as an objective sees it. A state is a list of real and imaginary parts in turn, of norm 1. */
export interface StateSpace {
  /** The simulation's unit system. */
  readonly units: Units
  /** The number of complex components of a state. */
  readonly size: number
  /** Whether the states lie on a grid. */
  readonly hasGrid: boolean
  /** Tells the user of something that may spoil the design. */
  warn?(message: string): void
  /** The state in which the system starts. */
  initial(): Float64Array
  /** The lowest levels. */
  levels(count: number): readonly { readonly energy: number; readonly vector: Float64Array }[]
  /** The product of the Hamiltonian without fields and a state. */
  applyHamiltonian(state: Float64Array): Float64Array
  /** A function's value at each component of a state on a grid. */
  sample(value: (position: Position) => number): Float64Array
}

/** What an objective makes of the final states. */
export interface Verdict {
  /** What is minimised. */
  readonly cost: number
  /** What the user asked about: a fidelity or an expectation. */
  readonly value: number
  /** The cost's derivative by each number of each state. */
  readonly costates: Float64Array[]
}

/** An objective for one system. */
export interface Aim {
  /** The states to propagate. */
  readonly initial: readonly Float64Array[]
  /** Where each should end, if that is known. It guides the default guess. */
  readonly targets?: readonly Float64Array[]
  /** The size of a change of the cost that matters. */
  readonly scale: number
  /** Judges the final states. */
  judge(final: readonly Float64Array[]): Verdict
}

/** What a designed pulse should achieve. */
export interface Objective {
  /** For descriptions. */
  readonly summary: string
  /** The cost that is good enough by default. Absent if the lowest cost is not known. */
  readonly goal?: number
  /** Applies it to a system. In an ensemble, `nominal` is the system that the members differ from. */
  bind(system: StateSpace, nominal: StateSpace, duration: number): Aim
}

/** The contract of an objective. */
export const objectiveContract: Token<Objective> = token('objective', 'stateTransfer({ to: 1 })')
