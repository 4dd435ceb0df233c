import { PsiluxError } from '../errors.ts'
import { type Token, token } from '../plugins/token.ts'

/** When something acts, in the simulation's units. */
export interface Span {
  readonly start: number
  readonly end: number
}

/** A signal in time together with its integral, so that a field and its vector potential cannot disagree. */
export interface Waveform {
  /** Before this time the value is zero, or negligible. */
  readonly start: number
  /** After this time too; Infinity for a signal that never ends. */
  readonly end: number
  /** Where known: the angular frequencies outside which the power spectrum stays below about 10⁻³ of its peak. */
  readonly band?: readonly [low: number, high: number]
  /** The value at a time. */
  value(time: number): number
  /** The integral of the value up to a time. */
  integral(time: number): number
}

/** A linearly polarised part of a pulse. */
export interface PulseTerm {
  /** A unit vector. A pulse that was given no polarisation has a single term, without a direction. */
  readonly direction?: readonly number[]
  /** The field along it. */
  readonly waveform: Waveform
}

/** An electric field in time at one point, E(t) = Σ direction × waveform, or a plain shape in time. */
export interface Pulse {
  /** At least one. */
  readonly terms: readonly PulseTerm[]
}

/** The contract of a pulse. */
export const pulseContract: Token<Pulse> = token('pulse', 'gaussianPulse({ width, frequency })')

/** A pulse as a plain shape in time, for a user with a direction of its own. Refuses one that is polarised. */
export function plainWaveform({ terms }: Pulse): Waveform {
  if (terms.length === 1 && terms[0].direction === undefined) return terms[0].waveform
  throw new PsiluxError({
    code: 'invalid-option',
    problem: 'The pulse has a polarisation, but only its shape in time can be used here.',
    remedy: 'Leave "along" out of the pulse.',
  })
}

/** The terms of a pulse that acts as a field. One without a polarisation points along `fallback`, or is refused. */
export function polarisedTerms({ terms }: Pulse, fallback?: readonly number[]): Required<PulseTerm>[] {
  return terms.map(({ direction = fallback, waveform }) => {
    if (direction) return { direction, waveform }
    throw new PsiluxError({
      code: 'invalid-option',
      problem: 'The pulse has no polarisation, and its field could point several ways.',
      remedy: 'Give the pulse a direction, such as along: "z".',
    })
  })
}
