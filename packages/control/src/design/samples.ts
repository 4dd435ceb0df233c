/** The evenly spaced times at which a design's controls are sampled. */
import { brief, refuse } from '@psilux/core'
import { SampledFields } from '../dynamics/sampled-fields.ts'
import type { ControlSet } from './controls.ts'
import { type DesignSettings, MOST_SAMPLES } from './design-options.ts'
import type { FirstGuess } from './first-guess.ts'
import { cornerOf } from './shaping/transfer.ts'

const SAMPLES_PER_PERIOD = 24
/** Free samples are the pulse. Those of a formula, pixels or a line only stand for it, and are this much denser. */
const DENSER = 4
const FEWEST_FOR_CURVES = 1000
/** A line that is very fast adds no more intervals than this. */
const MOST_FOR_LINES = 10_000
const AT_FAULT = { plugin: 'designPulse' }

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b))

/** The fewest intervals with a sample at every step of each generator. */
function heldIntervals({ controls }: ControlSet, duration: number): number {
  return controls.reduce((intervals, { name, limits: { hold } }) => {
    if (!hold) return intervals
    const steps = Math.round(duration / hold)
    if (!(Math.abs(duration / hold - steps) < 1e-9 * steps))
      refuse(
        `The duration is ${brief(duration / hold, 8)} holds of the control ${name}.`,
        'Make it a whole number of them.',
        'invalid-option',
        AT_FAULT,
      )
    return (intervals * steps) / commonDivisor(intervals, steps)
  }, 1)
}

function defaultIntervals({ duration, guess }: DesignSettings, set: ControlSet, first: FirstGuess): number {
  const resolving = (...frequencies: number[]): number =>
    100 * Math.max(1, Math.ceil((SAMPLES_PER_PERIOD * Math.max(...frequencies) * duration) / (200 * Math.PI)))
  const carriers = [
    ...first.transitions.map(({ angularFrequency }) => angularFrequency),
    ...(guess?.terms.map(({ waveform }) => waveform.band?.[1] ?? 0) ?? []),
  ]
  const needs = set.controls.map(({ limits: { band, transfer, hold }, guess: own, formula, pixels }) => {
    const top = (band?.[1] ?? 0) / (set.isOneField ? 2 : 1)
    const plain = resolving(...carriers, top, own?.band?.[1] ?? 0, pixels?.band[1] ?? 0)
    if (!(transfer || ((formula || pixels) && !hold))) return plain
    const line = transfer ? Math.min(MOST_FOR_LINES, DENSER * resolving(cornerOf(transfer, duration))) : 0
    return Math.max(plain, Math.min(DENSER * plain, MOST_SAMPLES / 2), FEWEST_FOR_CURVES, line)
  })
  return Math.max(...needs)
}

/** The samples that a design is given, or else enough for its transitions and its hardware. */
export function samplesOf(settings: DesignSettings, set: ControlSet, first: FirstGuess): SampledFields {
  const { duration } = settings
  const held = heldIntervals(set, duration)
  const samples = settings.samples ?? 1 + held * Math.ceil(defaultIntervals(settings, set, first) / held)
  if (samples > MOST_SAMPLES)
    refuse(
      `The pulse needs ${samples} samples.`,
      'Check the unit of the duration, or work in a rotating frame.',
      'invalid-option',
      AT_FAULT,
    )
  if ((samples - 1) % held !== 0)
    refuse(
      `With ${samples} samples, some held values would change between two.`,
      `Give one more than a multiple of ${held}, or leave "samples" out.`,
      'invalid-option',
      AT_FAULT,
    )
  const isHeld = set.controls.map(({ limits }) => limits.hold !== undefined && !limits.transfer)
  return new SampledFields(set.controls.length, samples, duration, isHeld)
}
