/**
 * Keeps a step from passing over a pulse: at composition where the pulse is declared, and otherwise by looking between
 * the times at which a propagator sees it.
 */

import type { Span } from '@psilux/core'
import { refuse, roundStep, type UniformDrive, type Units } from '@psilux/core'
import { type Factor, factorAt } from './modulation.ts'

/** All that changes a Hamiltonian in time. */
export interface Signals {
  /** When each driven part acts. */
  readonly spans: readonly (Span | Factor)[]
  /** The uniform fields. */
  readonly drives: readonly UniformDrive[]
}

/** Checks the step from a time. */
export type Watch = (time: number) => void

/** The least bulge within a step that counts as a pulse, if it is broad and if it is sharp. */
interface Signal extends Span {
  readonly broad: number
  readonly sharp: number
  value(time: number): number
}

/** How many steps a pulse gets, and a period of its highest frequency: at the least, and by default. */
const STEPS = { pulse: { least: 8, preferred: 50 }, period: { least: 4, preferred: 40 } } as const
/** The samples in a step follow how far it turns the spectrum, so that a longer step is not watched less closely. */
const SAMPLES = { least: 8, perRadian: 16, most: 4096 }
/** Shares of the peak: a wave of four steps a period bulges by less than the first, and round-off by less than the second. */
const BULGE = 0.3
const NOISE = 1e-9
/** A bulge that one or two samples carry has a second difference of its own size. */
const SHARP = 0.9
const PEAK_SAMPLES = 10_007

/** The default step that the declared pulses ask for. A given one that would pass over any is refused. */
export function resolvingStep({ spans, drives }: Signals, given: number | undefined, units: Units): number {
  const times = [
    ...[...drives, ...spans].flatMap(({ start, end }) =>
      end > 0 ? [{ what: 'a pulse that lasts', length: end - start, ...STEPS.pulse }] : [],
    ),
    ...drives.flatMap(({ fastest }) =>
      fastest ? [{ what: 'a field with periods down to', length: (2 * Math.PI) / fastest, ...STEPS.period }] : [],
    ),
  ].filter(({ length }) => length < Infinity)
  for (const { what, length, least } of times) {
    if (!(length > 0)) refuse('A pulse does not end after it starts.', 'Check its start and end.')
    if (given === undefined || given <= (length / least) * (1 + 1e-12)) continue
    refuse(
      `A step of ${units.format(given, 'time')} would pass over ${what} ${units.format(length, 'time')}.`,
      `Give a step of at most ${units.format(length / least, 'time')}, or leave it out.`,
      'invalid-option',
      { value: given, limit: length / least },
    )
  }
  return Math.min(...times.map((time) => roundStep(time.length / time.preferred)))
}

function watch({ value, start, end, broad, sharp }: Signal, step: number, count: number, units: Units): Watch {
  return (time) => {
    // A signal that is cut off at an end of its window is no pulse.
    if (time < start || time + step > end) return
    const first = value(time)
    let [last, rise, lowest, highest, bend] = [first, 0, first, first, 0]
    for (let n = 1; n <= count; n++) {
      const next = value(time + (step * n) / count)
      if (n > 1) bend = Math.max(bend, Math.abs(next - last - rise))
      rise = next - last
      last = next
      lowest = Math.min(lowest, next)
      highest = Math.max(highest, next)
    }
    const bulge = Math.max(highest - Math.max(first, last), Math.min(first, last) - lowest)
    if (bulge <= Math.abs(last - first) || bulge <= (bend > SHARP * bulge ? sharp : broad)) return
    refuse(
      `A step of ${units.format(step, 'time')} would pass over a pulse just after t = ${units.format(time, 'time')}.`,
      'Take a shorter step, or give the pulse\'s "start" and "end", or its "band", from which one follows.',
      'invalid-option',
      { value: step },
    )
  }
}

/** Watches for the amplitudes, and for the prescribed fields of unknown band. `angle` is how far a step turns the spectrum. */
export function pulseWatches(
  { spans, drives }: Signals,
  step: number,
  angle: number,
  units: Units,
): ((time: number) => void)[] {
  const amplitudes = spans.flatMap((span): Signal[] =>
    'peak' in span
      ? [{ ...span, value: (time) => factorAt(span, time, units), broad: BULGE * span.peak, sharp: NOISE * span.peak }]
      : [],
  )
  const fields = drives
    .filter(({ fastest, beforeStep, start, end }) => !fastest && !beforeStep && end - start < Infinity)
    .map((drive): Signal => {
      const { start, end } = drive
      let peak = 0
      for (let n = 0; n < PEAK_SAMPLES; n++)
        peak = Math.max(peak, Math.abs(drive.field(start + ((end - start) * n) / PEAK_SAMPLES)))
      // Measured fields are noisy, so a sharp bulge must be as large as a broad one.
      return { start, end, value: (time) => drive.field(time), broad: BULGE * peak, sharp: BULGE * peak }
    })
  const count = Math.min(SAMPLES.most, Math.max(SAMPLES.least, Math.ceil(SAMPLES.perRadian * angle)))
  return [...amplitudes, ...fields].map((signal) => watch(signal, step, count, units))
}
