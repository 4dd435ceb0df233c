import { type Exponents, parseUnit } from './unit.ts'

/** Each named dimension, by its unit in SI and in the eV-nm-fs system. */
const NAMED = {
  dimensionless: ['1', '1'],
  length: ['m', 'nm'],
  time: ['s', 'fs'],
  energy: ['J', 'eV'],
  mass: ['kg', 'eV fs^2/nm^2'],
  charge: ['C', 'e'],
  angle: ['rad', 'rad'],
  frequency: ['Hz', 'PHz'],
  'angular frequency': ['rad/s', 'rad/fs'],
  rate: ['1/s', '1/fs'],
  'electric field': ['V/m', 'V/nm'],
  'magnetic field': ['T', 'V fs/nm^2'],
  'vector potential': ['V s/m', 'V fs/nm'],
  'scalar potential': ['V', 'V'],
  'dipole moment': ['C m', 'e nm'],
  conductivity: ['S/m', 'e/(V nm fs)'],
  intensity: ['W/m^2', 'eV/(fs nm^2)'],
  'areal density': ['m^-2', 'nm^-2'],
} as const

/** Each system's units of energy, charge, angle, frequency, length and time. */
const BASES = {
  SI: ['J', 'C', 'rad', 'Hz', 'm', 's'],
  'eV-nm-fs': ['eV', 'e', 'rad', 'PHz', 'nm', 'fs'],
  'GHz-ns': ['(hbar/ns)', 'e', 'rad', 'GHz', 'mm', 'ns'],
} as const

const IN_GHZ_NS = { energy: 'hbar/ns', 'angular frequency': 'rad/ns', rate: '1/ns' } as const

/** A dimension by name, such as `length`, or by any unit that has it, such as `eV/nm^2`. */
export type Dimension = keyof typeof NAMED | (string & {})

const isNamed = (dimension: string): dimension is keyof typeof NAMED => Object.hasOwn(NAMED, dimension)

const EXPONENTS = new Map(Object.entries(NAMED).map(([name, [si]]) => [name, parseUnit(si).exponents]))

/** The powers of the base dimensions. */
export function exponentsOf(dimension: Dimension): Exponents {
  return EXPONENTS.get(dimension) ?? parseUnit(dimension).exponents
}

/** Whether two dimensions are one. */
export const sameExponents = (a: Exponents, b: Exponents): boolean => a.every((power, base) => power === b[base])

/** The name of a dimension, where it has one. */
export function nameOf(exponents: Exponents): keyof typeof NAMED | undefined {
  return Object.keys(NAMED)
    .filter(isNamed)
    .find((name) => sameExponents(exponentsOf(name), exponents))
}

/** The unit of a dimension in a system, in a form that parses again. */
export function symbolOf(exponents: Exponents, system: keyof typeof BASES): string {
  const name = nameOf(exponents)
  if (name && system !== 'GHz-ns') return NAMED[name][system === 'SI' ? 0 : 1]
  if (name && name in IN_GHZ_NS) return IN_GHZ_NS[name as keyof typeof IN_GHZ_NS]
  const [length, time, energy, charge, radians, cycles] = exponents
  const powers = [energy, charge, radians, cycles, length, time + cycles]
  return BASES[system]
    .flatMap((symbol, n) => (powers[n] === 0 ? [] : powers[n] === 1 ? symbol : `${symbol}^${powers[n]}`))
    .join(' ')
}
