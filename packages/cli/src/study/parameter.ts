import { parseOptions, refuse, suggest, Units } from '@psilux/core'

/** The bounds of a number, in the parameter's unit. */
export interface Limits {
  /** The least value allowed. */
  readonly min?: number
  /** The greatest value allowed. */
  readonly max?: number
  /** The value must be greater than this. */
  readonly above?: number
  /** The value must be less than this. */
  readonly below?: number
}

/** An input of a study, which `--set` can change. */
export interface Parameter<Value> {
  /** The function of {@link parameter} that made it. */
  readonly kind: 'quantity' | 'number' | 'integer' | 'numbers' | 'boolean' | 'choice' | 'text' | 'file'
  /** What it means. */
  readonly description: string
  /** Its value unless one is given. */
  readonly default: Value
  /** The unit of its value. */
  readonly unit?: string
  /** The values that it may take. */
  readonly choices?: readonly string[]
  /** Checks a value, or the text of one, and returns the value. */
  parse(given: unknown): Value
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i

const textOf = (given: unknown): string => String(given).trim().replace(/^−/, '-')

function toNumber(given: unknown): number {
  const value = NUMBER.test(textOf(given)) ? Number(textOf(given)) : Number.NaN
  if (Number.isFinite(value)) return value
  return refuse(`"${given}" is not a finite number.`, 'Write it like 0.25 or 1e-4, with no unit.', 'invalid-option', {
    value: given,
  })
}

function toInteger(given: unknown): number {
  const value = toNumber(given)
  return Number.isSafeInteger(value)
    ? value
    : refuse(`${given} is not a whole number.`, 'Write it like 12.', 'invalid-option', { value: given })
}

function toQuantity(given: unknown, unit: string): number {
  const units = new Units('eV-nm-fs')
  const size = units.value(`1 ${unit}`, unit)
  if (NUMBER.test(textOf(given))) return toNumber(given)
  // Rounded, so that "0.2 um" is exactly the 200 nm that a user could have written.
  return toNumber((units.value(textOf(given), unit) / size).toPrecision(15))
}

function limited(read: (given: unknown) => number, limits: Limits | undefined, unit?: string): typeof read {
  const { min, max, above, below } = parseOptions(
    ({ z }) => {
      const bound = z.number().optional()
      return { min: bound, max: bound, above: bound, below: bound }
    },
    limits,
    new Units('SI'),
  )
  const show = (value: number): string => (unit ? `${value} ${unit}` : String(value))
  return (given) => {
    const value = read(given)
    const broken = (words: string, limit: number): never =>
      refuse(`${show(value)} is out of range.`, `Give a value ${words} ${show(limit)}.`, 'invalid-option', {
        value,
        limit,
      })
    if (min !== undefined && value < min) broken('of at least', min)
    if (max !== undefined && value > max) broken('of at most', max)
    if (above !== undefined && value <= above) broken('above', above)
    if (below !== undefined && value >= below) broken('below', below)
    return value
  }
}

function oneOf<Choice extends string>(given: unknown, choices: readonly Choice[]): Choice {
  const choice = choices.find((known) => known === String(given))
  return (
    choice ?? refuse(`"${given}" is not a choice.`, suggest(String(given), choices), 'invalid-option', { value: given })
  )
}

const toText = (given: unknown): string =>
  typeof given === 'string'
    ? given
    : refuse(`${given} is not text.`, 'Pass a string.', 'invalid-option', { value: given })

function make<Value, Default extends Value | undefined>(
  kind: Parameter<Value>['kind'],
  fallback: Default,
  description: string,
  parse: (given: unknown) => Value,
): Parameter<Value | Extract<Default, undefined>> {
  return { kind, description, default: fallback as Value, parse }
}

/** The kinds of parameter. Each takes its default first; with `undefined` there, the parameter is optional. */
export const parameter = {
  /** A number in `unit`. It may be set with a bare number, or with any unit of that dimension. */
  quantity<Default extends number | undefined>(
    fallback: Default,
    unit: string,
    description: string,
    limits?: Limits,
  ): Parameter<number | Extract<Default, undefined>> {
    return {
      ...make(
        'quantity',
        fallback,
        description,
        limited((given) => toQuantity(given, unit), limits, unit),
      ),
      unit,
    }
  },
  /** A number without a unit. */
  number<Default extends number | undefined>(
    fallback: Default,
    description: string,
    limits?: Limits,
  ): Parameter<number | Extract<Default, undefined>> {
    return make('number', fallback, description, limited(toNumber, limits))
  },
  /** A whole number. */
  integer<Default extends number | undefined>(
    fallback: Default,
    description: string,
    limits?: Limits,
  ): Parameter<number | Extract<Default, undefined>> {
    return make('integer', fallback, description, limited(toInteger, limits))
  },
  /** One or more numbers, separated by commas. The limits hold for each. */
  numbers<Default extends readonly number[] | undefined>(
    fallback: Default,
    description: string,
    limits?: Limits,
  ): Parameter<readonly number[] | Extract<Default, undefined>> {
    const read = limited(toNumber, limits)
    return make('numbers', fallback, description, (given): readonly number[] => String(given).split(',').map(read))
  },
  /** `true` or `false`. */
  boolean<Default extends boolean | undefined>(
    fallback: Default,
    description: string,
  ): Parameter<boolean | Extract<Default, undefined>> {
    return make('boolean', fallback, description, (given) => oneOf(given, ['true', 'false']) === 'true')
  },
  /** One of some names. The first is the default. */
  choice<const Choice extends string>(choices: readonly [Choice, ...Choice[]], description: string): Parameter<Choice> {
    return { kind: 'choice', description, default: choices[0], choices, parse: (given) => oneOf(given, choices) }
  },
  /** Any text. */
  text<Default extends string | undefined>(
    fallback: Default,
    description: string,
  ): Parameter<string | Extract<Default, undefined>> {
    return make('text', fallback, description, toText)
  },
  /** The path of a file that exists, from the working directory. */
  file<Default extends string | undefined>(
    fallback: Default,
    description: string,
  ): Parameter<string | Extract<Default, undefined>> {
    return make('file', fallback, description, toText)
  },
}
