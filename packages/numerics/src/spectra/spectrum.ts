import { refuse, type Series } from '@psilux/core'
import FFT from 'fft.js'

/** The constant interval of a series. Throws if it has none. */
export function intervalOf({ times, values }: Series<unknown>, least: number): number {
  const interval = (times[times.length - 1] - times[0]) / (times.length - 1)
  const even = interval > 0 && times.every((time, n) => Math.abs(time - times[0] - n * interval) <= 1e-6 * interval)
  if (times.length >= least && values.length === times.length && even) return interval
  return refuse(
    `The series needs at least ${least} values at evenly spaced times; it has ${values.length} values at ${times.length} ${even ? 'even' : 'uneven'} times.`,
    'Record it with everyStep(n), whose samples are evenly spaced.',
  )
}

/** The modulus of a Fourier transform. */
export interface Spectrum {
  /** Angular frequencies, from 0 to π over the series' interval. */
  readonly angularFrequencies: Float64Array
  /** |∫ f(t) exp(iωt) dt| at each. */
  readonly amplitudes: Float64Array
}

/** The spectrum of an evenly sampled series, with no window. It is padded with zeros to at least four times its length. */
export function spectrum(series: Series<number>): Spectrum {
  const interval = intervalOf(series, 2)
  const size = 2 ** Math.ceil(Math.log2(4 * series.values.length))
  const padded = new Float64Array(size)
  padded.set(series.values)
  const transform = new Float64Array(2 * size)
  new FFT(size).realTransform(transform, padded)
  const bins = { length: size / 2 + 1 }
  return {
    angularFrequencies: Float64Array.from(bins, (_, k) => (2 * Math.PI * k) / (size * interval)),
    amplitudes: Float64Array.from(bins, (_, k) => interval * Math.hypot(transform[2 * k], transform[2 * k + 1])),
  }
}
