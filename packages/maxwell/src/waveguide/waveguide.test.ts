import { compose, dispersionCurves, grid, waveguide, waveguideModes } from 'psilux'
import { describe, expect, it } from 'vitest'

const units = 'c=1'
const metal = grid({ x: [0, 2], y: [0, 1], spacing: 0.1 })
const largest = ({ values }) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)

describe('a metal guide', () => {
  it('has every TE and TM mode, degenerate ones apart', async () => {
    const modes = await waveguideModes({ units, grid: metal, beta: 3, count: 8 })
    const squares = [0.25, 1, 1, 1.25, 1.25, 2, 2, 2.25]
    for (const [n, { angularFrequency, decayRate }] of modes.entries()) {
      expect(angularFrequency / Math.hypot(3, Math.PI * Math.sqrt(squares[n]))).toBeCloseTo(1, 3)
      expect(decayRate).toBe(0)
    }
    const [te, tm] = modes.slice(3, 5)
    expect(largest(te.profile('Ez', 'modulus'))).toBeLessThan(2e-3)
    expect(largest(tm.profile('Hz', 'modulus'))).toBeLessThan(2e-3)
    expect(largest(tm.profile('Ez', 'imaginary'))).toBeGreaterThan(0.5)
  })

  it('gives the forward wave, free of the long step’s error', async () => {
    const [mode] = await waveguideModes({ units, grid: metal, beta: 16 })
    const k = Math.PI / 2
    const omega = Math.hypot(16, k)
    expect(mode.angularFrequency).toBeCloseTo(omega, 5)
    for (const [component, part, exact] of [
      ['Ey', 'real', (x) => Math.sin(k * x)],
      ['Hx', 'real', (x) => (-16 / omega) * Math.sin(k * x)],
      ['Hz', 'imaginary', (x) => (-k / omega) * Math.cos(k * x)],
      ['Hz', 'real', () => 0],
    ]) {
      const { axes, values } = mode.profile(component, part)
      for (const [n, x] of axes[0].coordinates.entries())
        expect(values[n * axes[1].coordinates.length + 2]).toBeCloseTo(exact(x), 4)
    }
  })

  it('has dispersion curves, along any axis and in any units', async () => {
    const plates = grid({ z: [0, '1 um'], cells: 20 })
    const { betas, angularFrequencies } = await dispersionCurves({
      units: 'SI',
      grid: plates,
      media: [{ epsilon: 2, mu: 2 }],
      betas: ['1 rad/um', '5 rad/um'],
      count: 3,
    })
    for (const [m, curve] of angularFrequencies.entries())
      for (const [n, omega] of curve.entries())
        expect((2 * omega) / 299_792_458 / Math.hypot(betas[n], m > 0 ? Math.PI * 1e6 : 0)).toBeCloseTo(1, 4)
  })

  it('loses energy at σ/ε', async () => {
    const [mode] = await waveguideModes({ units, grid: metal, beta: 3, media: [{ epsilon: 2, conductivity: 0.02 }] })
    expect(mode.decayRate).toBeCloseTo(0.01, 6)
  })

  it('filled with plasma has its modes in a band', async () => {
    const modes = await waveguideModes({
      units,
      grid: metal,
      beta: 3,
      media: [{ drude: { plasma: 2 } }],
      band: [3.5, 4.5],
    })
    expect(modes).toHaveLength(1)
    expect(modes[0].angularFrequency).toBeCloseTo(Math.hypot(3, 2, Math.PI / 2), 4)
  })

  it('leaves out the modes that a wavelength cuts off', async () => {
    const modes = await waveguideModes({ units, grid: metal, wavelength: 3, count: 2 })
    expect(modes.map(({ effectiveIndex }) => effectiveIndex)).toEqual([expect.closeTo(Math.sqrt(1 - 9 / 16), 4)])
  })
})

describe('refusals', () => {
  it.each([
    [{ grid: grid({ cells: [4, 4, 4], spacing: 1 }) }, /axis along the guide/],
    [{ along: 'x' }, /axis along the guide/],
    [{ wavelength: 1 }, /either "beta" or "wavelength"/],
    [{ count: 2, band: [1, 2] }, /Both/],
    [{ band: [3, 40] }, /Across the guide.*cells/],
    [{ media: [{ kerr: 1 }] }, /nonlinear guide/],
    [{ media: [{ drude: { plasma: 1 } }] }, /"band"/],
    [{ precision: 'f32' }, /double precision/],
    [{ units: 'cgs' }, /unit/],
    [{ cont: 2 }, /cont/],
  ])('%#', async (options, message) => {
    await expect(waveguideModes({ units, grid: metal, beta: 3, ...options })).rejects.toThrow(message)
  })

  it('states the limit of the step, which depends on β', async () => {
    const plugins = [waveguide({ grid: metal, beta: 10, step: 0.0916 })]
    await expect(compose({ units, plugins })).rejects.toThrow(/unstable.*0\.0870/)
  })
})
