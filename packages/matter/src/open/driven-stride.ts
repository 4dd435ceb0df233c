/**
 * One long step under a master equation that changes, with the means of sparse operators at any time within it. It is made of
 * Taylor series, so the means of their terms give ⟨O⟩(x) = Σ xⁿ tr(Ocₙ), and likewise its integral, without another product.
 */
import { roundStep } from '@psilux/core'
import { kernel, type Program, type View } from '@psilux/kernels'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import type { OpenDynamics } from './density-evolution.ts'
import { FollowedMeans } from './followed-means.ts'
import { LONGEST_ANGLE, TaylorSteps } from './taylor-steps.ts'

/** A step of packed matrices from one array to another, within which means can be read. It keeps no state of its own. */
export class DrivenStride {
  /** How many of the given steps it covers. */
  readonly steps: number
  private readonly series: TaylorSteps
  private readonly load: Program
  private readonly means = new FollowedMeans()
  /** For each series of the last run, its length in steps and the number of its terms. */
  private readonly lengths: number[] = []
  private readonly terms: number[] = []
  private seriesKept = 0
  private termsKept = 0
  private stepsRun = 0

  /** It covers a round time of at most `mostSteps`. No factor is expected to change in less than the time `resolution`. */
  constructor(
    dynamics: OpenDynamics,
    { start, end }: { readonly start: View; readonly end: View },
    private readonly step: number,
    mostSteps: number,
    resolution: number,
  ) {
    const longest = roundStep(Math.min(LONGEST_ANGLE / dynamics.fastest, mostSteps * step))
    this.steps = Math.max(1, Math.floor(longest / step + 1e-9))
    this.load = dynamics.context.engine.program([kernel(end.box, [end.set(start)])])
    this.series = new TaylorSteps(dynamics, {
      matrices: end,
      resolution,
      watcher: {
        term: (degree, matrices) => this.means.note(this.termsKept + degree, matrices),
        keep: (terms, share) => {
          this.lengths[this.seriesKept] = share * this.stepsRun
          this.terms[this.seriesKept++] = terms
          this.termsKept += terms
        },
      },
    })
  }

  /** Follows a Hermitian operator from the next {@link run} on. True if it did not already. */
  follow(operator: QuantumOperator): boolean {
    return this.means.follow(operator)
  }

  /** Takes all of its steps from a time, or the first few. */
  run(time: number, steps: number): void {
    this.seriesKept = this.termsKept = 0
    this.stepsRun = steps
    this.load.run()
    this.series.advance(time, steps * this.step)
  }

  /** Adds to `sums` each matrix's mean of a followed operator after some of the steps, or its integral over them. */
  addMeans(sums: Float64Array, operator: QuantumOperator, steps: number, isIntegral: boolean): void {
    const means = this.means.of(operator)
    for (let series = 0, first = 0, left = steps; ; series++) {
      const length = this.lengths[series]
      const terms = this.terms[series]
      const isLast = left <= length || series === this.seriesKept - 1
      const x = isLast ? Math.min(1, left / length) : 1
      for (let matrix = 0; (isLast || isIntegral) && matrix < sums.length; matrix++) {
        let sum = 0
        for (let n = terms - 1; n >= 0; n--)
          sum = sum * x + means[(first + n) * sums.length + matrix] / (isIntegral ? n + 1 : 1)
        sums[matrix] += isIntegral ? sum * x * length * this.step : sum
      }
      if (isLast) return
      first += terms
      left -= length
    }
  }
}
