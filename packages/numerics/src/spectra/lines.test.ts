import fc from 'fast-check'
import {
  compose,
  everyStep,
  grid,
  leapfrog,
  partitionedRungeKutta,
  resonances,
  schrodinger,
  spectralLines,
} from 'psilux'
import { describe, expect, it, vi } from 'vitest'

const times = Array.from({ length: 1000 }, (_, n) => 3 + n / 10)
const tones = (...lines) => ({
  times,
  values: times.map((t) =>
    [Math.cos, Math.sin].map((part) =>
      lines.reduce((sum, [omega, size, phase = 0]) => sum + size * part(phase - omega * t), 0),
    ),
  ),
})

describe('spectral lines', () => {
  it('are told apart far below the width of a peak', () => {
    const bin = (2 * Math.PI) / 100
    const within = (min, max) => fc.double({ min, max, noNaN: true })
    fc.assert(
      fc.property(within(-5, 5), within(0.3, 6), within(0.1, 1), within(0, 6), (omega, gap, size, phase) => {
        const wanted = [
          [omega, 1],
          [omega + gap * bin, size, phase],
          [omega + 2, 0.5],
        ]
        const { lines } = spectralLines(tones(...wanted))
        expect(lines).toHaveLength(3)
        for (const [n, [frequency, amplitude]] of wanted.entries()) {
          expect(Math.abs(lines[n].angularFrequency - frequency)).toBeLessThan(0.02 * bin)
          expect(Math.abs(lines[n].amplitude - amplitude)).toBeLessThan(0.02)
        }
      }),
      { seed: 3, numRuns: 30 },
    )
  })

  it('are marked as blended where they are too many for the record', () => {
    const warn = vi.fn()
    const crowd = Array.from({ length: 12 }, (_, n) => [1 + 0.012 * n, 1, n * n])
    expect(spectralLines(tones(...crowd), { warn }).lines.some(({ isBlended }) => isBlended)).toBe(true)
    expect(warn).toHaveBeenCalledOnce()
  })

  it.each([
    ['partitioned steps', partitionedRungeKutta(), 0.1],
    ['leapfrog steps', leapfrog(), 0.05],
  ])('have no images under %s', async (_, propagator, step) => {
    const populations = Array.from({ length: 26 }, (_, level) => (level % 12 === 1 ? 1 / 3 : 0))
    const box = schrodinger({ grid: grid({ x: [0, 8], cells: 32 }), initial: { populations }, propagator, step })
    await using sim = await compose({ units: 'atomic', plugins: [box] })
    const series = sim.record(box.autocorrelation, everyStep())
    await sim.run({ until: 60 })
    expect(spectralLines({ ...series }).lines.length).toBeGreaterThan(3)
    expect(spectralLines(series).lines.map(({ amplitude }) => amplitude)).toEqual(
      Array(3).fill(expect.closeTo(1 / 3, 3)),
    )
  })
})

it.each([-0.02, 1e-4, 0.01, 0.2])('a resonance that goes as exp(%d t) is found with its rate', (growth) => {
  const values = times.map((t) => Math.cos(0.6 * Math.PI * t) * Math.exp(growth * t))
  expect(resonances({ times, values }, { band: [0.1, 0.5] })).toMatchObject([
    { frequency: expect.closeTo(0.3, 7), decayRate: expect.closeTo(-2 * growth, 7) },
  ])
})
