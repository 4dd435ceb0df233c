import type {
  Atoms,
  FreeMotion,
  Grid,
  Hamiltonian,
  Level,
  MatterPort,
  MatterSystem,
  Meter,
  Position,
  Propagator,
  Span,
  SpectralBounds,
  UniformDrive,
  WaveAbsorber,
} from '@psilux/core'
import type { Complex, ComplexView, Expr, Kernel, Statement } from '@psilux/kernels'
import type { DiagonalDipole, Dipole } from './dipole.ts'
import type { Residual } from './strides.ts'
import type { CoupledField, Gauge } from './uniform-port.ts'

/** The kernels that hand an operator's result on a block to `use`, as a Hamiltonian's `apply` does. */
export type Operator = (psi: ComplexView, use: (result: Complex) => Statement[]) => Kernel[]

/** The sum of the drives along one direction: E in the length gauge, and A in the velocity gauge. */
export interface DrivenField {
  readonly direction: number
  /** A bound on its size, for the bounds on the spectrum. */
  readonly peak: number
  /** Its value at a time within the present step. */
  at(time: number): number
}

/** All that other plugins have brought to bear on the matter. */
export interface Influences {
  /** One for each direction that has a drive. */
  readonly driven: readonly DrivenField[]
  /** One for each direction of the dipole, under a coupler; otherwise none. */
  readonly coupled: readonly CoupledField[]
  readonly absorbers: readonly WaveAbsorber[]
  /** The number of particles in each orbital of the block. In an ensemble each orbital is an atom. */
  readonly occupations: readonly number[]
}

/** How the ledger counts matter whose block or Hamiltonian is not all that it is. */
export interface Counting {
  /** The share with which each point of the block counts, as when the outer ones only absorb. Default: 1. */
  readonly share?: Expr
  /** The energy that the Hamiltonian of steps leaves out as a mere phase, such as q²A²/2m. Default: 0. */
  omitted?(orbital: number, time: number): number
}

/** What {@link evolve} makes a matter system of. All numbers are in the simulation's units. */
export interface MatterDefinition {
  /** The Hamiltonian without fields and absorbers. Its box is that of one orbital. */
  readonly hamiltonian: Hamiltonian
  /** What a uniform field acts on. */
  readonly dipole: Dipole | DiagonalDipole
  /** Writes the initial state into a block of zeros, which has one orbital for each occupation. */
  initial(psi: ComplexView): void
  readonly propagator: Propagator
  /** Default: the propagator's choice. */
  readonly step?: number
  /** The number of particles in each orbital. A single orbital is copied to all atoms of an ensemble. Default: `[1]`. */
  readonly occupations?: readonly number[]
  /** The lowest eigenstates of `hamiltonian`, for populations, feedback and pulse design. */
  levels?(count: number): readonly Level[]
  /** Where a point of the Hamiltonian's box lies. Absorbers need it. */
  position?(index: readonly number[]): Position
  /** Default: none, as for a point. */
  readonly grid?: Grid
  /** The signed charge of its particle. Default: the electron's. */
  readonly charge?: number
  /** For photoelectron extractors: how its particles move far out. The fields and absorbers are filled in. */
  readonly freeMotion?: Pick<FreeMotion, 'obstacle' | 'mass' | 'kinetic' | 'periodic' | 'potential'>
  /** Default: `'length'`. The velocity gauge needs {@link inField}. */
  readonly gauge?: Gauge
  /** In the length gauge, a bound on the drives' field. Default: found from them. */
  readonly peakField?: number
  /**
   * Builds the Hamiltonian of the steps, once every plugin is set up. Default: `hamiltonian` − E·d − iW. It leaves masks
   * out, and in the length gauge the coupled field too. Its `deposit` may be empty, if the current is the change of ⟨d⟩.
   */
  inField?(influences: Influences): Hamiltonian
  /** When each of its own driven parts acts, so that no step passes over one. */
  readonly spans?: readonly Span[]
  /** If `inField` adds driven parts of its own: the Hamiltonian with them, but without fields and absorbers. */
  readonly withoutFields?: Hamiltonian
  /** After `inField`: how the ledger counts it. */
  counting?(): Counting
  /** The share of the propagator's own choice that a default step takes. Default: 1. */
  readonly caution?: number
  /**
   * After `inField`: energies that the clock's default step resolves as an explicit step would, however long the
   * propagator's steps are. Schedules and runs then count in those short steps, and the state strides over them.
   */
  clockResolves?(): SpectralBounds
  /** After `inField`: whether steps are exact at any length, so that a coupler may choose it. */
  isExact?(): boolean
}

/** A matter system that {@link evolve} has made. Its own members are for use from `prepare` on. */
export interface EvolvingMatter extends MatterSystem {
  /** From `prepare` on: the error of implicit steps, for a measurement that would magnify it. None where the light is not known in advance. */
  residual(): Residual | undefined
  openUniformPort(atoms?: Atoms): MatterPort
  /** The number of particles in each orbital of the block. */
  readonly occupations: readonly number[]
  /** The step beyond which the propagator is unstable; Infinity if there is none. */
  readonly stepLimit: number
  /** The uniform fields on an atom, by default the first, with a coupler's among them. For monitors. */
  drives(atom?: number): readonly UniformDrive[]
  /** Builds the function that measures Σ f Re⟨ψ|O|ψ⟩. Where the dipole can `turn`, ψ has A gauged away. */
  expectation(operator: Operator): Meter<number>
  /** The same for a Hamiltonian, with what any shifts of an ensemble's levels add. `before` runs ahead of each measurement. */
  energy(hamiltonian: Operator, before?: () => void): Meter<number>
  /** Builds the function that measures ⟨state|O|ψ⟩ of the same ψ: each orbital's real and imaginary part, in a reused array. */
  overlaps(state: ComplexView, operator?: Operator): () => ArrayLike<number>
  /**
   * For a monitor that overwrites the state: builds the function that it must call each time it has. Unless that
   * `isGaugeChange`, the ledger then allows the state any energy and norm.
   */
  overwriter(isGaugeChange?: boolean): () => void
  /** Builds the function that reads one of the propagator's own numbers. */
  diagnostic(name: string): () => number
}
