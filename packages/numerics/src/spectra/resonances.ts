/**
 * Harmonic inversion: a series as a sum of damped or growing oscillations, found far more sharply than a spectrum could. A band-pass
 * filter, which leaves the frequency and decay of each term as they are, lets the series be thinned. The matrix pencil
 * method (Hua and Sarkar 1990) then gives the terms. Only those are kept that a shorter stretch of the series gives too.
 */

import { optionsOf, parseSeriesOptions, type Quantity, refuse, type Series } from '@psilux/core'
import { maxNorm } from '../dense/vectors.ts'
import { amplitudesOf, pencil } from './pencil.ts'
import { intervalOf } from './spectrum.ts'

/** One term a exp(−γt/2) cos(2πft + φ), with t counted from the series' first time. */
export interface Resonance {
  /** f, in cycles per time. */
  readonly frequency: number
  /** Q = 2πf/γ; Infinity if neither decay nor growth can be told. */
  readonly quality: number
  /** γ, the rate at which the energy decays. It is negative for a mode that grows. */
  readonly decayRate: number
  /** a */
  readonly amplitude: number
  /** φ */
  readonly phase: number
  /** An estimate of the relative error of the complex frequency. Q is sound while this is well below 1/Q. */
  readonly error: number
}

/** The options of {@link resonances}. */
export interface ResonanceOptions {
  /** The lowest and highest frequency, in cycles per time, such as `['400 THz', '600 THz']`. */
  readonly band: readonly [low: Quantity, high: Quantity]
}

const resonanceOptions = optionsOf(({ z, quantity }) => ({
  band: z.tuple([quantity('frequency'), quantity('frequency')]),
}))

/** The half width of the window's main lobe, in cycles per length of the filter. */
const LOBE = 4

/** A sinc in a Nuttall window, which passes from `low` to `high` cycles per sample. */
function bandPass(length: number, low: number, high: number): number[] {
  return Array.from({ length }, (_, n) => {
    const [turn, lag] = [(2 * Math.PI * (n + 0.5)) / length, n - (length - 1) / 2]
    const window = 0.355768 - 0.487396 * Math.cos(turn) + 0.144232 * Math.cos(2 * turn) - 0.012604 * Math.cos(3 * turn)
    return (
      window *
      (lag === 0
        ? 2 * (high - low)
        : (Math.sin(2 * Math.PI * high * lag) - Math.sin(2 * Math.PI * low * lag)) / (Math.PI * lag))
    )
  })
}

/** The resonances in an evenly sampled series, by rising frequency. Record it after all sources have ended. */
export function resonances(series: Series<number>, options: ResonanceOptions): Resonance[] {
  const interval = intervalOf(series, 48)
  const { values } = series
  const [low, high] = parseSeriesOptions(resonanceOptions, options, series).band.map(
    (frequency) => frequency * interval,
  )
  if (!(low >= 0 && high > low && high <= 0.5)) {
    refuse(
      `The band must rise from 0 or more to at most ${0.5 / interval}, half the rate of sampling.`,
      'Give band: [low, high] in cycles per time, or sample more often.',
    )
  }
  if (!values.every(Number.isFinite)) refuse('The series is not finite.', 'Record it from a sound run.')
  const length = Math.ceil(Math.min(values.length / 4, (4 * LOBE) / (high - low)))
  const edge = LOBE / length
  const filter = bandPass(length, Math.max(0, low - edge), Math.min(0.5, high + edge))
  // The sparsest sampling under which all that passes the filter stays within one Nyquist zone.
  const [bottom, top] = [Math.max(0, low - 2 * edge), high + 2 * edge]
  let stride = Math.max(1, Math.floor(Math.min(0.5 / (top - bottom), values.length / 48)))
  while (stride > 1 && Math.floor(2 * stride * bottom) !== Math.floor(2 * stride * top)) stride--
  const zone = stride === 1 ? 0 : Math.floor(2 * stride * bottom)
  const thinned = Array.from({ length: Math.floor((values.length - length) / stride) + 1 }, (_, n) =>
    filter.reduce((sum, tap, k) => sum + tap * values[n * stride + k], 0),
  )

  const terms = pencil(thinned)
  if (terms.length === 0) return []
  const again = pencil(thinned.slice(0, Math.floor(0.8 * thinned.length)))
  const [amplitudes] = amplitudesOf([thinned], terms)
  const mirror = zone % 2 === 0 ? 1 : -1
  const found = terms.flatMap(({ decay, angle }, t) => {
    const turn = 2 * Math.PI * Math.ceil(zone / 2) + mirror * angle
    const [omega, growth] = [turn / stride, decay / stride]
    const miss = Math.min(...again.map((other) => Math.hypot(other.decay - decay, other.angle - angle)))
    const isSound = miss < 0.2 * Math.max(Math.abs(decay), 0.05 / thinned.length)
    if (!isSound || omega < 2 * Math.PI * low || omega > 2 * Math.PI * high || omega === 0) return []
    const [re, im] = [Math.cos, Math.sin].map((wave) =>
      filter.reduce((sum, tap, k) => sum + tap * Math.exp(growth * k) * wave(omega * k), 0),
    )
    const phase = mirror * Math.atan2(amplitudes[t][1], amplitudes[t][0]) - Math.atan2(im, re)
    const decayRate = Math.abs(decay) > Math.max(miss, 1e-12) ? (-2 * growth) / interval : 0
    return {
      frequency: omega / (2 * Math.PI * interval),
      quality: omega / (interval * decayRate),
      decayRate,
      amplitude: Math.hypot(...amplitudes[t]) / Math.hypot(re, im),
      phase: Math.atan2(Math.sin(phase), Math.cos(phase)),
      error: miss / turn,
    }
  })
  const peak = maxNorm(values)
  const duration = values.length * interval
  return found
    .filter(({ amplitude, decayRate }) => amplitude * Math.max(1, Math.exp((-decayRate * duration) / 2)) > 1e-6 * peak)
    .sort((a, b) => a.frequency - b.frequency)
}
