/**
 * ln x and eˣ from arithmetic alone, so that a functional is evaluated on whole vectors. Powers of two are taken out by
 * comparisons, which is exact, and a series does the rest to round-off. They hold for values between 10⁻³⁸ and 10³⁸.
 */
import { abs, type Expr, expr, floor, ifLess } from '@psilux/kernels'

const BITS = [64, 32, 16, 8, 4, 2, 1]
/** ln 2 in two parts, of which the first multiplies by a small integer exactly (Cody and Waite 1980). */
const LN2 = [0.6931471803691238, 1.9082149292705877e-10]

const series = (x: Expr, terms: number, coefficient: (n: number) => number): Expr =>
  Array.from({ length: terms }, (_, n) => coefficient(n)).reduceRight((sum: Expr, c) => sum.times(x).plus(c), expr(0))

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1))

/** k ln 2 + 2 artanh((m − 1)/(m + 1)), where x = 2ᵏm and m lies between √½ and √2. */
export function logarithm(x: Expr): Expr {
  let [mantissa, power] = [x, expr(0)]
  const takeOut = (bit: number, bound: number, isBelow: boolean): void => {
    const pick = (taken: Expr, kept: Expr): Expr =>
      isBelow ? ifLess(mantissa, bound, taken, kept) : ifLess(mantissa, bound, kept, taken)
    ;[mantissa, power] = [pick(mantissa.times(2 ** -bit), mantissa), pick(power.plus(bit), power)]
  }
  // A small value is first made large, and then any is brought down bit by bit.
  takeOut(-128, Math.SQRT1_2, true)
  for (const bit of BITS) takeOut(bit, Math.SQRT1_2 * 2 ** bit, false)
  const ratio = mantissa.minus(1).over(mantissa.plus(1))
  return series(ratio.times(ratio), 11, (n) => 2 / (2 * n + 1))
    .times(ratio)
    .plus(power.times(Math.LN2))
}

/** 2ᵏ exp(r), where x = k ln 2 + r. */
export function exponential(x: Expr): Expr {
  const power = floor(x.times(Math.LOG2E).plus(0.5))
  const rest = x.minus(power.times(LN2[0])).minus(power.times(LN2[1]))
  let [scale, left] = [expr(1), abs(power)]
  for (const bit of BITS)
    [scale, left] = [ifLess(left, bit, scale, scale.times(2 ** bit)), ifLess(left, bit, left, left.minus(bit))]
  return series(rest, 14, (n) => 1 / factorial(n)).times(ifLess(power, 0, expr(1).over(scale), scale))
}
