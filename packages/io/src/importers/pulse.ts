import { optionsOf, parseOptions, type Quantity, type Time, type UnitSystem, Units } from '@psilux/core'
import { interpolate, maxNorm } from '@psilux/numerics'
import { ascending, type ColumnOptions, Columns, columnOptions, type Role, unitSystem } from './columns.ts'
import { amplitudesIn, angularOf, INTENSITY, phaseRole, TURN, unwrapped } from './light.ts'
import { type NoiseOptions, noiseOptions } from './noise.ts'
import { quote, refuseFile, type Source } from './source.ts'
import { sizeOf, spelled } from './written-units.ts'

/** The options of {@link readPulse}. */
export interface ReadPulseOptions
  extends ColumnOptions<'time' | 'field' | 'intensity' | 'envelope' | 'phase'>,
    NoiseOptions {
  /** The unit of the times, unless their heading gives it. */
  readonly timeUnit?: string
  /** The unit of the field, unless its heading gives it. For a signal in volts, the field that 1 in its column stands for. */
  readonly fieldUnit?: string
  /** Scales the field to this peak, so that it may be in arbitrary units. */
  readonly amplitude?: Quantity
  /** The wavelength, frequency, wavenumber or photon energy of the light, for a file of its intensity or envelope: `'800 nm'`. */
  readonly carrier?: string
  /** `rad` or `deg` for the envelope's phase, unless its heading gives it. */
  readonly phaseUnit?: string
  /** 1 if the field is cos(ωt − φ) under the envelope, and −1 if it is cos(ωt + φ). Default: 1. */
  readonly phaseSign?: 1 | -1
  /** Moves the first sample to this time. Default: its own time, or 0 if that is negative, since a run starts at 0. */
  readonly start?: Time
  /** The unit system of the result, and of bare numbers among these options. Default: `SI`. */
  readonly units?: UnitSystem
}

/** A field in time, for `sampledPulse`, which converts it to the simulation's units. */
export interface PulseSamples {
  /** Increasing times. */
  readonly times: readonly number[]
  /** The electric field at each. */
  readonly values: readonly number[]
  /** The unit system that both are in. */
  readonly units: UnitSystem
}

/** The unit system that a reader's options name. A bare number among them would be in a system that nobody chose. */
export function systemOf(
  name: string,
  given: { units?: UnitSystem; amplitude?: unknown; start?: unknown; duration?: unknown } = {},
): Units {
  const bare = (['amplitude', 'start', 'duration'] as const).find(
    (option) => typeof given?.[option] === 'number' && given[option] !== 0,
  )
  if (bare && !given.units)
    refuseFile(name, undefined, `"${bare}" has no unit.`, 'Give it one, or name a system with "units".')
  return new Units(given?.units ?? 'SI')
}

const schemas = optionsOf((kit) => ({
  ...columnOptions(kit, ['time', 'field', 'intensity', 'envelope', 'phase']),
  ...noiseOptions(kit),
  carrier: kit.z.string().optional(),
  phaseUnit: kit.z.string().optional(),
  phaseSign: kit.z.literal([1, -1]).optional(),
  timeUnit: kit.z.string().optional(),
  fieldUnit: kit.z.string().optional(),
  amplitude: kit.quantity('electric field', 'positive').optional(),
  start: kit.quantity('time').optional(),
  units: unitSystem(kit).default('SI'),
}))

type Options = Omit<ReadPulseOptions, 'amplitude' | 'start'> & { readonly amplitude?: number }

/** Times and values, and the peak that `amplitude` sets. */
type Samples = readonly [times: number[], values: number[], peak: number]

/** Samples in the shortest period, between which straight lines are good to 3 parts in 10⁴. */
export const PER_PERIOD = 128
/** The most samples that are made of a pulse. */
export const MOST_SAMPLES: number = 2 ** 22

const ENVELOPE = /envelope|^\|e(\(t\))?\|$/i

const timeRole = ({ timeUnit }: Options): Role => ({
  name: 'time',
  called: /^(t|time|delay)$/i,
  dimensions: ['time'],
  option: ['timeUnit', timeUnit],
})

/** An oscilloscope's volts say nothing of the field's size. */
const fieldRole = ({ amplitude, fieldUnit }: Options): Role => ({
  name: 'field',
  called: /^(e|e\(t\)|(e-?|electric[ _])?field)$/i,
  dimensions: amplitude ? [] : ['electric field'],
  option: ['fieldUnit', fieldUnit],
  means: (unit) => (/^[kmuµμ]?V$/.test(unit) ? 'arbitrary' : unit),
  otherwise: 'Or give its peak as "amplitude".',
})

const isIntensityUnit = (unit: string = ''): boolean =>
  spelled(unit) !== 'a.u.' && sizeOf(spelled(unit), 'intensity') !== undefined

function fieldIn(file: Columns, options: Options, units: Units): Samples {
  const { table, headings = [] } = file
  const field = fieldRole(options)
  const sizes = headings.filter(
    ({ name, unit }) =>
      INTENSITY.called.test(name) || ENVELOPE.test(name) || isIntensityUnit(unit) || /^[kmuµμMGT]?W$/.test(unit ?? ''),
  )
  const chosen = (options.columns?.intensity ?? options.columns?.envelope) !== undefined
  const others = table.numeric.filter(
    (n) => !sizes.includes(headings[n]) && !phaseRole('').called.test(headings[n]?.name),
  )
  if (chosen || (sizes.length > 0 && others.length < 2 && options.columns?.field === undefined))
    table.refuse(
      sizes[0]?.line,
      `${sizes[0] ? quote(sizes[0].text) : 'the chosen column'} is an intensity or an envelope, which lacks the oscillation of the field.`,
      "Give the light's colour, as in carrier: '800 nm'. If it is the field itself, choose it as in columns: { field: 2 }.",
    )
  const unused = (['phaseUnit', 'phaseSign', 'background', 'floor'] as const).find(
    (name) => options[name] !== undefined,
  )
  if (unused)
    table.refuse(undefined, `"${unused}" is for an intensity or an envelope.`, 'Leave it out, or give "carrier".')
  const columns = file.read([timeRole(options), field], units.system).map(({ values }) => values)
  const [times, values] = ascending(table, 'time', columns)
  return [times, values, maxNorm(values)]
}

/** E = A(t) cos(ω(t − t₀) − φ(t)), with t₀ at the largest sample. A and φ are interpolated by cubics. */
function fieldUnder(file: Columns, carrier: string, options: Options, units: Units): Samples {
  const { table, headings = [] } = file
  const { amplitude, columns, phaseUnit, phaseSign } = options
  const omega = angularOf(table, 'carrier', carrier, units)
  const intensity: Role = {
    ...INTENSITY,
    dimensions: amplitude ? [] : ['intensity'],
    option: ['fieldUnit', options.fieldUnit],
    otherwise: 'Or give the peak field as "amplitude".',
  }
  const envelope: Role = {
    ...fieldRole(options),
    name: 'envelope',
    called: new RegExp(`${ENVELOPE.source}|amplitude`, 'i'),
  }
  const chosen = [intensity, envelope].filter(({ name }) => columns?.[name as 'intensity'] !== undefined)
  const isIntensity = file.names(intensity) || headings.some(({ unit }) => isIntensityUnit(unit))
  const kind = chosen[0] ?? (isIntensity ? intensity : file.names(envelope) ? envelope : undefined)
  if (!kind)
    return table.refuse(
      headings[0]?.line,
      'a carrier needs an intensity or an envelope, and no column is named so.',
      'Say which, as in columns: { intensity: 2 }, or leave "carrier" out.',
    )
  const phase = phaseRole(phaseUnit)
  const hasPhase = file.names(phase) || (phaseUnit ?? phaseSign) !== undefined
  const [time, size, angle] = file.read([timeRole(options), kind, ...(hasPhase ? [phase] : [])], units.system)
  const [times, values, phases] = ascending(table, 'time', [
    time.values,
    size.values,
    angle?.values ?? time.values.map(() => 0),
  ])
  // I = cε₀A²/2, as an average over a cycle in vacuum.
  const scale = kind === intensity ? Math.sqrt(2 / (units.c * units.epsilon0)) : 1
  const background = options.background && options.background * size.scale
  const sizes = amplitudesIn(table, size, values, kind, { ...options, background }).map((value) => value * scale)
  const axes = [{ name: 'x' as const, coordinates: Float64Array.from(times) }]
  const [sizeAt, phaseAt] = [sizes, unwrapped(phases)].map((all) =>
    interpolate({ axes, values: Float64Array.from(all) }),
  )
  const [first, span] = [times[0], times[times.length - 1] - times[0]]
  const steps = Math.max(times.length, Math.ceil((span * omega * PER_PERIOD) / TURN))
  if (steps > MOST_SAMPLES)
    table.refuse(
      undefined,
      `it lasts more than the limit of ${MOST_SAMPLES / PER_PERIOD} cycles of the carrier.`,
      'Check the carrier and the unit of time, or cut the file.',
    )
  const middle = times[sizes.indexOf(maxNorm(sizes))]
  const points = Array.from({ length: steps + 1 }, (_, n) => ({
    x: Math.min(first + (span * n) / steps, times[times.length - 1]),
    y: 0,
    z: 0,
  }))
  const heights = points.map((at) => Math.max(0, sizeAt(at)))
  const field = points.map((at, n) => heights[n] * Math.cos(omega * (at.x - middle) - (phaseSign ?? 1) * phaseAt(at)))
  return [points.map(({ x }) => x), field, maxNorm(heights)]
}

/** Reads columns of time and field, or of time and intensity or envelope. */
export function parsePulse(source: Source, given?: ReadPulseOptions): PulseSamples {
  const units = systemOf(source.name, given)
  const options = parseOptions(schemas, given, units)
  const { amplitude, fieldUnit, carrier } = options
  if (amplitude && fieldUnit)
    refuseFile(source.name, undefined, 'both "amplitude" and "fieldUnit" set its strength.', 'Give only one of them.')
  const file = new Columns(source, options)
  const [times, values, peak] =
    carrier === undefined ? fieldIn(file, options, units) : fieldUnder(file, carrier, options, units)
  if (amplitude && peak === 0) file.table.refuse(undefined, 'the field is zero throughout.', 'Choose another column.')
  const delay = (options.start ?? Math.max(0, times[0])) - times[0]
  return {
    times: times.map((time) => time + delay),
    values: amplitude ? values.map((value) => (value / peak) * amplitude) : values,
    units: units.system,
  }
}
