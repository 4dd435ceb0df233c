import {
  type AxisName,
  definePlugin,
  type Eigensolver,
  type Grid,
  type KineticOperator,
  type MatterSystem,
  matterSystem,
  type Part,
  type Plugin,
  type Position,
  type Propagator,
  type Quantity,
} from '@psilux/core'
import {
  type InitialState,
  type Nonlinearity,
  type OpenFaces,
  type OrbitalOptions,
  orbitalMeasurables,
  orbitalOptions,
  orbitalSystem,
  type PotentialValue,
  type SpinMeasurables,
  type SpinOptions,
  type VolumeSource,
  type WaveMeasurables,
  type WaveWall,
} from '@psilux/matter'

/** The options of {@link schrodinger}. Functions take and return numbers in the simulation's units. */
export interface SchrodingerOptions extends OrbitalOptions {
  /** A `grid()` or a `mappedGrid()`. */
  readonly grid: Part<Grid>
  /** For all axes, or by axis. Default: `'dirichlet'`. */
  readonly walls?: WaveWall | Readonly<Partial<Record<AxisName, WaveWall>>>
  /** `stencil({ order })` or `spectral()`. Default: the three-point stencil. */
  readonly kinetic?: Part<KineticOperator>
  /** The static potential energy. A matrix couples that many electronic levels. Default: 0. */
  readonly potential?: (position: Position) => PotentialValue
  /** One or more terms s in ∂ψ/∂t = −iHψ/ħ + s. */
  readonly source?: VolumeSource | readonly VolumeSource[]
  /** Opens Neumann walls, by giving the slope of ψ on them. */
  readonly openFaces?: OpenFaces
  /** Makes it a Pauli spinor, whose levels count spin too. A `wavefunction` starts up along z, or down with `diabatic: 1`. */
  readonly spin?: SpinOptions
  /** Makes it the Gross–Pitaevskii equation. */
  readonly nonlinearity?: Nonlinearity
  /** Such as `'0.067 me'`. Default: the electron's. */
  readonly mass?: Quantity
  /** With its sign, such as `'-1 e'`. Default: the electron's. */
  readonly charge?: Quantity
  /** One state, or a list of them for a block of orbitals. Default: the ground state. */
  readonly initial?: InitialState | readonly InitialState[]
  /** How levels are found. Default: `chebyshevFilter()`. */
  readonly eigensolver?: Part<Eigensolver>
  /** Default: `crankNicolson()`. */
  readonly propagator?: Part<Propagator>
}

/** A wave function as a plugin, with what can be measured of it. */
export interface Schrodinger extends Plugin<MatterSystem>, WaveMeasurables, SpinMeasurables {}

/** Solves the time-dependent Schrödinger equation in one to three dimensions. */
export const schrodinger: (options: SchrodingerOptions) => Schrodinger = definePlugin({
  name: 'schrodinger',
  stateVersion: 2,
  provides: [matterSystem],
  options: (kit) => orbitalOptions(kit),
  setup: (context, options) => orbitalSystem(context, options),
  measurables: (define) => orbitalMeasurables(define),
})
