/** XYZ files: the number of atoms, a line of comment, and an element with three coordinates for each atom. */
import { parseOptions, Units } from '@psilux/core'
import { atomAt, elementOf, type PlacedAtom, readWord, wordsOf } from './atoms.ts'
import { chosenIndex, linesIn, quote, refuseFile, type Source } from './source.ts'
import { metresIn } from './written-units.ts'

/** The options of {@link readGeometry}. */
export interface ReadGeometryOptions {
  /** The unit of the coordinates. Default: Å, as the format lays down. */
  readonly lengthUnit?: string
  /** Which geometry of several, counted from 0, or from −1 at the end. */
  readonly frame?: number
}

interface Row {
  readonly line: number
  readonly words: readonly string[]
}

interface Block {
  readonly line: number
  readonly count: number
  readonly rows: Row[]
}

const OTHER_UNITS = /\b(bohrs?|a\.u|au(?!\b\s*\d)|atomic units?|nm|pm|nanomet(er|re)s?)\b/i

const isAtom = ({ words }: Row): boolean =>
  words.length >= 4 &&
  elementOf(words[0]) !== undefined &&
  words.slice(1, 4).every((word) => readWord(word) !== undefined)

function blocksOf(lines: readonly string[]): Block[] {
  const blocks: Block[] = []
  lines.forEach((text, at) => {
    const [row, block] = [{ line: at + 1, words: wordsOf(text) }, blocks.at(-1)]
    const isCount = row.words.length === 1 && /^\d+$/.test(row.words[0]) && block?.line !== at
    if (isCount) blocks.push({ line: row.line, count: Number(row.words[0]), rows: [] })
    else if (row.words.length > 0) block?.rows.push(row)
  })
  return blocks
}

/** Where an extended XYZ file has its elements and its coordinates. */
function columnsOf(comment: string): [element: number, first: number] {
  const fields = /\bProperties="?([\w:]+)/i.exec(comment)?.[1].split(':') ?? []
  const starts = new Map<string, number>()
  for (let n = 0, start = 0; n + 2 < fields.length; start += Number(fields[n + 2]), n += 3)
    starts.set(fields[n].toLowerCase(), start)
  return [starts.get('species') ?? starts.get('z') ?? 0, starts.get('pos') ?? 1]
}

/** Reads one geometry. */
export function parseGeometry({ name, text }: Source, given?: ReadGeometryOptions): PlacedAtom[] {
  const { lengthUnit, frame } = parseOptions(
    ({ z }) => ({ lengthUnit: z.string().optional(), frame: z.int().optional() }),
    given,
    new Units('SI'),
  )
  const lines = linesIn({ name, text })
  const blocks = blocksOf(lines)
  if (blocks.length === 0)
    refuseFile(name, 1, 'no line gives the number of atoms.', 'Begin with that number, and then a line of comment.')
  const { line, count, rows } = blocks[chosenIndex(name, 'frame', frame, blocks.length)]
  // The comment may be empty or missing, or may look like an atom.
  const hasComment = rows.length > 0 && (!isAtom(rows[0]) || (rows[0].line === line + 1 && rows.length > count))
  const atoms = rows.slice(hasComment ? 1 : 0)
  const above = lines.slice(line, (atoms[0]?.line ?? line + 1) - 1).join(' ')
  if (atoms.length !== count || count === 0)
    refuseFile(
      name,
      line,
      `it announces ${count} atoms, and ${atoms.length} lines follow the comment.`,
      'Correct the number, or the list.',
    )
  const other = OTHER_UNITS.exec(above.replace(/\bAu\b/g, ''))?.[0]
  if (other && lengthUnit === undefined)
    refuseFile(
      name,
      line + 1,
      `the comment has ${quote(other)}, but XYZ files are in Å.`,
      "Say which holds, as in lengthUnit: 'bohr'.",
    )
  const metres = metresIn(name, lengthUnit ?? 'Å')
  const [symbol, first] = columnsOf(above)
  if (!Number.isSafeInteger(symbol + first))
    refuseFile(name, line + 1, 'its Properties cannot be read.', 'Write them like species:S:1:pos:R:3.')
  return atoms.map(({ line: at, words }) => {
    const refuseAtom = (problem: string): never =>
      refuseFile(name, at, problem, 'Give each atom an element and three coordinates.')
    if (words.length < first + 3) refuseAtom(`${quote(words.join(' '))} is not an atom.`)
    if (words.length !== atoms[0].words.length && words.slice(first + 3).some((word) => readWord(word) !== undefined))
      refuseAtom(`${words.length} columns, where line ${atoms[0].line} has ${atoms[0].words.length}.`)
    const element = elementOf(words[symbol] ?? '') ?? refuseAtom(`${quote(words[symbol] ?? '')} is not an element.`)
    const coordinates = words.slice(first, first + 3).map((word) => {
      const value = readWord(word) ?? Number.NaN
      return Math.abs(value) < 1e100 ? value : refuseAtom(`${quote(word)} is not a coordinate.`)
    })
    return atomAt(element, coordinates, metres)
  })
}
