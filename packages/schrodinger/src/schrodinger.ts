import {
  type AxisName,
  definePlugin,
  type Eigensolver,
  eigensolverContract,
  type Grid,
  gridContract,
  type KineticOperator,
  kineticContract,
  type MatterSystem,
  mappedGridContract,
  matterSystem,
  type Part,
  type Plugin,
  type Position,
  type Propagator,
  PsiluxError,
  propagatorContract,
  type Quantity,
  resolvePart,
} from '@psilux/core'
import {
  chebyshevFilter,
  crankNicolson,
  drivenPotentialSchema,
  type InitialState,
  initialSchema,
  type OpenFaces,
  type OrbitalOptions,
  openFacesSchema,
  type PotentialValue,
  Spin,
  type SpinMeasurables,
  type SpinOptions,
  type StaticVectorPotential,
  sourceSchema,
  spinMeasurables,
  spinSchema,
  stencil,
  type VolumeSource,
  type WaveMeasurables,
  WaveSystem,
  type WaveWall,
  wallsOf,
  waveMeasurables,
} from '@psilux/matter'

/** A potential g·n that follows the density n of all orbitals. */
export interface Nonlinearity {
  /** g: an energy times a length, an area or a volume, as the grid has one, two or three axes. */
  readonly strength: Quantity
  /** A bound on n, from which stable steps follow. The run stops if it is broken. Default: 4 times its initial peak. */
  readonly peakDensity?: Quantity
}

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
  provides: [matterSystem],
  options: (kit) => {
    const { z, object, part, callback, quantity, list } = kit
    const walls = z.enum(['dirichlet', 'neumann', 'periodic'])
    const amount = z.union([z.number(), z.string()])
    return {
      grid: z.custom<Part<Grid>>((given) => given !== undefined),
      walls: z
        .union(
          [walls, object({ x: walls, y: walls, z: walls }).partial()],
          'Give dirichlet, neumann or periodic, for all axes or by axis',
        )
        .default('dirichlet'),
      kinetic: part(kineticContract).prefault(stencil()),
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
      eigensolver: part(eigensolverContract).prefault(chebyshevFilter()),
      propagator: part(propagatorContract).prefault(crankNicolson()),
      step: quantity('time', 'positive').optional(),
    }
  },
  setup(context, options) {
    const { units } = context
    const grid = resolvePart(
      options.grid,
      options.grid?.fills === mappedGridContract ? mappedGridContract : gridContract,
      units,
    )
    const { mass = units.electronMass, charge = -units.elementaryCharge, nonlinearity: cubic } = options
    const { axes: given } = (options.potential ?? {}) as { axes?: readonly string[] }
    if (given && !grid.axes.some(({ name }) => given.includes(name))) {
      const problem = `The potential was read along ${given.join(' and ')}, which the grid does not have.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: `Read it with along: '${grid.axes[0].name}'.` })
    }
    const { length } = grid.axes
    const nonlinearity = cubic && {
      strength: units.value(cubic.strength, `J m^${length}`),
      peakDensity: cubic.peakDensity === undefined ? undefined : units.value(cubic.peakDensity, `m^-${length}`),
    }
    context.describe(() => ({
      grid: String(grid),
      kinetic: options.kinetic.summary,
      propagator: options.propagator.summary,
    }))
    const extensions = options.spin ? [new Spin(options.spin, options.vectorPotential)] : []
    return new WaveSystem(
      { ...options, grid, walls: wallsOf(options.walls, grid), mass, charge, nonlinearity, extensions },
      context,
    )
  },
  measurables: (define) => ({ ...waveMeasurables(define), ...spinMeasurables(define) }),
})
