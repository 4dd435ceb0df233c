import { dot } from '@psilux/numerics'
import fc from 'fast-check'
import { Units } from 'psilux'
import { expect, it } from 'vitest'
import { SampledFields } from '../dynamics/sampled-fields.ts'
import { PulseShaper } from './constraints.ts'

it('keeps any mix of limits, and takes a gradient back through them exactly', () => {
  const choices = {
    peak: fc.constant(0.6),
    fluence: fc.constant(0.9),
    band: fc.constant([1, 6]),
    rise: fc.constant(1.5),
    zeroArea: fc.constant(true),
  }
  fc.assert(
    fc.property(fc.record(choices, { requiredKeys: [] }), fc.integer({ min: 1, max: 99 }), (limits, seed) => {
      const shaper = new PulseShaper(limits, new SampledFields(2, 20, 5), 0.7, new Units('c=1'))
      const wave = (k) => Array.from({ length: 40 }, (_, n) => Math.sin(k * seed * (n + 1) ** 2))
      const [point, move, weights] = [
        wave(1).map((value) => value * Math.min(seed / 30, shaper.limit)),
        wave(2),
        wave(3),
      ]
      const cost = (by) => dot(weights, shaper.apply(point.map((value, n) => value + by * move[n])))
      expect(dot(shaper.pullBack(point, Float64Array.from(weights)), move)).toBeCloseTo(
        (cost(1e-6) - cost(-1e-6)) / 2e-6,
        6,
      )
      expect(Math.max(...shaper.apply(point).map(Math.abs))).toBeLessThan((limits.peak ?? 9) + 1e-15)
    }),
    { seed: 4, numRuns: 100 },
  )
})
