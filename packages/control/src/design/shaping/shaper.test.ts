import { dot, maxNorm } from '@psilux/numerics'
import fc from 'fast-check'
import { gaussianPulse, Units } from 'psilux'
import { expect, it } from 'vitest'
import { SampledFields } from '../../dynamics/sampled-fields.ts'
import { controlSet, namedControls } from '../controls.ts'
import { PulseShaper } from './shaper.ts'

const units = new Units('c=1')

function shaperOf(given, samples, duration) {
  const set = controlSet(given, namedControls(given, units), [0, 1], units)
  const isHeld = set.controls.map(({ limits }) => Boolean(limits.hold && !limits.transfer))
  const fields = new SampledFields(isHeld.length, samples, duration, isHeld)
  return new PulseShaper(set, fields, Array(isHeld.length).fill(0.7), units)
}

const some = (choices) =>
  fc.record(Object.fromEntries(Object.entries(choices).map(([key, value]) => [key, fc.constant(value)])), {
    requiredKeys: [],
  })
const wave = (length, k) => Array.from({ length }, (_, n) => Math.sin(k * (n + 1) ** 2))

/** ∫E exp(iωt) dt of the samples. */
const transform = (row, interval, omega) =>
  [Math.cos, Math.sin].map((part) =>
    row.reduce((sum, value, n) => sum + interval * value * part(omega * n * interval), 0),
  )

it('keeps any mix of limits and hardware on what is sent, and takes a gradient back through them', () => {
  const limits = some({ peak: 0.6, fluence: 0.9, band: [0, 3], rise: 1.5, zeroArea: true, slew: 0.8 })
  const input = gaussianPulse({ width: 1, peakTime: 5, cutoff: 4, angularFrequency: 2 })
  const source = fc.constantFrom(
    {},
    {},
    { formula: (time, { size, pace }) => size * Math.sin(pace * time) ** 3 },
    { pixels: { input, band: [0.5, 3.5], count: 4 } },
    { pixels: { input, band: [0.5, 3.5], count: 3, vary: 'amplitude and phase' } },
  )
  const line = some({ transfer: { lowPass: 5 } })
  const control = fc.tuple(limits, source, line).map((parts) => Object.assign({ along: 'x' }, ...parts))
  const shared = some({ hold: 0.5, fluence: 1.5, pairs: [{ of: ['q', 'i'], peak: 0.7 }] })
  fc.assert(
    fc.property(control, control, shared, fc.integer({ min: 1, max: 99 }), (i, q, constraints, seed) => {
      const parameters = i.formula || q.formula ? { size: { min: -1, max: 2 }, pace: { min: 0, max: 9 } } : undefined
      const shaper = shaperOf({ controls: { i, q }, constraints, parameters }, 41, 10)
      const { length } = shaper.fit(new Float64Array(82))
      const point = wave(length, seed).map((value) => value * Math.min(seed / 30, shaper.limit))
      const [move, weights] = [wave(length, 2 * seed), Float64Array.from(wave(82, 3 * seed))]
      const cost = (by) => dot(weights, shaper.apply(point.map((value, n) => value + by * move[n])))
      const { values, pullBack } = shaper.shape(point)
      const gradient = pullBack(weights)
      const difference = (8 * (cost(1e-5) - cost(-1e-5)) - cost(2e-5) + cost(-2e-5)) / 12e-5
      expect(Math.abs(dot(gradient, move) - difference)).toBeLessThan(1e-6 * Math.hypot(...gradient) + 1e-9)

      const rows = [values.subarray(0, 41), values.subarray(41)]
      const fluences = rows.map((row, k) => {
        const { peak = 99, slew = 999, fluence = 999, zeroArea, transfer } = [i, q][k]
        const isHeld = constraints.hold && !transfer
        const pieces = Array.from({ length: 40 }, (_, n) => [row[n], row[isHeld ? n : n + 1]])
        const energy = pieces.reduce((sum, [a, b]) => sum + (a * a + a * b + b * b) / 12, 0)
        const steps = [...row, 0].map((value, n) => value - (row[n - 1] ?? 0))
        const excess = Math.max(maxNorm(row) / peak, maxNorm(steps) / (slew * (isHeld ? 0.5 : 0.25)), energy / fluence)
        expect(excess).toBeLessThan(1 + 1e-14)
        if (zeroArea) expect(pieces.flat().reduce((sum, value) => sum + value)).toBeCloseTo(0, 11)
        return energy
      })
      expect(fluences[0] + fluences[1]).toBeLessThan((constraints.fluence ?? 9999) + 1e-14)
      if (constraints.pairs)
        expect(maxNorm(rows[0].map((one, n) => Math.hypot(one, rows[1][n])))).toBeLessThan(0.7 + 1e-15)
    }),
    { seed: 4, numRuns: 150 },
  )
})

it.each([
  [{ band: [3, 7], rise: 3 }, 1e-6],
  [{ band: [0, 2], zeroArea: true }, 1e-6],
  [{ band: [4, 6], leakage: 1e-3 }, 1e-3],
])('leaves no pulse more than its leakage outside the band: %j', (constraints, leakage) => {
  const shaper = shaperOf({ constraints }, 301, 20)
  const row = shaper.apply(wave(602, 1)).subarray(0, 301)
  const [low, high] = constraints.band
  const powers = Array.from({ length: 3000 }, (_, n) => (n + 0.5) / 64).map((omega) => ({
    isInside: omega > low && omega < high,
    power: Math.hypot(...transform(row, 20 / 300, omega)) ** 2,
  }))
  const sum = (list) => list.reduce((all, { power }) => all + power, 0)
  expect(sum(powers.filter(({ isInside }) => !isInside)) / sum(powers)).toBeLessThan(leakage)
  expect(maxNorm(row)).toBeGreaterThan(0.05)
})

it('charges a low pass along its exponential at each held step, and lets it settle', () => {
  const shaper = shaperOf({ controls: { u: { along: 'x', hold: 1, transfer: { lowPass: 3 } } } }, 201, 10)
  const { values, signals } = shaper.shape(wave(10, 1))
  let charge = 0
  for (let n = 0; n <= 200; n++) {
    expect(values[n]).toBeCloseTo(charge, 5)
    const held = signals[0].generated[Math.floor(n / 20)] ?? 0
    charge = held + (charge - held) * Math.exp(-3 / 20)
  }
  expect([...signals[0].generated].map(Boolean)).toEqual([...Array(7).fill(true), false, false, false])
})

it('passes a pulse through open pixels, and turns and dims it by their mask', () => {
  const input = gaussianPulse({ width: 1, peakTime: 20, cutoff: 8, angularFrequency: 8 })
  const pixels = { input, band: [1, 15], count: 7, vary: 'amplitude and phase' }
  const shaper = shaperOf({ controls: { u: { along: 'x', pixels } } }, 801, 40)
  const turned = shaper.apply([...Array(7).fill(0.4), ...Array(7).fill(Math.PI / 4)])
  for (const [n, value] of turned.entries()) {
    const time = n / 20 - 20
    expect(value).toBeCloseTo(0.5 * Math.exp(-(time ** 2) / 2) * Math.cos(8 * time - 0.4), 8)
  }
})
