import { type OptionKit, PsiluxError, type Quantity, refuse, type Series, Units } from '@psilux/core'
import { intervalOf } from '@psilux/numerics'

/** What both views of high harmonics take. Bare numbers are in the simulation's units. */
export interface HarmonicOptions {
  /** The driving light, which is order 1: its angular frequency, or with a unit also its frequency, photon energy, wavelength in vacuum or period. */
  readonly fundamental: Quantity
  /** The highest order to return. Default: the highest that the samples hold. */
  readonly maxOrder?: number
  /** How often to differentiate the series: 0 for an acceleration or a field, 1 for a momentum, 2 for a dipole. Default: 0. */
  readonly derivatives?: 0 | 1 | 2
}

export const harmonicShape = ({ z, quantity }: OptionKit) => ({
  fundamental: quantity('angular frequency', 'positive'),
  maxOrder: z.number().min(1).optional(),
  derivatives: z.literal([0, 1, 2]).default(0),
})

/** One series, or one for each component of a vector. */
export type HarmonicSignal = Series<number> | readonly Series<number>[]

/** The options with a fundamental that is given as a frequency, an energy, a wavelength or a period as an angular frequency. */
export function withAngularFrequency<Options extends HarmonicOptions>(
  options: Options,
  series?: Series<number>,
): Options {
  if (typeof options?.fundamental !== 'string' || !series?.units) return options
  const units = new Units(series.units)
  const readings: Record<string, (value: number) => number> = {
    'angular frequency': (omega) => omega,
    frequency: (frequency) => 2 * Math.PI * frequency,
    energy: (energy) => energy / units.hbar,
    length: (wavelength) => (2 * Math.PI * units.c) / wavelength,
    time: (period) => (2 * Math.PI) / period,
  }
  for (const [dimension, convert] of Object.entries(readings)) {
    try {
      return { ...options, fundamental: convert(units.value(options.fundamental, dimension)) }
    } catch (error) {
      if (!(error instanceof PsiluxError)) throw error
    }
  }
  // The check of the options says what is wrong with it.
  return options
}

/** The components of a signal, once it is known to span two periods and to resolve the orders. */
export function componentsOf(
  signal: HarmonicSignal,
  { fundamental, maxOrder }: { readonly fundamental: number; readonly maxOrder?: number },
): { readonly components: readonly Series<number>[]; readonly interval: number; readonly highest: number } {
  const components = [signal].flat()
  if (components.length === 0 || !components.every((series) => series?.times && series.values?.every(Number.isFinite)))
    refuse('The signal is not a series of finite numbers, nor a list of such.', 'Pass what sim.record() returns.')
  const interval = intervalOf(components[0], 8)
  const { times } = components[0]
  if (
    components.some((other) => other.times.length !== times.length || other.times.some((time, n) => time !== times[n]))
  )
    refuse('The components were recorded at different times.', 'Give them the same schedule.')
  if (interval * times.length * fundamental < 4 * Math.PI)
    refuse(
      'The series spans under two periods of the fundamental.',
      'Record for longer, and give an angular frequency.',
    )
  const limit = Math.PI / (interval * fundamental)
  if (limit < (maxOrder ?? 2))
    refuse(`The samples hold no order above ${Math.floor(limit)}.`, 'Record more often, or lower "maxOrder".')
  return { components, interval, highest: maxOrder ?? limit }
}
