/**
 * The steps of a master equation. A static one is stepped by exp(τ𝓛) itself. One that changes takes the
 * commutator-free Magnus step of fourth order: with each factor f = f̄ + f′x over the step, x from −1 to 1,
 *
 *     exp(½τ𝓛(f̄ + ⅔f′)) exp(½τ𝓛(f̄ − ⅔f′)).
 *
 * Each factor is the exponential of a Liouvillian, so every step keeps the trace and is completely positive, at any length.
 */
import { type PluginContext, refuse } from '@psilux/core'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import { widthOf } from './liouvillian-exponential.ts'
import { SignalMoments } from './signal-moments.ts'

/** A departure, or a lack of smoothness, that would turn the state by less than this does not count. */
export const NEGLIGIBLE = 1e-7
/** The most halvings of one step. */
export const MOST_PIECES = 2 ** 14

/** What changes in time in a master equation, and how far a step may turn it. */
export interface Changing {
  readonly signals: readonly { operator: QuantumOperator; peak: number; at(time: number): number }[]
  readonly accurateStep: number
  readonly angle: number
  readonly context: Pick<PluginContext, 'units'>
}

export function refuseUnbounded({ context: { units } }: Changing, time: number): never {
  refuse(`A field or an amplitude is not finite near t = ${units.format(time, 'time')}.`, 'Return a finite number.')
}

export function refuseRough({ context: { units } }: Changing, time: number, duration: number): never {
  refuse(
    `A field or an amplitude is not resolved by ${MOST_PIECES} steps in ${units.format(duration, 'time')} near t = ${units.format(time, 'time')}.`,
    'Make it a smooth function of time, or give a "step".',
  )
}

export class MagnusSteps {
  private readonly signals: readonly { moments: SignalMoments; width: number; peak: number }[]
  private readonly factors: Float64Array
  private pieces = 0

  /** `exponential` goes on from a time for a duration, with a constant factor for each signal. */
  constructor(
    private readonly dynamics: Changing,
    private readonly exponential: (time: number, duration: number, factors: Float64Array) => void,
  ) {
    this.signals = dynamics.signals.map(({ operator, peak, at }) => ({
      moments: new SignalMoments(at),
      width: widthOf(operator),
      peak,
    }))
    this.factors = new Float64Array(this.signals.length)
  }

  /** Goes on from a time for any duration, in steps that resolve the changing terms. */
  advance(time: number, duration: number): void {
    if (!(duration > 0)) return
    const steps = Math.max(1, Math.ceil(duration / this.dynamics.accurateStep - 1e-9))
    for (let n = 0; n < steps; n++) {
      this.pieces = 0
      this.resolve(time + (n * duration) / steps, duration / steps)
    }
  }

  /** Takes a single step, whatever its error. */
  step(time: number, duration: number): void {
    for (const { moments } of this.signals) moments.glance(time, duration)
    this.magnus(time, duration)
  }

  /** Halves a step until every factor is smooth and nearly straight in it, and no field turns the state far. */
  private resolve(time: number, duration: number): void {
    const { angle: most } = this.dynamics
    let isResolved = true
    for (const { moments, width, peak } of this.signals) {
      moments.survey(time, duration)
      const { largest, bend, roughness, slope } = moments
      if (!Number.isFinite(largest)) refuseUnbounded(this.dynamics, time)
      const angle = width * duration
      // A wave departs from its line by a twelfth of the square of its own angle.
      const isCurved = bend > (most ** 2 / 12) * largest && bend * angle > NEGLIGIBLE
      const isStrong = (largest - peak) * angle > most && Math.abs(slope) * angle > NEGLIGIBLE
      if (isCurved || isStrong || roughness * angle > NEGLIGIBLE) isResolved = false
    }
    if (isResolved) this.magnus(time, duration)
    else {
      if (++this.pieces > MOST_PIECES) refuseRough(this.dynamics, time, duration)
      this.resolve(time, duration / 2)
      this.resolve(time + duration / 2, duration / 2)
    }
  }

  private magnus(time: number, duration: number): void {
    let halves = 1
    for (const { moments } of this.signals) if (moments.slope !== 0) halves = 2
    for (let half = 0; half < halves; half++) {
      for (let n = 0; n < this.signals.length; n++) {
        const { mean, slope } = this.signals[n].moments
        this.factors[n] = mean + ((4 * half - 2) / 3) * slope
      }
      this.exponential(time + (half * duration) / halves, duration / halves, this.factors)
    }
  }
}
