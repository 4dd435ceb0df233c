import {
  definePlugin,
  type Grid,
  gridContract,
  type MatterSystem,
  matterSystem,
  type Part,
  type Plugin,
  type Position,
  type Propagator,
  propagatorContract,
  type Quantity,
  type Time,
} from '@psilux/core'
import { type InitialState, initialSchema } from './initial-state.ts'
import { type WaveMeasurables, waveMeasurables } from './observables/measurables.ts'
import { crankNicolson } from './propagators/crank-nicolson.ts'
import { WaveSystem } from './wave-system.ts'

/** The options of {@link schrodinger}. */
export interface SchrodingerOptions {
  /** The grid. The wave function vanishes on its walls. */
  readonly grid: Part<Grid>
  /** The potential energy at a position, both in the simulation's units. Default: 0. */
  readonly potential?: (position: Position) => number
  /** Such as `'0.067 me'`. Default: the electron's. */
  readonly mass?: Quantity
  /** With its sign, such as `'-1 e'`. Default: the electron's. */
  readonly charge?: Quantity
  /** Default: the ground state. */
  readonly initial?: InitialState
  /** Default: `crankNicolson()`. */
  readonly propagator?: Part<Propagator>
  /** The time step. Default: the propagator's choice for this grid and potential. */
  readonly step?: Time
}

/** A wave function as a plugin, with what can be measured of it. */
export interface Schrodinger extends Plugin<MatterSystem>, WaveMeasurables {}

/** Solves the time-dependent Schrödinger equation for one particle in one to three dimensions. */
export const schrodinger: (options: SchrodingerOptions) => Schrodinger = definePlugin({
  name: 'schrodinger',
  provides: [matterSystem],
  options: (kit) => ({
    grid: kit.part(gridContract),
    potential: kit.callback<(position: Position) => number>().optional(),
    mass: kit.quantity('mass', 'positive').optional(),
    charge: kit.quantity('charge').optional(),
    initial: initialSchema(kit).default({ level: 0 }),
    propagator: kit.part(propagatorContract).prefault(crankNicolson()),
    step: kit.quantity('time', 'positive').optional(),
  }),
  setup(context, options) {
    const { electronMass, elementaryCharge } = context.units
    const { potential = () => 0, mass = electronMass, charge = -elementaryCharge } = options
    context.describe(() => ({ grid: String(options.grid), propagator: options.propagator.summary }))
    return new WaveSystem({ ...options, potential, mass, charge }, context)
  },
  measurables: (define) => waveMeasurables(define),
})
