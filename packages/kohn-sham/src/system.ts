import { brief, DIRECTIONS, type Eigensolver, type PluginContext, refuse } from '@psilux/core'
import { Complex, kernel, sizeOf, total } from '@psilux/kernels'
import {
  chebyshevFilter,
  enforcedTimeReversal,
  type HamiltonianTerm,
  type OrbitalSettings,
  type OrbitalSystem,
  orbitalModel,
  orbitalSpace,
  orbitalSystem,
} from '@psilux/matter'
import { Poisson } from '@psilux/numerics'
import { atomicUnits } from './atomic-units.ts'
import { fastestElectron } from './damping.ts'
import { FUNCTIONALS, type FunctionalName } from './functionals.ts'
import { type GroundState, groundState } from './ground-state.ts'
import { KohnShamHamiltonian } from './hamiltonian.ts'
import { Ehrenfest } from './ions/ehrenfest.ts'
import { type IonSettings, ionsOf } from './ions/ion.ts'
import { defaultKinetic, finerSpacing } from './kinetic.ts'
import { splitSteps } from './split-steps.ts'
import { background, type Jellium } from './terms/jellium.ts'
import type { Cluster } from './terms/term.ts'

/** The options of Kohn–Sham electrons in the simulation's units. */
export interface KohnShamSettings extends OrbitalSettings {
  readonly functional: FunctionalName
  readonly jellium: readonly Jellium[]
  readonly ions: readonly IonSettings[]
  readonly ionMotion: 'fixed' | 'ehrenfest'
  readonly electrons?: number
  readonly occupations?: readonly number[]
  readonly kick?: readonly number[]
  readonly groundState: {
    readonly smearing?: number
    readonly tolerance: number
    readonly maxIterations: number
    readonly mixing: number
  }
}

/** Kohn–Sham orbitals that start in their ground state. */
export interface KohnShamSystem extends OrbitalSystem {
  readonly hamiltonian: KohnShamHamiltonian
  readonly ground: GroundState
  /** Is shown each total energy that is measured. */
  checkEnergy?(energy: number): void
}

/** The least memory, in arrays on the grid: for the potentials, and for the orbitals with their trial and work copies. */
const [FIXED_ARRAYS, ARRAYS_PER_ELECTRON] = [80, 6]
/** The default temperature, in hartrees: 0.01 eV. */
const SMEARING = 3.675e-4

/** An eigensolver that knows the lowest levels already. */
const knowing = ({ levels }: GroundState, solver: Eigensolver): Eigensolver => ({
  summary: solver.summary,
  open(problem, context) {
    const find = solver.open(problem, context)
    return (count) => [...levels, ...(count > levels.length ? find(count).slice(levels.length) : [])].slice(0, count)
  },
})

/** Multiplies the initial orbitals by exp(iκ·r). */
const kicked = (wavevector: readonly number[]): HamiltonianTerm => ({
  start(psi, space) {
    const phase = Complex.phase(total(wavevector.map((part, d) => space.coordinate(d).times(part))))
    space.context.engine.program([kernel(space.blockBox(psi), psi.set(psi.times(phase)))]).run()
  },
})

function countElectrons(
  { electrons, occupations, spin, groundState }: KohnShamSettings,
  positive: number,
  isPeriodic: boolean,
): number {
  if (occupations && (electrons ?? groundState.smearing) !== undefined)
    refuse('Fixed "occupations" leave nothing to "electrons" or "smearing".', 'Leave those out.')
  if (occupations?.some((value) => value > (spin ? 1 : 2)))
    refuse(`An orbital holds at most ${spin ? 'one electron with spin' : 'two electrons'}.`, 'Lower the occupations.')
  const count = electrons ?? occupations?.reduce((a, b) => a + b, 0) ?? positive
  if (!(count > 0)) refuse('There are no electrons.', 'Give "ions", "jellium", or a "potential" with "electrons".')
  if (isPeriodic && Math.abs(count - positive) > 1e-9 * count) {
    refuse(
      `A periodic cell must be neutral, but has ${brief(count, 10)} electrons and a positive charge of ${brief(positive, 10)}.`,
      'Leave "electrons" out, or add "jellium".',
    )
  }
  return count
}

function clusterOf(settings: KohnShamSettings, context: PluginContext): Cluster & { readonly electrons: number } {
  const { grid, functional, spin, ionMotion } = settings
  const { engine } = context
  const space = orbitalSpace(context, settings)
  const ions = ionsOf(settings.ions, functional === 'pbe' ? 'pbe' : 'lda', ionMotion === 'ehrenfest', space)
  if (ionMotion === 'ehrenfest' && ions.length === 0) refuse('There are no ions to move.', 'Leave "ionMotion" out.')
  engine.expect(8 * FIXED_ARRAYS * sizeOf(space.nodes))
  const jellium = background(settings.jellium, space)
  const periodic = grid.axes.map((axis) => space.walls(axis) === 'periodic')
  const positive = ions.reduce((sum, { species }) => sum + species.valence, jellium.charge)
  const electrons = countElectrons(settings, positive, periodic.includes(true))
  engine.expect(8 * (FIXED_ARRAYS + ARRAYS_PER_ELECTRON * electrons) * sizeOf(space.nodes))
  const poisson = new Poisson(engine, { grid, box: space.nodes, periodic })
  return {
    space,
    poisson,
    functional: FUNCTIONALS[functional],
    jellium: jellium.density,
    ions,
    hasSpin: !!spin,
    electrons,
  }
}

/** Finds the ground state, and builds the system that starts from it. */
export function kohnShamSystem(context: PluginContext, settings: KohnShamSettings): KohnShamSystem {
  const {
    functional,
    jellium,
    ions,
    ionMotion,
    electrons,
    occupations,
    kick = [0, 0, 0],
    groundState: search,
    ...given
  } = settings
  const { units } = context
  const cluster = clusterOf(settings, context)
  const general = { ...given, propagator: given.propagator ?? enforcedTimeReversal().resolve(units) }
  const orbitals = given.kinetic ? general : { ...general, ...defaultKinetic(cluster, general) }
  const ehrenfest = ionMotion === 'ehrenfest' ? new Ehrenfest(cluster.ions, context) : undefined
  const hamiltonian = new KohnShamHamiltonian(cluster, ehrenfest)
  const { terms } = hamiltonian
  const { smearing = SMEARING * atomicUnits(units).hartree } = search
  const model = orbitalModel(context, { ...orbitals, terms })
  const ground = groundState(model, hamiltonian.ground, cluster, {
    ...search,
    electrons: cluster.electrons,
    occupations,
    smearing,
    spareAbove: hamiltonian.spareAbove,
  })
  const finer = finerSpacing(cluster)
  const partlyFilled = ground.occupations.filter((value) => Math.abs(value - Math.round(value)) > 0.1)
  if (finer && !occupations && partlyFilled.some((value) => partlyFilled[0] - value > 0.01))
    context.warn(
      `Several shells are partly filled, as in a metal, on a grid so coarse for its cores that it can close a gap. Check with a spacing of ${units.format(finer, 'length')}.`,
    )
  hamiltonian.range = hamiltonian.ground.range()
  const isPeriodic = (direction: number): boolean => cluster.space.walls(cluster.space.axis(direction)) === 'periodic'
  const betweenWalls = kick.map((wavenumber, d) => (isPeriodic(d) ? 0 : wavenumber))
  const floor = ground.levels[0].energy - model.bare.spectrum.lower - hamiltonian.range.lower
  const step = given.step === undefined ? undefined : units.value(given.step, 'time')
  const demands = { floor, given: step, fastest: (): number => fastestElectron(system, Math.hypot(...kick)) }
  const propagator = given.propagator ? orbitals.propagator : splitSteps(hamiltonian, orbitals.propagator, demands)
  const system: OrbitalSystem = orbitalSystem(context, {
    ...orbitals,
    initial: ground.occupations.map((occupation, level) => ({ level, occupation })),
    eigensolver: knowing(ground, chebyshevFilter({ tolerance: 1e-10 }).resolve(units)),
    propagator:
      ehrenfest?.around(propagator, () => ({ system, measure: hamiltonian.stepForces(system) })) ?? propagator,
    terms: betweenWalls.some(Boolean) ? [...terms, kicked(betweenWalls)] : terms,
  })
  // Where exp(iκx) would not repeat, the same kick is a vector potential that stays.
  for (const direction of DIRECTIONS.filter((d) => kick[d] !== betweenWalls[d])) {
    const potential = (-units.hbar * kick[direction]) / system.charge
    system.addDrive({ direction, start: 0, end: Infinity, fastest: 0, potential: () => potential, field: () => 0 })
  }
  return Object.assign(system, { hamiltonian, ground })
}
