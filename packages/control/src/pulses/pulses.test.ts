import fc from 'fast-check'
import {
  continuousWave,
  customPulse,
  gaussianPulse,
  pulseSum,
  pulseTrain,
  sineSquaredPulse,
  spectrum,
  trapezoidPulse,
  Units,
} from 'psilux'
import { plainWaveform, polarisedTerms } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const natural = new Units('c=1')
const shapeOf = (pulse, units = natural) => plainWaveform(pulse.resolve(units))
const shapes = {
  gaussian: (more) => gaussianPulse({ width: 3, frequency: 0.7, ...more }),
  'sine-squared': (more) => sineSquaredPulse({ cycles: 7.5, wavelength: 2, start: 1, ...more }),
  trapezoid: (more) => trapezoidPulse({ cycles: [2, 5, 3], angularFrequency: 3, ...more }),
  'flat top': (more) => trapezoidPulse({ durations: [4, 9, 4], ramp: 'sine-squared', energy: 5, ...more }),
  train: (more) => pulseTrain({ pulse: shapes.gaussian(more), count: 3, period: 11, factor: -1 }),
  sum: (more) => pulseSum({ pulses: [shapes.gaussian(more), shapes['sine-squared'](more)] }),
}

describe.each(Object.keys(shapes))('a %s pulse', (name) => {
  const variants = fc.record({
    phase: fc.double({ min: -3, max: 3, noNaN: true }),
    chirp: fc.double({ min: -0.1, max: 0.1, noNaN: true }),
    envelopeOn: fc.constantFrom('field', 'potential'),
  })

  it('has a field that is the slope of its integral, and nothing outside its span', () => {
    fc.assert(
      fc.property(variants, (more) => {
        const { start, end, value, integral } = shapeOf(shapes[name](more))
        for (let time = start + 0.0123; time < end; time += 0.77)
          expect((integral(time + 1e-5) - integral(time - 1e-5)) / 2e-5).toBeCloseTo(value(time), 7)
        expect(Math.hypot(value(start - 1), value(end + 1), integral(start))).toBeCloseTo(0, 13)
        expect(integral(end + 5)).toBeCloseTo(more.envelopeOn === 'potential' ? 0 : integral(end), 13)
      }),
      { seed: 1, numRuns: 6 },
    )
  })

  it('keeps its power within its band', () => {
    fc.assert(
      fc.property(variants, (more) => {
        const { start, end, value, band } = shapeOf(shapes[name](more))
        const times = Array.from({ length: 1000 }, (_, n) => start + ((end - start) * n) / 999)
        const { angularFrequencies, amplitudes } = spectrum({ times, values: times.map(value) })
        const outside = amplitudes.filter((_, k) => angularFrequencies[k] < band[0] || angularFrequencies[k] > band[1])
        expect((Math.max(...outside) / Math.max(...amplitudes)) ** 2).toBeLessThan(3e-3)
      }),
      { seed: 2, numRuns: 6 },
    )
  })
})

describe('pulses', () => {
  it('have the area of a Gaussian', () => {
    const { integral, end } = shapeOf(gaussianPulse({ width: 2, angularFrequency: 1, cutoff: 9 }))
    expect(integral(end)).toBeCloseTo(2 * Math.sqrt(2 * Math.PI) * Math.exp(-2), 12)
  })

  it('take the half width of the intensity', () => {
    expect(shapeOf(gaussianPulse({ fwhm: 4, peakTime: 30 })).value(32) ** 2).toBeCloseTo(0.5, 7)
  })

  it('turn an intensity and a wavelength into a field and a period', () => {
    const pulse = sineSquaredPulse({ intensity: '3.50944506e16 W/cm^2', wavelength: '45.56335253 nm', cycles: 4 })
    const { value, end } = shapeOf(pulse, new Units('atomic'))
    expect(end).toBeCloseTo(8 * Math.PI, 6)
    expect(value(end / 2)).toBeCloseTo(1, 6)
  })

  it('put an envelope on the vector potential', () => {
    const { integral } = shapeOf(
      sineSquaredPulse({ vectorPotential: 0.05, angularFrequency: 0.8, cycles: 3, phase: 3 * Math.PI }),
    )
    expect(-integral(7)).toBeCloseTo(0.05 * Math.sin((0.8 * 7) / 6) ** 2 * Math.cos(0.8 * 7), 14)
  })

  it('go on for ever as a continuous wave', () => {
    const { value, integral, end, band } = shapeOf(continuousWave({ angularFrequency: 2, amplitude: 3, start: 1 }))
    expect([end, ...band]).toEqual([Number.POSITIVE_INFINITY, 2, 2])
    expect(value(1001)).toBeCloseTo(3 * Math.cos(2000), 12)
    for (const time of [3, 1 + 5 * Math.PI, 500])
      expect((integral(time + 1e-5) - integral(time - 1e-5)) / 2e-5).toBeCloseTo(value(time), 6)
  })

  it('integrate a function with a jump', () => {
    const { integral } = shapeOf(customPulse({ value: (time) => (time < Math.E ? Math.cos(40 * time) : 2), end: 5 }))
    expect(integral(4)).toBeCloseTo(Math.sin(40 * Math.E) / 40 + 2 * (4 - Math.E), 11)
  })

  it('turn from one axis towards the other, at the intensity that was asked for', () => {
    const wave = continuousWave({ frequency: 1, intensity: 4, along: { x: 1, y: 1 }, across: 'z', ellipticity: 1 })
    const [major, minor] = polarisedTerms(wave.resolve(natural))
    expect(major.direction[0]).toBeCloseTo(Math.SQRT1_2, 14)
    expect(major.waveform.value(10)).toBeCloseTo(2, 12)
    expect(minor.waveform.value(10.25)).toBeCloseTo(2, 12)
  })

  it.each([
    [gaussianPulse({ frequency: 1 }), 'no length'],
    [gaussianPulse({ width: 1, frequency: 1, energy: 1 }), 'both "energy" and "frequency"'],
    [gaussianPulse({ width: 1, intensity: 1 }), '"intensity" needs a carrier'],
    [gaussianPulse({ width: 1, along: 'x' }), 'has a polarisation'],
    [gaussianPulse({ width: 1, along: {} }), 'zero vector'],
    [gaussianPulse({ width: 1e9, frequency: 1 }), 'too many cycles'],
    [continuousWave({ frequency: 1, along: 'x', across: 'x', ellipticity: 1 }), 'right angles'],
    [continuousWave({ frequency: 1, chirp: 1 }), 'no option "chirp"'],
    [trapezoidPulse({ durations: [0, 1, 1], vectorPotential: 1 }), 'infinite field'],
    [customPulse({ value: Math.log, start: -1, end: 1 }), 'NaN'],
    [pulseSum({ pulses: [shapes.gaussian(), shapes.gaussian({ along: 'x' })] }), 'Only some'],
  ])('refuse what does not fit together (%#)', (pulse, message) => {
    expect(() => shapeOf(pulse)).toThrow(message)
  })
})
