/**
 * A field in time from its measured spectrum: E(t) = Re ∫ a(ω) exp(iφ(ω) − iωt) dω, so that the group delay is dφ/dω.
 * Amplitude and phase are interpolated by cubics, to fourth order in their spacing.
 */

import { type Dimension, optionsOf, parseOptions, type Quantity, type Time, type UnitSystem } from '@psilux/core'
import { interpolate } from '@psilux/numerics'
import FFT from 'fft.js'
import { ascending, type ColumnOptions, Columns, columnOptions, type Role, unitSystem } from './columns.ts'
import { ANGULAR, amplitudesIn, angularOf, INTENSITY, phaseRole, TURN, unwrapped } from './light.ts'
import { largest, type NoiseOptions, noiseOptions } from './noise.ts'
import { MOST_SAMPLES, PER_PERIOD, type PulseSamples, systemOf } from './pulse.ts'
import type { Source } from './source.ts'

/** The options of {@link readPulseSpectrum}. */
export interface ReadPulseSpectrumOptions
  extends ColumnOptions<'axis' | 'intensity' | 'amplitude' | 'phase'>,
    NoiseOptions {
  /** The peak of the field's envelope. A spectrum gives only the shape. */
  readonly amplitude: Quantity
  /** The unit of the wavelengths, frequencies, wavenumbers or photon energies, unless their heading gives it. */
  readonly axisUnit?: string
  /** `rad` or `deg`, unless the heading gives it. */
  readonly phaseUnit?: string
  /** For a spectrum without a phase: makes the shortest pulse that it allows. */
  readonly flatPhase?: boolean
  /** 1 if the group delay is dφ/dω, and −1 if it is −dφ/dω. Default: 1. */
  readonly phaseSign?: 1 | -1
  /** What the intensity is a density in. Default: `wavelength` against wavelengths, as from a spectrometer, else `frequency`. */
  readonly per?: 'wavelength' | 'frequency'
  /** Keeps only the light between two wavelengths, frequencies, wavenumbers or photon energies: `['700 nm', '900 nm']`. */
  readonly band?: readonly [string, string]
  /** Keeps this much time round the peak. Default: all in which the envelope is above 10⁻⁴ of its peak. */
  readonly duration?: Time
  /** The time of the first sample. Default: 0. */
  readonly start?: Time
  /** The unit system of the result, and of bare numbers among these options. Default: `SI`. */
  readonly units?: UnitSystem
}

const FAINT = 1e-4

/** The complex field at even times, with its mean group delay in the middle. */
function synthesise(
  omegas: number[],
  amplitudes: number[],
  phases: number[],
): { interval: number; field: Float64Array } {
  const gaps = omegas.slice(1).map((omega, n) => omega - omegas[n])
  let [weights, delay] = [0, 0]
  gaps.forEach((gap, n) => {
    const weight = (amplitudes[n] + amplitudes[n + 1]) ** 2
    weights += weight * gap
    delay += weight * (phases[n + 1] - phases[n])
  })
  const peak = largest(amplitudes)
  const highest = omegas[Math.min(amplitudes.findLastIndex((amplitude) => amplitude > FAINT * peak) + 1, gaps.length)]
  const interval = TURN / highest / PER_PERIOD
  const span = (2 * TURN) / gaps.toSorted((a, b) => a - b)[gaps.length >> 1]
  const size = Math.min(2 ** Math.ceil(Math.log2(Math.max(span / interval, 8 * PER_PERIOD))), MOST_SAMPLES)
  const axes = [{ name: 'x' as const, coordinates: Float64Array.from(omegas) }]
  const [amplitude, phase] = [amplitudes, phases].map((values) =>
    interpolate({ axes, values: Float64Array.from(values) }),
  )
  const [spectrum, field] = [new Float64Array(2 * size), new Float64Array(2 * size)]
  for (let k = 1; k < (2 * size) / PER_PERIOD; k++) {
    const at = { x: (TURN * k) / (size * interval), y: 0, z: 0 }
    const angle = phase(at) - (at.x * delay) / weights + Math.PI * k
    spectrum.set(
      [Math.cos(angle), Math.sin(angle)].map((part) => (part * amplitude(at)) / peak),
      2 * k,
    )
  }
  new FFT(size).transform(field, spectrum)
  return { interval, field }
}

const schemas = optionsOf((kit) => ({
  ...columnOptions(kit, ['axis', 'intensity', 'amplitude', 'phase']),
  ...noiseOptions(kit),
  band: kit.z.tuple([kit.z.string(), kit.z.string()]).optional(),
  amplitude: kit.quantity('electric field', 'positive'),
  axisUnit: kit.z.string().optional(),
  phaseUnit: kit.z.string().optional(),
  flatPhase: kit.z.boolean().optional(),
  phaseSign: kit.z.literal([1, -1]).optional(),
  per: kit.z.enum(['wavelength', 'frequency']).optional(),
  duration: kit.quantity('time', 'positive').optional(),
  start: kit.quantity('time').default(0),
  units: unitSystem(kit).optional(),
}))

/** Reads columns of wavelength or frequency, of intensity or amplitude, and of phase. */
export function parsePulseSpectrum(source: Source, given: ReadPulseSpectrumOptions): PulseSamples {
  const units = systemOf(source.name, given)
  const options = parseOptions(schemas, given, units)
  const file = new Columns(source, options)
  const { table } = file
  const axis: Role = {
    name: 'axis',
    called: /^(axis|wave ?(length|number)s?|lambda|λ|(angular[ _])?freq(uency)?|omega|ω|(photon[ _])?energy)$/i,
    dimensions: Object.keys(ANGULAR),
    option: ['axisUnit', options.axisUnit],
  }
  const kinds: Role[] = [INTENSITY, { name: 'amplitude', called: /amplitude|^(amp|\|e\|)$/i, dimensions: [] }]
  const phase = phaseRole(options.phaseUnit)
  const chosen = kinds.filter(({ name }) => options.columns?.[name] !== undefined)
  const named = chosen.length > 0 ? chosen : kinds.filter((kind) => file.names(kind))
  if (named.length !== 1)
    table.refuse(
      file.headings?.[0].line ?? table.lines[0],
      'it is not clear whether to take an intensity or an amplitude.',
      'Say which, as in columns: { intensity: 2 }.',
    )
  const hasPhase = !options.flatPhase
  if (hasPhase && (table.numeric.length < 3 || (file.instrument === 'spectrometer' && !file.names(phase))))
    table.refuse(table.lines[0], 'it has no column for the phase.', 'Add one, or set flatPhase: true.')
  if (!hasPhase && (options.phaseUnit ?? options.phaseSign))
    table.refuse(undefined, 'a flat phase has no unit and no sign.', 'Leave them out.')
  const [along, strength, angle] = file.read([axis, named[0], ...(hasPhase ? [phase] : [])], units.system)
  const isWavelength = along.dimension === 'length'
  const wrong = along.values.findIndex((value) => value < 0 || (isWavelength && value < 1e-100))
  if (wrong >= 0) table.refuse(table.lines[wrong], 'a wavelength or frequency must be positive.', 'Delete the row.')
  const colours = along.values.map((value) => ANGULAR[along.dimension as Dimension](value, units))
  const [lowest, highest] = options.band?.map((end) => angularOf(table, 'band', end, units)).sort((a, b) => a - b) ?? [
    0,
    Infinity,
  ]
  const [omegas, values, phases] = ascending(table, isWavelength ? 'wavelength' : 'frequency', [
    colours,
    strength.values,
    angle?.values ?? colours.map(() => 0),
  ])
  const strengths = amplitudesIn(table, strength, values, named[0], options).map((size, n) =>
    omegas[n] >= lowest && omegas[n] <= highest ? size : 0,
  )
  const most = largest(strengths)
  if (most === 0) table.refuse(undefined, 'it has no light in the band.', 'Widen "band", or leave it out.')
  // |dλ/dω| ∝ 1/ω².
  const perWavelength = options.per ? options.per === 'wavelength' : isWavelength
  const amplitudes = strengths.map((value, n) => value / most / (perWavelength ? omegas[n] / omegas[0] : 1))
  const { interval, field } = synthesise(
    omegas,
    amplitudes,
    unwrapped(phases).map((value) => (options.phaseSign ?? 1) * value),
  )
  const envelope = new Float64Array(field.length / 2).map((_, n) =>
    Math.sqrt(field[2 * n] ** 2 + field[2 * n + 1] ** 2),
  )
  const [peak, { length }] = [largest(envelope), envelope]
  // Samples Δω apart hold a time of 2π/Δω, which is at most half of what was computed.
  if (
    !(
      peak > 0 &&
      Math.max(largest(envelope.subarray(0, length / 8)), largest(envelope.subarray((7 * length) / 8))) < 0.1 * peak
    )
  )
    table.refuse(
      undefined,
      'the pulse is longer than its samples can describe.',
      'Sample the spectrum more finely, and check the phase and its unit.',
    )
  const reach = options.duration && Math.ceil(options.duration / interval / 2)
  const first = reach
    ? Math.max(0, envelope.indexOf(peak) - reach)
    : envelope.findIndex((value) => value > FAINT * peak)
  const last = reach
    ? Math.min(length - 1, envelope.indexOf(peak) + reach)
    : envelope.findLastIndex((value) => value > FAINT * peak)
  const kept = { length: last - first + 1 }
  return {
    times: Array.from(kept, (_, n) => options.start + n * interval),
    values: Array.from(kept, (_, n) => (options.amplitude * field[2 * (first + n)]) / peak),
    units: units.system,
  }
}
