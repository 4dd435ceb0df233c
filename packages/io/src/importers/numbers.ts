/** Numbers as spreadsheets write them, in which a point or a comma may mark either decimals or thousands. */
import { readNumber } from './source.ts'

/** The character before the decimals. */
export type DecimalMark = '.' | ','

const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^[+\-−]?[1-9]\d{0,2}([, '’])\d{3}(\1\d{3})*(\.\d*)?$/,
  ',': /^[+\-−]?[1-9]\d{0,2}([. '’])\d{3}(\1\d{3})*(,\d*)?$/,
}

/** A cell's number under a decimal mark, with or without marks between thousands; undefined if it is none. */
export function readCell(cell: string, mark: DecimalMark): number | undefined {
  const separator = GROUPED[mark].exec(cell)?.[1]
  const digits = separator ? cell.replaceAll(separator, '') : cell
  if (mark === '.') return readNumber(digits)
  return digits.includes('.') ? undefined : readNumber(digits.replace(',', '.'))
}

/** Whether a cell is a number under either mark. */
export const isNumeric = (cell: string): boolean => (readCell(cell, '.') ?? readCell(cell, ',')) !== undefined

/** What a cell shows of its file's decimal mark: `either` for one such as 1,234, and nothing for one without a mark. */
export function markOf(cell: string): DecimalMark | 'either' | undefined {
  const [point, comma] = [readCell(cell, '.'), readCell(cell, ',')]
  if (point === comma) return undefined
  return point === undefined ? ',' : comma === undefined ? '.' : 'either'
}
