import { Units } from '@psilux/core'
import { describe, expect, it } from 'vitest'
import { parsePulseSpectrum } from './pulse-spectrum.ts'
import { decode } from './source.ts'

const { c, hbar } = new Units('eV-nm-fs')
const read = (file, options) =>
  parsePulseSpectrum(decode('spectrum.csv', Buffer.from(file)), { units: 'eV-nm-fs', amplitude: 2, ...options })

// A Gaussian of this width in time, with a dispersion, a delay and a phase of its carrier.
const [CENTRE, WIDTH, DISPERSION, DELAY, OFFSET] = [2.4, 6, 40, 11, 0.7]
const amplitude = (omega) => Math.exp(-(((omega - CENTRE) * WIDTH) ** 2) / 2)
const phase = (omega) => OFFSET + DELAY * omega + (DISPERSION * (omega - CENTRE) ** 2) / 2
const wrapped = (omega) => Math.atan2(Math.sin(phase(omega)), Math.cos(phase(omega)))
const OMEGAS = Array.from({ length: 101 }, (_, n) => 1 / (1 / 3.3 + (n / 100) * (1 / 1.5 - 1 / 3.3)))
const file = (heading, row) => [heading, ...OMEGAS.map(row)].join('\n')
const SPECTROMETER = file('Wavelength (nm),Intensity (counts),Phase (rad)', (w) => [
  (2 * Math.PI * c) / w,
  (amplitude(w) * w) ** 2,
  phase(w),
])

function exact(time) {
  const size = WIDTH ** 4 + DISPERSION ** 2
  const angle = OFFSET + Math.atan2(DISPERSION, WIDTH ** 2) / 2 - CENTRE * time - (DISPERSION * time ** 2) / (2 * size)
  return 2 * Math.exp(-((time * WIDTH) ** 2) / (2 * size)) * Math.cos(angle)
}

describe('a measured spectrum', () => {
  it.each([
    ['against wavelength', SPECTROMETER, {}],
    [
      'as an amplitude, with a wrapped phase in degrees',
      file('f/THz,amplitude,phase/°', (w) => [(500 * w) / Math.PI, amplitude(w), (wrapped(w) * 180) / Math.PI]),
      {},
    ],
    [
      'against wavenumber, in the other convention',
      file('k (cm-1),phi (rad),power', (w) => [(1e7 * w) / (2 * Math.PI * c), -phase(w), amplitude(w) ** 2]),
      { phaseSign: -1 },
    ],
    [
      'without headings',
      file('', (w) => [hbar * w, amplitude(w) ** 2, phase(w)]),
      { axisUnit: 'eV', phaseUnit: 'rad', columns: { intensity: 2 } },
    ],
    [
      'per frequency against wavelength',
      file('λ (µm),I,φ (rad)', (w) => [(2e-3 * Math.PI * c) / w, amplitude(w) ** 2, phase(w)]),
      { per: 'frequency' },
    ],
  ])('gives the exact chirped pulse %s', (_, text, options) => {
    const { times, values } = read(text, options)
    const middle = times.at(-1) / 2
    // The middle of the samples is that of the envelope only to a sample, so the rest is fitted.
    const slopes = times.map((time) => (exact(time - middle + 1e-5) - exact(time - middle)) / 1e-5)
    const sum = (term) => times.reduce((total, time, n) => total + slopes[n] * term(time, n), 0)
    const shift = sum((time, n) => values[n] - exact(time - middle)) / sum((_, n) => slopes[n])
    expect(Math.abs(shift)).toBeLessThan(times[1])
    expect(Math.max(...times.map((time, n) => Math.abs(values[n] - exact(time - middle + shift))))).toBeLessThan(1e-4)
    expect(Math.abs(exact(-middle))).toBeLessThan(3e-4)
  })

  it('keeps the time that is asked for', () => {
    const { times } = read(SPECTROMETER, { duration: '30 fs', start: 5 })
    expect([times[0], times.at(-1)]).toEqual([5, expect.closeTo(35, 1)])
  })

  it.each([
    [SPECTROMETER, { amplitude: undefined }, /"amplitude"/],
    [
      SPECTROMETER.replace('Intensity', 'Signal').replace('counts', 'mV'),
      {},
      /line 1: it is not clear whether to take an intensity or an amplitude/,
    ],
    [SPECTROMETER.replace(' (rad)', ''), {}, /line 1: the unit of "Phase" is not known/],
    [SPECTROMETER.replace(/,[^,]*$/gm, ''), {}, /no column for the phase/],
    [SPECTROMETER.replace('counts', 'log'), {}, /not an intensity on a linear scale/],
    [
      file('ω (rad/fs),amplitude,phase (rad)', (w) => [w, amplitude(w), 100 * phase(w)]),
      {},
      /longer than its samples can describe/,
    ],
  ])('is refused with the cause (%#)', (text, options, message) => {
    expect(() => read(text, options)).toThrow(message)
  })
})
