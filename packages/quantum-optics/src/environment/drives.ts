/**
 * Incident light acts through the classical field that it makes without the emitters, as H = (ħ/2)(Ωσ† + Ω*σ) with
 * Ω = −2d*·E⁺/ħ. That holds with quantised modes too, which then carry only the light that the emitters add.
 */
import { type ComplexNumber, type Pulse, refuse, suggest, type Waveform } from '@psilux/core'
import { complex, maxNorm } from '@psilux/numerics'
import { Dense } from './dense.ts'
import { type Envelope, envelopesOf } from './envelopes.ts'
import { type GreenTensor, type Lighting, widened } from './green-tensor.ts'

/** The band of an envelope that names none, in radians over its length, and over the band of one that does. */
const [UNKNOWN_BAND, BAND_MARGIN] = [2000, 4]

/** Light round one frequency, which without an envelope never ends. */
interface Narrowband {
  readonly amplitude?: number
  readonly rabi?: number
  readonly angularFrequency: number
  readonly envelope?: Pulse
}

/** How one drive is used: a factor on its own pulse, another pulse, or light round one frequency. */
export type DriveSetting = number | Pulse | Narrowband

/** The fields of one drive. */
export interface Driving {
  readonly name: string
  readonly isContinuous: boolean
  /** Ω of each transition. */
  readonly rabi: readonly Envelope[]
  /** E⁺ at each detector. */
  readonly incident: Readonly<Record<string, Envelope>>
}

function lightingOf({ lightings }: GreenTensor, name: string): Lighting {
  return lightings.get(name) ?? refuse(`No drive "${name}" was measured.`, suggest(String(name), [...lightings.keys()]))
}

/** The same, for a drive that was measured for all pulses. */
export function transferOf(tensor: GreenTensor, name: string): Lighting {
  const lighting = lightingOf(tensor, name)
  if (lighting.isTransfer) return lighting
  return refuse(
    `The drive "${name}" was measured with its own pulse, and is known for no other.`,
    'Measure it as { source: (pulse) => … }.',
  )
}

/** Ω of each transition and then E at each detector, as transforms or per unit of the source. */
export function fieldsOf(tensor: GreenTensor, lighting: Lighting, dipoles: Dense, omega: number): ComplexNumber[] {
  const { dipoles: along, detector } = lighting.fields(omega)
  const rabi = dipoles
    .adjoint()
    .times(Dense.of(along.length, 1, (n) => along[n]))
    .scaled(-2 / tensor.units.hbar)
  return [...Array.from(rabi.re, (_, t) => rabi.at(t, 0)), ...Object.keys(tensor.plan.detectors).map(detector)]
}

function requireInBand({ plan: { band }, units }: GreenTensor, [low, high]: readonly number[], what: string): void {
  if (low >= band[0] && high <= band[1]) return
  const range = (ends: readonly number[]): string =>
    [...new Set(ends)].map((end) => units.format(end, 'angular frequency')).join(' to ')
  refuse(
    `${what} lies at ${range([low, high])}, and the tensor was measured from ${range(band)}.`,
    'Measure it with a wider "band".',
  )
}

/** The test pulse reaches a little beyond the band. */
function usableBand({
  plan: {
    band: [low, high],
  },
}: GreenTensor): number[] {
  return [Math.max(low - (high - low) / 4, low / 2), high + (high - low) / 4]
}

function shapeOf({ terms }: Pulse, what: string): Waveform {
  if (terms.length > 1 || terms[0].direction)
    refuse(
      `${what} has a polarisation, but that was fixed when the drive was measured.`,
      'Leave "along" out of the pulse.',
    )
  const [{ waveform }] = terms
  if (!Number.isFinite(waveform.end - waveform.start))
    refuse(`${what} never ends.`, 'For continuous light give { amplitude, detuning } in place of a pulse.')
  return waveform
}

function envelopesFor(tensor: GreenTensor, dipoles: Dense, name: string, setting: DriveSetting): Envelope[] {
  const what = `The drive "${name}"`
  if (typeof setting === 'number') {
    const lighting = lightingOf(tensor, name)
    if (lighting.isTransfer) refuse(`${what} has no pulse of its own.`, 'Give it a pulse, or { amplitude, detuning }.')
    const at = (omega: number): ComplexNumber[] =>
      fieldsOf(tensor, lighting, dipoles, omega).map((value) => complex.scaled(value, setting))
    return envelopesOf(
      { band: lighting.band, start: 0, end: lighting.end + tensor.crossing, at },
      dipoles.columns,
      what,
    )
  }
  const lighting = transferOf(tensor, name)
  const at = (omega: number): ComplexNumber[] => fieldsOf(tensor, lighting, dipoles, omega)
  if ('terms' in setting) {
    const pulse = shapeOf(setting, what)
    const { band: measured } = tensor.plan
    requireInBand(tensor, pulse.band ?? measured, what)
    const [[low, high], usable] = [widened(pulse.band ?? measured), usableBand(tensor)]
    const band = [Math.max(low, usable[0]), Math.min(high, usable[1])] as const
    return envelopesOf(
      { band, start: pulse.start - tensor.crossing, end: pulse.end + tensor.crossing, at, pulse },
      dipoles.columns,
      what,
    )
  }
  return narrowband(tensor, setting, at, dipoles.columns, what)
}

function narrowband(
  tensor: GreenTensor,
  { angularFrequency: carrier, amplitude: given, rabi = 0, envelope }: Narrowband,
  at: (omega: number) => ComplexNumber[],
  transitions: number,
  what: string,
): Envelope[] {
  const pulse = envelope && shapeOf(envelope, what)
  const reach = pulse?.band?.[1] ?? 0
  requireInBand(tensor, [carrier - reach, carrier + reach], what)
  const fields = at(carrier)
  const strongest = maxNorm(fields.slice(0, transitions).map(complex.modulus))
  if (rabi > 0 && strongest === 0)
    refuse(`${what} reaches no transition, so it has no Rabi frequency.`, 'Turn its polarisation.')
  const amplitude = given ?? (rabi > 0 ? (2 * rabi) / strongest : 0)
  if (!pulse)
    return fields.map((field) => {
      const value = complex.scaled(field, amplitude / 2)
      return {
        carrier,
        start: -Infinity,
        end: Infinity,
        duration: Infinity,
        peak: complex.modulus(value),
        at: () => value,
      }
    })
  const [low, high] = usableBand(tensor)
  const half = Math.min(BAND_MARGIN * reach || UNKNOWN_BAND / (pulse.end - pulse.start), carrier - low, high - carrier)
  const spectra = {
    band: [carrier - half, carrier + half] as const,
    start: pulse.start - tensor.crossing,
    end: pulse.end + tensor.crossing,
    at: (omega: number) => at(omega).map((value) => complex.scaled(value, amplitude)),
  }
  return envelopesOf({ ...spectra, pulse, isEnvelope: true }, transitions, what).map((one) => ({ ...one, carrier }))
}

export function drivingOf(tensor: GreenTensor, dipoles: Dense, name: string, setting: DriveSetting): Driving {
  const envelopes = envelopesFor(tensor, dipoles, name, setting)
  const detectors = Object.keys(tensor.plan.detectors)
  return {
    name,
    isContinuous: envelopes[0].end === Infinity,
    rabi: envelopes.slice(0, dipoles.columns),
    incident: Object.fromEntries(detectors.map((detector, n) => [detector, envelopes[dipoles.columns + n]])),
  }
}

/** An envelope's value in a frame that turns at another frequency than its carrier. */
export const inFrame = ({ at, carrier }: Envelope, frame: number, time: number): ComplexNumber =>
  complex.times(at(time), complex.polar(1, (frame - carrier) * time))
