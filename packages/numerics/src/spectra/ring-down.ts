import { PsiluxError, type Series } from '@psilux/core'
import { intervalOf, spectrum } from './spectrum.ts'

/** One damped oscillation, exp(−γt/2) cos(ωt + φ), about any constant. */
export interface RingDown {
  /** ω */
  readonly angularFrequency: number
  /** γ, the rate at which the energy decays. */
  readonly decayRate: number
  /** What the fit leaves unexplained, relative to the signal. */
  readonly residual: number
}

/** Beyond this residual a series is not one oscillation, and the fit would be a plausible wrong number. */
const WORST_RESIDUAL = 0.05

/**
 * Fits one damped oscillation to an evenly sampled series (Prony 1795): u(t + τ) = a u(t) + b u(t − τ) by least
 * squares, where u is the series' change over τ. The lag τ is near a quarter period, where noise matters least.
 */
export function fitRingDown(series: Series<number>): RingDown {
  const interval = intervalOf(series, 8)
  const { times, values } = series
  const mean = values.reduce((sum, value) => sum + value) / values.length
  const { angularFrequencies, amplitudes } = spectrum({ times, values: values.map((value) => value - mean) })
  const peak = amplitudes.reduce((best, amplitude, k) => (amplitude > amplitudes[best] ? k : best), 0)
  const quarter = Math.PI / (2 * angularFrequencies[peak] * interval)
  const lag = Math.max(1, Math.floor(Math.min(quarter, values.length / 8)))
  const u = values.slice(lag).map((value, n) => value - values[n])
  const correlation = (p: number, q: number): number => {
    let sum = 0
    for (let n = lag; n < u.length - lag; n++) sum += u[n + p * lag] * u[n + q * lag]
    return sum
  }
  const determinant = correlation(0, 0) * correlation(-1, -1) - correlation(0, -1) ** 2
  const a = (correlation(1, 0) * correlation(-1, -1) - correlation(1, -1) * correlation(0, -1)) / determinant
  const b = (correlation(1, -1) * correlation(0, 0) - correlation(1, 0) * correlation(0, -1)) / determinant
  const residual = Math.sqrt(
    Math.max(0, correlation(1, 1) - a * correlation(1, 0) - b * correlation(1, -1)) / correlation(0, 0),
  )
  if (!(a * a + 4 * b < 0 && residual < WORST_RESIDUAL)) {
    const remedy = 'Record at least a period of it, once all other modes have died away.'
    throw new PsiluxError({ code: 'not-converged', problem: 'The series is not one damped oscillation.', remedy })
  }
  return {
    angularFrequency: Math.acos(a / (2 * Math.sqrt(-b))) / (lag * interval),
    decayRate: -Math.log(-b) / (lag * interval),
    residual,
  }
}
