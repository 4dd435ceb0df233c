/**
 * The Kohn–Sham ground state. Each iteration takes one Chebyshev-filtered step towards the orbitals of the present
 * potential (Zhou et al. 2006), fills them, and mixes the density that they give with the earlier ones (Anderson 1965).
 */
import { blockOf, brief, type Hamiltonian, type Level, PsiluxError } from '@psilux/core'
import { abs, boxOf, Complex, ComplexView, kernel, type Program, sizeOf, total, type View } from '@psilux/kernels'
import { noise, type Space, Subspace, stationaryState } from '@psilux/matter'
import { AndersonMixer } from '@psilux/numerics'
import { gather, type MeanField } from './mean-field.ts'
import { evened, fermiOccupations } from './occupations.ts'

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
/** The most that one filter favours the lowest orbital over what lies above the block. */
const GROWTH = 1e3
const MOST_DEGREE = 200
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

/** A block of trial orbitals. */
class Trial {
  readonly subspace: Subspace
  energies: number[] = []
  private readonly weights: View
  private readonly sum: Program

  constructor(
    private readonly hamiltonian: Hamiltonian,
    space: Space,
    size: number,
    output: readonly View[],
    earlier?: Trial,
  ) {
    const { engine } = space.context
    if (size > sizeOf(hamiltonian.box)) {
      const problem = `The grid has ${sizeOf(space.nodes)} nodes, too few for ${size} orbitals.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Refine it.' })
    }
    this.subspace = new Subspace(hamiltonian, size, engine)
    const { vectors } = this.subspace
    const random = noise(size)
    for (const [n, part] of vectors.entries()) {
      part.fill(random, blockOf(hamiltonian.box, size))
      if (!earlier) continue
      const kept = blockOf(hamiltonian.box, earlier.subspace.size)
      part.write(earlier.subspace.vectors[n].read(kept), kept)
    }
    this.weights = engine.array(boxOf(size))
    const [re, im] = vectors
    const weight = this.weights.arrange([0, null, null, null, null]).times(1 / hamiltonian.weight)
    this.sum = engine.program(gather(space, im ? new ComplexView(re, im) : new Complex(re), size, weight, output))
  }

  /** One step towards the lowest eigenvectors. The Hamiltonian's own bounds leave out the mean field. */
  improve(field: MeanField): void {
    const { subspace } = this
    const [range, { spectrum }] = [field.range(), this.hamiltonian]
    const isNoise = this.energies.length === 0
    const [lowest, upper] = [isNoise ? spectrum.lower + range.lower : this.energies[0], spectrum.upper + range.upper]
    // Ritz values lie above the eigenvalues, and a tenth of the spectrum holds far more states than a block.
    const top = Math.min(this.energies.at(-1) ?? Infinity, Math.max(lowest, 0) + (upper - lowest) / (isNoise ? 30 : 2))
    const reach = Math.acosh(1 + (2 * (top - lowest)) / (upper - top))
    subspace.filter(top, upper, 2 * Math.ceil(Math.min(MOST_DEGREE, Math.acosh(GROWTH) / reach) / 2))
    this.energies = subspace.rayleighRitz()
  }

  /** Writes the densities of some occupations. */
  fill(occupations: readonly number[]): void {
    this.weights.data.fill(0).set(occupations)
    this.sum.run()
  }
}

/** Starts from the mean field's densities, and leaves it as the one whose orbitals are returned. */
export function groundState(
  hamiltonian: Hamiltonian,
  space: Space,
  field: MeanField,
  iteration: Iteration,
): GroundState {
  const { electrons, smearing, tolerance, maxIterations, mixing } = iteration
  const { engine } = space.context
  const capacity = 2 / space.components
  const output = field.densities.map(() => space.array())
  const residuals = output.map((made, n) => made.minus(field.densities[n]))
  const mixer = new AndersonMixer(engine, {
    box: space.nodes,
    unknowns: field.densities,
    residuals,
    history: HISTORY,
    mixing,
  })
  const moved = engine.scalar()
  const measure = engine.program([kernel(space.nodes, [moved.sum(total(residuals.map(abs)))])])
  const warm = (size: number, earlier?: Trial): Trial => {
    const trial = new Trial(hamiltonian, space, size, output, earlier)
    for (let n = 0; n < WARM_UP; n++) trial.improve(field)
    mixer.reset()
    return trial
  }
  field.update()
  let trial = warm(sizeFor(iteration.occupations?.length ?? Math.ceil(electrons / capacity)))
  let [residual, least] = [Infinity, ANNEALING.below as number]
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    trial.improve(field)
    const { subspace, energies } = trial
    const filled = iteration.occupations ?? fermiOccupations(energies, electrons, capacity, smearing)
    const occupations = filled.slice(0, filled.findLastIndex((value) => value > 0) + 1)
    const [lowest, highest, top] = [0, occupations.length - 1, subspace.size - 1].map((n) => energies[n])
    if (
      top - highest < 0.05 * (top - lowest) + 10 * smearing &&
      subspace.size < sizeFor(3 * occupations.length) &&
      iterations > 1
    ) {
      trial = warm(sizeFor(subspace.size - 2), trial)
      continue
    }
    // Heat would also destroy a magnetisation, which could not grow back from zero.
    const heat =
      iteration.occupations || space.components > 1 ? 0 : (ANNEALING.share * (top - lowest) * least) / ANNEALING.below
    trial.fill(heat > smearing ? fermiOccupations(energies, electrons, capacity, heat) : occupations)
    measure.run()
    residual = (moved.data[0] * hamiltonian.weight) / electrons
    least = Math.max(ANNEALING.cooling * least, Math.min(least, residual))
    if (residual < tolerance && heat <= smearing && occupations.length < subspace.size) {
      const misses = subspace.residuals(energies)
      const levels = occupations.map((_, n) => ({
        energy: energies[n],
        convergence: { residual: misses[n], products: subspace.products },
        state: stationaryState(
          subspace.vectors.map((part) => part.slice(0, n)),
          hamiltonian,
          engine,
        ),
      }))
      return { levels, occupations: evened(occupations), iterations, residual }
    }
    mixer.mix()
    field.update()
  }
  throw new PsiluxError({
    code: 'not-converged',
    problem: `The density still changes by ${brief(residual, 2)} of itself after ${maxIterations} iterations; the tolerance is ${tolerance}.`,
    remedy: 'In "groundState", lower "mixing" or raise "maxIterations"; for a partly filled shell, raise "smearing".',
    value: residual,
    limit: tolerance,
  })
}
