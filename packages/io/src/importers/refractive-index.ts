import { brief, type OpticalConstants } from '@psilux/core'
import { isMap, isScalar, isSeq, LineCounter, parseDocument, type YAMLMap } from 'yaml'
import { FORMULAS, MOST_COEFFICIENTS } from './dispersion-formulas.ts'
import { readNumber, refuseFile, type Source } from './source.ts'

const MICROMETRE = 1e-6
const DOWNLOAD = 'Use the YAML record that refractiveindex.info offers for the material.'
/** The parser recurses into brackets and into dashes on one line; a real record has next to none of either. */
const DEEPEST = 32

/** n or k against the wavelength in µm. */
interface Curve {
  readonly range: readonly number[]
  readonly rows?: readonly number[]
  at(wavelength: number): number
}

interface Row {
  readonly line: number
  readonly numbers: readonly number[]
}

class Entry {
  readonly line: number

  constructor(
    private readonly map: YAMLMap,
    private readonly source: Source,
    private readonly lines: LineCounter,
  ) {
    this.line = lines.linePos(map.range?.[0] ?? 0).line
  }

  get type(): string {
    return String(this.map.get('type')).trim().replace(/\s+/g, ' ').toLowerCase()
  }

  refuse(problem: string, remedy: string = DOWNLOAD, line: number = this.line): never {
    return refuseFile(this.source.name, line, problem, remedy)
  }

  /** The numbers under the first of the keys that is there, line by line. */
  rows(...keys: readonly string[]): Row[] {
    const node =
      keys.map((key) => this.map.get(key, true)).find(isScalar) ??
      this.refuse(`"${keys[0]}" is missing from this entry.`)
    const first = this.lines.linePos(node.range?.[0] ?? 0).line + (node.type === 'BLOCK_LITERAL' ? 1 : 0)
    return String(node.value)
      .split('\n')
      .flatMap((text, offset) => {
        const line = first + offset
        const words = text.replace(/#.*/, '').split(/\s+/).filter(Boolean)
        const remedy = 'Separate numbers with spaces, and write decimals with a point.'
        const numbers = words.map(
          (word) => readNumber(word) ?? this.refuse(`"${word.slice(0, 40)}" is not a number.`, remedy, line),
        )
        return numbers.length > 0 ? [{ line, numbers }] : []
      })
  }
}

/** One curve for each column after the wavelengths, linear between the rows. */
function tabulated(entry: Entry, columns: number): Curve[] {
  const rows = entry.rows('data').sort((a, b) => a.numbers[0] - b.numbers[0])
  for (const { line, numbers } of rows) {
    if (numbers.length !== columns + 1)
      entry.refuse(`${numbers.length} numbers, where ${columns + 1} are needed.`, 'Complete or delete the row.', line)
    if (numbers[0] <= 0) entry.refuse('a wavelength must be positive.', 'Correct or delete the row.', line)
  }
  if (rows.length === 0) entry.refuse('the table is empty.')
  const wavelengths = rows.map(({ numbers }) => numbers[0])
  return Array.from({ length: columns }, (_, column) => ({
    range: [wavelengths[0], wavelengths[rows.length - 1]],
    rows: wavelengths,
    at(wavelength) {
      const above = wavelengths.findIndex((known) => known >= wavelength)
      if (above <= 0) return (rows.at(above) as Row).numbers[column + 1]
      const share = (wavelength - wavelengths[above - 1]) / (wavelengths[above] - wavelengths[above - 1])
      return rows[above - 1].numbers[column + 1] * (1 - share) + rows[above].numbers[column + 1] * share
    },
  }))
}

function curvesOf(entry: Entry): { readonly n?: Curve; readonly k?: Curve } {
  const { type } = entry
  if (type === 'tabulated n') return { n: tabulated(entry, 1)[0] }
  if (type === 'tabulated k') return { k: tabulated(entry, 1)[0] }
  if (type === 'tabulated nk') {
    const [n, k] = tabulated(entry, 2)
    return { n, k }
  }
  const [most, index] =
    FORMULAS.get(Number(/^formula (\d)$/.exec(type)?.[1])) ??
    entry.refuse(
      `"${type.slice(0, 40)}" is not a kind of linear optical data.`,
      'The kinds are tabulated n, k and nk, and formula 1 to 9.',
    )
  const [range, given] = [entry.rows('wavelength_range', 'range'), entry.rows('coefficients')].map((rows) =>
    rows.flatMap(({ numbers }) => numbers),
  )
  if (!(range.length === 2 && range[0] > 0 && range[1] > range[0]))
    entry.refuse('"wavelength_range" must be two increasing wavelengths in µm.')
  if (given.length === 0 || given.slice(most).some((value) => value !== 0))
    entry.refuse(`${type} takes 1 to ${most} coefficients, not ${given.length}.`)
  const coefficients = Array.from({ length: MOST_COEFFICIENTS + 1 }, (_, at) => given[at] ?? 0)
  return { n: { range, at: (wavelength) => index(coefficients, wavelength) } }
}

function entriesOf(source: Source): Entry[] {
  const { name, text } = source
  let depth = 0
  const isDeep = (text.match(/[[\]{}]/g) ?? []).some((bracket) => {
    depth = Math.max(0, depth + ('[{'.includes(bracket) ? 1 : -1))
    return depth > DEEPEST
  })
  if (isDeep || new RegExp(`^([ \\t]|[-?:] ){${4 * DEEPEST}}\\s*\\S`, 'm').test(text))
    refuseFile(name, undefined, 'it is nested too deeply.', DOWNLOAD)
  const lines = new LineCounter()
  const document = parseDocument(text, { schema: 'failsafe', lineCounter: lines, prettyErrors: false })
  const [error] = document.errors
  if (error) refuseFile(name, lines.linePos(error.pos[0]).line, `this is not valid YAML (${error.message}).`, DOWNLOAD)
  const data = isMap(document.contents) ? document.get('DATA') : undefined
  if (!isSeq(data) || !data.items.every(isMap)) refuseFile(name, undefined, 'it has no DATA list.', DOWNLOAD)
  return data.items.map((map) => new Entry(map as YAMLMap, source, lines))
}

/** Reads a record of the refractiveindex.info database. Where it has no data for k, the material is transparent. */
export function parseRefractiveIndex(source: Source): OpticalConstants {
  const { name } = source
  const curves: { n?: Curve; k?: Curve } = {}
  for (const entry of entriesOf(source)) {
    const found = curvesOf(entry)
    if ((found.n && curves.n) || (found.k && curves.k))
      entry.refuse('n or k is given a second time.', 'Keep one entry for each.')
    Object.assign(curves, found)
  }
  const { n = refuseFile(name, undefined, 'it has no data for n.', 'Choose a record that gives n.'), k } = curves
  const [from, to] = n.range
  const covers = ([first, last]: readonly number[], at: number): boolean =>
    at >= first * (1 - 1e-12) && at <= last * (1 + 1e-12)
  return {
    name,
    range: [from * MICROMETRE, to * MICROMETRE],
    rows: n.rows?.map((row) => row * MICROMETRE),
    ...(k &&
      !n.range.every((end) => covers(k.range, end)) && {
        absorptionRange: [k.range[0] * MICROMETRE, k.range[1] * MICROMETRE] as const,
      }),
    index(wavelength) {
      const at = wavelength / MICROMETRE
      if (!covers(n.range, at)) {
        refuseFile(
          name,
          undefined,
          `it covers ${from} to ${to} µm, and not ${brief(at)} µm.`,
          'Stay within that, or choose another record.',
        )
      }
      const real = n.at(at)
      if (!(real >= 0 && real < Infinity))
        refuseFile(name, undefined, `n is ${real} at ${brief(at)} µm.`, 'Check its data against the source.')
      return [real, k && covers(k.range, at) ? k.at(at) : 0]
    },
  }
}
