/**
 * An envelope f on a carrier: F = F₀ f(t) [u cos θ + ε v sin θ], with θ = ω(t − t₀) + chirp (t − t₀)²/2 + phase. F is
 * the field E, or the vector potential A with E = −dA/dt. Either way the other follows to round-off.
 */

import {
  type Direction,
  type Energy,
  type Length,
  type OptionKit,
  type Output,
  type Pulse,
  type Quantity,
  refuse,
  type Schema,
  type Units,
  type Waveform,
} from '@psilux/core'
import { dot } from '@psilux/numerics'
import { antiderivative } from './antiderivative.ts'

/**
 * What all pulses with an envelope take. Give the carrier in one of four ways, or in none for a bare envelope, and the
 * strength in one of three.
 */
export interface CarrierOptions {
  /** The carrier's wavelength in vacuum. */
  readonly wavelength?: Length
  /** The carrier's photon energy. */
  readonly energy?: Energy
  /** The carrier's frequency, in cycles per time. */
  readonly frequency?: Quantity
  /** The carrier's angular frequency. */
  readonly angularFrequency?: Quantity
  /** The peak field. Default: 1. */
  readonly amplitude?: Quantity
  /** The peak intensity in vacuum, averaged over a cycle. */
  readonly intensity?: Quantity
  /** The peak vector potential. It puts the envelope on the potential. */
  readonly vectorPotential?: Quantity
  /** What the envelope and the cosine describe. On the potential, the field has no net area. Default: `field`. */
  readonly envelopeOn?: 'field' | 'potential'
  /** The carrier–envelope phase: that of the cosine at the envelope's middle. Default: 0. */
  readonly phase?: Quantity
  /** The rate at which the angular frequency rises, such as `'0.01 rad/fs^2'`. Default: 0. */
  readonly chirp?: Quantity
  /** The polarisation, or the major axis of its ellipse. Default: none, which leaves it to whatever takes the pulse. */
  readonly along?: Direction
  /** The minor axis of the ellipse. */
  readonly across?: Direction
  /** The minor axis over the major; ±1 is circular. If positive, the field turns from `along` towards `across`. */
  readonly ellipticity?: number
}

type Checked = { envelopeOn: 'field' | 'potential'; along: number[]; across: number[] }
type CarrierShape = {
  [Name in keyof CarrierOptions]-?: ReturnType<
    Schema<Name extends keyof Checked ? Checked[Name] : number, CarrierOptions[Name]>['optional']
  >
}

/** {@link CarrierOptions} once checked. */
export type Carrier = Output<CarrierShape>

/** The schemas of {@link CarrierOptions}. */
export function carrierOptions(kit: OptionKit): CarrierShape {
  const { z, quantity } = kit
  return {
    wavelength: quantity('length', 'positive').optional(),
    energy: quantity('energy', 'positive').optional(),
    frequency: quantity('frequency', 'positive').optional(),
    angularFrequency: quantity('angular frequency', 'positive').optional(),
    amplitude: quantity('electric field').optional(),
    intensity: quantity('intensity', 'non-negative').optional(),
    vectorPotential: quantity('vector potential').optional(),
    envelopeOn: z.enum(['field', 'potential']).optional(),
    phase: quantity('angle').optional(),
    chirp: quantity('rad/s^2').optional(),
    along: kit.direction().optional(),
    across: kit.direction().optional(),
    ellipticity: z.number().min(-1).max(1).optional(),
  } as CarrierShape
}

/** A shape in time whose peak is 1. */
export interface Envelope {
  /** Increasing times, from its start to its end, between which it is smooth. */
  readonly breaks: readonly number[]
  /** Whether it stays at 1 after the last of them. */
  readonly endless?: boolean
  /** The time from which the carrier's phase is counted. */
  readonly origin: number
  /** How far to either side of the carrier's angular frequency its power reaches, under a chirp. */
  spread(chirp: number): number
  value(time: number): number
  slope(time: number): number
}

/** Throws if more than one of these options is given. */
export function atMostOne<Options>(options: Options, ...names: (keyof Options & string)[]): void {
  const given = names.filter((name) => options[name] !== undefined)
  if (given.length > 1) refuse(`The pulse has both "${given[0]}" and "${given[1]}".`, 'Give only one of them.')
}

/** The carrier's angular frequency: 0 if there is none, which is refused if something `needs` it. */
export function angularFrequencyOf(carrier: Carrier, { c, hbar }: Units, needs?: string): number {
  atMostOne(carrier, 'wavelength', 'energy', 'frequency', 'angularFrequency')
  const { wavelength, energy, frequency, angularFrequency } = carrier
  if (wavelength) return (2 * Math.PI * c) / wavelength
  if (energy) return energy / hbar
  if (frequency) return 2 * Math.PI * frequency
  if (angularFrequency || !needs) return angularFrequency ?? 0
  return refuse(`${needs} needs a carrier.`, 'Give the pulse a wavelength, energy, frequency or angularFrequency.')
}

function peakOf(carrier: Carrier, units: Units, onPotential: boolean): number {
  atMostOne(carrier, 'amplitude', 'intensity', 'vectorPotential')
  const { amplitude = 1, intensity, vectorPotential, ellipticity = 0 } = carrier
  if (vectorPotential !== undefined) {
    if (onPotential) return vectorPotential
    refuse('"vectorPotential" puts the envelope on the potential.', 'Leave "envelopeOn" out, or give an amplitude.')
  }
  const field =
    intensity === undefined
      ? amplitude
      : Math.sqrt((2 * intensity) / (units.c * units.epsilon0 * (1 + ellipticity ** 2)))
  return onPotential ? field / angularFrequencyOf(carrier, units, 'Finding the potential from the field') : field
}

function waveformOf(
  envelope: Envelope,
  [peak, omega, chirp, phase]: readonly number[],
  onPotential: boolean,
): Waveform {
  const { breaks, origin, endless } = envelope
  const [start, last] = [breaks[0], breaks[breaks.length - 1]]
  const end = endless ? Number.POSITIVE_INFINITY : last
  const spread = envelope.spread(chirp)
  const span = { start, end, band: [Math.max(0, omega - spread), omega + spread] as const }
  const angle = (time: number): number => (omega + (chirp * (time - origin)) / 2) * (time - origin) + phase
  const shape = (time: number): number =>
    time < start || time > end ? 0 : peak * envelope.value(time) * Math.cos(angle(time))
  if (onPotential) {
    const value = (time: number): number => {
      if (time < start || time > end) return 0
      const turning = (omega + chirp * (time - origin)) * Math.sin(angle(time))
      return peak * (envelope.value(time) * turning - envelope.slope(time) * Math.cos(angle(time)))
    }
    return { ...span, value, integral: (time) => -shape(time) }
  }
  const area = antiderivative(shape, breaks, 8 / (omega + spread))
  const steady = (time: number): number =>
    omega === 0 ? peak * (time - last) : (peak * (Math.sin(angle(time)) - Math.sin(angle(last)))) / omega
  return { ...span, value: shape, integral: (time) => area(time) + (endless && time > last ? steady(time) : 0) }
}

/** The pulse that an envelope makes with a carrier. */
export function modulate(envelope: Envelope, carrier: Carrier, units: Units): Pulse {
  const { along, across, ellipticity, phase = 0, chirp = 0, envelopeOn, vectorPotential } = carrier
  const needing = (['intensity', 'phase', 'ellipticity'] as const).find((name) => carrier[name])
  const omega = angularFrequencyOf(carrier, units, needing && `Option "${needing}"`)
  const onPotential = envelopeOn ? envelopeOn === 'potential' : vectorPotential !== undefined
  const peak = peakOf(carrier, units, onPotential)
  const major = { direction: along, waveform: waveformOf(envelope, [peak, omega, chirp, phase], onPotential) }
  if (ellipticity === undefined && across === undefined) return { terms: [major] }
  if (ellipticity === undefined || !along || !across) {
    refuse('An elliptical polarisation is incomplete.', 'Give all of "along", "across" and "ellipticity".')
  }
  if (Math.abs(dot(along, across)) > 1e-9) {
    refuse('The axes of the ellipse are not at right angles.', 'Make "across" perpendicular to "along".')
  }
  if (ellipticity === 0) return { terms: [major] }
  const minor = waveformOf(envelope, [peak * ellipticity, omega, chirp, phase - Math.PI / 2], onPotential)
  return { terms: [major, { direction: across, waveform: minor }] }
}
