import { type OptionKit, refuse, type Series } from '@psilux/core'
import { intervalOf } from '@psilux/numerics'

/** What both views of high harmonics take. Numbers are in the simulation's units. */
export interface HarmonicOptions {
  /** The angular frequency of the driving light, which is order 1. */
  readonly fundamental: number
  /** The highest order to return. Default: the highest that the samples hold. */
  readonly maxOrder?: number
  /** How often to differentiate the series: 0 for an acceleration or a field, 1 for a momentum, 2 for a dipole. Default: 0. */
  readonly derivatives?: 0 | 1 | 2
}

export const harmonicShape = ({ z }: OptionKit) => ({
  fundamental: z.number().positive(),
  maxOrder: z.number().min(1).optional(),
  derivatives: z.literal([0, 1, 2]).default(0),
})

/** One series, or one for each component of a vector. */
export type HarmonicSignal = Series<number> | readonly Series<number>[]

/** The components of a signal, once it is known to span two periods and to resolve the orders. */
export function componentsOf(
  signal: HarmonicSignal,
  { fundamental, maxOrder }: HarmonicOptions,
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
