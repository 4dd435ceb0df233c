import type { Complex, ComplexView, Kernel, Statement } from '@psilux/kernels'
import type { Axis } from '../grid/axis.ts'
import type { Grid } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import { type ChargedSystem, chargedSystem, type UniformDrive } from './charged-system.ts'
import type { FreeMotion } from './free-motion.ts'
import type { Hamiltonian } from './hamiltonian.ts'
import type { Inlet } from './inlet.ts'
import type { WaveAbsorber } from './wave-absorber.ts'

/** A stationary state. */
export interface Level {
  readonly energy: number
  /** On the Hamiltonian's box, without the axis of orbitals. Normalised, and real and positive in its last lobe. */
  readonly state: ComplexView
  /** How an iteration found it: the final ‖Hψ − Eψ‖, and its products of H with a vector on this grid. */
  readonly convergence?: { readonly residual: number; readonly products: number }
}

/** Something that reads the state as it evolves, such as a running transform. What it keeps belongs in the store. */
export interface MatterMonitor {
  /** It is called after every so many steps. Default: 1. */
  readonly every?: number
  /** Whether it may instead be called at the ends of the propagator's steps, where those span several of the clock's. */
  readonly takesStrides?: boolean
  /** Whether it needs the density matrix only. Otherwise a propagator that loses the orbitals' phases is refused. */
  readonly ignoresPhases?: boolean
  /** The block of orbitals is that of `time`, which the clock may not have reached yet. */
  afterStep(time: number): void
}

/** What acts on a quantum system besides its bare Hamiltonian. */
export interface Omissions {
  /** Whether its port is open. */
  readonly isCoupled: boolean
  /** All else that the bare Hamiltonian and the dipole fail to describe, each as a clause: "its levels decay". */
  readonly others: readonly string[]
}

/** A quantum system whose state is a block of orbitals. In an ensemble, each orbital is an atom. */
export interface MatterSystem extends ChargedSystem {
  /** It has no axes for a system of plain levels. */
  readonly grid: Grid
  /** The signed charge of its particle. */
  readonly charge: number
  /** Adds a uniform field, which may be a feedback law. */
  addDrive(drive: UniformDrive): void
  /** Adds an absorber. */
  addAbsorber(absorber: WaveAbsorber): void
  /** For matter without a grid: the axes at whose ends absorbers lay their layers, such as an atom's diameter. */
  readonly layerAxes?: readonly Axis[]
  /** Adds a monitor. */
  addMonitor(monitor: MatterMonitor): void
  /** Opens the inlet for one wave from far away, or refuses with the reason. Absent without a grid. */
  openInlet?(): Inlet
  /** The Hamiltonian without drives, fields, absorbers and interaction, whose eigenstates are the levels. */
  readonly bare: Hamiltonian
  /** From `prepare` on: what {@link bare} leaves out. Pulses are designed only for a system that says. */
  omissions?(): Omissions
  /**
   * From `prepare` on: how particles move once they have left. Photoelectrons are extracted only from a system that says.
   * In an ensemble each `atom` has drives of its own, so one must be named.
   */
  freeMotion?(atom?: number): FreeMotion
  /** The lowest levels, ascending. */
  levels(count: number): readonly Level[]
  /** The kernels that hand dψ to `use`, where −E·d is a uniform field's energy. ψ is a block for {@link bare}. */
  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[]
  /** From `prepare` on: brings the block of orbitals to the clock's time, and returns it. Always the same array. */
  state(): ComplexView
  /**
   * From `prepare` on: a function that measures ⟨n|ψ′⟩ and ⟨n|r|ψ′⟩, where n is a level without fields, r the
   * coordinate along a direction, and ψ′ the state with the vector potential gauged away. It returns their real and
   * imaginary parts in one array, which it reuses: four numbers for each orbital, times the root of its occupation.
   */
  projector(level: number, direction: number): () => ArrayLike<number>
}

/** The contract of a quantum system with a wave function. It includes {@link chargedSystem}. */
export const matterSystem: Token<MatterSystem> = token('matter system', 'schrodinger()', chargedSystem)
