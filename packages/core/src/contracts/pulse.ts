import { type Token, token } from '../plugins/token.ts'

/** A signal in time together with its integral, so that a field and its vector potential cannot disagree. */
export interface Waveform {
  /** Before this time the value is zero, or negligible. */
  readonly start: number
  /** After this time too; Infinity for a signal that never ends. */
  readonly end: number
  /** The value at a time. */
  value(time: number): number
  /** The integral of the value up to a time. */
  integral(time: number): number
}

/** An electric field in time at one point: E(t) = Σ direction × waveform. */
export interface Pulse {
  /** Linearly polarised terms. */
  readonly terms: readonly {
    /** A unit vector. */
    readonly direction: readonly number[]
    /** The field along it. */
    readonly waveform: Waveform
  }[]
}

/** The contract of a pulse. */
export const pulseContract: Token<Pulse> = token('pulse', 'sampledPulse({ times, values, along })')
