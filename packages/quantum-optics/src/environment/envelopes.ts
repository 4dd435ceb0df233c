/**
 * The envelope of a drive, E⁺(t) exp(iωt) = ∫ Ẽ(ω + δ) exp(−iδt) dδ/2π, from the transform of its field. Only the band of
 * the pulse is sampled, so a long pulse costs no more than a short one. Between samples it is a cubic.
 */
import { type ComplexNumber, refuse, type Waveform } from '@psilux/core'
import { complex, maxNorm } from '@psilux/numerics'
import FFT from 'fft.js'

/** Times lie this many times closer than the band needs. */
const OVERSAMPLING = 4
const [FEWEST_FREQUENCIES, MOST_FREQUENCIES] = [64, 2 ** 16]
/** Below this share of the peak a drive has ended. */
const QUIET = 1e-4
/** The Gaussian that takes the carrier out is so many radians wide, and is sampled at such steps over so many widths. */
const [WIDTH, STEP, REACH] = [3, 0.75, 6]

/** A positive-frequency field, as `at(t)` exp(−i carrier t). */
export interface Envelope {
  readonly carrier: number
  readonly start: number
  readonly end: number
  readonly peak: number
  /** The integral of its magnitude, over the peak. */
  readonly duration: number
  at(time: number): ComplexNumber
}

/** What is known of some fields. */
export interface Spectra {
  readonly band: readonly [number, number]
  /** They begin after `start`, and their sources end by `end`. */
  readonly start: number
  readonly end: number
  /** Their transforms; or with a `pulse`, their ratios to its transform. */
  at(omega: number): ComplexNumber[]
  readonly pulse?: Waveform
  /** Whether the pulse is to be multiplied by the cosine of the band's middle frequency. */
  readonly isEnvelope?: boolean
}

/** Σ value exp(∓2πi nk/N), on pairs of parts. */
function transformed(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length)
  new FFT(values.length / 2).transform(result, values)
  return result
}

/** For each k from −count/2 on, ∫ f exp(iωt) dt at ω = carrier + 2πk/period, times exp(−i(ω − carrier) start). */
function spectrumOf(
  { pulse, isEnvelope, band }: Spectra,
  start: number,
  period: number,
  count: number,
): ComplexNumber[] {
  const carrier = (band[0] + band[1]) / 2
  const valueAt = (time: number): number => (pulse && time >= pulse.start && time <= pulse.end ? pulse.value(time) : 0)
  const half = (REACH * WIDTH) / STEP
  const taps = Array.from({ length: 2 * half + 1 }, (_, n) => (n - half) * STEP)
  const weights = taps.map((angle) => (Math.exp(-((angle / WIDTH) ** 2) / 2) * STEP) / (WIDTH * Math.sqrt(2 * Math.PI)))
  const conjugates = new Float64Array(2 * count)
  for (let n = 0; n < count; n++) {
    const middle = start + (n * period) / count
    if (isEnvelope) conjugates[2 * n] = valueAt(middle) / 2
    for (const [m, angle] of isEnvelope ? [] : taps.entries()) {
      const time = middle + angle / carrier
      const value = weights[m] * valueAt(time)
      conjugates[2 * n] += value * Math.cos(carrier * time)
      conjugates[2 * n + 1] -= value * Math.sin(carrier * time)
    }
  }
  const sums = transformed(conjugates)
  return Array.from({ length: count }, (_, n) => {
    const [k, offset] = [(n + count / 2) % count, (2 * Math.PI * (n - count / 2)) / period]
    return complex.scaled(
      [sums[2 * k], -sums[2 * k + 1]],
      (period / count) * (isEnvelope ? 1 : Math.exp(((offset * WIDTH) / carrier) ** 2 / 2)),
    )
  })
}

function interpolated(
  values: Float64Array,
  sizes: Float64Array,
  carrier: number,
  first: number,
  interval: number,
): Envelope {
  const peak = maxNorm(sizes)
  const isLoud = (size: number): boolean => size > 0.1 * QUIET * peak
  const [from, to] = [
    Math.max(1, sizes.findIndex(isLoud) - 1),
    Math.min(sizes.length - 3, sizes.findLastIndex(isLoud) + 1),
  ]
  return {
    carrier,
    peak,
    start: first + from * interval,
    end: first + Math.max(from, to) * interval,
    duration: (interval * sizes.reduce((a, b) => a + b)) / (peak || 1),
    at(time) {
      const place = (time - first) / interval
      if (!(place >= from && place <= to)) return [0, 0]
      const [n, u] = [2 * Math.floor(place), place % 1]
      const cubic = (k: number): number =>
        ((u - 2) * (u - 1) * (3 * (u + 1) * values[k] - u * values[k - 2]) +
          u * (u + 1) * ((u - 1) * values[k + 4] - 3 * (u - 2) * values[k + 2])) /
        6
      return [cubic(n), cubic(n + 1)]
    },
  }
}

/** The envelope of each field. The span of time is doubled until the first `watched` have rung down within it. */
export function envelopesOf(given: Spectra, watched: number, what: string): Envelope[] {
  const {
    band: [low, high],
    start,
    end,
    at,
    pulse,
  } = given
  const carrier = (low + high) / 2
  // The cut of the band rings a little before the start, too.
  const lead = (16 * Math.PI) / (high - low)
  const first = start - lead
  const least = (1.5 * (end - first + lead) * (high - low)) / (2 * Math.PI)
  for (
    let count = Math.max(FEWEST_FREQUENCIES, 2 ** Math.ceil(Math.log2(least)));
    count <= MOST_FREQUENCIES;
    count *= 2
  ) {
    const period = (2 * Math.PI * count) / (high - low)
    const factors = pulse && spectrumOf(given, first, period, count)
    const size = OVERSAMPLING * count
    const spectra = at(carrier).map(() => new Float64Array(2 * size))
    for (let n = 1; n < count; n++) {
      const offset = (2 * Math.PI * (n - count / 2)) / period
      // The outer tenth of the band is faded out, so that its cut does not ring for ever.
      const fade = Math.sin((Math.PI / 2) * Math.min(1, (10 * Math.min(n, count - n)) / count)) ** 2
      const factor = complex.scaled(factors?.[n] ?? complex.polar(1, -offset * first), fade / period)
      for (const [field, value] of at(carrier + offset).entries())
        spectra[field].set(complex.times(value, factor), 2 * ((n - count / 2 + size) % size))
    }
    const series = spectra.map(transformed)
    const sizes = series.map((values) =>
      Float64Array.from({ length: size }, (_, n) => Math.hypot(values[2 * n], values[2 * n + 1])),
    )
    const loudest = (from: number, to: number): number =>
      Math.max(...sizes.slice(0, watched).map((one) => maxNorm(one.subarray(from * size, to * size))))
    if (loudest(3 / 4, 7 / 8) <= QUIET * loudest(0, 1))
      return series.map((values, n) =>
        interpolated(values, sizes[n].fill(0, (7 / 8) * size), carrier, first, period / size),
      )
  }
  return refuse(
    `${what} lasts, or rings, for more than ${MOST_FREQUENCIES} times the inverse of its bandwidth.`,
    'Give the pulse a smooth envelope and a narrower band, or the structure some loss.',
    'unsupported',
  )
}
