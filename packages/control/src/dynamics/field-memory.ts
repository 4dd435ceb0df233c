/**
 * Applies a field's response step by step. What the matter feels in a step depends a little on what it does in that
 * same step, so the step is repeated until the two agree, as the coupler does. The adjoint is the same filter with
 * each Hⱼ transposed, run backwards in time.
 */
import { PsiluxError } from '@psilux/core'
import { boxOf, type Engine, kernel, type Program, type View } from '@psilux/kernels'
import { addTo, dot, maxNorm } from '@psilux/numerics'
import type { FieldResponse } from './field-response.ts'
import { rowsOf } from './vectors.ts'

/** Cubic extrapolation from the last four inputs, newest first. */
const PREDICTOR = [4, -6, 4, -1]
const TOLERANCE = 1e-10
const MOST_PASSES = 60

export class FieldMemory {
  /** All that it remembers: the inputs, newest first. */
  readonly inputs: View['data']
  /** The output of the latest step. */
  readonly output: Float64Array
  private readonly count: number
  private readonly latest: readonly ArrayLike<number>[]
  /** H₀, by which the output depends on the input of the same step. */
  private readonly instant: readonly Float64Array[]
  private readonly gain: number
  private readonly delayed: View['data']
  private readonly convolve: Program
  private readonly guess: Float64Array
  private readonly found: Float64Array

  constructor({ moments, lags }: FieldResponse, engine: Engine, transposed: boolean) {
    const count = moments.length
    const response = (lag: number, to: number, from: number): number =>
      (transposed ? lags[lag]?.[from][to] : lags[lag]?.[to][from]) ?? 0
    const ages = Math.max(lags.length - 1, PREDICTOR.length)
    // Age and shape share one axis, so that the sum over them is one long loop.
    const box = boxOf(count, ages * count)
    const weights = engine.array(box)
    for (const to of moments.keys()) {
      const byAge = Array.from({ length: ages }, (_, age) => moments.map((__, from) => response(age + 1, to, from)))
      weights.slice(0, to).write(byAge.flat())
    }
    const [inputs, delayed] = [engine.array(boxOf(ages * count)), engine.array(boxOf(count))]
    this.count = count
    this.inputs = inputs.data
    this.latest = rowsOf(inputs.data, count).slice(0, PREDICTOR.length)
    this.delayed = delayed.data
    this.convolve = engine.program([kernel(box, [delayed.arrange([0, null]).sum(weights.times(inputs))])])
    this.instant = moments.map((_, to) => Float64Array.from(moments, (__, from) => response(0, to, from)))
    this.gain = Math.max(...this.instant.map(maxNorm))
    ;[this.output, this.guess, this.found] = [0, 1, 2].map(() => new Float64Array(count))
  }

  /**
   * Takes a step. `pass` gets the output, and fills in the input that follows from it; from the second pass on it must
   * first undo the one before. Inputs closer than `noise` count as equal.
   */
  step(pass: (output: Float64Array, found: Float64Array, isRepeat: boolean) => void, noise: number): void {
    const { count, inputs, output, guess, found, instant, delayed } = this
    this.convolve.run()
    guess.fill(0)
    for (let age = 0; age < PREDICTOR.length; age++) addTo(guess, PREDICTOR[age], this.latest[age])
    for (let passes = 0; passes < MOST_PASSES; passes++) {
      for (let to = 0; to < count; to++) output[to] = delayed[to] + dot(instant[to], guess)
      pass(output, found, passes > 0)
      let miss = 0
      for (let m = 0; m < count; m++) miss = Math.max(miss, Math.abs(found[m] - guess[m]))
      if (miss <= noise || miss * this.gain <= TOLERANCE * maxNorm(output)) {
        inputs.copyWithin(count, 0).set(found)
        return
      }
      guess.set(found)
    }
    throw new PsiluxError({
      code: 'not-converged',
      problem: `Field and matter still disagree after ${MOST_PASSES} passes.`,
      remedy: "Shorten the matter's step: it must resolve the plasma frequency.",
    })
  }
}
