import type { Complex, ComplexView, Kernel, Statement } from '@psilux/kernels'
import type { Grid } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { Hamiltonian } from './hamiltonian.ts'
import type { MatterPort } from './matter-port.ts'
import type { WaveAbsorber } from './wave-absorber.ts'

/** A field that is the same all over the matter, given by its vector potential: E = −dA/dt. */
export interface UniformDrive {
  /** The direction of the field: 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** When the field sets in. A step that would pass over it unseen is refused. */
  readonly start: number
  /** When it is over; Infinity if never. */
  readonly end: number
  /** Where known: the highest angular frequency in it, which steps must resolve. */
  readonly fastest?: number
  /** Called before each step, when the state may be read. A feedback law decides here. */
  beforeStep?(): void
  /** A at a time within the present step, its two ends included; at any time, without `beforeStep`. */
  potential(time: number): number
  /** E, likewise. */
  field(time: number): number
}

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

/** A quantum system. The methods that add to it are called during setup. */
export interface MatterSystem {
  /** It has no axes for a system of plain levels. */
  readonly grid: Grid
  readonly clock: Clock
  /** The directions along which a field acts on it. */
  readonly directions: readonly number[]
  /** The signed charge of its particle. */
  readonly charge: number
  /** Adds a uniform field. */
  addDrive(drive: UniformDrive): void
  /** Adds an absorber. */
  addAbsorber(absorber: WaveAbsorber): void
  /** Adds a monitor. */
  addMonitor(monitor: MatterMonitor): void
  /** Opens the port for a field that varies in space. In an `ensemble`, each orbital is an atom with links of its own. */
  openPort(ensemble?: boolean): MatterPort
  /** The Hamiltonian without drives, fields, absorbers and interaction, whose eigenstates are the levels. */
  readonly bare: Hamiltonian
  /** From `prepare` on: what {@link bare} leaves out. Pulses are designed only for a system that says. */
  omissions?(): Omissions
  /** The lowest levels, ascending. */
  levels(count: number): readonly Level[]
  /** The kernels that hand dψ to `use`, where −E·d is a uniform field's energy. ψ is a block for {@link bare}. */
  applyDipole(direction: number, psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[]
  /** From `prepare` on: brings the block of orbitals to the clock's time, and returns it. Always the same array. */
  state(): ComplexView
  /**
   * From `prepare` on: a function that measures ⟨n|ψ′⟩ and ⟨n|r|ψ′⟩, where n is a level without fields, r the
   * coordinate along a direction, and ψ′ the state with the vector potential gauged away. It returns their real and
   * imaginary parts in one array, which it reuses.
   */
  projector(level: number, direction: number): () => ArrayLike<number>
}

/** The contract of a quantum system. */
export const matterSystem: Token<MatterSystem> = token('matter system', 'schrodinger()')
