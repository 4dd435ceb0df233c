/**
 * Extrapolates arrays in time by a polynomial through their last values. The error of the polynomial through p values is
 * the p-th backward difference, so each new value shows which degree would have done best. A smooth signal gets a high
 * one, and a sudden or noisy signal a low one.
 */
import type { PluginContext } from '@psilux/core'
import { type Box, boxOf, type Expr, type Kernel, kernel, total, type View } from '@psilux/kernels'

/** The most values that a polynomial goes through. */
const POINTS = 8
/** The share of the earlier squared errors that is remembered, so that one lucky zero does not choose the degree. */
const MEMORY = 0.25

/** One array that is predicted. */
export interface Prediction {
  /** Its next value, once the predictor has chosen. */
  readonly next: Expr
  /** Takes in its true value. */
  readonly learn: Kernel
}

export class Predictor {
  /** By the number of points less one: the squared errors of all arrays together. */
  private readonly errors: View
  private readonly weights: View

  constructor(private readonly context: PluginContext) {
    this.errors = context.store.array('errors of the predictions', boxOf(POINTS))
    this.weights = context.engine.array(boxOf(POINTS))
  }

  /** Predicts `value`. `scale` weighs its errors against those of the other arrays. */
  follow(name: string, box: Box, value: View, scale: number): Prediction {
    const { errors, weights } = this
    const history = Array.from({ length: POINTS }, (_, age) =>
      this.context.store.array(`${name}, ${age + 1} back`, box),
    )
    let differences: Expr[] = [value, ...history]
    const misses = history.map((_, n) => {
      differences = differences.slice(1).map((older, age) => differences[age].minus(older))
      const miss = differences[0].times(scale)
      return errors.slice(0, n).add(miss.times(miss))
    })
    return {
      next: total(history.map((past, age) => past.times(weights.slice(0, age)))),
      learn: kernel(box, [...misses, ...history.map((past, age) => past.set(history[age - 1] ?? value))]),
    }
  }

  /** Chooses the degree for the next values. Once for each. */
  choose(): void {
    const [errors, weights] = [this.errors.data, this.weights.data]
    let points = 1
    for (let n = 1; n < POINTS; n++) if (errors[n] < errors[points - 1]) points = n + 1
    // The weights are binomial coefficients of alternating sign.
    for (let age = 0, weight = points; age < POINTS; age++) {
      weights[age] = weight
      weight *= -(points - age - 1) / (age + 2)
      errors[age] *= MEMORY
    }
  }
}
