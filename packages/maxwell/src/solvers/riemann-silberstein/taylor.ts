/**
 * The Taylor step of fourth order for ∂y/∂t = Ly + s(t), in Horner's form: from y₀ = y,
 *
 *     yₖ₊₁ = y + (Lyₖ + sₖ) Δt/(4 − k),
 *
 * where each sₖ is a mean of s over the start, the middle and the end of the step. That is the classical Runge–Kutta
 * step with one copy of the state fewer, and y₃ is the mean of y over the step. Without loss it is stable for ωΔt ≤ 2√2.
 */

import type { Expr, Statement, View } from '@psilux/kernels'
import { bisect } from '@psilux/numerics'

/** One of the four stages. */
export interface Stage {
  readonly index: number
  /** The time by which it multiplies the rates. */
  readonly duration: number
  /** The weights of the sources at the start, the middle and the end of the step. */
  readonly weights: readonly number[]
}

const WEIGHTS = [[1], [1 / 2, 1 / 2], [1 / 3, 2 / 3], [1 / 6, 2 / 3, 1 / 6]]
/** The index of the stage that writes the state. */
export const LAST = 3

export const stagesOf = (step: number): Stage[] =>
  WEIGHTS.map((weights, index) => ({ index, duration: step / (4 - index), weights }))

/** An array of state, and the scratch that holds its stages: two arrays if neighbours read it, and otherwise one. */
export class Staged {
  constructor(
    readonly state: View,
    readonly scratch: readonly View[],
  ) {}

  input({ index }: Stage): View {
    return index === 0 ? this.state : this.scratch[(index - 1) % this.scratch.length]
  }

  output({ index }: Stage): View {
    return index === LAST ? this.state : this.scratch[index % this.scratch.length]
  }

  advance(stage: Stage, rate: Expr): Statement {
    return this.output(stage).set(this.state.plus(rate.times(stage.duration)))
  }
}

/** |Σ zᵏ/k!|² for k up to 4. */
function growth(x: number, y: number): number {
  let [re, im] = [1, 0]
  for (let k = 4; k > 0; k--) [re, im] = [1 + (re * x - im * y) / k, (re * y + im * x) / k]
  return re * re + im * im
}

/** The longest step at which no mode grows whose angular frequency and rate of decay stay within these. */
export function longestStep(frequency: number, rate: number): number {
  const shares = Array.from({ length: 33 }, (_, n) => n / 32)
  const isStable = (step: number): boolean =>
    shares.every(
      (share) =>
        growth(-share * rate * step, frequency * step) <= 1 && growth(-rate * step, share * frequency * step) <= 1,
    )
  const undamped = Math.sqrt(8) / frequency
  return rate === 0 ? undamped : bisect(isStable, 0, undamped)
}
