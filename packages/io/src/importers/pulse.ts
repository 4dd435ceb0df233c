import { optionsOf, parseOptions, type Quantity, type Time, type UnitSystem, Units } from '@psilux/core'
import { maxNorm } from '@psilux/numerics'
import { ascending, type ColumnOptions, Columns, columnOptions, unitSystem } from './columns.ts'
import { refuseFile, type Source } from './source.ts'

/** The options of {@link readPulse}. */
export interface ReadPulseOptions extends ColumnOptions<'time' | 'field'> {
  /** The unit of the times, unless their heading gives it. */
  readonly timeUnit?: string
  /** The unit of the field, unless its heading gives it. */
  readonly fieldUnit?: string
  /** Scales the field to this peak, so that it may be in arbitrary units. */
  readonly amplitude?: Quantity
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
  ...columnOptions(kit, ['time', 'field']),
  timeUnit: kit.z.string().optional(),
  fieldUnit: kit.z.string().optional(),
  amplitude: kit.quantity('electric field', 'positive').optional(),
  start: kit.quantity('time').optional(),
  units: unitSystem(kit).default('SI'),
}))

/** Reads columns of time and field. */
export function parsePulse(source: Source, given?: ReadPulseOptions): PulseSamples {
  const options = parseOptions(schemas, given, systemOf(source.name, given))
  const { amplitude, fieldUnit, units } = options
  if (amplitude && fieldUnit)
    refuseFile(source.name, undefined, 'both "amplitude" and "fieldUnit" set its strength.', 'Give only one of them.')
  const file = new Columns(source, options)
  const columns = file.read(
    [
      { name: 'time', called: /^(t|time|delay)$/i, dimensions: ['time'], option: ['timeUnit', options.timeUnit] },
      {
        name: 'field',
        called: /^(e|e\(t\)|(e-?|electric[ _])?field)$/i,
        dimensions: amplitude ? [] : ['electric field'],
        option: ['fieldUnit', fieldUnit],
      },
    ],
    units,
  )
  const [times, values] = ascending(
    file.table,
    'time',
    columns.map((column) => column.values),
  )
  const peak = maxNorm(values)
  if (amplitude && peak === 0) file.table.refuse(undefined, 'the field is zero throughout.', 'Choose another column.')
  const delay = (options.start ?? Math.max(0, times[0])) - times[0]
  return {
    times: times.map((time) => time + delay),
    values: amplitude ? values.map((value) => (value / peak) * amplitude) : values,
    units,
  }
}
