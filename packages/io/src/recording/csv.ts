import { parseOptions, refuse, Units } from '@psilux/core'
import Papa from 'papaparse'
import type { Cell } from '../output.ts'
import { FORMULA } from '../plots/table.ts'

const isCell = (cell: unknown): boolean => cell === null || ['number', 'string', 'boolean'].includes(typeof cell)
const isColumn = (given: unknown): boolean => ArrayBuffer.isView(given) || (Array.isArray(given) && given.every(isCell))

/** Columns as the text of a CSV file. Numbers keep all their digits. */
export function csvText(name: string, given: Readonly<Record<string, ArrayLike<Cell>>>): string {
  const { columns } = parseOptions(
    ({ z }) => ({
      columns: z.record(
        z.string(),
        z.custom<ArrayLike<Cell>>(isColumn, 'Pass a list of numbers, text, booleans or null'),
      ),
    }),
    { columns: given },
    new Units('SI'),
  )
  const cells = Object.values(columns)
  requireEqualColumns(name, columns)
  const data = Array.from(cells[0], (_, row) => cells.map((column) => column[row]))
  return `${Papa.unparse([Object.keys(columns), ...data], { newline: '\n', escapeFormulae: FORMULA })}\n`
}

/** Throws unless a table has columns, all equally long. */
export function requireEqualColumns(name: string, columns: Readonly<Record<string, ArrayLike<unknown>>>): void {
  if (new Set(Object.values(columns).map(({ length }) => length)).size === 1) return
  const lengths = Object.entries(columns).map(([column, { length }]) => `${length} values of "${column}"`)
  refuse(`Table "${name}" has ${lengths.join(' and ') || 'no columns'}.`, 'Give it columns of equal length.')
}
