import fc from 'fast-check'
import { firstCrossing, fitRingDown, spectrum } from 'psilux'
import { describe, expect, it } from 'vitest'

function sampled(signal, count, interval) {
  const times = Array.from({ length: count }, (_, n) => n * interval)
  return { times, values: times.map(signal) }
}

describe('series', () => {
  it("have a Gaussian pulse's exact spectrum", () => {
    const { angularFrequencies, amplitudes } = spectrum(sampled((t) => Math.exp(-((t - 10) ** 2) / 2), 201, 0.1))
    for (const [k, omega] of angularFrequencies.entries())
      expect(amplitudes[k]).toBeCloseTo(Math.sqrt(2 * Math.PI) * Math.exp(-(omega ** 2) / 2), 10)
  })

  it('give back the frequency and decay of any damped oscillation', () => {
    const percent = fc.integer({ min: 0, max: 100 }).map((n) => n / 100)
    const property = fc.property(percent, percent, percent, (a, b, phase) => {
      const [omega, gamma] = [1 + 9 * a, b]
      const fit = fitRingDown(
        sampled((t) => 3 * phase + Math.exp((-gamma * t) / 2) * Math.cos(omega * t + 6 * phase), 400, 0.05),
      )
      expect(fit.angularFrequency).toBeCloseTo(omega, 9)
      expect(fit.decayRate).toBeCloseTo(gamma, 9)
    })
    fc.assert(property, { seed: 7 })
  })

  it('are refused with a second oscillation, or at uneven times', () => {
    expect(() => fitRingDown(sampled((t) => Math.cos(t) + 0.3 * Math.cos(1.5 * t), 400, 0.1))).toThrow(/not one damped/)
    expect(() => spectrum({ times: [0, 1, 3], values: [1, 2, 3] })).toThrow(/evenly spaced/)
  })

  it('cross a level between samples, or never', () => {
    const series = { times: [0, 2, 4], values: [0, 1, 0] }
    expect([firstCrossing(series, 0.25), firstCrossing(series, 2)]).toEqual([0.5, undefined])
  })
})
