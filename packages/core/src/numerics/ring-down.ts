import { PsiluxError } from '../errors.ts'
import type { Series } from '../simulation.ts'
import { intervalOf, spectrum } from './spectrum.ts'

/** One damped oscillation, exp(−γt/2) cos(ωt + φ). */
export interface RingDown {
  /** ω */
  readonly angularFrequency: number
  /** γ, the rate at which the energy decays. */
  readonly decayRate: number
  /** What the fit leaves unexplained, relative to the signal: small only if there is one oscillation about zero. */
  readonly residual: number
}

/**
 * Fits one damped oscillation to an evenly sampled series (Prony 1795): u(t + τ) = a u(t) + b u(t − τ) by least
 * squares. The lag τ is near a quarter period, where noise matters least.
 */
export function fitRingDown(series: Series<number>): RingDown {
  const interval = intervalOf(series, 8)
  const u = series.values
  const { angularFrequencies, amplitudes } = spectrum(series)
  const peak = amplitudes.reduce((best, amplitude, k) => (amplitude > amplitudes[best] ? k : best), 0)
  const quarter = Math.PI / (2 * angularFrequencies[peak] * interval)
  const lag = Math.max(1, Math.floor(Math.min(quarter, u.length / 8)))
  const dot = (p: number, q: number): number => {
    let sum = 0
    for (let n = lag; n < u.length - lag; n++) sum += u[n + p * lag] * u[n + q * lag]
    return sum
  }
  const determinant = dot(0, 0) * dot(-1, -1) - dot(0, -1) ** 2
  const a = (dot(1, 0) * dot(-1, -1) - dot(1, -1) * dot(0, -1)) / determinant
  const b = (dot(1, -1) * dot(0, 0) - dot(1, 0) * dot(0, -1)) / determinant
  if (!(a * a + 4 * b < 0)) {
    const remedy = 'Record a signal that swings about zero for at least a period.'
    throw new PsiluxError({ code: 'not-converged', problem: 'The series is not a damped oscillation.', remedy })
  }
  return {
    angularFrequency: Math.acos(a / (2 * Math.sqrt(-b))) / (lag * interval),
    decayRate: -Math.log(-b) / (lag * interval),
    residual: Math.sqrt(Math.max(0, dot(1, 1) - a * dot(1, 0) - b * dot(1, -1)) / dot(0, 0)),
  }
}
