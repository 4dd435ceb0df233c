import {
  definePart,
  type Part,
  type Pulse,
  type PulseTerm,
  pulseContract,
  refuse,
  type Time,
  type Waveform,
} from '@psilux/core'

function superpose(waveforms: readonly Waveform[]): Waveform {
  const bands = waveforms.flatMap(({ band }) => (band ? [band] : []))
  const sumOf =
    (what: 'value' | 'integral') =>
    (time: number): number => {
      let sum = 0
      for (const waveform of waveforms) if (time >= waveform.start) sum += waveform[what](time)
      return sum
    }
  return {
    start: Math.min(...waveforms.map(({ start }) => start)),
    end: Math.max(...waveforms.map(({ end }) => end)),
    band:
      bands.length === waveforms.length
        ? [Math.min(...bands.map(([low]) => low)), Math.max(...bands.map(([, high]) => high))]
        : undefined,
    value: sumOf('value'),
    integral: sumOf('integral'),
  }
}

/** The sum of terms, with one term for each direction. */
function gather(terms: readonly PulseTerm[]): Pulse {
  const directions = new Map(terms.map(({ direction }) => [String(direction), direction]))
  if (directions.size > 1 && terms.some(({ direction }) => direction === undefined)) {
    refuse('Only some of the pulses have a polarisation.', 'Give "along" to all of them, or to none.')
  }
  return {
    terms: [...directions].map(([key, direction]) => ({
      direction,
      waveform: superpose(terms.filter((term) => String(term.direction) === key).map(({ waveform }) => waveform)),
    })),
  }
}

/** The options of {@link pulseSum}. */
export interface PulseSumOptions {
  /** The pulses, each with its own timing. Either all have a polarisation or none has. */
  readonly pulses: readonly Part<Pulse>[]
}

/** Several pulses at once, such as two colours, or a pump and a probe. */
export const pulseSum: (options: PulseSumOptions) => Part<Pulse> = definePart({
  name: 'pulseSum',
  fills: pulseContract,
  options: ({ z, part }) => ({ pulses: z.array(part(pulseContract)).min(1).readonly() }),
  create: ({ pulses }) => gather(pulses.flatMap(({ terms }) => terms)),
})

/** The options of {@link pulseTrain}. */
export interface PulseTrainOptions {
  /** The first pulse. */
  readonly pulse: Part<Pulse>
  /** How many there are in all. */
  readonly count: number
  /** The delay from each to the next. They may overlap. */
  readonly period: Time
  /** Each is this multiple of the one before; −1 alternates the sign. Default: 1. */
  readonly factor?: number
}

/** Copies of a pulse at equal intervals. */
export const pulseTrain: (options: PulseTrainOptions) => Part<Pulse> = definePart({
  name: 'pulseTrain',
  fills: pulseContract,
  options: ({ z, part, quantity }) => ({
    pulse: part(pulseContract),
    count: z.int().min(1).max(10_000),
    period: quantity('time', 'positive'),
    factor: z.number().default(1),
  }),
  create: ({ pulse, count, period, factor }) =>
    gather(
      pulse.terms.flatMap(({ direction, waveform }) =>
        Array.from({ length: count }, (_, n) => {
          const [delay, scale] = [n * period, factor ** n]
          const copy: Waveform = {
            start: waveform.start + delay,
            end: waveform.end + delay,
            band: waveform.band,
            value: (time) => scale * waveform.value(time - delay),
            integral: (time) => scale * waveform.integral(time - delay),
          }
          return { direction, waveform: copy }
        }),
      ),
    ),
})
