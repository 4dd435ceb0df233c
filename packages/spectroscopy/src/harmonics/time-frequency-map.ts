/**
 * Gabor's transform (1946), G(t, ω) = |∫a(t′) exp(−(t′ − t)²/2σ²) exp(iωt′) dt′|². With σ = 1/3ω₀ it shows the short and
 * the long path of the returning electron within each half cycle (Chirilă et al. 2010).
 */
import { parseSeriesOptions, refuse, type Time } from '@psilux/core'
import { spectrum } from '@psilux/numerics'
import {
  componentsOf,
  type HarmonicOptions,
  type HarmonicSignal,
  harmonicShape,
  withAngularFrequency,
} from './signal.ts'

/** The window is cut off this many widths from its middle. */
const REACH = 7
const MOST_TIMES = 1000

/** The options of {@link timeFrequencyMap}. */
export interface TimeFrequencyOptions extends HarmonicOptions {
  /** σ of the Gaussian window, as a time. Default: a third of 1/fundamental. */
  readonly width?: Time
}

/** Emitted power by time and harmonic order. */
export interface TimeFrequencyMap {
  /** The middles of the windows. The first and last few see the ends of the record. */
  readonly times: Float64Array
  /** ω over the fundamental, evenly spaced from 0. */
  readonly orders: Float64Array
  /** G, with the order fastest. */
  readonly values: Float64Array
}

/** When each harmonic is emitted. It takes the same signals as `harmonicSpectrum`. */
export function timeFrequencyMap(signal: HarmonicSignal, options: TimeFrequencyOptions): TimeFrequencyMap {
  const [series] = [signal].flat()
  const checked = parseSeriesOptions(
    (kit) => ({ ...harmonicShape(kit), width: kit.quantity('time', 'positive').optional() }),
    withAngularFrequency(options, series),
    series,
  )
  const { fundamental, derivatives, width = 1 / (3 * fundamental) } = checked
  const { components, interval, highest } = componentsOf(signal, checked)
  const { times } = components[0]
  if (width < interval || width > interval * times.length)
    refuse('The window is narrower than the interval between samples, or wider than the record.', 'Change "width".')
  const reach = Math.ceil((REACH * width) / interval)
  const lags = Array.from({ length: 2 * reach + 1 }, (_, n) => (n - reach) * interval)
  const window = lags.map((lag) => Math.exp(-((lag / width) ** 2) / 2))
  const stride = Math.max(1, Math.round(width / interval / 3), Math.ceil(times.length / MOST_TIMES))
  const middles = Array.from({ length: Math.ceil(times.length / stride) }, (_, n) => n * stride)
  const frequencies = spectrum({ times: lags, values: window }).angularFrequencies.filter(
    (one) => one <= highest * fundamental,
  )
  const values = new Float64Array(middles.length * frequencies.length)
  for (const [row, middle] of middles.entries()) {
    for (const component of components) {
      const piece = window.map((weight, n) => weight * (component.values[middle + n - reach] ?? 0))
      const { amplitudes } = spectrum({ times: lags, values: piece })
      for (const [n, frequency] of frequencies.entries())
        values[row * frequencies.length + n] += (amplitudes[n] * frequency ** derivatives) ** 2
    }
  }
  return {
    times: Float64Array.from(middles, (n) => times[n]),
    orders: frequencies.map((one) => one / fundamental),
    values,
  }
}
