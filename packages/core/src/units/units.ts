import { brief, refuse, suggest } from '../errors.ts'
import { BOHR, HARTREE, SI } from './constants.ts'
import { type Dimension, exponentsOf, nameOf, sameExponents, symbolOf } from './dimensions.ts'
import { type Exponents, parseUnit } from './unit.ts'

/**
 * The unit systems. In `c=1`, c, ε₀, μ₀, ħ and the electron's mass and charge are all 1, and there is no physical scale.
 * `GHz-ns` has ħ = 1, ns, mm and e. Its bare energies are in rad/ns, so the energy `'5 GHz'` is the number 2π × 5.
 */
export type UnitSystem = 'atomic' | 'SI' | 'eV-nm-fs' | 'c=1' | 'GHz-ns'

/** The SI sizes of a system's length, time, energy and charge. */
const SCALES: Readonly<Record<UnitSystem, readonly number[] | undefined>> = {
  atomic: [BOHR, SI.hbar / HARTREE, HARTREE, SI.elementaryCharge],
  SI: [1, 1, 1, 1],
  'eV-nm-fs': [1e-9, 1e-15, SI.elementaryCharge, SI.elementaryCharge],
  'c=1': undefined,
  'GHz-ns': [1e-3, 1e-9, SI.hbar / 1e-9, SI.elementaryCharge],
}

const NUMBER_AND_UNIT = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*(.*)$/is
const TWO_PI = /^2\s*(?:π|pi)\s*[×*·]\s*/
const ATOMIC_UNIT = /^(a\.u\.|au)$/

const sizeIn = (scales: readonly number[], exponents: Exponents): number =>
  scales.reduce((size, scale, base) => size * scale ** exponents[base], 1)

const article = (name: string): string => `${/^[aeiou]/.test(name) ? 'an' : 'a'} ${name}`

/** A unit system: its physical constants, and conversions to and from it. Simulations compute in these units. */
export class Units {
  /** The speed of light. */
  readonly c: number
  /** The reduced Planck constant. */
  readonly hbar: number
  /** The permittivity of vacuum. */
  readonly epsilon0: number
  /** The permeability of vacuum. */
  readonly mu0: number
  /** The electron's mass. */
  readonly electronMass: number
  /** The elementary charge, which is positive. */
  readonly elementaryCharge: number

  constructor(
    /** The system's name. */
    readonly system: UnitSystem,
  ) {
    if (!Object.hasOwn(SCALES, system))
      refuse(`There is no unit system "${system}".`, suggest(String(system), Object.keys(SCALES)), 'invalid-option', {
        value: system,
      })
    const constant = (si: number, unit: string): number => (system === 'c=1' ? 1 : si / this.siFactor(unit))
    this.c = constant(SI.c, 'm/s')
    this.hbar = system === 'GHz-ns' ? 1 : constant(SI.hbar, 'J s')
    this.epsilon0 = constant(SI.epsilon0, 'F/m')
    this.mu0 = 1 / (this.epsilon0 * this.c ** 2)
    this.electronMass = constant(SI.electronMass, 'kg')
    this.elementaryCharge = constant(SI.elementaryCharge, 'C')
  }

  /** The number that a quantity is in this system. Throws unless it has the given dimension. */
  value(quantity: number | string, dimension: Dimension): number {
    const wanted = exponentsOf(dimension)
    if (typeof quantity === 'number' && Number.isFinite(quantity)) return quantity
    const text = String(quantity).trim().replace(/^−/, '-')
    if (TWO_PI.test(text)) return this.angular(text, wanted)
    const [, digits, symbol] = NUMBER_AND_UNIT.exec(text) ?? []
    const example = `"1 ${symbolOf(wanted, 'eV-nm-fs')}"`
    if (!Number.isFinite(Number(digits)))
      refuse(
        `"${quantity}" is not a finite number, with or without a unit.`,
        `Write it like ${example}.`,
        'invalid-option',
        { value: quantity },
      )
    if (symbol === '') return Number(digits)
    const { size, exponents } = ATOMIC_UNIT.test(symbol)
      ? { size: new Units('atomic').siFactor(dimension), exponents: wanted }
      : parseUnit(symbol)
    if (!sameExponents(exponents, wanted)) {
      const [given, needed] = [nameOf(exponents), nameOf(wanted)]
      if (this.system === 'GHz-ns' && needed === 'energy' && given?.endsWith('frequency'))
        return (given === 'frequency' ? 2 * Math.PI : 1) * this.value(quantity, given)
      const turns = [given, needed].every((name) => name?.endsWith('frequency') || name === 'rate')
      refuse(
        `"${quantity}" ${given ? `is ${article(given)}` : 'has the wrong dimension'}, where ${needed ? article(needed) : `a quantity in ${dimension}`} is needed.`,
        `Write it like ${example}.${turns ? ' Hz counts cycles and rad/s counts radians: ω = 2πf.' : ''}${turns && given === 'frequency' ? ` If you mean 2π times it, write "2π × ${text}".` : ''}`,
        'wrong-dimension',
        { value: quantity },
      )
    }
    return Number(digits) * (size / this.scale(exponents, quantity))
  }

  /**
   * A value of this system as a number of `unit`: `convert(time, 'fs')`. Name its dimension where that is not the unit's, as
   * in `convert(energy, 'GHz', 'energy')`.
   */
  convert(value: number, unit: string, dimension: Dimension = unit): number {
    return value / this.value(`1 ${unit}`, dimension)
  }

  /** The SI size of this system's unit of a dimension. Throws in `c=1`, unless only angles are involved. */
  siFactor(dimension: Dimension): number {
    return this.scale(exponentsOf(dimension), dimension)
  }

  /** How this system's unit of a dimension is written; empty when there is nothing to write. */
  symbol(dimension: Dimension): string {
    const exponents = exponentsOf(dimension)
    if (this.system === 'c=1' || nameOf(exponents) === 'dimensionless') return ''
    return this.system === 'atomic' ? 'a.u.' : symbolOf(exponents, this.system)
  }

  /** A value with its unit, for messages. */
  format(value: number, dimension: Dimension): string {
    return `${brief(value)} ${this.symbol(dimension)}`.trim()
  }

  /** A quantity "2π × f" as the rate or angular frequency 2πf, or as the energy hf. */
  private angular(text: string, wanted: Exponents): number {
    const [needed, frequency] = [nameOf(wanted), text.replace(TWO_PI, '')]
    if ((needed !== 'rate' && needed !== 'angular frequency' && needed !== 'energy') || !/Hz$/.test(frequency))
      refuse(
        `"${text}" cannot be used here.`,
        'Write 2π only before a frequency in Hz, for a rate, an angular frequency or an energy.',
        'wrong-dimension',
        { value: text },
      )
    return 2 * Math.PI * this.value(frequency, 'frequency') * (needed === 'energy' ? this.hbar : 1)
  }

  private scale(exponents: Exponents, asked: number | string): number {
    const scales = SCALES[this.system]
    if (scales) return sizeIn(scales, exponents)
    if (exponents.slice(0, 4).every((power) => power === 0)) return 1
    return refuse(
      `"${asked}" has no meaning in the c=1 system, which has no physical scale.`,
      'Give a bare number, or choose the atomic, SI or eV-nm-fs system.',
      'wrong-dimension',
      { value: asked },
    )
  }
}
