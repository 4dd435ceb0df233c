/**
 * The Kohn–Sham ground state. Each iteration takes one Chebyshev-filtered step towards the orbitals of the present
 * potential (Zhou et al. 2006), fills them, and mixes the density that they give with the earlier ones (Anderson 1965).
 */
import { brief, type Level, refuse } from '@psilux/core'
import { abs, kernel, total } from '@psilux/kernels'
import type { OrbitalModel } from '@psilux/matter'
import { AndersonMixer } from '@psilux/numerics'
import { guessDensity } from './guess.ts'
import type { MeanField } from './mean-field.ts'
import { evened, fermiOccupations } from './occupations.ts'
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
}

/** The occupied orbitals, and how they were found. */
export interface GroundState {
  readonly levels: readonly Level[]
  readonly occupations: readonly number[]
  readonly iterations: number
  readonly residual: number
}

const HISTORY = 8
/** The filters that turn noise into orbitals, before their density counts. */
const WARM_UP = 2

/**
 * While the density is far off, a cold open shell would slosh between its orbitals. So the temperature starts at a share
 * of the block's range of energies, and falls with the residual once that is below a bound, though by no more than a
 * factor in each iteration.
 */
const ANNEALING = { share: 0.02, below: 0.1, cooling: 0.4 } as const

/** Room for the occupied orbitals and for a whole shell above them. */
const sizeFor = (occupied: number): number => 2 * Math.ceil((occupied + 1 + 2 * Math.sqrt(occupied)) / 2)

/** Leaves the mean field as the one whose orbitals are returned. */
export function groundState(
  model: OrbitalModel,
  field: MeanField,
  cluster: Cluster,
  iteration: Iteration,
): GroundState {
  const { space } = model
  const trial = model.subspaceIteration()
  guessDensity(field, cluster, iteration.electrons, trial.spinAxis)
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
  const grow = (occupied: number): void => {
    trial.resize(sizeFor(occupied))
    for (let n = 0; n < WARM_UP; n++) trial.improve(field.range())
    mixer.reset()
  }
  field.update()
  grow(iteration.occupations?.length ?? Math.ceil(electrons / capacity))
  let [residual, least] = [Infinity, ANNEALING.below as number]
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    trial.improve(field.range())
    const { energies } = trial
    const filled = iteration.occupations ?? fermiOccupations(energies, electrons, capacity, smearing)
    const occupations = filled.slice(0, filled.findLastIndex((value) => value > 0) + 1)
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
    if (residual < tolerance && heat <= smearing && occupations.length < trial.size) {
      return { levels: trial.levels(occupations.length), occupations: evened(occupations), iterations, residual }
    }
    mixer.mix()
    field.update()
  }
  return refuse(
    `The density still changes by ${brief(residual, 2)} of itself after ${maxIterations} iterations; the tolerance is ${tolerance}.`,
    'In "groundState", lower "mixing" or raise "maxIterations"; for a partly filled shell, raise "smearing".',
    'not-converged',
    { value: residual, limit: tolerance },
  )
}
