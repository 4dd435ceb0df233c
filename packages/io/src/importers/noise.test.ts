import { Units } from '@psilux/core'
import { normalQuantile, seededRandom } from '@psilux/numerics'
import { describe, expect, it } from 'vitest'
import { noiseIn, signalIn } from './noise.ts'
import { parsePulse } from './pulse.ts'
import { parsePulseSpectrum } from './pulse-spectrum.ts'
import { decode } from './source.ts'

const source = (heading, rows) => decode('file', Buffer.from([heading, ...rows].join('\n')))
const units = 'eV-nm-fs'
const gaussian = (centre, width) => (at) => Math.exp(-4 * Math.LN2 * ((at - centre) / width) ** 2)
/** ∫E² dt at a fixed peak, which is proportional to the duration. */
const fluence = ({ times, values }) => values.reduce((sum, value) => sum + value ** 2, 0) * (times[1] - times[0])

describe('a spectrum with noise', () => {
  function read(shape, { noise = 0, seed = 1, offset = 0, drift = 0, ...options } = {}) {
    const random = seededRandom(seed)
    const counts = (nm) => 4e4 * (shape(nm) + offset + (drift * nm) / 600 + noise * normalQuantile(random()))
    const rows = Array.from({ length: 600 }, (_, n) => [400 + n, counts(400 + n)])
    return parsePulseSpectrum(source('Wavelength (nm),Counts', rows), {
      units,
      amplitude: 1,
      flatPhase: true,
      ...options,
    })
  }
  const line = gaussian(780, 45)

  it.each([
    ['a Gaussian', line, { noise: 0.002 }],
    ['a Gaussian in 1% of noise', line, { noise: 0.01 }],
    ['a Gaussian on a background', line, { noise: 0.002, offset: 0.03 }],
    ['a Gaussian on a slope', line, { noise: 0.002, drift: 0.02 }],
    ['sech²', (nm) => Math.cosh((nm - 780) / 20) ** -2, { noise: 0.002 }],
    ['a weak second colour', (nm) => line(nm) + 0.03 * gaussian(520, 20)(nm), { noise: 0.002 }],
  ])('gives the duration without it to 2 per cent: %s', (_, shape, options) => {
    const exact = fluence(read(shape))
    for (const seed of [1, 2])
      expect(Math.abs(fluence(read(shape, { ...options, seed })) / exact - 1)).toBeLessThan(0.02)
  })

  it('keeps the band that is asked for, in any unit', () => {
    const both = (nm) => line(nm) + gaussian(480, 10)(nm)
    expect(fluence(read(both, { band: ['2.1 eV', '1 µm'] })) / fluence(read(line))).toBeCloseTo(1, 4)
    expect(() => read(both, { band: ['2 µm', '3 µm'] })).toThrow('no light in the band')
    expect(() => read(both, { band: ['700', '900 nm'] })).toThrow('"700" in "band" is no wavelength')
  })

  it('takes a background and a floor that are given', () => {
    const none = { level: 0, slope: 0, deviation: 0 }
    expect(signalIn([11, 13, 110, 9], none, { background: 10, floor: 0.02 })).toEqual([0, 3, 100, 0])
    expect(fluence(read(line, { noise: 0.002, floor: 0 })) / fluence(read(line))).toBeLessThan(0.8)
  })

  it('sees none in smooth wings, and no background under a spectrum that fills the detector', () => {
    const sampled = (shape) => Array.from({ length: 600 }, (_, n) => shape(n))
    const random = seededRandom(3)
    expect(noiseIn(sampled((n) => 1 / (1 + ((n - 300) / 30) ** 2)))).toEqual({ level: 0, slope: 0, deviation: 0 })
    expect(noiseIn(sampled((n) => gaussian(300, 350)(n) + 0.01 * normalQuantile(random()))).level).toBe(0)
  })
})

describe('an intensity in time', () => {
  const { c, epsilon0 } = new Units(units)
  const times = Array.from({ length: 121 }, (_, n) => n / 2 - 30)
  const intensity = gaussian(0, 10)
  const read = (heading, row, options) =>
    parsePulse(
      source(
        heading,
        times.map((t) => [t, ...row(t)]),
      ),
      { units, ...options },
    )
  const carrier = '800 nm'
  const peak = Math.sqrt((2 * new Units(units).value('1e12 W/cm^2', 'intensity')) / (c * epsilon0))

  it.each([
    ['t (fs),Intensity (arb. units)', (t) => [7 * intensity(t)], { amplitude: peak }, 0],
    ['t (fs),S (GW/cm²)', (t) => [1e3 * intensity(t)], {}, 0],
    ['t (fs),envelope (V/nm)', (t) => [peak * Math.sqrt(intensity(t))], {}, 0],
    ['t (fs),I,phase (rad)', (t) => [intensity(t), 0.01 * t * t], { amplitude: peak }, 0.01],
    ['t (fs),I,phase (rad)', (t) => [intensity(t), 0.01 * t * t], { amplitude: peak, phaseSign: -1 }, -0.01],
  ])('gets its carrier: %s', (heading, row, options, chirp) => {
    const pulse = read(heading, row, { carrier, ...options })
    const exact = (t) => peak * Math.sqrt(intensity(t)) * Math.cos((2 * Math.PI * c * t) / 800 - chirp * t * t)
    expect(peak).toBeCloseTo(2.745, 3)
    expect(pulse.times.length).toBeGreaterThan(2800)
    expect(Math.max(...pulse.times.map((t, n) => Math.abs(pulse.values[n] - exact(t - 30))))).toBeLessThan(1e-4)
  })

  it.each([
    ['t (fs),Intensity (arb. units)', {}, /is an intensity or an envelope.*carrier/s],
    ['t (fs),Signal (mW)', {}, /is an intensity or an envelope/],
    ['t (fs),|E|^2', {}, /is an intensity or an envelope/],
    ['t (fs),field', { carrier }, /a carrier needs an intensity or an envelope/],
    ['t (fs),field', { floor: 0.1 }, /"floor" is for an intensity/],
    ['t (ns),power', { carrier }, /more than the limit of 32768 cycles/],
  ])('is not taken for the field, nor a field for it: %s %j', (heading, options, message) => {
    expect(() => read(heading, (t) => [intensity(t)], { amplitude: 1, ...options })).toThrow(message)
  })
})
