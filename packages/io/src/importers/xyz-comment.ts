/** What the comment of an XYZ file says of its columns and of their unit. */
import { quote, refuseFile } from './source.ts'
import { metresIn } from './written-units.ts'

/** The comment, and where it stands. */
export interface Comment {
  readonly name: string
  readonly line: number
  readonly text: string
}

/** Where an atom's line has its element and its first coordinate. */
export interface AtomColumns {
  readonly element: number
  readonly position: number
  /** How many there are, if the comment says so. */
  readonly count?: number
  /** What a number in place of the element is, if the comment says so. */
  readonly numbers?: 'atomic numbers' | 'types'
}

const OTHER_UNIT = String.raw`(?<![a-z])(?:bohrs?|a\. ?u|au(?!\s*\d)|atomic[ _]units?|nm|pm|nanomet(?:er|re)s?)(?![a-z\d])`
const NO_LENGTH = String.raw`(?<![a-z])(?:[a-z]{0,20}(?:energ|time|dipole|grad|gnorm|force|charge|field|wavelength|enthalp)\w{0,20}|e(?:_\w{1,20}|tot|pot|kin|scf|\d)?|scf|hf|zpe|d?t|lambda)(?:\([^()]{0,30}\))?`
const NUMBER = String.raw`[+-]?\d[\d.,]{0,30}(?:[ed][+-]?\d+)?`
/** A unit after the value of something that is no length, after a negative number, or below a slash. */
const OF_A_VALUE = new RegExp(
  String.raw`(?:${NO_LENGTH}[\s:=,;"]{1,30}(?:(?:is|of) )?(?:${NUMBER}[\s,;"]{0,30}){1,3}?|(?<!\w)-\d[\d.,]{0,30}[\s,;"]{0,30}|(?:h|ha|hartree|ev)/)[[(]?${OTHER_UNIT}`,
  'gi',
)
/** A unit after the name of something that is no length. */
const OF_A_NAME = new RegExp(String.raw`${NO_LENGTH}[\s:=,;"[(/]{1,30}(?:in[\s,;])?${OTHER_UNIT}`, 'gi')

/** Those of an extended XYZ file, of a dump from LAMMPS, or of a plain one. */
export function columnsOf({ name, line, text }: Comment): AtomColumns {
  const properties = /(?<![\w-])Properties\s*=\s*["']*([^\s"',;]*)/i.exec(text)?.[1]
  if (properties === undefined)
    return { element: 0, position: 1, ...(/^[\s"]*Atoms(\.|[\s",;]*$)|LAMMPS/i.test(text) && { numbers: 'types' }) }
  const fields = properties.toLowerCase().split(':')
  const starts = new Map<string, number>()
  let count = 0
  for (let n = 0; n < fields.length; count += Number(fields[n + 2]), n += 3) starts.set(fields[n], count)
  const kind = ['species', 'element', 'z', 'numbers', 'type'].find((one) => starts.has(one))
  const position = starts.get('pos') ?? starts.get('positions') ?? starts.get('position')
  if (!Number.isSafeInteger(count) || kind === undefined || position === undefined)
    return refuseFile(name, line, 'its Properties cannot be read.', 'Write them like species:S:1:pos:R:3.')
  const numbers = kind === 'z' || kind === 'numbers' ? 'atomic numbers' : kind === 'type' ? 'types' : undefined
  return { element: starts.get(kind) as number, position, count, numbers }
}

/** The unit that i-PI names, as in positions{atomic_unit}. It writes velocities and forces in the same form. */
function unitOfIpi({ name, line, text }: Comment): string | undefined {
  const found = [...text.matchAll(/(\w{1,30})\{(\w*)\}/g)].filter(([, what]) => !/^cell$/i.test(what))
  const places = found.find(([, what]) => /^(positions?|x_centroid|x_centroid_\w+)$/i.test(what))
  if (!places && found.length > 0 && /CELL[({]/i.test(text))
    refuseFile(name, line, `it holds ${found[0][1]}, and no positions.`, 'Name the file of positions.')
  return places?.[2].replace(/^(atomic_unit|automatic|)$/i, 'bohr')
}

/** The size in metres of the coordinates' unit. */
export function metresOf(comment: Comment, lengthUnit: string | undefined): number {
  const { name, line, text } = comment
  const stated = unitOfIpi(comment)
  const metres = metresIn(name, lengthUnit ?? stated ?? 'Å')
  if (stated && Math.abs(metresIn(name, stated) / metres - 1) > 1e-9)
    refuseFile(name, line, `its positions are in ${stated}, but lengthUnit is ${lengthUnit}.`, 'Leave lengthUnit out.')
  if (stated || lengthUnit !== undefined) return metres
  const rest = text.replace(/\bAu\b/g, '').replace(OF_A_VALUE, ' ')
  const isShared = /(coord|position|geometr|length|distance)\w*(,| and| &)/i.test(rest)
  // Without a unit in braces, i-PI takes atomic units, and most other programs Å.
  const other = new RegExp(`${OTHER_UNIT}|CELL[({]abcABC`, 'i').exec(
    isShared ? rest : rest.replace(OF_A_NAME, ' '),
  )?.[0]
  if (other)
    refuseFile(
      name,
      line,
      `the comment has ${quote(other)}, but XYZ files are in Å.`,
      "Say which holds, as in lengthUnit: 'bohr' or 'Å'.",
    )
  return metres
}
