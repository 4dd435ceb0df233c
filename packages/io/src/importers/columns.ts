/** Matches the columns of a table with what a reader needs, and finds their units. A unit is never guessed. */
import { type Dimension, type OptionKit, type Schema, type UnitSystem, Units } from '@psilux/core'
import { type Heading, headingsOf } from './headings.ts'
import { instrumentOf } from './instruments.ts'
import type { DecimalMark } from './numbers.ts'
import { quote, type Source } from './source.ts'
import { Table } from './table.ts'
import { quantityOf, sizeOf, spelled } from './written-units.ts'

/** What all readers of CSV and column text take. */
export interface ColumnOptions<Name extends string> {
  /** Which column holds what, by its heading or its number from 1. Needed where the headings do not settle it. */
  readonly columns?: Readonly<Partial<Record<Name, string | number>>>
  /** The decimal mark. Needed only where the numbers do not settle it, as 1,234 does not. */
  readonly decimal?: '.' | ','
}

/** A column that a reader needs. */
export interface Role {
  readonly name: string
  /** What its heading may be called. */
  readonly called: RegExp
  /** The dimensions that its unit may have; none where only its shape counts. */
  readonly dimensions: readonly Dimension[]
  /** What a unit stands for in this column, if not for itself. */
  readonly means?: (unit: string) => string
  /** Another way than a unit to settle its size, for a message. */
  readonly otherwise?: string
  /** The option that gives its unit, and that option's value. */
  readonly option?: readonly [name: string, unit: string | undefined]
}

/** A column in the numbers of a unit system. */
export interface Column {
  readonly values: number[]
  /** What 1 in the file is in that system. */
  readonly scale: number
  readonly dimension?: Dimension
  readonly heading?: Heading
}

type Choice = string | number | undefined

/** The schemas of {@link ColumnOptions}. */
export function columnOptions(
  { z, object }: OptionKit,
  names: readonly string[],
): { columns: Schema<Record<string, Choice> | undefined>; decimal: Schema<DecimalMark | undefined> } {
  const choice = z.union([z.string(), z.number().int().min(1)]).optional()
  return {
    columns: object(Object.fromEntries(names.map((name) => [name, choice]))).optional(),
    decimal: z.enum(['.', ',']).optional(),
  }
}

/** The schema of the option that names a unit system. */
export const unitSystem = ({ z }: OptionKit): Schema<UnitSystem> =>
  z.enum(['atomic', 'SI', 'eV-nm-fs', 'c=1', 'GHz-ns'])

/** A factor in a heading that is not part of its unit. */
const FACTOR = /(^|[\s(*×x/])(1e|10\^)[+-]?\d|([/*×]|\s(x|in)\s)\s*\d[\d.]*$/i

function unitOf(written: string | undefined, role?: Role): string | undefined {
  const unit = written && spelled(written)
  return unit && (role?.means?.(unit) ?? unit)
}

/** A table with its headings. */
export class Columns {
  readonly table: Table
  readonly headings: readonly Heading[] | undefined
  /** The kind of instrument that wrote the file, if its layout shows that. */
  readonly instrument: 'oscilloscope' | 'spectrometer' | undefined

  constructor(
    source: Source,
    private readonly options: ColumnOptions<string>,
  ) {
    this.table = new Table(source)
    const [own, known] = [headingsOf(this.table), instrumentOf(this.table, options.decimal)]
    this.instrument = known?.kind
    // Where the layout of an instrument leaves a unit open, a heading may give it.
    this.headings = known?.headings.map((heading, n) => ({ ...heading, unit: heading.unit ?? own?.[n].unit })) ?? own
  }

  /** Whether the options or the headings name a column for a role. */
  names({ name, called }: Role): boolean {
    return this.options.columns?.[name] !== undefined || !!this.headings?.some((heading) => called.test(heading.name))
  }

  /** A column for each role. In `c=1`, the numbers are taken as they stand. */
  read(roles: readonly Role[], system: UnitSystem): Column[] {
    const places = this.place(roles)
    const headings = places.map((place) => this.headings?.[place])
    const units = roles.map((role, n) => this.unitFor(role, headings[n], headings, new Units(system)))
    const wanted = [...places, ...headings.flatMap((heading) => heading?.dark ?? [])]
    const all = this.table.numbers(wanted, this.options.decimal)
    return all.slice(0, places.length).map((numbers, n) => {
      const [size, dimension] = units[n]
      const [dark, [start, increment]] = [all[wanted.indexOf(headings[n]?.dark ?? -1)], headings[n]?.ramp ?? [0, 1]]
      const values = numbers.map((number, row) => (start + (number - (dark?.[row] ?? 0)) * increment) * size)
      const huge = values.findIndex((value) => !(Math.abs(value) < 1e150))
      if (huge >= 0) this.table.refuse(this.table.lines[huge], `${numbers[huge]} is too large.`, 'Correct the row.')
      return { values, scale: size, dimension, heading: headings[n] }
    })
  }

  private chosen(role: string, choice: string | number): number {
    const { table, headings = [] } = this
    const isIt = ({ text, name }: Heading): boolean =>
      [text, name].some((own) => own.toLowerCase() === String(choice).toLowerCase())
    const found = typeof choice === 'number' ? [choice - 1] : headings.flatMap((one, n) => (isIt(one) ? n : []))
    if (found.length === 1 && found[0] < table.width) return found[0]
    const problem = `${found.length > 1 ? 'several columns are' : 'no column is'} ${JSON.stringify(choice)}.`
    return table.refuse(headings[0]?.line, problem, `For "${role}", choose among ${this.listed()}.`)
  }

  private listed(): string {
    const { numeric } = this.table
    const shown = numeric.slice(0, 12).map((n) => `${n + 1}${this.headings ? ` ${quote(this.headings[n].text)}` : ''}`)
    return `the columns ${shown.join(', ')}${numeric.length > 12 ? ', …' : ''}`
  }

  /** By the user's choice, by name, by unit, and then by order if no column is left over. */
  private place(roles: readonly Role[]): number[] {
    const { table, headings, options } = this
    const unused = Object.entries(options.columns ?? {}).find(
      ([name, choice]) => choice !== undefined && !roles.some((role) => role.name === name),
    )
    if (unused) table.refuse(undefined, `no column is needed for "${unused[0]}".`, 'Leave it out of "columns".')
    const places = roles.map(({ name }) => {
      const choice = options.columns?.[name]
      return choice === undefined ? undefined : this.chosen(name, choice)
    })
    const { numeric } = table
    const free = (): number[] => numeric.filter((column) => !places.includes(column))
    const fits = (role: Role, heading: Heading): boolean =>
      role.dimensions.some((dimension) => sizeOf(unitOf(heading.unit, role) ?? '', dimension) !== undefined)
    const isCalled = ({ called }: Role, { name }: Heading): boolean => called.test(name)
    for (const test of headings ? [isCalled, fits] : []) {
      roles.forEach((role, n) => {
        const found = free().filter((column) => test(role, (headings as Heading[])[column]))
        const isRivalled = roles.some(
          (other, m) =>
            m !== n && places[m] === undefined && found.length === 1 && test(other, (headings as Heading[])[found[0]]),
        )
        if (found.length === 1 && !isRivalled) places[n] ??= found[0]
      })
    }
    const [rest, open] = [free(), roles.filter((_, n) => places[n] === undefined).map(({ name }) => name)]
    const line = headings?.[0].line ?? table.lines[0]
    if (open.length > rest.length) {
      const problem = `it has ${numeric.length} columns of numbers, and needs ${roles.map(({ name }) => name).join(', ')}.`
      table.refuse(line, problem, 'Add what is missing.')
    }
    if (open.length > 0 && open.length < rest.length) {
      const example = open.map((name, n) => `${name}: ${rest[n] + 1}`).join(', ')
      const problem = `it is not clear which of ${this.listed()} to take for ${open.join(' and ')}.`
      table.refuse(line, problem, `Say so, as in columns: { ${example} }.`)
    }
    const all = places.map((place) => place ?? (rest.shift() as number))
    if (new Set(all).size < all.length) table.refuse(line, 'one column is chosen twice.', 'Choose one for each.')
    return all
  }

  private unitFor(
    role: Role,
    heading: Heading | undefined,
    all: readonly (Heading | undefined)[],
    units: Units,
  ): [size: number, dimension?: Dimension] {
    const { name, dimensions, otherwise, option: [option, given] = ['', undefined] } = role
    if (dimensions.length === 0) return [1]
    const refuseHeading = (problem: string, remedy: string): never =>
      this.table.refuse(heading?.line ?? this.table.lines[0], problem, remedy)
    const stated = unitOf(heading?.unit, role)
    const written = stated === 'arbitrary' ? undefined : stated
    const example = new Units('eV-nm-fs').symbol(dimensions[0])
    const ask = `Give it, as in ${option}: '${example}', or in a heading such as "${name} (${example})".${otherwise ? ` ${otherwise}` : ''}`
    const unit = given === undefined ? written : unitOf(given, role)
    if (unit === undefined) {
      if (units.system === 'c=1' && dimensions.length === 1 && dimensions[0] !== 'angle') return [1, dimensions[0]]
      return refuseHeading(`the unit of ${heading ? quote(heading.text) : `the ${name} column`} is not known.`, ask)
    }
    const isAtomic = all.every((other) => /^(a\.u\.|bohr|hartree|Ha)$/.test(unitOf(other?.unit) ?? ''))
    if (given === undefined && unit === 'a.u.' && !isAtomic && !/^(time|x|y|z)$/.test(name))
      refuseHeading(
        `"a.u." in ${quote(heading?.text ?? '')} may be atomic or arbitrary units.`,
        `If atomic, add ${option}: 'a.u.'.`,
      )
    const fitting = dimensions.filter((dimension) => sizeOf(unit, dimension) !== undefined)
    if (fitting.length === 0)
      refuseHeading(
        `${quote(unit)} is not a unit of ${dimensions.join(' or ')}.`,
        given ? `Correct ${option}.` : 'Correct the heading, or choose another column.',
      )
    if (fitting.length > 1) refuseHeading(`${quote(unit)} may be a unit of ${fitting.join(' or ')}.`, ask)
    const [dimension] = fitting
    if (
      written &&
      written !== 'a.u.' &&
      !(Math.abs((sizeOf(written, dimension) ?? 0) / (sizeOf(unit, dimension) as number) - 1) < 1e-9)
    )
      refuseHeading(
        `the heading ${quote(heading?.text ?? '')} has the unit ${heading?.unit}, but ${option} is ${given}.`,
        'Correct one of them.',
      )
    if (FACTOR.test(heading?.name ?? ''))
      refuseHeading(
        `the factor in ${quote(heading?.text ?? '')} may multiply or divide.`,
        `Move it into the unit, as in "${name} (1e3 ${example})".`,
      )
    return [units.value(quantityOf(unit), dimension), dimension]
  }
}

/** The rows in the order in which a column rises. It may fall, and repeat a whole row, but not turn round. With `hasSteps`, two rows in a row may share its value. */
export function ascending(
  table: Table,
  name: string,
  columns: readonly (readonly number[])[],
  hasSteps: boolean = false,
): number[][] {
  const [key] = columns
  const direction = Math.sign(key[key.length - 1] - key[0]) || 1
  const rows = [0]
  for (let row = 1; row < key.length; row++) {
    if (columns.every((column) => column[row] === column[row - 1])) continue
    const step = direction * (key[row] - key[row - 1])
    const before = `line ${table.lines[row - 1]}`
    if (step === 0 && !(hasSteps && key[row] !== key[rows.at(-2) ?? -1]))
      table.refuse(
        table.lines[row],
        `the ${name} is that of ${before}, with another value.`,
        'Delete one of them, or save more digits.',
      )
    if (step < 0)
      table.refuse(
        table.lines[row],
        `the ${name} turns round after ${before}.`,
        'Sort the rows, and keep one scan in a file.',
      )
    rows.push(row)
  }
  if (key[0] === key[key.length - 1]) table.refuse(table.lines[0], 'there is only one sample.', 'Give two or more.')
  if (direction < 0) rows.reverse()
  return columns.map((column) => rows.map((row) => column[row]))
}
