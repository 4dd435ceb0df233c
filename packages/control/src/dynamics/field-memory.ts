/**
 * Applies a field's response step by step. What the matter feels in a step depends a little on what it does in that
 * same step, so the step is repeated until the two agree, as the coupler does. The adjoint is the same filter with
 * each Hⱼ transposed, run backwards in time.
 */
import { PsiluxError } from '@psilux/core'
import { boxOf, type Engine, kernel, type Program, type View } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'
import type { FieldResponse } from './field-response.ts'

/** Cubic extrapolation from the last four inputs, newest first. */
const PREDICTOR = [4, -6, 4, -1]
const TOLERANCE = 1e-10
const MOST_PASSES = 60

export class FieldMemory {
  /** All that it remembers: the inputs, newest first. */
  readonly history: View['data']
  /** The output of the latest step. */
  readonly felt: Float64Array
  private readonly count: number
  private readonly instant: Float64Array
  private readonly gain: number
  private readonly delayed: View['data']
  private readonly convolve: Program
  private readonly guess: Float64Array
  private readonly found: Float64Array

  constructor({ moments, length, lags }: FieldResponse, engine: Engine, transposed: boolean) {
    const count = moments.length
    const entry = (lag: number, to: number, from: number): number =>
      lags[(lag * count + (transposed ? from : to)) * count + (transposed ? to : from)] ?? 0
    const span = count * Math.max(length - 1, PREDICTOR.length)
    const box = boxOf(count, span)
    const weights = engine.array(box).fill(([to, n]) => entry(1 + Math.floor(n / count), to, n % count))
    const [history, delayed] = [engine.array(boxOf(span)), engine.array(boxOf(count))]
    this.count = count
    this.history = history.data
    this.delayed = delayed.data
    this.convolve = engine.program([kernel(box, [delayed.arrange([0, null]).sum(weights.times(history))])])
    this.instant = Float64Array.from({ length: count * count }, (_, n) => entry(0, Math.floor(n / count), n % count))
    this.gain = maxNorm(this.instant)
    this.felt = new Float64Array(count)
    this.guess = new Float64Array(count)
    this.found = new Float64Array(count)
  }

  /**
   * Takes a step. `pass` gets the output, and fills in the input that follows from it; from the second pass on it must
   * first undo the one before. Inputs closer than `noise` count as equal.
   */
  step(pass: (felt: Float64Array, found: Float64Array, isRepeat: boolean) => void, noise: number): void {
    const { count, history, felt, guess, found, instant, delayed } = this
    this.convolve.run()
    for (let m = 0; m < count; m++) {
      guess[m] = 0
      for (let age = 0; age < PREDICTOR.length; age++) guess[m] += PREDICTOR[age] * history[age * count + m]
    }
    for (let passes = 0; passes < MOST_PASSES; passes++) {
      for (let to = 0; to < count; to++) {
        let sum = delayed[to]
        for (let from = 0; from < count; from++) sum += instant[to * count + from] * guess[from]
        felt[to] = sum
      }
      pass(felt, found, passes > 0)
      let miss = 0
      for (let m = 0; m < count; m++) miss = Math.max(miss, Math.abs(found[m] - guess[m]))
      if (miss <= noise || miss * this.gain <= TOLERANCE * maxNorm(felt)) {
        history.copyWithin(count, 0).set(found)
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
