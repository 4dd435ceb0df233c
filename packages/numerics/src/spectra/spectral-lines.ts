/**
 * The lines of a signal Σ aₙ exp(−iωₙt), by the spectral method (Feit, Fleck and Steiger 1982): the peaks of its
 * transform under a four-term window (Harris 1978), each refined far beyond the transform's own bins.
 */

import { type ComplexNumber, refuse, type Series } from '@psilux/core'
import FFT from 'fft.js'
import { intervalOf, type Spectrum } from './spectrum.ts'

/** A spectrum from −π to π over the series' interval, scaled so that a line's height is its amplitude. */
export interface LineSpectrum extends Spectrum {
  /** The peaks, ascending in frequency. Lines closer than about 8π over the series' length merge into one. */
  readonly lines: readonly {
    /** ω in exp(−iωt); for a wave function, the energy over ħ. */
    readonly angularFrequency: number
    /** |a|; for an autocorrelation, the level's population. */
    readonly amplitude: number
  }[]
}

const WINDOW = [0.35875, -0.48829, 0.14128, -0.01168]
/** The window's side lobes reach a quarter of this share of their line. */
const FAINTEST = 1e-4
const REFINEMENTS = 3

/** The lines of an evenly sampled real or complex series, down to a share of the strongest, by default 10⁻³. */
export function spectralLines(
  series: Series<number | ComplexNumber>,
  { faintest = 1e-3 }: { readonly faintest?: number } = {},
): LineSpectrum {
  if (!(faintest >= FAINTEST && faintest <= 1))
    refuse(
      `Lines cannot be sought down to ${faintest} of the strongest.`,
      `Give a share from ${FAINTEST}, below which the window makes peaks of its own, to 1.`,
    )
  const interval = intervalOf(series, 16)
  const { length } = series.values
  const size = 2 ** Math.ceil(Math.log2(4 * length))
  const signal = new Float64Array(2 * size)
  for (const [n, value] of series.values.entries()) {
    const weight =
      WINDOW.reduce((sum, term, k) => sum + term * Math.cos((2 * Math.PI * k * (n + 0.5)) / length), 0) /
      (WINDOW[0] * length)
    // The conjugate turns the library's exp(−iωt) into exp(iωt).
    signal.set(typeof value === 'number' ? [weight * value, 0] : [weight * value[0], -weight * value[1]], 2 * n)
  }
  const transform = new Float64Array(2 * size)
  new FFT(size).transform(transform, signal)
  const bin = (2 * Math.PI) / (size * interval)
  const angularFrequencies = Float64Array.from({ length: size }, (_, k) => (k - size / 2) * bin)
  const amplitudes = angularFrequencies.map((_, k) =>
    Math.hypot(...transform.subarray((2 * k + size) % (2 * size)).subarray(0, 2)),
  )
  const height = (frequency: number): number => {
    let [re, im] = [0, 0]
    for (let n = 0; n < length; n++) {
      const [c, s] = [Math.cos(frequency * n * interval), Math.sin(frequency * n * interval)]
      re += c * signal[2 * n] + s * signal[2 * n + 1]
      im += c * signal[2 * n + 1] - s * signal[2 * n]
    }
    return Math.hypot(re, im)
  }
  const refined = (start: number): LineSpectrum['lines'][number] => {
    let frequency = start
    for (let n = 0, span = bin; n < REFINEMENTS; n++, span /= 8) {
      const [below, here, above] = [-span, 0, span].map((offset) => Math.log(height(frequency + offset)))
      frequency += (span * (above - below)) / (2 * (2 * here - above - below))
    }
    return { angularFrequency: frequency, amplitude: height(frequency) }
  }
  const least = faintest * amplitudes.reduce((most, amplitude) => Math.max(most, amplitude), 0)
  const isPeak = (_: number, k: number): boolean =>
    amplitudes[k] >= least &&
    amplitudes[k] > amplitudes[(k + size - 1) % size] &&
    amplitudes[k] >= amplitudes[(k + 1) % size]
  return { angularFrequencies, amplitudes, lines: [...angularFrequencies.filter(isPeak)].map(refined) }
}
