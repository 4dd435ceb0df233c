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
  kilo: 'k',
}

const SPELLINGS: readonly (readonly [RegExp, string | ((...parts: string[]) => string)])[] = [
  [/_/g, ' '],
  [/ per /g, '/'],
  [/^(?:[x×] ?)?10\^([+-]?\d+) ?/, '1e$1 '],
  [/\b([afpnuµμm]?)sec(?:ond)?s?\b/g, '$1s'],
  [/^sec(?:ond)?s?$/i, 's'],
  [/\b([kmM]?)(?:[vV]olt|VOLT)[sS]?\b/g, '$1V'],
  [/\b([nuµμmc]?)met(?:er|re)s?\b/g, '$1m'],
  [/\bmicrons?\b/gi, 'um'],
  [/^A$|\bangs?\b\.?|[aå]ngstr(?:o|ö|oe)ms?/gi, 'Å'],
  [/\bbohrs?\b|\ba0\b/gi, 'bohr'],
  [/\bhartrees?\b|\bE ?h\b/gi, 'hartree'],
  [/^([muµμ])(?:[hH]artrees?|E ?h)$/, '$1Ha'],
  [/\b(m?)[rR]yd(?:bergs?)?\b/g, '$1Ry'],
  [/^(k?)cal(?:ories?)?[ ./·⋅*]*mole?(?:\^?\(?[-−]1\)?|⁻¹)?$/i, (_, kilo) => `${kilo.toLowerCase()}cal/mol`],
  [/^(k?)J(?:oules?)?[ ./·⋅*]*mole?(?:\^?\(?[-−]1\)?|⁻¹)?$/i, (_, kilo) => `${kilo.toLowerCase()}J/mol`],
  [/^electron[ -]?V$|^electronvolts?$/i, 'eV'],
  [/^(?:wavenumbers|cm\^?[({]-1[)}]|rcm)$/i, 'cm^-1'],
  [/^kelvins?$/i, 'K'],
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
    .replace(
      /\b(atto|femto|pico|nano|micro|milli|kilo)(?=sec|met|volt|hartree|rydberg|cal|joule)/gi,
      (prefix) => PREFIXES[prefix.toLowerCase()],
    )
  return SPELLINGS.reduce((text, [pattern, plain]) => text.replace(pattern, plain as string), short)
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

/** A logarithmic unit of power, such as dBm/nm. */
export const DECIBELS = /\bdB/

/** The energies that spectroscopists and chemists mean by a wavenumber, a frequency and a temperature: hcν̃, hν, ħω and kT. */
const EQUIVALENTS: readonly (readonly [Dimension, number])[] = [
  ['m^-1', 2 * Math.PI * SI.hbar * SI.c],
  ['frequency', 2 * Math.PI * SI.hbar],
  ['angular frequency', SI.hbar],
]
const BOLTZMANN = 1.380_649e-23

/** The unit of energy that a unit stands for in a column of energies. */
export function asEnergy(unit: string): string {
  if (unit === 'K') return `${BOLTZMANN} J`
  if (unit === 'a.u.') return unit
  const [joules] = EQUIVALENTS.flatMap(([dimension, factor]) => (sizeOf(unit, dimension) ?? 0) * factor || [])
  return joules ? `${joules} J` : unit
}

/** Whether text is a unit of any dimension. */
export function isUnit(written: string): boolean {
  const unit = spelled(written)
  if (/^(a\.u\.|arbitrary|K)$/.test(unit) || DECIBELS.test(unit)) return true
  // At the end of a name, these are short for calibrated and molecular.
  if (unit === 'cal' || unit === 'mol') return false
  return sizeOf(unit, unitIn(unit)) !== undefined
}

/** The size of the unit of length that is given for a file. */
export function metresIn(name: string, unit: string): number {
  return (
    sizeOf(spelled(unit), 'length') ??
    refuseFile(name, undefined, `${quote(unit)} is not a unit of length.`, 'Give one such as nm, Å or bohr.')
  )
}
