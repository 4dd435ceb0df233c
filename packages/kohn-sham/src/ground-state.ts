/**
 * The Kohn–Sham ground state. Each iteration takes one Chebyshev-filtered step towards the orbitals of the present
 * potential (Zhou et al. 2006), fills them, and mixes the density that they give with the earlier ones (Anderson 1965).
 */
import { brief, type Interval, type Level, refuse } from '@psilux/core'
import { abs, kernel, sizeOf, sqrt, total } from '@psilux/kernels'
import type { OrbitalModel } from '@psilux/matter'
import { AndersonMixer, dot } from '@psilux/numerics'
import { atomicUnits } from './atomic-units.ts'
import { guessDensity, staggeredSpins } from './guess.ts'
import { finerSpacing } from './kinetic.ts'
import type { MeanField } from './mean-field.ts'
import { entropy, evened, fermiOccupations } from './occupations.ts'
import type { Cluster } from './terms/term.ts'

/** How the iteration runs, in the simulation's units. */
export interface Iteration {
  readonly electrons: number
  /** Fixed occupations, in place of the Fermi function's. */
  readonly occupations?: readonly number[]
  readonly smearing: number
  readonly tolerance: number
  readonly maxIterations: number
  readonly mixing: number
  /** By how much the Hamiltonian's bounds overstate its highest level. */
  readonly spareAbove: number
}

/** The occupied orbitals, and how they were found. */
export interface GroundState {
  readonly levels: readonly Level[]
  readonly occupations: readonly number[]
  readonly iterations: number
  readonly residual: number
}

const HISTORY = 8
/** A second start is given up if, below this residual, it does not gain so many hartrees. */
const [SETTLED, GAIN] = [1e-3, 1e-5]
/** The filters that turn noise into orbitals, before their density counts. */
const WARM_UP = 2
/** The share of that noise which is spread over the whole grid. */
const FAINT = 1e-4

/**
 * While the density is far off, a cold open shell would slosh between its orbitals. So the temperature starts at a share
 * of the block's range of energies, and falls with the residual once that is below a bound, though by no more than a
 * factor in each iteration.
 */
const ANNEALING = { share: 0.02, below: 0.1, cooling: 0.4 } as const

/** Room for the occupied orbitals and for a whole shell above them. */
const sizeFor = (occupied: number): number => 2 * Math.ceil((occupied + 1 + Math.sqrt(occupied)) / 2)

/** Where an iteration stands, until the next changes its trial orbitals. */
interface Iterate {
  readonly residual: number
  readonly isConverged: boolean
  /** Harris's estimate (1985), whose error is of second order in the residual. */
  freeEnergy(): number
  state(): GroundState
}

/** Iterates from a guess until it has converged or run out of iterations. It ends on the field of its last orbitals. */
function* iterates(
  model: OrbitalModel,
  field: MeanField,
  cluster: Cluster,
  iteration: Iteration,
  polarisations?: readonly number[],
): Generator<Iterate> {
  const { space } = model
  const trial = model.subspaceIteration()
  guessDensity(field, cluster, iteration.electrons, trial.spinAxis, polarisations)
  const { electrons, smearing, tolerance, maxIterations, mixing } = iteration
  const { engine } = space.context
  const capacity = 2 / space.components
  const residuals = trial.densities.map((made, n) => made.minus(field.densities[n]))
  const mixer = new AndersonMixer(engine, {
    box: space.nodes,
    unknowns: field.densities,
    residuals,
    history: HISTORY,
    mixing,
  })
  const moved = engine.scalar()
  const measure = engine.program([kernel(space.nodes, [moved.sum(total(residuals.map(abs)))])])
  // Orbitals lie where the density does, or anywhere in a trap that no guess knows of.
  const envelope = sqrt(
    abs(field.densities[0])
      .times(space.grid.cellVolume / electrons)
      .plus(FAINT / sizeOf(space.nodes)),
  )
  const range = (): Interval => {
    const { lower, upper } = field.range()
    return { lower, upper: upper - iteration.spareAbove }
  }
  const grow = (occupied: number): void => {
    trial.resize(sizeFor(occupied), envelope)
    for (let n = 0; n < WARM_UP; n++) trial.improve(range())
    mixer.reset()
  }
  field.update()
  let wanted = iteration.occupations?.length ?? Math.ceil(electrons / capacity)
  grow(wanted)
  let [residual, least] = [Infinity, ANNEALING.below as number]
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    trial.improve(range(), wanted)
    const { energies } = trial
    const filled = iteration.occupations ?? fermiOccupations(energies, electrons, capacity, smearing)
    const occupations = filled.slice(0, filled.findLastIndex((value) => value > 0) + 1)
    wanted = occupations.length
    const [lowest, highest, top] = [0, occupations.length - 1, trial.size - 1].map((n) => energies[n])
    if (
      top - highest < 0.05 * (top - lowest) + 10 * smearing &&
      trial.size < sizeFor(3 * occupations.length) &&
      iterations > 1
    ) {
      grow(trial.size - 2)
      continue
    }
    // Heat would also destroy a magnetisation, which could not grow back from zero.
    const heat =
      iteration.occupations || space.components > 1 ? 0 : (ANNEALING.share * (top - lowest) * least) / ANNEALING.below
    trial.fill(heat > smearing ? fermiOccupations(energies, electrons, capacity, heat) : occupations)
    measure.run()
    residual = (moved.data[0] * space.grid.cellVolume) / electrons
    least = Math.max(ANNEALING.cooling * least, Math.min(least, residual))
    const isConverged = residual < tolerance && heat <= smearing && occupations.length < trial.size
    yield {
      residual,
      isConverged,
      freeEnergy: () =>
        Object.values(field.energies()()).reduce(
          (sum, part) => sum + part,
          dot(occupations, energies.slice(0, occupations.length)),
        ) -
        field.expectation() -
        (iteration.occupations ? 0 : smearing * entropy(occupations, capacity)),
      state: () => ({
        levels: trial.levels(occupations.length),
        occupations: evened(occupations),
        iterations,
        residual,
      }),
    }
    if (isConverged || iterations === maxIterations) return
    mixer.mix()
    field.update()
  }
}

/** The last of some iterates, or the first that is not worth going on from. */
function lastOf(steps: Iterable<Iterate>, isHopeless?: (step: Iterate) => boolean): Iterate | undefined {
  let last: Iterate | undefined
  for (last of steps) if (isHopeless?.(last)) break
  return last
}

/**
 * Leaves the mean field as the one whose orbitals are returned. Aligned spins cannot lead to a state in which those of
 * neighbours are opposed, as in a stretched bond. So spinors start that way too, and the lower energy wins.
 */
export function groundState(
  model: OrbitalModel,
  field: MeanField,
  cluster: Cluster,
  iteration: Iteration,
): GroundState {
  const { nodes, context } = model.space
  let best = lastOf(iterates(model, field, cluster, iteration))
  if (cluster.hasSpin && cluster.ions.length > 1) {
    const densities = field.densities.map((density) => density.read(nodes))
    const toBeat = best?.isConverged ? best.freeEnergy() - GAIN * atomicUnits(context.units).hartree : Infinity
    const staggered = lastOf(
      iterates(model, field, cluster, iteration, staggeredSpins(cluster)),
      (step) => step.residual < SETTLED && step.freeEnergy() > toBeat,
    )
    const isLower = staggered && staggered.freeEnergy() < toBeat
    if (isLower && (staggered.isConverged || staggered.residual < SETTLED)) best = staggered
    else {
      for (const [n, density] of field.densities.entries()) density.write(densities[n], nodes)
      field.update()
    }
  }
  if (best?.isConverged) return best.state()
  const { maxIterations, tolerance } = iteration
  const residual = best?.residual ?? Infinity
  return refuse(
    `The density still changes by ${brief(residual, 2)} of itself after ${maxIterations} iterations; the tolerance is ${tolerance}.`,
    `In "groundState", lower "mixing" or raise "maxIterations"; for a partly filled shell, raise "smearing".${finerSpacing(cluster) ? ' The grid is coarse for its cores, which can close a gap: refine it.' : ''}`,
    'not-converged',
    { value: residual, limit: tolerance },
  )
}
