import {
  type Direction,
  definePart,
  type Part,
  type Pulse,
  pulseContract,
  type Quantity,
  refuse,
  type Time,
} from '@psilux/core'
import { antiderivative } from './antiderivative.ts'

/** The options of {@link customPulse}. */
export interface CustomPulseOptions {
  /** The field at a time, both in the simulation's units. Features under 10⁻⁴ of the pulse's length may be missed. */
  readonly value: (time: number) => number
  /** Before this time the field is zero. Default: 0. */
  readonly start?: Time
  /** After this time too. */
  readonly end: Time
  /** The lowest and highest angular frequency that carry its power, for sources that need to know. */
  readonly band?: readonly [low: Quantity, high: Quantity]
  /** The polarisation. Default: none, which leaves it to whatever takes the pulse. */
  readonly along?: Direction
}

/** A pulse from any function of time. Its integral is found to round-off. */
export const customPulse: (options: CustomPulseOptions) => Part<Pulse> = definePart({
  name: 'customPulse',
  fills: pulseContract,
  options: (kit) => {
    const { z, quantity, callback } = kit
    const limit = quantity('angular frequency', 'non-negative')
    return {
      value: callback<(time: number) => number>(),
      start: quantity('time').default(0),
      end: quantity('time'),
      band: z.tuple([limit, limit]).readonly().optional(),
      along: kit.direction().optional(),
    }
  },
  create({ value: given, start, end, band, along }, units) {
    if (end <= start) refuse('The pulse does not end after it starts.', 'Make "end" later than "start".')
    if (band && band[0] > band[1]) refuse('The band is upside down.', 'Give its lower limit first.')
    const inside = (time: number): number => {
      const field = given(time)
      if (Number.isFinite(field)) return field
      return refuse(`The pulse is ${field} at ${units.format(time, 'time')}.`, 'Return a finite number from "value".')
    }
    const value = (time: number): number => (time < start || time > end ? 0 : inside(time))
    const integral = antiderivative(inside, [start, end], (end - start) / 1024)
    return { terms: [{ direction: along, waveform: { start, end, band, value, integral } }] }
  },
})
