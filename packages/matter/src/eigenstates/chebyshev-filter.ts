/**
 * The lowest eigenstates of a Hermitian Hamiltonian, by Chebyshev-filtered subspace iteration (Zhou et al. 2006).
 * Convergence is judged by the residual ‖Hψ − Eψ‖.
 */
import {
  blockOf,
  brief,
  definePart,
  type Eigensolver,
  eigensolverContract,
  type Hamiltonian,
  type Level,
  type Part,
  refuse,
} from '@psilux/core'
import { type Engine, kernel, sizeOf } from '@psilux/kernels'
import { Subspace } from '@psilux/numerics'
import { noise, stationaryState } from './stationary-state.ts'
import { Walls } from './walls.ts'

/** The options of {@link chebyshevFilter}. */
export interface ChebyshevFilterOptions {
  /** The residual to reach, relative to the largest magnitude in the spectrum. Default: 2·10⁻¹⁴, or round-off if that is more. */
  readonly tolerance?: number
}

/** Levels closer than this share of the largest magnitude in the spectrum count as one degenerate set. */
const DEGENERATE = 1e-11
/** The most that one filter may favour the lowest state: the overlap matrix holds the square of it. */
const GROWTH = 1e5
/** A relative residual below this, which so many iterations in a row fail to halve, is round-off. */
const ROUND_OFF = { below: 2e-12, iterations: 6 } as const
/** In a very wide spectrum a residual must also be below this share of the block's range, unless the tolerance is loose. */
const [RESOLVED, LOOSE] = [1e-3, 1e-9]
const MOST_ITERATIONS = 200
const MOST_DEGREE = 4000

/** Finds levels as they are asked for. One that has been handed out never changes. */
class Levels {
  private readonly found: Level[] = []
  private readonly dimension: number

  constructor(
    private readonly hamiltonian: Hamiltonian,
    private readonly walls: Walls | undefined,
    private readonly tolerance: number,
    private readonly engine: Engine,
  ) {
    this.dimension = walls?.room ?? sizeOf(hamiltonian.box)
  }

  lowest(count: number): readonly Level[] {
    const last = count - 1
    if (this.walls && count > this.dimension - 2)
      refuse(
        `The potential is so steep that it leaves only ${this.dimension} nodes open, too few for level ${last}.`,
        'Refine the grid, or soften the potential where it is singular.',
      )
    for (let spare = Math.max(4, Math.ceil(last / 3)); this.found.length <= last; spare *= 2) {
      this.search(count, 2 * Math.floor(Math.min(last + 2 + spare, this.dimension) / 2))
    }
    return this.found.slice(0, count)
  }

  /**
   * Adds levels to those found, or none if the block is too small to tell where a degenerate set ends. Sets are only
   * ever added whole, since each search picks its own basis within them.
   */
  private search(count: number, size: number): void {
    const { box, spectrum } = this.hamiltonian
    const { walls } = this
    const subspace = new Subspace(this.hamiltonian, size, this.engine, walls?.weight)
    const random = noise(1)
    for (const part of subspace.vectors) part.fill(random, blockOf(box, size))
    if (walls) {
      walls.fitTo()
      this.engine
        .program([
          kernel(
            blockOf(box, size),
            subspace.vectors.map((part) => part.set(part.times(walls.weight))),
          ),
        ])
        .run()
    }
    const canGrow = size + 2 <= this.dimension
    let [worst, least, stalled] = [Infinity, Infinity, 0]
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const energies = subspace.rayleighRitz()
      const residuals = subspace.residuals(energies)
      const top = energies[size - 1]
      const upper = Math.min(spectrum.upper, walls?.fitTo(top) ?? Infinity)
      const scale = Math.max(Math.abs(spectrum.lower), Math.abs(upper))
      let wanted = count
      // A Ritz value lies within its residual of an eigenvalue, so until then it may still join the set below it.
      while (wanted < size && energies[wanted] - energies[wanted - 1] < DEGENERATE * scale + residuals[wanted]) wanted++
      worst = Math.max(...residuals.slice(0, wanted)) / scale
      ;[least, stalled] = worst < least / 2 ? [worst, 0] : [least, stalled + 1]
      const isRoundOff = worst < ROUND_OFF.below && stalled >= ROUND_OFF.iterations
      const isResolved = this.tolerance > LOOSE || worst * scale <= RESOLVED * (top - energies[0])
      if ((worst < this.tolerance || isRoundOff) && isResolved && (wanted < size || !canGrow)) {
        for (let n = this.found.length; n < wanted; n++)
          this.found.push({
            energy: energies[n],
            convergence: { residual: residuals[n], products: subspace.products },
            state: stationaryState(
              subspace.vectors.map((part) => part.slice(0, n)),
              this.hamiltonian,
              this.engine,
            ),
          })
        return
      }
      const lowest = iteration < 2 ? spectrum.lower : energies[0]
      const crowded =
        top - energies[Math.min(wanted, size) - 1] < 1e-3 * (top - lowest) || top - lowest < DEGENERATE * scale
      if (canGrow && iteration >= 8 && crowded) return
      const reach = Math.acosh(1 + (2 * (top - lowest)) / (upper - top))
      if (Number.isNaN(reach)) break
      subspace.filter(top, upper, 2 * Math.max(1, Math.round(Math.min(MOST_DEGREE, Math.acosh(GROWTH) / reach) / 2)))
    }
    refuse(
      `The lowest ${count} levels keep a relative residual of ${brief(worst, 2)}, in a spectrum that reaches ${brief(spectrum.upper, 2)}.`,
      'Cap the potential where the states do not reach, ask for fewer levels, or raise the tolerance.',
      'not-converged',
      { value: worst, limit: this.tolerance },
    )
  }
}

/** Finds many levels at once, degenerate or not, of any Hermitian Hamiltonian. The default. */
export const chebyshevFilter: (options?: ChebyshevFilterOptions) => Part<Eigensolver> = definePart({
  name: 'chebyshevFilter',
  fills: eigensolverContract,
  options: ({ z }) => ({ tolerance: z.number().positive().max(1e-3).default(2e-14) }),
  create: ({ tolerance }): Eigensolver => ({
    summary: 'Chebyshev-filtered subspace iteration',
    open(problem, { engine }) {
      const levels = new Levels(problem.hamiltonian, Walls.of(problem, engine), tolerance, engine)
      return (count) => levels.lowest(count)
    },
  }),
})
