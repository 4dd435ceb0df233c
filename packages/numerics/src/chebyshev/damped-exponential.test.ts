import type { ComplexNumber } from '@psilux/core'
import { expect, it } from 'vitest'
import { complex } from '../complex.ts'
import { seededRandom } from '../functions/random.ts'
import { dampedExponential } from './damped-exponential.ts'

const valueAt = (factors: ComplexNumber[], z: ComplexNumber) =>
  factors.reduce((product, a) => complex.times(product, complex.minus([1, 0], complex.times(a, z))), complex.of(1))

it('never amplifies, damps a half turn, and is exact to its order, for any range', () => {
  const random = seededRandom(7)
  for (let trial = 0; trial < 25; trial++) {
    const [width, below, onset] = [1 + 13 * random(), 0.5 * random() ** 3, 2.5 + 2 * random()]
    const depth = trial % 2 === 0 ? 0 : 0.3 * width * random()
    const [lower, upper] = [-below * width, (1 - below) * width]
    const factors = dampedExponential({ lower, upper, imaginary: { lower: -depth, upper: 0 } }, onset)
    expect(factors.length % 2).toBe(0)
    const sizes = Array.from({ length: 2000 }, (_, n) =>
      complex.modulus(valueAt(factors, [lower + (n * width) / 1999, n % 3 === 0 ? -depth * random() : 0])),
    )
    expect(Math.max(...sizes)).toBeLessThan(1 + 1e-11)
    if (upper > Math.PI + 0.2) expect(complex.modulus(valueAt(factors, [Math.PI, 0]))).toBeLessThan(0.97)
    const miss = complex.modulus(complex.minus(valueAt(factors, [0.1, 0]), complex.polar(1, -0.1)))
    expect(miss).toBeLessThan(factors.length > 6 ? 2 * (0.1 / onset) ** 6 : 0.1 ** 5 / 119)
  }
})

it('takes about a factor for each radian, and gives up on a range that is too wide', () => {
  const degree = (upper) => dampedExponential({ lower: -0.02 * upper, upper }, 3.5)?.length
  expect([2.8, 4.8, 7, 14, 30].map(degree)).toEqual([4, 6, 10, 14, undefined])
})
