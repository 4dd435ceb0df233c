import { abs, evaluate, exp, expr, ifLess, log, partialDerivative, sin, sqrt } from 'psilux/plugin'
import { expect, it } from 'vitest'

it.each([-0.7, 0.4, 2.1])('a derivative is the limit of differences, at %d', (at) => {
  const x = expr(Number.NaN)
  const square = x.times(x)
  const value = exp(x.negate())
    .over(sqrt(square.plus(1)))
    .plus(log(abs(x)))
    .minus(ifLess(x, 1, sin(x), square))
  const near = (one, by) => evaluate(one, new Map([[x, at + by]]))
  expect(near(partialDerivative(value, x), 0)).toBeCloseTo((near(value, 1e-5) - near(value, -1e-5)) / 2e-5, 8)
  expect(evaluate(value)).toBeNaN()
})
