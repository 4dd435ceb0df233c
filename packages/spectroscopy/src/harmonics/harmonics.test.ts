import fc from 'fast-check'
import { expect, it } from 'vitest'
import { harmonicSpectrum } from './harmonic-spectrum.ts'
import { timeFrequencyMap } from './time-frequency-map.ts'

const fundamental = 0.05
const times = Array.from({ length: 4096 }, (_, n) => (n * 20 * Math.PI) / fundamental / 4096)
const series = (value: (phase: number) => number) => ({ times, values: times.map((time) => value(fundamental * time)) })

it('finds the end of a plateau, wherever it lies and whatever the noise beyond', () => {
  fc.assert(
    fc.property(fc.integer({ min: 6, max: 40 }), fc.integer({ min: 6, max: 12 }), (half, noise) => {
      const last = 2 * half + 1
      const odd = Array.from({ length: 70 }, (_, n) => 2 * n + 1)
      const size = (order: number): number =>
        order === 1 ? 1 : 1e-2 * 10 ** (-0.4 * Math.max(0, order - last)) + 10 ** -noise
      const signal = series((phase) => odd.reduce((sum, order) => sum + size(order) * Math.cos(order * phase), 0))
      expect(Math.abs((harmonicSpectrum(signal, { fundamental, maxOrder: 130 }).cutoff ?? 0) - last)).toBeLessThan(
        0.1 * last,
      )
    }),
    { seed: 1, numRuns: 4 },
  )
})

it('finds none in a line, and weighs components and derivatives', () => {
  const [first, third] = [series(Math.cos), series((phase) => Math.sin(3 * phase) / 9)]
  const spectrum = harmonicSpectrum([first, third], { fundamental, derivatives: 2, maxOrder: 40 })
  expect(spectrum.cutoff).toBeUndefined()
  expect(spectrum.yield(3) / spectrum.yield(1)).toBeCloseTo(1, 1)
  expect(spectrum.yield(2) / spectrum.yield(1)).toBeLessThan(1e-4)
  expect(() => harmonicSpectrum(first, { fundamental, maxOrder: 500 })).toThrow(/Record more often/)
})

it('follows a chirp in time', () => {
  const map = timeFrequencyMap(
    series((phase) => Math.cos(10 * phase + phase ** 2 / 4)),
    { fundamental, maxOrder: 60 },
  )
  for (const row of [100, 300]) {
    const values = map.values.subarray(row * map.orders.length, (row + 1) * map.orders.length)
    const order = map.orders[values.indexOf(Math.max(...values))]
    expect(Math.abs(order - 10 - (fundamental * map.times[row]) / 2)).toBeLessThan(0.3)
  }
})

it('takes the fundamental and the width with units, from a series that knows its own', () => {
  const signal = { ...series((phase) => Math.cos(3 * phase)), units: 'atomic' as const }
  const exact = harmonicSpectrum(signal, { fundamental })
  for (const given of [
    '0.05 a.u.',
    '2.0670687 rad/fs',
    '328.98420 THz',
    '1.3605693 eV',
    '911.26705 nm',
    '3.0396597 fs',
  ])
    expect(harmonicSpectrum(signal, { fundamental: given }).orders[9] / exact.orders[9]).toBeCloseTo(1, 6)
  const map = (width) => timeFrequencyMap(signal, { fundamental: '911.26705 nm', maxOrder: 5, width }).values[300]
  expect(map('0.48377687 fs') / map(20)).toBeCloseTo(1, 6)
  expect(() => harmonicSpectrum(signal, { fundamental: '1 V' })).toThrow(/"fundamental".*angular frequency/)
  expect(() => harmonicSpectrum(series(Math.cos), { fundamental: '800 nm' })).toThrow(/which unit system/)
})
