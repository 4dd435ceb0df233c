/**
 * The lines of a signal Σ aₙ exp(−iωₙt), by the spectral method (Feit, Fleck and Steiger 1982): the peaks of its
 * transform under a four-term window (Harris 1978), each refined far beyond the transform's own bins. A peak that
 * holds several lines is taken apart by harmonic inversion.
 */

import { brief, type ComplexNumber, refuse, type Series } from '@psilux/core'
import FFT from 'fft.js'
import { complex } from '../complex.ts'
import { heldStill, type Line, linesNear, meanOf, windowOf } from './close-lines.ts'
import { intervalOf, type Spectrum } from './spectrum.ts'

/** A spectrum from −π to π over the series' interval, scaled so that a line's height is its amplitude. */
export interface LineSpectrum extends Spectrum {
  /** Ascending in frequency. */
  readonly lines: readonly {
    /** ω in exp(−iωt); for a wave function, the energy over ħ. */
    readonly angularFrequency: number
    /** |a|; for an autocorrelation, the level's population. */
    readonly amplitude: number
    /** Set if it is a peak of several lines that the series is too short, or too noisy, to tell apart. */
    readonly isBlended?: true
  }[]
}

/** The options of {@link spectralLines}. */
export interface SpectralLinesOptions {
  /** The share of the strongest line down to which lines are sought. Default: 10⁻³. */
  readonly faintest?: number
  /** Whether peaks are searched for lines closer than 8π over the series' length. Default: true. */
  readonly splits?: boolean
  /** Hears of blended lines. Default: the console. */
  readonly warn?: (message: string) => void
}

/** The window's side lobes reach a quarter of this share of their line. */
const FAINTEST = 1e-4
const LEAKAGE = FAINTEST / 2
const REFINEMENTS = 3

/** A shorter series is not searched for close lines. */
const LEAST_TO_SPLIT = 64

/**
 * A propagator that steps Re ψ and Im ψ in turn moves a level on an ellipse, which is a line at ω and an image at −ω of
 * at most (ωΔt)²/8 of its size. Their sum is the level's population.
 */
function withoutImages<One extends Line>(lines: readonly One[], step: number, slack: number): One[] {
  const isImage = (image: Line, of: Line): boolean =>
    Math.abs(image.angularFrequency + of.angularFrequency) < slack &&
    complex.modulus(image.weight) < Math.min(1, (of.angularFrequency * step) ** 2 / 8) * complex.modulus(of.weight)
  return lines
    .filter((line) => !lines.some((other) => isImage(line, other)))
    .map((line) => ({
      ...line,
      weight: lines.reduce((sum, other) => (isImage(other, line) ? complex.plus(sum, other.weight) : sum), line.weight),
    }))
}

/** The lines of an evenly sampled real or complex series. */
export function spectralLines(
  series: Series<number | ComplexNumber>,
  { faintest = 1e-3, splits = true, warn = console.warn }: SpectralLinesOptions = {},
): LineSpectrum {
  if (!(faintest >= FAINTEST && faintest <= 1))
    refuse(
      `Lines cannot be sought down to ${faintest} of the strongest.`,
      `Give a share from ${FAINTEST}, below which the window makes peaks of its own, to 1.`,
    )
  const interval = intervalOf(series, 16)
  const { length } = series.values
  const size = 2 ** Math.ceil(Math.log2(4 * length))
  const [re, im] = [0, 1].map((part) => Float64Array.from(series.values, (value) => complex.of(value)[part]))
  const samples = { re, im, start: series.times[0], interval }
  const window = windowOf(length)
  const signal = new Float64Array(2 * size)
  // The conjugate turns the library's exp(−iωt) into exp(iωt).
  for (const [n, weight] of window.entries()) signal.set([weight * re[n], -weight * im[n]], 2 * n)
  const transform = new Float64Array(2 * size)
  new FFT(size).transform(transform, signal)
  const bin = (2 * Math.PI) / (size * interval)
  const angularFrequencies = Float64Array.from({ length: size }, (_, k) => (k - size / 2) * bin)
  const amplitudes = angularFrequencies.map((_, k) =>
    Math.hypot(...transform.subarray((2 * k + size) % (2 * size)).subarray(0, 2)),
  )
  const weightAt = (frequency: number): ComplexNumber => meanOf(heldStill(samples, frequency), window)
  const height = (frequency: number): number => complex.modulus(weightAt(frequency))
  const refined = (start: number): Line => {
    let frequency = start
    for (let n = 0, span = bin; n < REFINEMENTS; n++, span /= 8) {
      const [below, here, above] = [-span, 0, span].map((offset) => Math.log(height(frequency + offset)))
      frequency += (span * (above - below)) / (2 * (2 * here - above - below))
    }
    return { angularFrequency: frequency, weight: weightAt(frequency) }
  }
  const strongest = amplitudes.reduce((most, amplitude) => Math.max(most, amplitude), 0)
  const least = faintest * strongest
  const isPeak = (_: number, k: number): boolean =>
    amplitudes[k] >= least &&
    amplitudes[k] > amplitudes[(k + size - 1) % size] &&
    amplitudes[k] >= amplitudes[(k + 1) % size]
  const peaks = [...angularFrequencies.filter(isPeak)].map(refined)
  const distance = (a: Line, b: Line): number => Math.abs(a.angularFrequency - b.angularFrequency)
  const split = (peak: Line): (Line & { isBlended?: true })[] => {
    const noise = (LEAKAGE * strongest) / complex.modulus(peak.weight)
    const { lines, isSound } = linesNear(samples, peak.angularFrequency, least, noise)
    const own = lines.filter((line) => peaks.every((other) => distance(line, other) >= distance(line, peak)))
    if (lines.length < 2) return [peak]
    return isSound ? own : [own.length > 1 ? { ...peak, isBlended: true } : peak]
  }
  const all = splits && length >= LEAST_TO_SPLIT ? peaks.flatMap(split) : peaks
  const lines = withoutImages(all, series.stepOfShears ?? 0, bin)
    .sort((a, b) => a.angularFrequency - b.angularFrequency)
    .map(({ weight, ...line }): LineSpectrum['lines'][number] => ({ ...line, amplitude: complex.modulus(weight) }))
  const blended = lines.filter(({ isBlended }) => isBlended).map(({ angularFrequency }) => brief(angularFrequency, 5))
  if (blended.length > 0)
    warn(`spectralLines: Several lines lie too close to be told apart at ω = ${blended.join(', ')}. Record for longer.`)
  return { angularFrequencies, amplitudes, lines }
}
