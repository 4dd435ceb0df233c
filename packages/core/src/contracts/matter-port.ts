import type { Box, Expr, Operand, Statement, View } from '@psilux/kernels'

/**
 * The edges along one direction, through which matter meets a field.
 *
 * Matter knows nothing of coupling levels. A multipole coupler writes the truncated potential on the edges, such as a
 * uniform one for an electric dipole, and takes the matching moments of the dipole changes. E is −∂A/∂t.
 */
export interface MatterLinks {
  /** 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** The edges, by the node at which each starts; a single one for plain levels. An ensemble's atoms add an axis in front. */
  readonly box: Box
  /** In: the vector potential at the clock's time, in the temporal gauge. Measurements use it. */
  readonly potential: View
  /** In: the vector potential that steps use, held until it is written again. */
  readonly stepPotential: View
  /** Out: each step adds the charge that crossed the edge times the edge's length. Whoever reads the sum clears it. */
  readonly dipoleChange: View
}

/**
 * The nodes on which matter feels one component of B itself, as a spin does. B is zero at the level of the electric
 * dipole, and uniform at those of the magnetic dipole and the electric quadrupole.
 */
export interface MatterMoments {
  /** 0, 1 or 2 for x, y or z, whether or not the matter's grid has that axis. */
  readonly direction: number
  /** The nodes. An ensemble's atoms add an axis in front. */
  readonly box: Box
  /** In: B at the clock's time. Measurements use it. */
  readonly field: View
  /** In: the B that steps use, held until it is written again. */
  readonly stepField: View
  /** Out: each step adds the node's magnetic moment, −∂H/∂B, times Δt. Its curl drives the field. The reader clears it. */
  readonly momentIntegral: View
}

/**
 * One step of all atoms, as the statements of a kernel. It gets each link's change of A from the middle of the last
 * step to that of this one, and gives each link's change of dipole. Each array with a value for every atom must pass through `lay`.
 */
export type StepInKernel = (
  potentialChanges: readonly Expr[],
  lay: (array: View) => View,
) => {
  readonly statements: readonly Statement[]
  readonly dipoleChanges: readonly Expr[]
}

/** Where a field meets matter. The dipole changes are −∂H/∂A × Δt, so that both sides exchange equal work. */
export interface MatterPort {
  /** One set for each direction in which charge moves. */
  readonly links: readonly MatterLinks[]
  /** True if each set has one link for the whole of an atom, even on a grid. */
  readonly isUniform?: boolean
  /** One set for each component of B that acts other than through the links. Default: none. */
  readonly moments?: readonly MatterMoments[]
  /** The charge on each node of the matter's grid, for each atom of an ensemble. Default: none, as without a grid. */
  readonly nodeCharge?: Expr
  /** The directions along which the matter repeats. Default: none. */
  readonly periodic?: readonly number[]
  /** True if its Hamiltonian holds the Coulomb field of its own charge, so that the field must not bring it again. */
  readonly holdsCoulomb?: boolean
  /** For matter without a grid: the largest dipole that it can have, which says what change of A is round-off. */
  readonly largestDipole?: number
  /**
   * About how much current a sudden unit of A drives through a link, at most: Σ q²/m of the particles on it, or 2ωd²/ħ for
   * two levels. Default steps resolve the plasma frequency that follows. It is called once the initial state is written.
   * Default: a cautious guess from `largestDipole` and the matter's step.
   */
  sumRule?(): Operand
  /**
   * During setup: raises the levels of each atom, from level `from` on, by an energy of its own. Matter without it takes
   * no disorder in energy.
   */
  shiftLevels?(shifts: ArrayLike<number>, from: number): void
  /**
   * Called after each write to the links' `potential`, for matter that keeps its state in the length gauge. What that
   * does to its dipoles joins `dipoleChange` at once if `deposits`, and otherwise with the next step.
   */
  settle?(deposits: boolean): void
  /**
   * From `prepare` on: builds a substep of any duration, negative too, which starts at the time that it is
   * given and deposits as a step does. The matter's clock then only counts, masks and shows the state to monitors.
   */
  substep?(duration: number): (time: number) => void
  /**
   * Once all is set up: its step as a kernel, if it can be one. A filling then runs it within the field's own program. From when
   * that is built, the matter's clock only counts, and the links' `potential` is what A has gained since the last mid-step.
   */
  stepInKernel?(): StepInKernel | undefined
  /** True if it is unstable when several substeps in a row hold one potential, so that the field must step as often as it does. */
  readonly takesSingleSubsteps?: boolean
}
