import {
  AXIS_NAMES,
  type AxisName,
  brief,
  type ComplexNumber,
  chargedSystem,
  definePlugin,
  type Grid,
  gridContract,
  type Length,
  type MatterSystem,
  matterSystem,
  type Part,
  type Plugin,
  type Position,
  type Pulse,
  pulseContract,
  type Quantity,
  refuse,
  type Time,
} from '@psilux/core'
import { type LocalBasis, localBasisContract } from './bases/local-basis.ts'
import { polynomialBasis } from './bases/polynomial.ts'
import { type SchwarzMeasurables, schwarzMeasurables } from './measurables.ts'
import { Problem } from './relaxation/problem.ts'
import { SchwarzSystem } from './system.ts'

/** The options of {@link schwarz}. Functions take and return numbers in the simulation's units. */
export interface SchwarzOptions {
  /** The domain: the axes of one particle, or one for each particle on a line. On its nodes ψ is reported, and monitors and levels see it. */
  readonly grid: Part<Grid>
  /** How many boxes there are along every axis, or by axis. An axis that is left out is not divided. */
  readonly subdomains: number | Readonly<Partial<Record<AxisName, number>>>
  /** The state at time 0, real or as `[re, im]`. */
  readonly initial: { readonly wavefunction: (position: Position) => number | ComplexNumber }
  /** The potential energy, with that between the particles. It should be smooth within each box. Default: 0. */
  readonly potential?: (position: Position) => number
  /** Imaginary time leads to the lowest state that the initial one holds. Default: `'real'`. */
  readonly time?: 'real' | 'imaginary'
  /** Whether ψ has norm 1 at the start, and in imaginary time ever after. Without it, that is the heat equation. Default: true. */
  readonly normalise?: boolean
  /** Makes the axes the coordinates of identical particles, and keeps the part of ψ with this symmetry. */
  readonly exchange?: 'symmetric' | 'antisymmetric'
  /** An electric field that acts as −qE·r. Without a polarisation it acts along every axis, as on particles on a line. */
  readonly pulse?: Part<Pulse>
  /** Default: the electron's. */
  readonly mass?: Quantity
  /** With its sign. Default: the electron's. */
  readonly charge?: Quantity
  /** At the ends of the domain, ψ = 0 or (∂ₙ + μ)ψ = 0. Default: `'dirichlet'`. */
  readonly walls?: 'dirichlet' | 'robin'
  /** Default: `polynomialBasis()`. */
  readonly basis?: Part<LocalBasis>
  /** The width that two neighbours share. Default: 0. */
  readonly overlap?: Length
  /** Whether boxes pass on (∂ₙ + μ)ψ, or ψ itself, which needs an overlap. Default: `'robin'`. */
  readonly transmission?: 'robin' | 'dirichlet'
  /** μ, an inverse length: positive in imaginary time, and `[re, im]` with im < 0 in real time. Default: one that suits the step. */
  readonly robin?: Quantity | readonly [re: Quantity, im: Quantity]
  /** The time step. Default: from the potential's range, the initial state and the pulse. */
  readonly step?: Time
  /** The steps that each box takes alone between exchanges. Default: 4, or 1 under a coupler or a feedback law. */
  readonly window?: number
  /** A window is done when a sweep changes the data on the faces by less than this, relative to ψ. Default: 1e-8. */
  readonly tolerance?: number
  /** A window that needs more sweeps stops the run. Default: 500. */
  readonly maxIterations?: number
  /** @deprecated Use `maxIterations`. */
  readonly maxSweeps?: number
  /** How many earlier sweeps go into each guess, by Anderson's method. 0 is plain relaxation. Default: 40. */
  readonly history?: number
}

/** A wave function in boxes as a plugin, with what can be measured of it. */
export interface Schwarz extends Plugin<MatterSystem>, SchwarzMeasurables {}

/** Solves Schrödinger's equation on one to three axes by Schwarz waveform relaxation, in real or imaginary time. */
export const schwarz: (options: SchwarzOptions) => Schwarz = definePlugin({
  name: 'schwarz',
  provides: [matterSystem],
  defers: [matterSystem, chargedSystem],
  options: (kit) => {
    const { z, object, part, callback, quantity } = kit
    const count = z.int().min(1).max(1000)
    return {
      grid: part(gridContract),
      subdomains: z.union(
        [count, object({ x: count, y: count, z: count }).partial()],
        'Give a whole number from 1 to 1000, for all axes or by axis',
      ),
      initial: object({ wavefunction: callback<SchwarzOptions['initial']['wavefunction']>() }),
      potential: callback<(position: Position) => number>().optional(),
      time: z.enum(['real', 'imaginary']).default('real'),
      normalise: z.boolean().default(true),
      exchange: z.enum(['symmetric', 'antisymmetric']).optional(),
      pulse: part(pulseContract).optional(),
      mass: quantity('mass', 'positive').optional(),
      charge: quantity('charge').optional(),
      walls: z.enum(['dirichlet', 'robin']).default('dirichlet'),
      basis: part(localBasisContract).prefault(polynomialBasis()),
      overlap: quantity('length', 'non-negative').default(0),
      transmission: z.enum(['robin', 'dirichlet']).default('robin'),
      robin: kit.complex('m^-1').optional(),
      step: quantity('time', 'positive').optional(),
      window: z.int().min(1).optional(),
      tolerance: z.number().positive().lt(1).default(1e-8),
      maxIterations: z.int().min(1).max(1e6).default(500),
      maxSweeps: kit.aliasOf('maxIterations'),
      history: z.int().min(0).default(40),
    }
  },
  setup(context, options) {
    const { units } = context
    const { grid, subdomains, mass = units.electronMass, charge = -units.elementaryCharge } = options
    const byAxis = typeof subdomains === 'number' ? {} : subdomains
    const absent = AXIS_NAMES.find((name, direction) => byAxis[name] && !grid.axis(direction))
    if (absent) refuse(`Option "subdomains" names ${absent}, but the grid has no such axis.`, 'Leave it out.')
    const counts = grid.axes.map(({ name }) => (typeof subdomains === 'number' ? subdomains : (byAxis[name] ?? 1)))
    const problem = new Problem({ ...options, initial: options.initial.wavefunction, counts, mass, charge }, context)
    const system = new SchwarzSystem(problem, context)
    context.describe(() => {
      const { relaxation } = system
      const [re, im] = relaxation.local.robin.map((value) => brief(value, 3))
      const robin = `Robin, μ = ${im === '0' ? re : `(${re}, ${im})`} ${units.symbol('m^-1')}`.trim()
      return {
        boxes: `${counts.join(' × ')}, overlapping by ${units.format(options.overlap, 'length')}`,
        basis: `${options.basis.summary}, ${problem.decomposition.unknowns} unknowns a box`,
        transmission: options.transmission === 'robin' ? robin : 'Dirichlet',
        window: `${relaxation.steps} steps of ${options.time} time`,
      }
    })
    return system
  },
  measurables: (define) => schwarzMeasurables(define),
})
