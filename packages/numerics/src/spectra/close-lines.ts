/**
 * The lines within one peak of a transform, by harmonic inversion. A window of half the series' length slides along it
 * and lets through only what lies near the peak. That is moved to a quarter of the rate of sampling, where its real part
 * says all, and given to the matrix pencil method.
 */
import type { ComplexNumber } from '@psilux/core'
import { complex } from '../complex.ts'
import { amplitudesOf, pencil } from './pencil.ts'

/** A term a exp(−iωt). */
export interface Line {
  readonly angularFrequency: number
  readonly weight: ComplexNumber
}

/** Complex values at even intervals from a time on. */
export interface Samples {
  readonly re: Float64Array
  readonly im: Float64Array
  readonly start: number
  readonly interval: number
}

const WINDOW = [0.35875, -0.48829, 0.14128, -0.01168]
/** The window's main lobe reaches this many cycles per length to either side. */
export const LOBE = 4
/** The places to which the window slides. */
const STOPS = 64
/** A line counts if a shorter stretch finds it again to this many cycles per length, and it decays by less than this. */
const [REPEATABLE, STEADY] = [0.05, 0.5]

/** A four-term window (Harris 1978) whose weights add up to 1. */
export const windowOf = (length: number): Float64Array =>
  Float64Array.from(
    { length },
    (_, n) =>
      WINDOW.reduce((sum, term, k) => sum + term * Math.cos((2 * Math.PI * k * (n + 0.5)) / length), 0) /
      (WINDOW[0] * length),
  )

/** The samples times exp(iωt), in which a line at ω stands still. */
export function heldStill({ re, im, start, interval }: Samples, omega: number): Samples {
  const turned = { re: new Float64Array(re.length), im: new Float64Array(re.length), start, interval }
  for (let n = 0; n < re.length; n++) {
    const angle = omega * (start + n * interval)
    turned.re[n] = re[n] * Math.cos(angle) - im[n] * Math.sin(angle)
    turned.im[n] = re[n] * Math.sin(angle) + im[n] * Math.cos(angle)
  }
  return turned
}

/** The weighted mean of the samples from one on. */
export function meanOf({ re, im }: Samples, window: Float64Array, first: number = 0): ComplexNumber {
  let [real, imaginary] = [0, 0]
  for (let n = 0; n < window.length; n++) {
    real += window[n] * re[first + n]
    imaginary += window[n] * im[first + n]
  }
  return [real, imaginary]
}

/**
 * The lines stronger than `least` within the main lobe round a frequency, and whether they are sound. `noise` is the
 * share of the peak that other lines may leak through the window.
 */
export function linesNear(
  samples: Samples,
  omega: number,
  least: number,
  noise: number,
): { lines: Line[]; isSound: boolean } {
  const { length } = samples.re
  const { interval, start } = samples
  const window = windowOf(Math.ceil(length / 2))
  const stride = Math.max(1, Math.floor(length / (2 * STOPS)))
  const still = heldStill(samples, omega)
  const values = Array.from(
    { length: Math.floor((length - window.length) / stride) + 1 },
    (_, n) => complex.times(meanOf(still, window, n * stride), complex.polar(1, (n * Math.PI) / 2))[0],
  )
  const [terms, again] = [values, values.slice(0, Math.floor(0.8 * values.length))].map((some) => pencil(some, noise))
  const amplitudes = terms.length > 0 ? amplitudesOf([values], terms)[0] : []
  /** The angle from one stop to the next of a wave with one cycle in the whole series. */
  const cycle = (2 * Math.PI * stride) / length
  const ones = { re: window.map(() => 1), im: window.map(() => 0), start, interval }
  const found = terms.flatMap(({ decay, angle }, t) => {
    if (Math.abs(angle - Math.PI / 2) > LOBE * cycle) return []
    const offset = (Math.PI / 2 - angle) / (stride * interval)
    const weight = complex.over([amplitudes[t][0], amplitudes[t][1]], meanOf(heldStill(ones, -offset), window))
    const miss = Math.min(...again.map((other) => Math.hypot(other.decay - decay, other.angle - angle)))
    const isSound = miss < REPEATABLE * cycle && Math.abs(decay) * values.length < STEADY
    return complex.modulus(weight) < least ? [] : [{ line: { angularFrequency: omega + offset, weight }, isSound }]
  })
  return { lines: found.map(({ line }) => line), isSound: found.every(({ isSound }) => isSound) }
}
