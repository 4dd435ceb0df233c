/** XYZ files: the number of atoms, a line of comment, and an element with three coordinates for each atom. Notes may follow. */
import { optionsOf, parseOptions, Units } from '@psilux/core'
import { atomAt, elementOf, type PlacedAtom, readWord, wordsOf } from './atoms.ts'
import { chosenIndex, linesIn, quote, refuseFile, type Source } from './source.ts'
import { type AtomColumns, columnsOf, metresOf } from './xyz-comment.ts'

/** The options of {@link readGeometry}. */
export interface ReadGeometryOptions {
  /** The unit of the coordinates. Default: the one that i-PI names, or else Å, as the format lays down. */
  readonly lengthUnit?: string
  /** Which geometry of several, counted from 0, or from −1 at the end. */
  readonly frame?: number
  /** The element of each type number or label, as `{ 1: 'O', 2: 'H' }`, or as a list that begins with type 1. */
  readonly types?: Readonly<Record<string, string>> | readonly string[]
}

const LONGEST_COMMENT = 2 ** 16

interface Row {
  readonly line: number
  readonly words: readonly string[]
}

interface Block {
  readonly line: number
  readonly count: number
  readonly rows: Row[]
}

/** Whether a line has the form of an atom. The vectors of a lattice and lists of frequencies are notes. */
function isAtom({ words }: Row, { element, position }: AtomColumns): boolean {
  const coordinates = words.slice(position, position + 3).map(readWord)
  const isName = /^(?!tv$|vec\d$)(\p{L}\S{0,5}|\d{1,3}([.,]0)?)$/iu.test(words[element] ?? '')
  return isName && coordinates.length === 3 && !coordinates.includes(undefined)
}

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

/** The element of each atom. A number is an atomic number, unless the file may be counting types. */
function elementsOf(
  name: string,
  atoms: readonly Row[],
  columns: AtomColumns,
  types: ReadGeometryOptions['types'],
): string[] {
  const labels = atoms.map(({ words }) => words[columns.element] ?? '')
  const named = new Map(
    Array.isArray(types) ? types.map((type, n) => [String(n + 1), type]) : Object.entries(types ?? {}),
  )
  if (types && !labels.some((label) => named.has(label)))
    refuseFile(
      name,
      atoms[0].line,
      `"types" names no type that it has, such as ${quote(labels[0])}.`,
      'Correct "types", or leave it out.',
    )
  const numbers = [...new Set(labels.map(readWord))]
  // Helium among the few lightest elements is far rarer than types that count from 1.
  const areCounted =
    numbers.length > 1 && numbers.includes(2) && numbers.every((number = Infinity) => number <= numbers.length + 2)
  const areTypes = types !== undefined || columns.numbers === 'types' || (areCounted && !columns.numbers)
  return labels.map((label, n) => {
    const word = named.get(label) ?? label
    if (areTypes && !named.has(label) && readWord(label) !== undefined)
      refuseFile(
        name,
        atoms[n].line,
        `${label} may be the number of a type, which says nothing of its element.`,
        "Name the element of each number, as in types: { 1: 'O', 2: 'H' }.",
      )
    return (
      elementOf(word) ??
      refuseFile(
        name,
        atoms[n].line,
        `${quote(word)} is not an element.`,
        `Correct it, or name its element as in types: { ${quote(label)}: 'C' }.`,
      )
    )
  })
}

const schemas = optionsOf(({ z }) => ({
  lengthUnit: z.string().optional(),
  frame: z.int().optional(),
  types: z.union([z.array(z.string()), z.record(z.string(), z.string())]).optional(),
}))

/** Reads one geometry. */
export function parseGeometry({ name, text }: Source, given?: ReadGeometryOptions): PlacedAtom[] {
  const { lengthUnit, frame, types } = parseOptions(schemas, given, new Units('SI'))
  const lines = linesIn({ name, text })
  const blocks = blocksOf(lines)
  if (blocks.length === 0)
    refuseFile(name, 1, 'no line gives the number of atoms.', 'Begin with that number, and then a line of comment.')
  const { line, count, rows } = blocks[chosenIndex(name, 'frame', frame, blocks.length)]
  // The comment may be empty or missing, or may look like an atom.
  const plain = { element: 0, position: 1 }
  const isFirstAtom =
    rows.length > 0 && isAtom(rows[0], plain) && (rows[0].line > line + 1 || elementOf(rows[0].words[0]) !== undefined)
  const hasComment = !isFirstAtom || (rows[0].line === line + 1 && rows.length > count && isAtom(rows[count], plain))
  const listed = rows.slice(hasComment ? 1 : 0)
  const above = lines.slice(line, (listed[0]?.line ?? line + 1) - 1).join(' ')
  const comment = { name, line: line + 1, text: above.slice(0, LONGEST_COMMENT) }
  const columns = columnsOf(comment)
  const found = Math.max(Math.min(count, listed.length), listed.findLastIndex((row) => isAtom(row, columns)) + 1)
  if (found !== count || count === 0)
    refuseFile(
      name,
      line,
      `it announces ${count} atoms, and ${found} lines follow the comment.`,
      'Correct the number, or the list.',
    )
  const atoms = listed.slice(0, count)
  const metres = metresOf(comment, lengthUnit)
  const end = columns.position + 3
  const places = atoms.map(({ line: at, words }) => {
    const refuseAtom = (problem: string): never =>
      refuseFile(name, at, problem, 'Give each atom an element and three coordinates.')
    if (words.length < end) refuseAtom(`${quote(words.join(' '))} is not an atom.`)
    if (words.length < (columns.count ?? 0))
      refuseAtom(`${words.length} columns, where its Properties have ${columns.count}.`)
    if (words.length !== atoms[0].words.length && words.slice(end).some((word) => readWord(word) !== undefined))
      refuseAtom(`${words.length} columns, where line ${atoms[0].line} has ${atoms[0].words.length}.`)
    return words.slice(columns.position, end).map((word) => {
      const value = readWord(word) ?? Number.NaN
      return Math.abs(value) < 1e100 ? value : refuseAtom(`${quote(word)} is not a coordinate.`)
    })
  })
  return elementsOf(name, atoms, columns, types).map((element, n) => atomAt(element, places[n], metres))
}
