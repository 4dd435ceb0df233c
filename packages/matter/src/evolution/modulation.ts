import { brief, type OptionKit, refuse, type Span, type Time, type Units } from '@psilux/core'

/** When something acts. Give both ends for a pulse, so that a step which would pass over it is refused. */
export interface TimeWindow {
  /** Before this time it is off. Default: always on. */
  readonly start?: Time
  /** After this time too. */
  readonly end?: Time
}

/** A factor that changes in time. */
export interface Modulation extends TimeWindow {
  /** The factor at a time, in the simulation's units. */
  readonly amplitude: (time: number) => number
  /** A bound on its magnitude, from which stable steps follow. The run stops if it is broken. Default: 1. */
  readonly peak?: number
}

/** A modulation once checked. */
export interface Factor extends Span {
  readonly amplitude: (time: number) => number
  readonly peak: number
}

/** The schemas of a {@link TimeWindow}. */
export const windowShape = ({ quantity }: OptionKit) => ({
  start: quantity('time').default(-Infinity),
  end: quantity('time').default(Infinity),
})

/** The schemas of a {@link Modulation}. */
export const modulationShape = (kit: OptionKit) => ({
  amplitude: kit.callback<(time: number) => number>(),
  peak: kit.z.number().positive().default(1),
  ...windowShape(kit),
})

/** The factor at a time. */
export function factorAt({ amplitude, peak, start, end }: Factor, time: number, units: Units): number {
  const value = time < start || time > end ? 0 : amplitude(time)
  if (Math.abs(value) <= peak * (1 + 1e-9)) return value
  refuse(
    `An amplitude is ${brief(Number(value))} at t = ${units.format(time, 'time')}, where its peak is ${brief(peak)}.`,
    'Return a finite number, and set "peak" to its largest magnitude.',
    'invalid-option',
    { value, limit: peak },
  )
}
