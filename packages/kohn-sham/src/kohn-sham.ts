import {
  type AxisName,
  brief,
  definePlugin,
  type Energy,
  type Grid,
  gridContract,
  type KineticOperator,
  kineticContract,
  type MatterSystem,
  matterSystem,
  type Part,
  type Place,
  type Plugin,
  type Position,
  type Propagator,
  propagatorContract,
  type Quantity,
  refuse,
} from '@psilux/core'
import { type OrbitalOptions, orbitalOptions, type SpinOptions } from '@psilux/matter'
import { kickWatch } from './damping.ts'
import type { FunctionalName } from './functionals.ts'
import { type IonOptions, ionSchema } from './ions/ion.ts'
import { ionCurrent, type KohnShamMeasurables, kohnShamMeasurables, totalEnergy } from './measurables.ts'
import { kohnShamSystem } from './system.ts'
import { type JelliumProfile, type JelliumSphere, jelliumSchema } from './terms/jellium.ts'

/** How the ground state is sought. */
export interface GroundStateOptions {
  /** The temperature, as an energy, at which the levels are filled. It shares out an open shell. Default: 0.01 eV. */
  readonly smearing?: Energy
  /** The share of the density that may still move in an iteration. Default: 1e-8. */
  readonly tolerance?: number
  /** The search fails beyond so many iterations. Default: 200. */
  readonly maxIterations?: number
  /** The share of each new density that Anderson mixing adds. Default: 0.5. */
  readonly mixing?: number
}

/** The options of {@link kohnSham}. Functions take and return numbers in the simulation's units. */
export interface KohnShamOptions extends OrbitalOptions {
  /** A uniform `grid()` with all three axes. */
  readonly grid: Part<Grid>
  /** For all axes, or by axis. Orbitals vanish on `'dirichlet'` walls, the default, while their field passes through. */
  readonly walls?: 'dirichlet' | 'periodic' | Readonly<Partial<Record<AxisName, 'dirichlet' | 'periodic'>>>
  /** The atoms' cores. */
  readonly ions?: IonOptions | readonly IonOptions[]
  /** Whether they stay, or follow the forces on them. Default: `'fixed'`. */
  readonly ionMotion?: 'fixed' | 'ehrenfest'
  /** A positive background. */
  readonly jellium?: JelliumSphere | JelliumProfile | readonly (JelliumSphere | JelliumProfile)[]
  /** Any further potential energy of an electron, such as a trap. The ground state includes it. */
  readonly potential?: (position: Position) => number
  /** Their number. Default: as many as make the system neutral. */
  readonly electrons?: number
  /** Instead: the electrons in each of the lowest orbitals. */
  readonly occupations?: readonly number[]
  /** Default: `'lda'`. */
  readonly functional?: FunctionalName
  /** Makes the orbitals spinors of one electron each, with a functional that feels spin. Default: two to an orbital. */
  readonly spin?: SpinOptions
  /** The wave vector κ of a sudden push at time 0, which gives each electron the momentum ħκ. */
  readonly kick?: Place<Quantity>
  /** How the ground state is sought. */
  readonly groundState?: GroundStateOptions
  /** Default: `stencil({ order: 8 })`, or in a crystal on a coarse grid one as wide that is exact for shorter waves. */
  readonly kinetic?: Part<KineticOperator>
  /**
   * Default: `exponentialMidpoint()` with the mean field's change split off; or `enforcedTimeReversal()` for spinors, moving
   * ions, a coupled field, a strong kick and short steps.
   */
  readonly propagator?: Part<Propagator>
}

/** Kohn–Sham electrons as a plugin, with what can be measured of them. */
export interface KohnSham extends Plugin<MatterSystem>, KohnShamMeasurables {}

/** The cells that the gradients of a functional reach. */
const LEAST_CELLS = 4

/** Interacting electrons by density-functional theory: the self-consistent ground state, and its evolution in time. */
export const kohnSham: (options: KohnShamOptions) => KohnSham = definePlugin({
  name: 'kohnSham',
  stateVersion: 3,
  provides: [matterSystem],
  options: (kit) => {
    const { z, object, part, callback, quantity, list } = kit
    const { drivenPotential, vectorPotential, spin, gauge, peakField, step } = orbitalOptions(kit)
    const walls = z.enum(['dirichlet', 'periodic'])
    const wavenumber = quantity('m^-1').default(0)
    return {
      grid: part(gridContract),
      walls: z
        .union(
          [walls, object({ x: walls, y: walls, z: walls }).partial()],
          'Give dirichlet or periodic, for all axes or by axis',
        )
        .default('dirichlet'),
      ions: list(ionSchema(kit)).default([]),
      ionMotion: z.enum(['fixed', 'ehrenfest']).default('fixed'),
      jellium: list(jelliumSchema(kit)).default([]),
      potential: callback<(position: Position) => number>().optional(),
      drivenPotential,
      vectorPotential,
      electrons: z.number().positive().optional(),
      occupations: z.array(z.number().min(0)).readonly().optional(),
      functional: z.enum(['lda', 'pbe', 'none']).default('lda'),
      spin,
      kick: object({ x: wavenumber, y: wavenumber, z: wavenumber })
        .transform((kick) => [kick.x, kick.y, kick.z])
        .optional(),
      groundState: object({
        smearing: quantity('energy', 'positive').optional(),
        tolerance: z.number().min(1e-13).max(1e-2).default(1e-8),
        maxIterations: z.int().min(1).default(200),
        mixing: z.number().positive().max(1).default(0.5),
      }).prefault({}),
      gauge,
      peakField,
      kinetic: part(kineticContract).optional(),
      propagator: part(propagatorContract).optional(),
      step,
    }
  },
  setup(context, options) {
    const { grid, kick } = options
    if (grid.axes.length < 3 || grid.axes.some(({ cells }) => cells < LEAST_CELLS))
      refuse(
        `The Coulomb interaction and the functionals need three axes of at least ${LEAST_CELLS} cells.`,
        'Give the grid x, y and z; for a wire or a slab, make short axes periodic.',
        'unsupported',
      )
    const sharp = grid.axes.find(({ direction, spacing }) => Math.abs(kick?.[direction] ?? 0) * spacing > 1)
    if (sharp)
      refuse(
        `The kick turns the phase by more than a radian per cell along ${sharp.name}.`,
        "Weaken it, as to '0.001 bohr^-1' for a spectrum.",
      )
    const system = kohnShamSystem(context, options)
    const { ground, hamiltonian } = system
    system.classicalCurrent = (direction) => ionCurrent(system, direction)
    // Moving ions change the Hamiltonian in time, but their own energy makes up for it.
    context.prepare(() => context.ledger.account(system.clock, { energy: () => totalEnergy(system), isDriven: false }))
    context.prepare(() => {
      if (!kick?.some(Boolean) || !hamiltonian.isSplit || !system.isClosed()) return
      const { hbar, electronMass } = context.units
      const ofKick = (system.mean(1)() * (hbar * Math.hypot(...kick)) ** 2) / (2 * electronMass)
      system.checkEnergy = kickWatch(system, totalEnergy(system)(), ofKick)
    })
    context.describe(() => ({
      electrons: `${brief(ground.occupations.reduce((a, b) => a + b, 0))} in ${ground.levels.length} orbitals, after ${ground.iterations} iterations`,
      functional: hamiltonian.cluster.functional.summary,
    }))
    return system
  },
  measurables: (define) => kohnShamMeasurables(define),
})
