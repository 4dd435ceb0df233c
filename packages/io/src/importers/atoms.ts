import type { AxisName, Length } from '@psilux/core'
import { readNumber } from './source.ts'

/** An atom in a file, as the `ions` of `kohnSham` take it. */
export interface PlacedAtom {
  /** Its symbol, such as `Na`. */
  readonly element: string
  /** Its place. */
  readonly at: Readonly<Record<AxisName, Length>>
}

const ELEMENTS =
  `H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb
Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At
Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og`.split(/\s/)

/** The element with an atomic number, a symbol in any case, or a label such as C12. */
export function elementOf(word: string): string | undefined {
  const symbol = /^([a-z]{1,2})[_-]?\d*$/i.exec(word)?.[1].toLowerCase()
  return symbol ? ELEMENTS.find((element) => element.toLowerCase() === symbol) : ELEMENTS[(readNumber(word) ?? 0) - 1]
}

/** An atom at coordinates in a unit of this many metres. */
export function atomAt(element: string, coordinates: readonly number[], metres: number): PlacedAtom {
  const [x, y, z] = coordinates.map((value): Length => `${Number((value * (metres / 1e-10)).toPrecision(15))} Å`)
  return { element, at: { x, y, z } }
}

/** A number between white space, where a comma can only be a decimal mark. */
export const readWord = (word: string): number | undefined => readNumber(word) ?? readNumber(word.replace(',', '.'))

/** The words of a line, which spaces, semicolons or commas separate, up to a comment. */
export function wordsOf(line: string): string[] {
  const words = line
    .replace(/[#!].*/, '')
    .split(/[\s;"]+/)
    .filter(Boolean)
  return words.some((word) => word.includes(',') && !/^[^.,]+,[^.,]+$/.test(word))
    ? words.flatMap((word) => word.split(',')).filter(Boolean)
    : words
}
