/**
 * The lowest eigenstates of a Hermitian Hamiltonian, by Chebyshev-filtered subspace iteration (Zhou et al. 2006).
 * Convergence is judged by the residual ‖Hψ − Eψ‖.
 */
import { blockOf, brief, type Hamiltonian, type Level, PsiluxError } from '@psilux/core'
import { type Engine, sizeOf } from '@psilux/kernels'
import { noise, stationaryState } from './stationary-state.ts'
import { Subspace } from './subspace.ts'

/** Residuals are relative to the largest magnitude in the spectrum. */
const TOLERANCE = 2e-14
/** Levels closer than this, on the same scale, count as one degenerate set. */
const DEGENERATE = 1e-11
/** The most that one filter may favour the lowest state: the overlap matrix holds the square of it. */
const GROWTH = 1e5
const MOST_ITERATIONS = 200
const MOST_DEGREE = 4000

/** Finds levels as they are asked for. One that has been handed out never changes. */
export class Levels {
  private readonly found: Level[] = []
  private readonly dimension: number
  private readonly scale: number

  constructor(
    private readonly hamiltonian: Hamiltonian,
    private readonly engine: Engine,
  ) {
    this.dimension = sizeOf(hamiltonian.box)
    this.scale = Math.max(Math.abs(hamiltonian.spectrum.lower), Math.abs(hamiltonian.spectrum.upper))
  }

  /** Levels 0 to `last`. */
  upTo(last: number): readonly Level[] {
    const limit = this.dimension - 3
    if (!(Number.isInteger(last) && last >= 0 && last <= limit)) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `There is no level ${last} on a grid of ${this.dimension} inner nodes.`,
        remedy: 'Levels are whole numbers from 0, the ground state; high ones need a finer grid.',
        value: last,
        limit,
      })
    }
    for (let spare = Math.max(4, Math.ceil(last / 3)); this.found.length <= last; spare *= 2) {
      this.search(last + 1, 2 * Math.floor(Math.min(last + 2 + spare, this.dimension) / 2))
    }
    return this.found.slice(0, last + 1)
  }

  /**
   * Adds levels to those found, or none if the block is too small to tell where a degenerate set ends. Sets are only
   * ever added whole, since each search picks its own basis within them.
   */
  private search(count: number, size: number): void {
    const { box, spectrum } = this.hamiltonian
    const subspace = new Subspace(this.hamiltonian, size, this.engine)
    const random = noise(1)
    for (const part of subspace.vectors) part.fill(random, blockOf(box, size))
    const canGrow = size + 2 <= this.dimension
    let worst = Infinity
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const energies = subspace.rayleighRitz()
      const residuals = subspace.residuals(energies)
      let wanted = count
      // A Ritz value lies within its residual of an eigenvalue, so until then it may still join the set below it.
      while (wanted < size && energies[wanted] - energies[wanted - 1] < DEGENERATE * this.scale + residuals[wanted])
        wanted++
      worst = Math.max(...residuals.slice(0, wanted)) / this.scale
      if (worst < TOLERANCE && (wanted < size || !canGrow)) {
        for (let n = this.found.length; n < wanted; n++)
          this.found.push({
            energy: energies[n],
            state: stationaryState(
              subspace.vectors.map((part) => part.slice(0, n)),
              this.hamiltonian,
              this.engine,
            ),
          })
        return
      }
      const [lowest, top] = [iteration < 2 ? spectrum.lower : energies[0], energies[size - 1]]
      const crowded =
        top - energies[Math.min(wanted, size) - 1] < 1e-3 * (top - lowest) || top - lowest < DEGENERATE * this.scale
      if (canGrow && iteration >= 8 && crowded) return
      const reach = Math.acosh(1 + (2 * (top - lowest)) / (spectrum.upper - top))
      subspace.filter(
        top,
        spectrum.upper,
        2 * Math.max(1, Math.round(Math.min(MOST_DEGREE, Math.acosh(GROWTH) / reach) / 2)),
      )
    }
    throw new PsiluxError({
      code: 'not-converged',
      problem: `The lowest ${count} levels have a relative residual of ${brief(worst, 2)} after ${MOST_ITERATIONS} iterations.`,
      remedy: 'Cap the potential where the states do not reach, or ask for fewer levels.',
      value: worst,
      limit: TOLERANCE,
    })
  }
}
