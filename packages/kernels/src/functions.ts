import { apply, type Expr, expr, type Operand } from './expression.ts'

/** |x| */
export const abs = (x: Operand): Expr => apply('abs', x)
/** √x */
export const sqrt = (x: Operand): Expr => apply('sqrt', x)
/** The largest integer not above x. */
export const floor = (x: Operand): Expr => apply('floor', x)
/** eˣ, from the platform's library: not vectorised. */
export const exp = (x: Operand): Expr => apply('exp', x)
/** ln x, from the platform's library: not vectorised. */
export const log = (x: Operand): Expr => apply('log', x)

/** `below` where a < b, and `otherwise` elsewhere. Both are evaluated. */
export const ifLess = (a: Operand, b: Operand, below: Operand, otherwise: Operand): Expr =>
  apply('ifLess', a, b, below, otherwise)

/** The terms added from left to right; 0 for none. */
export function total(terms: readonly Operand[]): Expr {
  return terms.reduce<Expr>((sum, term) => sum.plus(term), expr(0))
}

/** π in three parts, of which the first two multiply by an integer below 2²⁰ exactly (Cody and Waite 1980). */
const PI_PARTS = [3.1415926534682512, 1.2154201012607932e-10, 4.044532497591901e-21] as const

/** x = kπ + r with |r| ≤ π/2, and the sign (−1)ᵏ. */
function reduceAngle(x: Operand): { r: Expr; sign: Expr } {
  const k = floor(
    expr(x)
      .times(1 / Math.PI)
      .plus(0.5),
  )
  const r = PI_PARTS.reduce((rest, part) => rest.minus(k.times(part)), expr(x))
  const odd = k.minus(floor(k.times(0.5)).times(2))
  return { r, sign: expr(1).minus(odd.times(2)) }
}

/** Σ (−r²)ⁿ/(2n + first)!, whose twelfth term is below round-off for |r| ≤ π/2. */
function taylor(r: Expr, first: 0 | 1): Expr {
  const coefficients = [1]
  for (let n = 1; n < 11; n++) coefficients.push(-coefficients[n - 1] / ((2 * n + first) * (2 * n + first - 1)))
  const square = r.times(r)
  return coefficients.reduceRight<Expr>((sum, coefficient) => sum.times(square).plus(coefficient), expr(0))
}

/** sin x, as a polynomial: it vectorises, and has the same bits on every back end. */
export function sin(x: Operand): Expr {
  const { r, sign } = reduceAngle(x)
  return taylor(r, 1).times(r).times(sign)
}

/** cos x, as a polynomial: it vectorises, and has the same bits on every back end. */
export function cos(x: Operand): Expr {
  const { r, sign } = reduceAngle(x)
  return taylor(r, 0).times(sign)
}
