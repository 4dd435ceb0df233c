/** Units as files spell them. */
import { type Dimension, PsiluxError, Units } from '@psilux/core'

import { quote, refuseFile } from './source.ts'

const SI = new Units('SI')

const PREFIXES: Readonly<Record<string, string>> = {
  atto: 'a',
  femto: 'f',
  pico: 'p',
  nano: 'n',
  micro: 'u',
  milli: 'm',
}

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/_/g, ' '],
  [/ per /g, '/'],
  [/^(?:[x×] ?)?10\^([+-]?\d+) ?/, '1e$1 '],
  [/\b([afpnuµμm]?)sec(?:ond)?s?\b/g, '$1s'],
  [/\b([nuµμmc]?)met(?:er|re)s?\b/g, '$1m'],
  [/\bmicrons?\b/gi, 'um'],
  [/^A$|\bang\b\.?|[aå]ngstr(?:o|ö|oe)ms?/gi, 'Å'],
  [/\bbohrs?\b|\ba0\b/gi, 'bohr'],
  [/\bhartrees?\b|\bEh\b/gi, 'hartree'],
  [/^(?:°|deg\.|degrees?)$/i, 'deg'],
  [/^radians?$/i, 'rad'],
  [/^(?:au|a\. ?u\.?|at\. ?u\.|atomic units?)$/i, 'a.u.'],
  [/^(?:arb(?:\.|itrary)?(?: ?u(?:\.|nits?)?)?|norm(?:\.|ali[sz]ed)?|counts)$/i, 'arbitrary'],
]

/** A unit as psilux writes it; `arbitrary` for one without a size. */
export function spelled(written: string): string {
  // Capitals that can mean nothing else. MV and mV, or MeV and meV, are never mended.
  const short = written
    .trim()
    .replace(/\b([AFPN]S|[NUC]M|RAD|DEG)\b|ΜM/g, (unit) => unit.toLowerCase())
    .replace(/\b(ev|EV)\b/g, 'eV')
    .replace(/\bthz\b/gi, 'THz')
    .replace(/\b(atto|femto|pico|nano|micro|milli)(?=sec|met)/gi, (prefix) => PREFIXES[prefix.toLowerCase()])
  return SPELLINGS.reduce((text, [pattern, plain]) => text.replace(pattern, plain), short)
}

/** A unit as a quantity. It may have a factor of its own, as in 1e-15 s. */
export const quantityOf = (unit: string): string => (/^\d[\d.e+-]* +[^\s/]/i.test(unit) ? unit : `1 ${unit}`)

/** A unit without such a factor. */
export const unitIn = (unit: string): string => quantityOf(unit).replace(/^\S+ +/, '')

/** The size in SI of a unit, or undefined unless it is one of this dimension. */
export function sizeOf(unit: string, dimension: Dimension): number | undefined {
  try {
    const size = /\p{L}/u.test(unitIn(unit)) ? SI.value(quantityOf(unit), dimension) : 0
    return size > 1e-100 && size < 1e100 ? size : undefined
  } catch (error) {
    if (error instanceof PsiluxError) return undefined
    throw error
  }
}

/** Whether text is a unit of any dimension. */
export function isUnit(written: string): boolean {
  const unit = spelled(written)
  if (unit === 'a.u.' || unit === 'arbitrary') return true
  return sizeOf(unit, unitIn(unit)) !== undefined
}

/** The size of the unit of length that is given for a file. */
export function metresIn(name: string, unit: string): number {
  return (
    sizeOf(spelled(unit), 'length') ??
    refuseFile(name, undefined, `${quote(unit)} is not a unit of length.`, 'Give one such as nm, Å or bohr.')
  )
}
