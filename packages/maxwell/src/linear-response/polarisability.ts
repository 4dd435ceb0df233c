import type { ComplexNumber } from '@psilux/core'
import type { Pole } from '../media/pole-sum.ts'

/** How the dipole of some matter answers a weak field, both along one direction. */
export interface Polarisability {
  /** α(ω + iη), for fields that go as exp(−iωt). */
  at(omega: number): ComplexNumber
  /** α as a sum of lossless poles, where it is one of few. */
  readonly lines?: readonly Pole[]
  /** Whether the field also moves charge at right angles to itself. */
  readonly isAskew: boolean
}

/** Angular frequencies, and the height η above the real axis at which a response is taken. */
export interface Sampling {
  readonly omegas: readonly number[]
  readonly eta: number
}

/** A way to find the polarisability of matter. Directions are unit vectors. */
export interface Spectrometer {
  readonly method: 'levels' | 'kick'
  /** The angular frequency round which the matter responds most. */
  typicalFrequency(along: readonly number[]): number
  measure(along: readonly number[], sampling: Sampling): Polarisability
}

/** A smaller share of a response, at right angles to the field, is taken for noise. */
export const LEAST_ASKEW = 1e-3

/** The pole that has at ω the value which another has at ω + iη. */
export const broadened = <Shape extends Omit<Pole, 'weight'>>(pole: Shape, eta: number): Shape => ({
  ...pole,
  resonance: Math.sqrt(pole.resonance ** 2 + eta * (eta + pole.damping)),
  damping: pole.damping + 2 * eta,
})
