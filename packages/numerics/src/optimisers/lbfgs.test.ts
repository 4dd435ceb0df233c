import fc from 'fast-check'
import { expect, it } from 'vitest'
import { lbfgs } from './lbfgs.ts'

function minimise(slope, start, limit = Number.POSITIVE_INFINITY) {
  const search = lbfgs({ limit, slope }, 20)
  const states = []
  for (let state = search.start(start); state && states.length < 500; state = search.iterate(state)) states.push(state)
  return states
}

it("finds the bottom of Rosenbrock's valley in few steps, each of them downhill", () => {
  const states = minimise(
    ([x, y]) => ({
      cost: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
      gradient: [2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)],
    }),
    [-1.2, 1],
  )
  expect(states.findIndex(({ cost }) => cost < 1e-16)).toBeLessThan(55)
  expect(states.at(-1).point[0]).toBeCloseTo(1, 9)
  expect(states.every(({ cost }, n) => n === 0 || cost < states[n - 1].cost)).toBe(true)
})

it('meets the conditions for a minimum within bounds', () => {
  const entries = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 9, maxLength: 9 })
  fc.assert(
    fc.property(fc.array(entries, { minLength: 12, maxLength: 12 }), (rows) => {
      const slope = (point) => {
        const misses = rows.map((row) => point.reduce((sum, value, n) => sum + value * row[n], -3 * row[8]))
        return {
          cost: misses.reduce((sum, miss) => sum + miss ** 2 / 2, 0),
          gradient: point.map((_, n) => misses.reduce((sum, miss, k) => sum + miss * rows[k][n], 0)),
        }
      }
      const { point, gradient } = minimise(slope, Array(8).fill(0), 0.7).at(-1)
      for (const [n, value] of point.entries()) {
        expect(Math.abs(value)).toBeLessThanOrEqual(0.7)
        expect(Math.abs(value) === 0.7 ? Math.sign(value) * gradient[n] : Math.abs(gradient[n])).toBeLessThan(1e-4)
      }
    }),
    { seed: 3, numRuns: 50 },
  )
})
