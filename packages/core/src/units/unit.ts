import { PsiluxError } from '../errors.ts'
import { BOHR, HARTREE, SI } from './constants.ts'

/** Powers of length, time, energy, charge, radians and cycles. The last two keep ω and f apart. */
export type Exponents = readonly number[]

/** A unit: its size in SI, and its dimension. */
export interface Unit {
  readonly size: number
  readonly exponents: Exponents
}

const unit = (size: number, ...exponents: number[]): Unit => ({
  size,
  exponents: [0, 1, 2, 3, 4, 5].map((base) => exponents[base] ?? 0),
})

const PREFIXED: ReadonlyMap<string, Unit> = new Map(
  Object.entries({
    m: unit(1, 1),
    s: unit(1, 0, 1),
    J: unit(1, 0, 0, 1),
    eV: unit(SI.elementaryCharge, 0, 0, 1),
    // A temperature stands for the energy kT.
    K: unit(SI.boltzmann, 0, 0, 1),
    cal: unit(4.184, 0, 0, 1),
    Ha: unit(HARTREE, 0, 0, 1),
    Ry: unit(HARTREE / 2, 0, 0, 1),
    g: unit(1e-3, -2, 2, 1),
    C: unit(1, 0, 0, 0, 1),
    A: unit(1, 0, -1, 0, 1),
    V: unit(1, 0, 0, 1, -1),
    W: unit(1, 0, -1, 1),
    N: unit(1, -1, 0, 1),
    T: unit(1, -2, 1, 1, -1),
    S: unit(1, 0, -1, -1, 2),
    F: unit(1, 0, 0, -1, 2),
    rad: unit(1, 0, 0, 0, 0, 1),
    Hz: unit(1, 0, -1, 0, 0, 0, 1),
  }),
)

const PLAIN: ReadonlyMap<string, Unit> = new Map(
  Object.entries({
    Å: unit(1e-10, 1),
    angstrom: unit(1e-10, 1),
    bohr: unit(BOHR, 1),
    hartree: unit(HARTREE, 0, 0, 1),
    hbar: unit(SI.hbar, 0, 1, 1),
    // Avogadro's number, so that kJ/mol is the energy of one particle.
    mol: unit(6.022_140_76e23),
    me: unit(SI.electronMass, -2, 2, 1),
    Da: unit(SI.dalton, -2, 2, 1),
    e: unit(SI.elementaryCharge, 0, 0, 0, 1),
    debye: unit(1e-21 / SI.c, 1, 0, 0, 1),
    deg: unit(Math.PI / 180, 0, 0, 0, 0, 1),
  }),
)

const PREFIXES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    a: 1e-18,
    f: 1e-15,
    p: 1e-12,
    n: 1e-9,
    u: 1e-6,
    μ: 1e-6,
    m: 1e-3,
    c: 1e-2,
    k: 1e3,
    M: 1e6,
    G: 1e9,
    T: 1e12,
    P: 1e15,
  }),
)

const LONGEST_UNIT = 100

function lookUp(symbol: string): Unit | undefined {
  const whole = PLAIN.get(symbol) ?? PREFIXED.get(symbol)
  if (whole) return whole
  const [prefix, rest] = [PREFIXES.get(symbol[0]), PREFIXED.get(symbol.slice(1))]
  return prefix && rest ? { size: prefix * rest.size, exponents: rest.exponents } : undefined
}

const combine = (a: Unit, b: Unit, power: number): Unit => ({
  size: a.size * b.size ** power,
  exponents: a.exponents.map((exponent, base) => exponent + power * b.exponents[base]),
})

/** Reads a unit such as `V/nm`, `W/cm²`, `m^-2` or `eV/(nm fs)`. A slash divides by the next factor alone. */
export function parseUnit(text: string): Unit {
  const unknownUnit = (problem: string): PsiluxError =>
    new PsiluxError({
      code: 'unknown-unit',
      problem,
      remedy: `Join these with spaces, / and ^: ${[...PREFIXED.keys()].join(', ')} (with SI prefixes), ${[...PLAIN.keys()].join(', ')}.`,
      value: text,
    })
  if (text.length > LONGEST_UNIT) throw unknownUnit(`A unit of ${text.length} characters is too long.`)
  let rest = text.normalize('NFKC').replaceAll('−', '-').trim()
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest)
    if (match) rest = rest.slice(match[0].length)
    return match
  }
  const factor = (): Unit => {
    if (take(/^1(?=\s*\/|$)/)) return unit(1)
    const symbol = take(/^\p{L}+/u)?.[0]
    const base = symbol ? lookUp(symbol) : take(/^\(\s*/) ? product() : undefined
    if (symbol && !base) throw unknownUnit(`"${symbol}" is not a known unit.`)
    if (!base || (!symbol && !take(/^\s*\)/))) throw unknownUnit(`"${text}" cannot be read as a unit.`)
    return combine(unit(1), base, Number(take(/^(?:\^|\*\*)?([+-]?\d(?:\.5)?)(?!\d)/)?.[1] ?? 1))
  }
  const product = (): Unit => {
    let result = rest.startsWith('/') ? unit(1) : factor()
    for (;;) {
      const joint = take(/^\s*([/*·⋅])\s*|^\s+(?=[\p{L}(])/u)
      if (!joint) return result
      result = combine(result, factor(), joint[1] === '/' ? -1 : 1)
    }
  }
  const result = product()
  if (rest !== '') throw unknownUnit(`"${text}" cannot be read as a unit.`)
  return result
}
