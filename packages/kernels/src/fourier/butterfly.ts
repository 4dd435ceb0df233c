import { Complex } from '../complex.ts'
import { total } from '../functions.ts'

/** The largest radix of a pass, and the largest prime that still gets a butterfly of its own. */
const LARGEST_RADIX = 16
const LARGEST_PRIME = 23

/** cos and sin of 2π·turns/of, reduced exactly to the first octant so that both are right to the last bit. */
export function root(turns: number, of: number): [cos: number, sin: number] {
  const t = ((turns % of) + of) % of
  if (2 * t > of) {
    const [cos, sin] = root(of - t, of)
    return [cos, -sin]
  }
  if (4 * t > of) {
    const [cos, sin] = root(of - 2 * t, 2 * of)
    return [-cos, sin]
  }
  if (8 * t > of) return root(of - 4 * t, 4 * of).reverse() as [number, number]
  return 8 * t === of
    ? [Math.SQRT1_2, Math.SQRT1_2]
    : [Math.cos((2 * Math.PI * t) / of), Math.sin((2 * Math.PI * t) / of)]
}

const timesMinusI = ({ re, im }: Complex): Complex => new Complex(im, re.negate())

/** z·exp(−2πi·turns/of), with no multiplication for a quarter turn and two for an eighth. */
function turn(z: Complex, turns: number, of: number): Complex {
  if (turns === 0) return z
  if (4 * turns >= of && of % 4 === 0) return timesMinusI(turn(z, turns - of / 4, of))
  if (8 * turns === of) return z.plus(timesMinusI(z)).times(Math.SQRT1_2)
  const [cos, sin] = root(turns, of)
  return z.times(new Complex(cos, -sin))
}

const sum = (terms: readonly Complex[]): Complex =>
  new Complex(total(terms.map(({ re }) => re)), total(terms.map(({ im }) => im)))

/** For a prime length, pairing j with n − j halves the products. */
function oddButterfly(x: readonly Complex[]): Complex[] {
  const n = x.length
  const pairs = x.slice(1, (n + 1) / 2).map((z, j) => ({ even: z.plus(x[n - 1 - j]), odd: z.minus(x[n - 1 - j]) }))
  const halves = pairs.map((_, k) => ({
    even: sum([x[0], ...pairs.map(({ even }, j) => even.times(root((j + 1) * (k + 1), n)[0]))]),
    odd: timesMinusI(sum(pairs.map(({ odd }, j) => odd.times(root((j + 1) * (k + 1), n)[1])))),
  }))
  return [
    sum([x[0], ...pairs.map(({ even }) => even)]),
    ...halves.map(({ even, odd }) => even.plus(odd)),
    ...halves.map(({ even, odd }) => even.minus(odd)).reverse(),
  ]
}

/** The discrete Fourier transform of a few values, written out (Cooley and Tukey 1965). */
export function butterfly(x: readonly Complex[]): Complex[] {
  const n = x.length
  if (n === 2) return [x[0].plus(x[1]), x[0].minus(x[1])]
  const factor = [4, 2, 3].find((candidate) => n % candidate === 0 && candidate < n)
  if (!factor) return oddButterfly(x)
  const rest = n / factor
  const columns = Array.from({ length: factor }, (_, j) => butterfly(x.filter((_, index) => index % factor === j)))
  const rows = Array.from({ length: rest }, (_, k) => butterfly(columns.map((column, j) => turn(column[k], j * k, n))))
  return x.map((_, k) => rows[k % rest][Math.floor(k / rest)])
}

/** The radices of the fewest and cheapest passes for a length; undefined if it has too large a prime factor. */
export function radicesOf(length: number, largest: number = LARGEST_PRIME): number[] | undefined {
  if (length === 1) return []
  const cost = (radices: readonly number[]): number => radices.reduce((sum, radix) => sum + LARGEST_RADIX + radix, 0)
  let best: number[] | undefined
  for (let radix = Math.min(length, largest); radix >= 2; radix--) {
    const allowed = length % radix === 0 && (radix <= LARGEST_RADIX || [17, 19, 23].includes(radix))
    const rest = allowed ? radicesOf(length / radix, radix) : undefined
    if (rest && (!best || cost([radix, ...rest]) < cost(best))) best = [radix, ...rest]
  }
  // Along the last axis the first pass transposes, and sets the row length of the next: 8 fills the widest vectors.
  const rank = (radix: number): number => [2, 4, 16, 8].indexOf(radix)
  return best?.sort((a, b) => rank(b) - rank(a))
}

/** The length of the transforms that do the work: the same, or for Bluestein's method a convenient one twice as long. */
export function workingLength(length: number): number {
  if (radicesOf(length)) return length
  const least = 2 * length - 1
  return Math.min(...[1, 3, 5, 9].map((odd) => odd * 2 ** Math.ceil(Math.log2(least / odd))))
}
