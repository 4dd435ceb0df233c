/** What the two ways of stepping a block of density matrices have in common. */
import type { Clock, PluginContext } from '@psilux/core'
import { type Box, boxOf, type Expr, type Kernel, type Statement, sizeOf, type View } from '@psilux/kernels'
import type { DensityEvolution, OpenDynamics, PackedMatrices, QuantumOperator } from '@psilux/matter'

/** An energy that is linear in ρ, with the part that each unit of an atom's shift adds to it. */
export interface ShiftedOperator {
  readonly operator: QuantumOperator
  readonly ofShift?: QuantumOperator
}

/** A power whose integral over time the ledger is told. */
export interface Power extends ShiftedOperator {
  readonly name: string
  /** By turn, what the jumps make of its dipole. In a coupled field E, the power is less by E times the mean of that. */
  readonly ofDipoles: readonly QuantumOperator[]
}

export interface BlockSettings {
  readonly context: PluginContext
  readonly clock: Clock
  readonly dynamics: OpenDynamics
  /** One point for each atom, in their order. */
  readonly box: Box
  /** One for each atom, or one for all. */
  readonly initial: readonly QuantumOperator[]
  readonly keepsTrace: boolean
  /** The dipoles through which a field turns the atoms, each with every atom's next change of A in a row. */
  readonly turns: readonly { readonly dipole: QuantumOperator; readonly change: View }[]
  /** The projector on the levels that are raised, and each atom's energy. */
  readonly shifts?: { readonly operator: QuantumOperator; readonly energies: ArrayLike<number> }
  readonly powers: readonly Power[]
  /** The shortest time in which a pulse or a field is known to change. */
  readonly resolution: number
  /** Takes an evolution from a time over a duration. */
  evolve(evolution: DensityEvolution, time: number, duration: number): void
}

/** The density matrices of some atoms. A field acts between steps, as the turn exp(−iΔA·d/ħ). */
export interface DensityBlock {
  /** Takes steps without a turn, the first of which has a number. */
  advance(first: number, steps: number): void
  /** Turns the atoms by their changes of A. */
  turn(): void
  /** The kernels that hand each atom's mean of an operator to `use`, over the atoms in a row. */
  mean(operator: QuantumOperator, use: (mean: Expr) => Statement[]): Kernel[]
  /** A copy of the matrices after so many steps, which `isTurned` by the changes of A. It lasts until the next call. */
  show(count: number, isTurned: boolean): PackedMatrices
  /** Each atom's integral of one of the powers, up to that step. */
  flow(power: number, count: number): ArrayLike<number>
}

/** An array without padding, as one row. */
export const inRow = (array: View): View =>
  array.with({ offset: array.positionOf(array.box.lo), strides: [1], box: boxOf(sizeOf(array.box)) })
