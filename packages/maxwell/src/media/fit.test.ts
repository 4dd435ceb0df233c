import { compose, fitMedium, grid, yee } from 'psilux'
import { describe, expect, it } from 'vitest'

const omegaOf = (wavelength) => (2 * Math.PI * 299792458) / wavelength

function permittivity({ epsilon, drude = [], lorentz = [] }, wavelength) {
  const omega = omegaOf(wavelength)
  const poles = [
    ...drude.map(({ plasma, damping }) => [Number.parseFloat(plasma) ** 2, 0, damping]),
    ...lorentz.map(({ strength, resonance, damping }) => [
      strength * Number.parseFloat(resonance) ** 2,
      resonance,
      damping,
    ]),
  ]
  return poles.reduce(
    ([re, im], [weight, resonance, damping]) => {
      const [a, b] = [Number.parseFloat(resonance) ** 2 - omega ** 2, Number.parseFloat(damping) * omega]
      return [re + (weight * a) / (a * a + b * b), im + (weight * b) / (a * a + b * b)]
    },
    [epsilon, 0],
  )
}

const materialOf = (medium) => ({
  name: 'sample',
  range: [1e-7, 1e-5],
  index(wavelength) {
    const [re, im] = permittivity(medium, wavelength)
    return [1, -1].map((sign) => Math.sqrt((Math.hypot(re, im) + sign * re) / 2))
  },
})

describe('fitMedium', () => {
  const band = ['400 nm', '1 um']

  it("finds a metal's poles, reports its true error, and gives a medium that a solver takes", async () => {
    const metal = {
      epsilon: 6,
      drude: [{ plasma: 1.3e16, damping: 1e14 }],
      lorentz: [{ strength: 1.1, resonance: 4.1e15, damping: 7e14 }],
    }
    const { medium, error } = await fitMedium(materialOf(metal), { band })
    expect([medium.drude.length, medium.lorentz.length]).toEqual([1, 1])
    expect(Number.parseFloat(medium.lorentz[0].resonance) / 4.1e15).toBeCloseTo(1, 2)
    expect(error).toBeLessThan(0.005)
    for (const wavelength of [4e-7, 4.6e-7, 7e-7, 1e-6]) {
      const [fitted, exact] = [medium, metal].map((one) => permittivity(one, wavelength))
      expect(Math.hypot(fitted[0] - exact[0], fitted[1] - exact[1]) / Math.hypot(...exact)).toBeLessThan(1.01 * error)
    }
    await using sim = await compose({
      units: 'eV-nm-fs',
      plugins: [yee({ grid: grid({ cells: 20, spacing: 2 }), media: [medium] })],
    })
    expect((await sim.run({ until: 1 })).reason).toBe('time')
  })

  it('keeps a transparent material lossless', async () => {
    const glass = { epsilon: 1, lorentz: [{ strength: 1.1, resonance: 2e16, damping: 0 }] }
    const { medium, error } = await fitMedium(materialOf(glass), { band, tolerance: 1e-3 })
    expect(error).toBeLessThan(1e-4)
    expect(permittivity(medium, 6e-7)[1]).toBe(0)
  })

  it.each([
    [700, 900, 1.4671, 36.16],
    [1500, 1600, 1.4626, -27.95],
  ])('keeps the dispersion of silica from %d to %d nm', async (from, to, groupIndex, dispersion) => {
    // Malitson (1965), with the resonances in µm.
    const terms = [
      [0.6961663, 0.0684043],
      [0.4079426, 0.1162414],
      [0.8974794, 9.896161],
    ]
    const index = (wavelength) => [
      Math.sqrt(terms.reduce((sum, [strength, at]) => sum + strength / (1 - ((1e-6 * at) / wavelength) ** 2), 1)),
      0,
    ]
    const { medium } = await fitMedium({ name: 'silica', index }, { band: [`${from} nm`, `${to} nm`] })
    const middle = (from + to) / 2
    const [before, n, after] = [-1, 0, 1].map((by) => Math.sqrt(permittivity(medium, 1e-9 * (middle + by))[0]))
    expect(n - (middle * (after - before)) / 2).toBeCloseTo(groupIndex, 4)
    const inSquareFsPerMm = (1e6 * middle ** 3 * (before - 2 * n + after)) / (2 * Math.PI * 299.792458 ** 2)
    expect(inSquareFsPerMm / dispersion).toBeCloseTo(1, 2)
  })

  it('judges absorption at each wavelength, however weak it is there', async () => {
    const edge = { name: 'edge', index: (wavelength) => [3.5, 0.01 * (4e-7 / wavelength) ** 8] }
    const fit = await fitMedium(edge, { band, maxPoles: 1 })
    const [n, k] = edge.index(1e-6)
    expect(fit.absorptionError).toBeGreaterThanOrEqual(Math.abs(fit.permittivity('1 um')[1] / (2 * n * k) - 1) - 1e-9)
  })

  it('refuses a material with gain, and a band without units', async () => {
    const gain = { name: 'laser', range: [1e-7, 1e-5], index: () => [2, -0.5] }
    await expect(fitMedium(gain, { band, maxPoles: 1 })).rejects.toThrow(/laser cannot be fitted/)
    await expect(fitMedium(gain, { band: [400, 1000] })).rejects.toThrow(/with its unit/)
  })
})
