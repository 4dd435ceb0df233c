import {
  AXIS_NAMES,
  type AxisName,
  type Eigensolver,
  eigensolverContract,
  type Grid,
  gridContract,
  type KineticOperator,
  kineticContract,
  mappedGridContract,
  type OptionKit,
  type Part,
  type Position,
  type Propagator,
  parseOptions,
  propagatorContract,
  type Quantity,
  refuse,
  type Schema,
  type Time,
  type Units,
} from '@psilux/core'
import { chebyshevFilter } from '../eigenstates/chebyshev-filter.ts'
import { crankNicolson } from '../propagators/crank-nicolson.ts'
import type { StaticVectorPotential } from './hamiltonians/vector-potential.ts'
import { type InitialState, initialSchema } from './initial/initial-state.ts'
import { stencil } from './kinetic/operators.ts'
import type { Settings } from './model.ts'
import type { WaveWall } from './orbital-space.ts'
import { Spin, type SpinOptions, spinSchema } from './spin/spin.ts'
import { drivenPotentialSchema, type ModulatedPotential, type MovingPotential } from './terms/driven-potential.ts'
import type { PotentialValue } from './terms/sampled.ts'
import { type OpenFaces, openFacesSchema, sourceSchema, type VolumeSource } from './terms/sources.ts'
import type { HamiltonianTerm } from './terms/term.ts'

/** What all orbitals on a grid take. Functions take and return numbers in the simulation's units. */
export interface OrbitalOptions {
  /** One or more potentials that change in time, on top of the static one. */
  readonly drivenPotential?: ModulatedPotential | MovingPotential | readonly (ModulatedPotential | MovingPotential)[]
  /** The vector potential of a static magnetic field. The levels include it. */
  readonly vectorPotential?: StaticVectorPotential
  /** Whether drives act through their vector potential or as −qE·r. Default: `'velocity'`. */
  readonly gauge?: 'velocity' | 'length'
  /** In the length gauge, a bound on the field, from which stable steps follow. Default: found from the drives. */
  readonly peakField?: Quantity
  /** The time step. Default: the propagator's choice for this Hamiltonian. */
  readonly step?: Time
}

/** A potential g·n that follows the density n of all orbitals. */
export interface Nonlinearity {
  /** g: an energy times a length, an area or a volume, as the grid has one, two or three axes. */
  readonly strength: Quantity
  /** A bound on n, from which stable steps follow. The run stops if it is broken. Default: 4 times its initial peak. */
  readonly peakDensity?: Quantity
}

/** The options of `schrodinger()` with their parts resolved, and the terms that a plugin adds. */
export interface OrbitalSettings extends OrbitalOptions {
  /** Uniform or mapped. */
  readonly grid: Grid
  /** For all axes, or by axis. Default: `'dirichlet'`. */
  readonly walls?: WaveWall | Readonly<Partial<Record<AxisName, WaveWall>>>
  /** Default: the three-point stencil. */
  readonly kinetic?: KineticOperator
  /** The static potential energy. A matrix couples that many electronic levels. Default: 0. */
  readonly potential?: (position: Position) => PotentialValue
  /** One or more terms s in ∂ψ/∂t = −iHψ/ħ + s. */
  readonly source?: VolumeSource | readonly VolumeSource[]
  /** Opens Neumann walls, by giving the slope of ψ on them. */
  readonly openFaces?: OpenFaces
  /** Makes the orbitals Pauli spinors. */
  readonly spin?: SpinOptions
  /** Makes it the Gross–Pitaevskii equation. */
  readonly nonlinearity?: Nonlinearity
  /** Default: the electron's. */
  readonly mass?: Quantity
  /** With its sign. Default: the electron's. */
  readonly charge?: Quantity
  /** One state, or a list of them for a block of orbitals. Default: the lowest level. */
  readonly initial?: InitialState | readonly InitialState[]
  /** Default: Chebyshev-filtered subspace iteration. */
  readonly eigensolver?: Eigensolver
  /** Default: Crank–Nicolson. */
  readonly propagator?: Propagator
  /** What the plugin adds to the Hamiltonian. */
  readonly terms?: readonly HamiltonianTerm[]
}

/** The schemas of the options that are not parts. */
function plainOptions(kit: OptionKit) {
  const { z, object, callback, quantity, list } = kit
  const wall = z.enum(['dirichlet', 'neumann', 'periodic'])
  const amount = z.union([z.number(), z.string()])
  return {
    walls: z
      .union(
        [wall, object({ x: wall, y: wall, z: wall }).partial()],
        'Give dirichlet, neumann or periodic, for all axes or by axis',
      )
      .default('dirichlet'),
    potential: callback<(position: Position) => PotentialValue>().optional(),
    drivenPotential: list(drivenPotentialSchema(kit)).default([]),
    source: list(sourceSchema(kit)).default([]),
    openFaces: openFacesSchema(kit).default({}),
    vectorPotential: callback<StaticVectorPotential>().optional(),
    spin: spinSchema(kit).optional(),
    nonlinearity: object({ strength: amount, peakDensity: amount.optional() }).optional(),
    gauge: z.enum(['velocity', 'length']).default('velocity'),
    peakField: quantity('electric field', 'positive').optional(),
    mass: quantity('mass', 'positive').optional(),
    charge: quantity('charge').optional(),
    initial: list(initialSchema(kit))
      .refine(({ length }) => length > 0, 'Give at least one orbital')
      .default([{ level: 0 }]),
    step: quantity('time', 'positive').optional(),
  }
}

/**
 * The schemas of the options of `schrodinger()`, from which a plugin takes those that it hands on to
 * {@link orbitalSystem}. They resolve the parts, and leave the rest for that function to check.
 */
export function orbitalOptions(kit: OptionKit): {
  readonly grid: Schema<Grid, Part<Grid>>
  readonly kinetic: ReturnType<Schema<KineticOperator, Part<KineticOperator>>['optional']>
  readonly eigensolver: ReturnType<Schema<Eigensolver, Part<Eigensolver>>['optional']>
  readonly propagator: ReturnType<Schema<Propagator, Part<Propagator>>['optional']>
} & {
  readonly [Name in Exclude<
    keyof OrbitalSettings,
    'grid' | 'kinetic' | 'eigensolver' | 'propagator' | 'terms'
  >]: ReturnType<Schema<OrbitalSettings[Name], OrbitalSettings[Name]>['optional']>
} {
  const { z, part } = kit
  const anyGrid = z
    .custom<Part<Grid>>((given) => given !== undefined)
    .transform((given, { issues }) => {
      const resolved = part(given?.fills === mappedGridContract ? mappedGridContract : gridContract).safeParse(given, {
        reportInput: true,
      })
      if (!resolved.success) issues.push(...(resolved.error.issues as typeof issues))
      return resolved.data as Grid
    })
  const unchecked = Object.keys(plainOptions(kit)).map((name) => [name, z.unknown().optional()])
  return {
    grid: anyGrid,
    ...Object.fromEntries(unchecked),
    kinetic: part(kineticContract).optional(),
    eigensolver: part(eigensolverContract).optional(),
    propagator: part(propagatorContract).optional(),
  }
}

/** Checks the settings, and fills in the defaults. */
export function checkSettings(given: OrbitalSettings, units: Units): Settings {
  const { grid, kinetic, eigensolver, propagator, terms = [], ...plain } = given
  const options = parseOptions(plainOptions, plain, units)
  const { walls, spin, nonlinearity, mass = units.electronMass, charge = -units.elementaryCharge } = options
  const { axes: readAlong } = (options.potential ?? {}) as { axes?: readonly string[] }
  if (readAlong && !grid.axes.some(({ name }) => readAlong.includes(name)))
    refuse(
      `The potential was read along ${readAlong.join(' and ')}, which the grid does not have.`,
      `Read it with along: '${grid.axes[0].name}'.`,
    )
  const absent = typeof walls !== 'string' && AXIS_NAMES.find((name, direction) => walls[name] && !grid.axis(direction))
  if (absent) refuse(`Option "walls" names ${absent}, but the grid has no such axis.`, 'Leave it out.')
  const { length } = grid.axes
  return {
    ...options,
    grid,
    mass,
    charge,
    walls: AXIS_NAMES.map((name) => (typeof walls === 'string' ? walls : (walls[name] ?? 'dirichlet'))),
    kinetic: kinetic ?? stencil().resolve(units),
    eigensolver: eigensolver ?? chebyshevFilter().resolve(units),
    propagator: propagator ?? crankNicolson().resolve(units),
    nonlinearity: nonlinearity && {
      strength: units.value(nonlinearity.strength, `J m^${length}`),
      peakDensity:
        nonlinearity.peakDensity === undefined ? undefined : units.value(nonlinearity.peakDensity, `m^-${length}`),
    },
    terms: spin ? [new Spin(spin, options.vectorPotential), ...terms] : terms,
  }
}
