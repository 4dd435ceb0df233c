import { definePart, type Part, type Pulse, pulseContract, refuse, type Time } from '@psilux/core'
import {
  angularFrequencyOf,
  atMostOne,
  type CarrierOptions,
  carrierOptions,
  type Envelope,
  modulate,
} from './carrier.ts'

/** A rise from 0 to 1 as x goes from 0 to 1, and its slope. */
const RAMPS = {
  linear: { value: (x: number) => x, slope: () => 1 },
  'sine-squared': {
    value: (x: number) => Math.sin((Math.PI * x) / 2) ** 2,
    slope: (x: number) => (Math.PI / 2) * Math.sin(Math.PI * x),
  },
}

function ramped(kind: keyof typeof RAMPS, start: number, [rise, hold, fall]: readonly number[]): Envelope {
  const ramp = RAMPS[kind]
  const [top, end] = [start + rise, start + rise + hold + fall]
  const length = hold + (rise + fall) / 2
  return {
    breaks: [start, top, top + hold, end],
    origin: top + hold / 2,
    spread: (chirp) =>
      Math.min(64 / length, 14 / Math.sqrt(length * Math.min(rise, fall))) +
      Math.abs(chirp) * (hold / 2 + Math.max(rise, fall)),
    value: (time) =>
      time < top ? ramp.value((time - start) / rise) : time > top + hold ? ramp.value((end - time) / fall) : 1,
    slope: (time) =>
      time < top
        ? ramp.slope((time - start) / rise) / rise
        : time > top + hold
          ? -ramp.slope((end - time) / fall) / fall
          : 0,
  }
}

/** The options of {@link sineSquaredPulse}. Give `duration` or `cycles`. */
export interface SineSquaredPulseOptions extends CarrierOptions {
  /** T in the envelope sin²(πt/T): the whole length. */
  readonly duration?: Time
  /** The whole length in periods of the carrier. A `phase` of π × cycles makes the carrier cos ωt from the start. */
  readonly cycles?: number
  /** When it starts. Default: 0. */
  readonly start?: Time
}

/** A pulse with the envelope sin²(πt/T). */
export const sineSquaredPulse: (options: SineSquaredPulseOptions) => Part<Pulse> = definePart({
  name: 'sineSquaredPulse',
  fills: pulseContract,
  options: (kit) => ({
    duration: kit.quantity('time', 'positive').optional(),
    cycles: kit.z.number().positive().optional(),
    start: kit.quantity('time').default(0),
    ...carrierOptions(kit),
  }),
  create(options, units) {
    atMostOne(options, 'duration', 'cycles')
    const cycles = (): number =>
      options.cycles ?? refuse('The pulse has no length.', 'Give it a "duration" or "cycles".')
    const duration =
      options.duration ?? (2 * Math.PI * cycles()) / angularFrequencyOf(options, units, 'Option "cycles"')
    const spread = (chirp: number): number => (4 * Math.PI) / duration + (Math.abs(chirp) * duration) / 2
    return modulate(
      { ...ramped('sine-squared', options.start, [duration / 2, 0, duration / 2]), spread },
      options,
      units,
    )
  },
})

/** The options of {@link trapezoidPulse}. Give `durations` or `cycles`. */
export interface TrapezoidPulseOptions extends CarrierOptions {
  /** How long it rises, stays flat and falls. */
  readonly durations?: readonly [rise: Time, hold: Time, fall: Time]
  /** The same in periods of the carrier. */
  readonly cycles?: readonly [rise: number, hold: number, fall: number]
  /** The shape of the rise and the fall. Default: `linear`. */
  readonly ramp?: 'linear' | 'sine-squared'
  /** When it starts. Default: 0. */
  readonly start?: Time
}

/** A pulse with a flat top. Its phase is counted from the middle of the top. */
export const trapezoidPulse: (options: TrapezoidPulseOptions) => Part<Pulse> = definePart({
  name: 'trapezoidPulse',
  fills: pulseContract,
  options: (kit) => {
    const { z, quantity } = kit
    const [time, count] = [quantity('time', 'non-negative'), z.number().min(0)]
    return {
      durations: z.tuple([time, time, time]).readonly().optional(),
      cycles: z.tuple([count, count, count]).readonly().optional(),
      ramp: z.enum(['linear', 'sine-squared']).default('linear'),
      start: quantity('time').default(0),
      ...carrierOptions(kit),
    }
  },
  create(options, units) {
    atMostOne(options, 'durations', 'cycles')
    const lengths =
      options.durations ??
      options.cycles?.map((count) => (2 * Math.PI * count) / angularFrequencyOf(options, units, 'Option "cycles"'))
    if (!lengths?.some((length) => length > 0)) {
      refuse('The pulse has no length.', 'Give "durations" or "cycles" as [rise, hold, fall].')
    }
    if (
      (options.envelopeOn === 'potential' || options.vectorPotential !== undefined) &&
      lengths[0] * lengths[2] === 0
    ) {
      refuse('A jump in the vector potential is an infinite field.', 'Give the pulse time to rise and to fall.')
    }
    return modulate(ramped(options.ramp, options.start, lengths), options, units)
  },
})

/** The options of {@link continuousWave}. */
export interface ContinuousWaveOptions extends Omit<CarrierOptions, 'chirp'> {
  /** How long it takes to turn on, as sin². Default: five periods; without a carrier it must be given. */
  readonly rise?: Time
  /** When it starts. Default: 0. */
  readonly start?: Time
}

/** A wave that turns on smoothly and never ends. Its phase is counted from its start. Without a carrier it is a static field. */
export const continuousWave: (options: ContinuousWaveOptions) => Part<Pulse> = definePart({
  name: 'continuousWave',
  fills: pulseContract,
  options: (kit) => {
    const { chirp: _, ...carrier } = carrierOptions(kit)
    return { rise: kit.quantity('time', 'positive').optional(), start: kit.quantity('time').default(0), ...carrier }
  },
  create(options, units) {
    const omega = angularFrequencyOf(options, units)
    if (omega === 0 && options.rise === undefined)
      refuse('A field without a carrier has no period to set how fast it turns on.', 'Give "rise", or a carrier.')
    const { start, rise = (10 * Math.PI) / omega } = options
    const envelope = ramped('sine-squared', start, [rise, Number.POSITIVE_INFINITY, rise])
    return modulate(
      {
        ...envelope,
        breaks: [start, start + rise],
        endless: true,
        origin: start,
        spread: () => (omega > 0 ? 0 : (2 * Math.PI) / rise),
      },
      options,
      units,
    )
  },
})
