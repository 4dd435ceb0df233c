import { expect, it } from 'vitest'
import { GREEN } from './green.ts'

// J₀, Y₀, J₁ and Y₁.
it.each([
  [0.1, [0.997501562, -1.534238651, 0.049937526, -6.458951095]],
  [1, [0.765197687, 0.088256964, 0.440050586, -0.781212821]],
  [10, [-0.245935764, 0.055671167, 0.043472746, 0.249015424]],
])('the Green function of a plane is iH₀/4 at kR = %d', (z, wanted) => {
  const [[re, im], [slopeRe, slopeIm]] = GREEN[1](1, z)
  for (const [n, value] of [im, -re, -slopeIm, slopeRe].entries()) expect(4 * value).toBeCloseTo(wanted[n], 6)
})
