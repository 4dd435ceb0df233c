/** The names and units above the columns of a table. */
import { isNumeric } from './numbers.ts'
import { cellsOf, type Line, type Table } from './table.ts'
import { isUnit } from './written-units.ts'

/** Headings are sought in this many lines above the numbers. */
const REACH = 100
const LONGEST = 200

/** What stands above a column. */
export interface Heading {
  readonly line: number
  readonly text: string
  /** The text without the unit. */
  readonly name: string
  /** As it is written. */
  readonly unit?: string
  /** The column of the dark spectrum, which is subtracted from this one. */
  readonly dark?: number
  /** For a column that counts the samples, the value at 0 and that between two. */
  readonly ramp?: readonly [start: number, increment: number]
}

const BRACKETED = [/^(.*?)\s*\[([^[\]]*)\]$/, /^(.*?)\s*\(((?:[^()]|\([^()]*\))*)\)$/]

/** Reads t (fs), t [fs], t in fs, t/fs, t_fs and t fs. */
export function headingOf(text: string, line: number): Heading {
  const [name, unit] = BRACKETED.flatMap((form) => form.exec(text)?.slice(1) ?? [])
  if (unit && isUnit(unit)) return { line, text, name, unit: unit.trim() }
  // The longest ending that is a unit, so that field_V_per_nm is not in nm.
  const endings = [...text.matchAll(/\s+in\s+|\s*[/,:]\s*|[\s_]+/g)].map(({ index, 0: joint }) => ({
    name: text.slice(0, index),
    unit: text.slice(index + joint.length),
  }))
  // In E_2 V/m, the number is no factor.
  const ending = endings.find(({ unit }) => isUnit(unit) && !/^\d(?![e/]|0\^)/i.test(unit))
  return { line, text, name: name ?? text, ...ending }
}

/** A line's cells, split by the table's separator or by any other that gives one for each column. */
function split({ text }: Line, { delimiter, width }: Table, hasRemarks: boolean): string[] | undefined {
  if (text.length > LONGEST * width) return undefined
  const plain = text
    .replace(/ {3,}/g, '  ')
    .replace(/\s{20,}/g, '\t')
    .replace(/^\s*(columns?|fields)\s*:/i, '')
  const ways = [
    ...[delimiter, '\t', ';', ','].filter((one) => one !== ' ').map((one) => cellsOf(plain, one)),
    plain.includes('"') ? cellsOf(plain, ' ') : [],
    plain.trim().split(/(?<=[)\]])\s+(?![([\s])/),
    plain.trim().split(/\s{2,}/),
    cellsOf(plain.replace(/\s+(?=[([])/g, '').replace(/\s+(in|\/)\s+/g, '/'), ' '),
    cellsOf(plain, ' '),
  ]
  // Columns of remarks may follow those of numbers. Of the ways that fit, the first that shows the most units holds.
  const own = delimiter === ' ' ? [] : cellsOf(plain, delimiter).slice(0, width)
  const fitting = [own, ...ways]
    .filter(({ length }) => length === width || (hasRemarks && length === width + 1))
    .map((cells) => cells.slice(0, width))
    .filter((cells) => cells.every((cell) => cell.length <= LONGEST))
  const units = fitting.map((cells) => cells.filter((cell) => headingOf(cell, 0).unit).length)
  return fitting[fitting[0]?.join() === own.join() ? 0 : units.indexOf(Math.max(...units))]
}

/** The headings: the nearest line above the numbers that fits them, with a row of units below it if there is one. */
export function headingsOf(table: Table): Heading[] | undefined {
  const hasRemarks = table.rows.some((row) => row.length > table.width)
  const candidates = table.above
    .slice(-REACH)
    .reverse()
    .flatMap((line) => {
      const cells = split(line, table, hasRemarks)
      return cells && !cells.some(isNumeric) ? [{ line, cells }] : []
    })
  let nameless: Heading[] | undefined
  for (const [at, { line, cells }] of candidates.entries()) {
    const units = cells.map((cell) => cell.replace(/^[[(](.*)[\])]$/, '$1'))
    if (units.filter(isUnit).length >= 2 && units.every((unit) => isUnit(unit) || /^-?$/.test(unit))) {
      const names = candidates[at + 1]?.cells ?? cells
      return names.map((name, n) => ({
        line: line.number,
        text: name,
        name,
        unit: isUnit(units[n]) ? units[n] : undefined,
      }))
    }
    const headings = cells.map((cell) => headingOf(cell, line.number))
    if (!line.isComment || headings.some(({ unit }) => unit)) return headings
    nameless ??= headings
  }
  return nameless
}
