/** Finds the rows of numbers in CSV or column text, whatever separates them and whatever stands above or below them. */
import Papa from 'papaparse'
import { type DecimalMark, isNumeric, markOf, readCell } from './numbers.ts'
import { linesIn, quote, refuseFile, type Source } from './source.ts'

const MOST_COLUMNS = 1000
const LONGEST_LINE = 2 ** 16
/** The separator is chosen by a vote among this many lines. */
const VOTERS = 200
/** A spreadsheet's #N/A or #DIV/0! is a value that went wrong, and no comment. */
const HASH = '#(?!N/A|NV|DIV/0|[A-Z]+[!?]|##+(?:[,;\\t]|$))'
const COMMENT = new RegExp(`^"?(?:${HASH}|[%!@]|//)[#%!/]*`)
const REMARK = new RegExp(`\\s(?:${HASH}|[%!] |//).*$`)

const NO_NUMBER = /^([+-]?(nan|inf|infinity)|n\/a|na|null|#[A-Z].*|\*+)$/i

/** Ocean Optics, Thorlabs and Yokogawa mark where the samples begin. */
const BEGIN = /^[\s"]*(>{3,}\s*begin.*<{3}|\[(trace )?data\])/i
/** A line such as "Exposure Time (secs): 0.1". */
const SETTING = /^[\s"]*\p{L}[^:=,;|\t]*[:=]/u
const DATE_OR_TIME = /^\d+([-/.])\d+\1\d+(\s|T|$)|^\d+:\d\d/

/** A line that is not empty. */
export interface Line {
  readonly number: number
  /** Without the sign of a comment. */
  readonly text: string
  readonly isComment: boolean
}

/** The cells of a line. A space stands for any run of white space. */
export function cellsOf(text: string, delimiter: string): string[] {
  const plain = delimiter === ' ' ? text.trim().replace(/\s+/g, ' ') : text
  const split = plain.includes('"')
    ? Papa.parse<string[]>(plain.replace(/(^|[,;|\t]) +"/g, '$1"').trimEnd(), { delimiter }).data[0]
    : plain.split(delimiter)
  const cells = split.map((cell) =>
    cell
      .trim()
      .replace(/^["'](.*)["']$/, '$1')
      .trim(),
  )
  while (cells.at(-1) === '') cells.pop()
  return cells
}

/** A remark in quotes that goes on over further lines, none of which begins with a number. */
const LONG_REMARK = /(?<=[,;\t])"[^"\n,;\t][^"\n]{0,1000}(?:\n(?![\s+.-]*\d)[^"\n]{0,1000}){1,20}"[^\n]*/g

/** Puts each such remark on one line, and keeps the numbers of the lines after it. */
const withRemarksJoined = (text: string): string =>
  text.replace(LONG_REMARK, (remark) => remark.replaceAll('\n', ' ') + remark.replace(/[^\n]/g, ''))

function linesOf({ name, text }: Source): Line[] {
  const lines: Line[] = []
  linesIn({ name, text: withRemarksJoined(text) }).forEach((whole, at) => {
    if (whole.length > LONGEST_LINE)
      refuseFile(name, at + 1, `it is longer than the limit of ${LONGEST_LINE} characters.`, 'Write one sample a line.')
    const spaced = whole.replace(/[\u00a0\u2009\u202f]/g, ' ')
    if (/^[\s,;|"=_-]*$/.test(spaced)) return
    const isComment = COMMENT.test(spaced.trimStart())
    const kept = isComment ? spaced.trimStart().replace(COMMENT, '') : spaced.replace(REMARK, '')
    lines.push({ number: at + 1, text: kept, isComment })
  })
  return lines
}

const countNumbers = (cells: readonly string[]): number => cells.filter(isNumeric).length

/** Notes to the right of the numbers do not count. */
const widthOf = (cells: readonly string[]): number => cells.findLastIndex(isNumeric) + 1

/** Whether a cell is a name, rather than a number that went wrong. */
const isWord = (cell: string = ''): boolean =>
  /\p{L}[\p{L}\d]|^\p{L}$/u.test(cell) && !/^[^\p{L}]*\d\S*$/u.test(cell) && !NO_NUMBER.test(cell)

/** Whether a line after the last row is what remains of one more, rather than the start of a footer. */
function isRemnant(cells: readonly string[], width: number): boolean {
  const first = cells.find((cell) => cell !== '') ?? ''
  if (NO_NUMBER.test(first)) return cells.length > 1
  // As in "about 5", where the cells after it are those of a row.
  if (/^\p{L}+ [+-]?\d[\d.,]*$/u.test(first) && widthOf(cells) === width) return true
  return /\d/.test(first) && !isWord(first) && !DATE_OR_TIME.test(first)
}

/** Commas come last, since they may be decimal marks. */
function delimiterOf({ text }: Line): string | undefined {
  return [';', '|', '\t', ' ', ','].find((delimiter) => {
    const cells = cellsOf(text, delimiter)
    if (delimiter === ' ' && cells.some((cell) => /^,|,$|,.*,/.test(cell))) return false
    return countNumbers(cells) >= 2
  })
}

/** The most frequent item; of several, the last to get there. */
function commonest<Item>(items: readonly Item[]): Item | undefined {
  const counts = new Map<Item, number>()
  let best: Item | undefined
  for (const item of items) {
    counts.set(item, (counts.get(item) ?? 0) + 1)
    if ((counts.get(item) as number) >= (counts.get(best as Item) ?? 0)) best = item
  }
  return best
}

/** The rows of a file, and the lines round them. */
export class Table {
  readonly name: string
  readonly delimiter: string
  /** The number of cells in a row, up to its last number. */
  readonly width: number
  /** The titles, comments and headings. */
  readonly above: readonly Line[]
  /** The footer. */
  readonly below: readonly Line[]
  /** The line of each row. */
  readonly lines: readonly number[]
  /** The cells of each row. */
  readonly rows: readonly (readonly string[])[]

  constructor(source: Source) {
    this.name = source.name
    const all = linesOf(source)
    const begin = all.findIndex(({ text }) => BEGIN.test(text))
    const content = all.slice(begin + 1).filter(({ isComment }) => !isComment)
    const unnamed = content.filter(({ text }) => !SETTING.test(text))
    const eligible = unnamed.some(delimiterOf) ? unnamed : content
    const voters = eligible.filter((_, at) => at % Math.ceil(eligible.length / VOTERS) === 0)
    const found =
      commonest(voters.flatMap((line) => delimiterOf(line) ?? [])) ??
      this.refuse(undefined, 'it has no rows of numbers.', 'Give two or more columns, with one sample a line.')
    // Where tabs and spaces both pad numbers, they are one separator.
    const isPadded =
      found === '\t' && voters.some((line) => delimiterOf(line) === ' ' || /\d\t[\t ]*\t[\d-]/.test(line.text))
    this.delimiter = isPadded ? ' ' : found
    const split = ({ text }: Line): string[] => cellsOf(text, this.delimiter)
    const sample = voters.map(split).filter((cells) => countNumbers(cells) >= 2)
    // Lines that begin with a name are settings or totals, unless the rows do too.
    const plain = sample.filter(([first]) => !isWord(first))
    const isLabelled = plain.length < Math.min(2, sample.length - plain.length)
    const usual = commonest((isLabelled ? sample : plain).map(widthOf)) ?? 0
    const isRow = (line: Line): boolean => {
      const cells = split(line)
      const numbers = countNumbers(cells)
      if (!isLabelled && isNumeric(plain[0]?.[0] ?? '') && isWord(cells[0])) return false
      return (
        numbers >= 2 &&
        (widthOf(cells.slice(0, isWord(cells[usual]) ? usual : undefined)) === usual || numbers === cells.length)
      )
    }
    const first = content.findIndex(isRow)
    if (first < 0) this.refuse(undefined, 'it has no rows of numbers.', 'Use one separator throughout.')
    let end = content.findLastIndex(isRow) + 1
    while (end < content.length && isRemnant(split(content[end]), usual)) end++
    const body = content.slice(first, end)
    this.above = all.filter(({ number }) => number < body[0].number)
    this.below = all.filter(({ number }) => number > body[body.length - 1].number)
    this.lines = body.map(({ number }) => number)
    this.width = usual
    if (this.width > MOST_COLUMNS)
      this.refuse(this.lines[0], `it has more than the limit of ${MOST_COLUMNS} columns.`, 'Write one sample a line.')
    this.rows = body.map(split)
    this.checkRows(content[first - 1], content[first - 2])
  }

  refuse(line: number | undefined, problem: string, remedy: string): never {
    return refuseFile(this.name, line, problem, remedy)
  }

  /** The columns that hold numbers, counted from 0. */
  get numeric(): number[] {
    const some = this.rows.slice(0, VOTERS)
    return Array.from({ length: this.width }, (_, column) => column).filter((column) =>
      some.some((cells) => isNumeric(cells[column] ?? '')),
    )
  }

  /** The numbers in some columns. */
  numbers(columns: readonly number[], given: DecimalMark | undefined): number[][] {
    const mark = given ?? this.decimalMark(columns)
    return columns.map((column) =>
      this.rows.map((cells, row) => {
        const cell = cells[column] ?? ''
        const value = readCell(cell, mark)
        if (value !== undefined) return value
        const problem = cell === '' ? `column ${column + 1} is empty.` : `${quote(cell)} is not a number.`
        const remedy = isNumeric(cell) ? `Write all decimals with "${mark}".` : 'Correct the row, or put # before it.'
        return this.refuse(this.lines[row], problem, remedy)
      }),
    )
  }

  private checkRows(before: Line | undefined, earlier: Line | undefined): void {
    const cells = before ? cellsOf(before.text, this.delimiter) : []
    // A first row that went wrong must not pass for a heading. Between spaces, a count or a longer title may stand there.
    const isSpoilt = cells.some((cell) => isNumeric(cell) || NO_NUMBER.test(cell))
    const isAboutAsWide = cells.length > 1 && cells.length <= this.width + Number(countNumbers(cells) >= this.width)
    // A name and a value are a setting, unless they fill the place of the first row.
    const headings = earlier && cellsOf(earlier.text, this.delimiter)
    const isInPlace =
      widthOf(cells) === this.width && (!headings || (headings.length >= this.width && !headings.some(isNumeric)))
    const isSetting = isWord(cells[0]) && (SETTING.test(before?.text ?? '') || !isInPlace)
    const isCount = /^\s*\d+\s*$/.test(before?.text ?? '') && headings !== undefined && headings.length < this.width
    if (isSpoilt && !isSetting && !isCount && (this.delimiter !== ' ' || isAboutAsWide)) {
      const problem = `${quote(before?.text ?? '')} is neither a heading nor a whole row of numbers.`
      this.refuse(before?.number, problem, 'Correct it, or put # before it.')
    }
    // Between separators that show, a short row only has empty cells at its end, and a long one may have a note there.
    // A remark may be a number where its place is certain, which it is not between commas that may be decimal marks.
    const hasRemarks = /[;|\t]/.test(this.delimiter) && this.rows.some((row) => isWord(row[this.width]))
    const isRemark = (row: readonly string[]): boolean =>
      this.delimiter === ' ' ? isWord(row[this.width]) : hasRemarks && row.length === this.width + 1
    const isRagged = (row: readonly string[]): boolean =>
      row.length < this.width ? this.delimiter === ' ' : row.slice(this.width).some(isNumeric) && !isRemark(row)
    const ragged = this.rows.findIndex(isRagged)
    if (ragged < 0) return
    const commas = this.delimiter === ',' ? ' With decimal commas, separate the columns by semicolons.' : ''
    const problem = `${this.rows[ragged].length} columns, where other rows have ${this.width}.`
    this.refuse(this.lines[ragged], problem, `Correct the row, or put # before it.${commas}`)
  }

  /** The mark that the cells prove. A cell such as 1,234 takes it only if that leaves no doubt. */
  private decimalMark(columns: readonly number[]): DecimalMark {
    const seen = new Map<string, readonly [line: number, cell: string]>()
    this.rows.forEach((cells, row) => {
      for (const cell of columns.map((column) => cells[column] ?? '')) {
        if (seen.has('.') && !cell.includes(',') && cell.indexOf('.') === cell.lastIndexOf('.')) continue
        const mark = markOf(cell)
        const kind = mark === 'either' ? `either${/[.,]/.exec(cell)}` : mark
        if (kind && !seen.has(kind)) seen.set(kind, [this.lines[row], cell])
        if (mark && /\..*,|,.*\./.test(cell)) seen.set('grouped', [this.lines[row], cell])
      }
    })
    const [point, comma] = [seen.get('.'), seen.get(',')]
    if (point && comma) {
      const [earlier, later] = [point, comma].sort((a, b) => a[0] - b[0])
      const problem = `${quote(later[1])} has another decimal mark than ${quote(earlier[1])} in line ${earlier[0]}.`
      this.refuse(later[0], problem, 'Write all decimals with a point, or all with a comma.')
    }
    const mark = comma ? ',' : '.'
    const other = seen.has('grouped') ? undefined : seen.get(comma ? 'either.' : 'either,')
    const doubtful = other ?? (point || comma || this.delimiter !== ';' ? undefined : seen.get('either.'))
    if (!doubtful) return mark
    const problem = `the mark in ${quote(doubtful[1])} may stand before decimals or between thousands.`
    return this.refuse(doubtful[0], problem, `Say which mark is the decimal one, with decimal: '.' or decimal: ','.`)
  }
}
