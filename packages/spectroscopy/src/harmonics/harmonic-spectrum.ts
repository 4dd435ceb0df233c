/** The light that a driven system emits: S(ω) = |∫w(t) a(t) exp(iωt) dt|², with Hann's window w over the whole record. */
import { parseSeriesOptions, refuse } from '@psilux/core'
import { spectrum } from '@psilux/numerics'
import { cutoffOf } from './cutoff.ts'
import {
  componentsOf,
  type HarmonicOptions,
  type HarmonicSignal,
  harmonicShape,
  withAngularFrequency,
} from './signal.ts'

/** Emitted power by harmonic order. */
export interface HarmonicSpectrum {
  /** ω over the fundamental, evenly spaced from 0. */
  readonly orders: Float64Array
  /** S at each, added up over the components. */
  readonly values: Float64Array
  /** The order at which the plateau ends. Undefined if the spectrum shows no plateau, or ends before its fall. */
  readonly cutoff: number | undefined
  /** ∫S dω from half an order below one harmonic to half an order above it, or above a later one. */
  yield(order: number, lastOrder?: number): number
}

/** The spectrum of high harmonics, from a recorded dipole acceleration or field, or from a list of its components. */
export function harmonicSpectrum(signal: HarmonicSignal, options: HarmonicOptions): HarmonicSpectrum {
  const [series] = [signal].flat()
  const checked = parseSeriesOptions(harmonicShape, withAngularFrequency(options, series), series)
  const { fundamental, derivatives } = checked
  const { components, highest } = componentsOf(signal, checked)
  const parts = components.map(({ times, values }) =>
    spectrum({ times, values: values.map((value, n) => value * Math.sin((Math.PI * n) / (values.length - 1)) ** 2) }),
  )
  const frequencies = parts[0].angularFrequencies.filter((frequency) => frequency <= highest * fundamental)
  const orders = frequencies.map((frequency) => frequency / fundamental)
  const values = frequencies.map((frequency, n) =>
    parts.reduce((sum, { amplitudes }) => sum + (amplitudes[n] * frequency ** derivatives) ** 2, 0),
  )
  return {
    orders,
    values,
    cutoff: cutoffOf(orders, values),
    yield(order, lastOrder = order) {
      if (!(order >= 0 && lastOrder >= order && lastOrder + 0.5 <= highest))
        refuse(
          `The spectrum does not hold the orders ${order} to ${lastOrder}.`,
          `Keep within 0 to ${Math.floor(highest - 0.5)}.`,
        )
      const share = (at: number): number =>
        Math.max(0, Math.min(at + orders[1] / 2, lastOrder + 0.5) - Math.max(at - orders[1] / 2, order - 0.5))
      return fundamental * values.reduce((sum, value, n) => sum + value * share(orders[n]), 0)
    },
  }
}
