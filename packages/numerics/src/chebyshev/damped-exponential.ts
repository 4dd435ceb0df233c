/**
 * A short polynomial p(z) that stands for exp(−iz) near z = 0, and damps what lies far from there. It shares the Taylor
 * series up to z⁵. Its other coefficients keep it within a disc that lies inside the unit circle,
 *
 *     |p(z) − (1 − d) exp(−iz)| < (1 − κ)d,   d = z⁶/(z₀⁶ + z⁶),
 *
 * which is a weighted Chebyshev approximation, solved by Lawson's reweighted least squares. So |p| ≤ 1 − κd, and the error is
 * below 2d. From 0 to z = 14 that takes a degree of 14, where Taylor steps of degree four take 20.
 */
import type { ComplexNumber, SpectralBounds } from '@psilux/core'
import { complex } from '../complex.ts'

const { plus, minus, times, over, scaled, modulus, conjugate, polar } = complex

/** The first power that differs from the Taylor series. */
const CONTACT = 6
/** κ. A mean field that is split off resonates with steps where z is a multiple of π, and this loss holds it down. */
const LEAST_LOSS = 0.3
const [SAMPLES, ROUNDS, MOST_DEGREE] = [64, 40, 20]

/** (−i)ᵏ/k! for k from 0. */
function taylor(terms: number): ComplexNumber[] {
  const series: ComplexNumber[] = [[1, 0]]
  for (let k = 1; k < terms; k++) series.push(times(series[k - 1], [0, -1 / k]))
  return series
}

const SHORT: readonly ComplexNumber[][] = [taylor(5), [...taylor(5), [0, -1 / 180], [-1 / 1080, 0]]]

const valueAt = (coefficients: readonly ComplexNumber[], z: ComplexNumber): ComplexNumber =>
  coefficients.reduceRight((sum, coefficient) => plus(times(sum, z), coefficient), [0, 0])

/** Points on the edge of a rectangle of decaying levels, where a polynomial is largest. They crowd towards its corners. */
function edgeOf({ lower, upper, imaginary }: SpectralBounds): ComplexNumber[] {
  const depth = Math.min(0, imaginary?.lower ?? 0)
  const shares = Array.from({ length: SAMPLES }, (_, n) => Math.sin((Math.PI * n) / (2 * (SAMPLES - 1))) ** 2)
  const along = (im: number): ComplexNumber[] => shares.map((share) => [lower + share * (upper - lower), im])
  const down = (re: number): ComplexNumber[] => shares.filter((_, n) => n % 4 === 2).map((share) => [re, share * depth])
  const edge = depth < 0 ? [...along(0), ...along(depth), ...down(lower), ...down(upper)] : along(0)
  return edge.filter((z) => modulus(z) > 1e-6)
}

/** The combination of some columns that is nearest to a target, by Gram and Schmidt, and what it misses by. */
function leastSquares(columns: readonly ComplexNumber[][], target: ComplexNumber[], weights: readonly number[]) {
  const dot = (a: ComplexNumber[], b: ComplexNumber[]): ComplexNumber =>
    weights.reduce<ComplexNumber>((sum, w, n) => plus(sum, scaled(times(conjugate(a[n]), b[n]), w)), [0, 0])
  // Each vector ends in its own coefficients, which thus follow every step.
  const extended = (vector: ComplexNumber[], k: number): ComplexNumber[] => [
    ...vector,
    ...columns.map((_, j): ComplexNumber => [Number(j === k), 0]),
  ]
  const basis: { vector: ComplexNumber[]; square: number }[] = []
  const remainder = (start: ComplexNumber[]): ComplexNumber[] =>
    basis.reduce((rest, { vector, square }) => {
      const share = scaled(dot(vector, rest), 1 / square)
      return rest.map((entry, n) => minus(entry, times(share, vector[n])))
    }, start)
  for (const [k, column] of columns.entries()) {
    const vector = remainder(extended(column, k))
    basis.push({ vector, square: dot(vector, vector)[0] })
  }
  const rest = remainder(extended(target, -1))
  return { solution: rest.splice(target.length).map((entry) => scaled(entry, -1)), misses: rest.map(modulus) }
}

/** The coefficients of a polynomial of some degree that stays within the discs, if there is one. */
function fitted(edge: readonly ComplexNumber[], degree: number, onset: number): ComplexNumber[] | undefined {
  const series = taylor(80)
  const rows = edge.map((z) => {
    const damping = 1 / (1 + (onset / modulus(z)) ** CONTACT)
    const radius = (1 - LEAST_LOSS) * damping - (1 - damping) * Math.expm1(z[1])
    const powers = [polar(modulus(z) ** CONTACT / radius, CONTACT * Math.atan2(z[1], z[0]))]
    while (powers.length <= degree - CONTACT) powers.push(times(powers[powers.length - 1], z))
    const lost = polar((damping * Math.exp(z[1])) / radius, -z[0])
    return { powers, target: minus(times(powers[0], valueAt(series.slice(CONTACT), z)), lost) }
  })
  const columns = rows[0].powers.map((_, k) => rows.map(({ powers }) => powers[k]))
  const targets = rows.map(({ target }) => target)
  let weights = rows.map(() => 1 / rows.length)
  for (let round = 0; round < ROUNDS; round++) {
    const { solution, misses } = leastSquares(columns, targets, weights)
    if (Math.max(...misses) <= 1) return [...series.slice(0, CONTACT), ...solution]
    // No polynomial's worst miss is below the least weighted mean square.
    if (weights.reduce((sum, weight, n) => sum + weight * misses[n] ** 2, 0) > 1) return undefined
    const mean = weights.reduce((sum, weight, n) => sum + weight * misses[n], 0)
    weights = weights.map((weight, n) => (weight * misses[n]) / mean)
  }
  return undefined
}

/** The aₖ in p(z) = Π(1 − aₖz), by the simultaneous iteration of Weierstrass. Their order keeps partial products small. */
function factorsOf(coefficients: readonly ComplexNumber[]): ComplexNumber[] {
  const reversed = coefficients.toReversed()
  const roots = reversed.slice(1).map((_, k) => polar(0.5, 0.4 + (2 * Math.PI * k) / (reversed.length - 1)))
  for (let round = 0; round < 200; round++)
    for (const [k, root] of roots.entries()) {
      const others = roots.reduce((all, other, j) => (j === k ? all : times(all, minus(root, other))), complex.of(1))
      roots[k] = minus(root, over(valueAt(reversed, root), others))
    }
  roots.sort((a, b) => a[0] - b[0] || a[1] - b[1])
  return roots.map((_, k) => roots[k % 2 === 0 ? k / 2 : roots.length - (k + 1) / 2])
}

/**
 * The aₖ of the shortest such polynomial Π(1 − aₖz) of even degree for a range of z round 0, or none if the range is too wide.
 * `onset` is z₀. Narrow ranges get a polynomial of fourth order: Taylor's up to |z| = √8, and one of degree six up to √24.
 */
export function dampedExponential(range: SpectralBounds, onset: number): ComplexNumber[] | undefined {
  const edge = edgeOf(range)
  const most = (z: ComplexNumber): number =>
    Math.abs(z[0] - Math.PI) < 0.2 ? 1 - LEAST_LOSS / (1 + (onset / Math.PI) ** CONTACT) : 1 + 1e-14
  const short = SHORT.find((coefficients) => edge.every((z) => modulus(valueAt(coefficients, z)) <= most(z)))
  if (short) return factorsOf(short)
  if (edge.some((z) => modulus(z) > MOST_DEGREE)) return undefined
  for (let degree = CONTACT + 2; degree <= MOST_DEGREE; degree += 2) {
    const coefficients = fitted(edge, degree, onset)
    if (coefficients) return factorsOf(coefficients)
  }
  return undefined
}
