import {
  compose,
  coupler,
  cpml,
  dipole,
  filling,
  flux,
  grid,
  nLevel,
  planeWave,
  riemannSilberstein,
  schrodinger,
  sheet,
  sineSquaredPulse,
  sphere,
  symplecticCoupler,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const dipoles = {
  z: [
    [0, 1],
    [1, 0],
  ],
}

describe.each([
  ['coupler', coupler],
  ['symplecticCoupler', symplecticCoupler],
])('dense matter on the default steps of %s', (_, couple) => {
  it('a film of free electrons transmits as a Drude metal', async () => {
    const [omega, spacing, layers, density, c] = [0.057, 75, 8, 2 / 216, 137.036]
    const at = Array.from({ length: layers }, (_, n) => ({ x: n * spacing }))
    const frequencies = [omega / (2 * Math.PI)]
    const gas = schrodinger({
      grid: grid({ z: [-3, 3], spacing: 1.5 }),
      walls: 'periodic',
      initial: at.map(() => ({ level: 0 })),
    })
    const pulse = sineSquaredPulse({ angularFrequency: omega, cycles: 2, vectorPotential: 1e-3, along: 'z' })
    const [wave, behind] = [planeWave({ direction: 'x', pulse }), flux({ through: { x: 1500 }, frequencies })]
    const link = couple({ geometry: sheet({ at, density: density * spacing }), selfField: 'frozen-background' })
    const light = yee({ grid: grid({ x: [-4500, 4500], spacing }) })
    await using sim = await compose({ units: 'atomic', plugins: [light, gas, cpml(), wave, behind, link] })
    await sim.run({ until: 400 })
    const kappa = Math.sqrt((4 * Math.PI * density) / omega ** 2 - 1)
    const exact = 1 / (1 + (((kappa + 1 / kappa) / 2) * Math.sinh((kappa * omega * layers * spacing) / c)) ** 2)
    const found = sim.measure(behind.spectrum)[0] / sim.measure(wave.intensity({ frequencies }))[0]
    expect(Math.abs(found / exact - 1)).toBeLessThan(0.02)
  })

  it.each([
    ['a sheet', () => sheet({ density: 300 })],
    ['a thin medium', () => filling({ inside: sphere({ radius: 0.8 }), density: 10 })],
    ['a dense medium', () => filling({ inside: sphere({ radius: 0.8 }), density: 1e4 })],
  ])('%s of two-level atoms keeps the energy of a closed box', async (_, geometry) => {
    const light = yee({ grid: grid({ x: [-1, 1], spacing: 0.1 }), walls: 'periodic' })
    const atoms = nLevel({ energies: [0, 2], dipoles })
    const source = dipole({ along: 'z', at: { x: 0.95 }, moment: (t) => 1e-5 * Math.exp(-(((t - 1) / 0.2) ** 2)) })
    const link = couple({ geometry: geometry(), selfField: 'frozen-background' })
    await using sim = await compose({ units: 'c=1', plugins: [light, atoms, source, link] })
    await sim.run({ until: 30 })
    // In vacuum the pulse carries ∫ṗ²/2 dt, which is 3 × 10⁻¹⁰.
    expect(sim.measure(light.energy)).toBeLessThan(1e-8)
    expect(sim.measure(light.energy)).toBeGreaterThan(1e-14)
  })
})

describe('the default step of the field', () => {
  const line = grid({ x: [-1, 1], spacing: 0.1 })
  async function stepWith(light, density, warn) {
    const link = density ? [coupler({ geometry: sheet({ density }), selfField: 'frozen-background' })] : []
    const atom = density ? [nLevel({ energies: [0, 20], dipoles })] : []
    await using sim = await compose({ units: 'c=1', plugins: [light, ...atom, ...link], warn })
    return (await sim.run({ until: 1e-5 })).time
  }

  it.each([yee, riemannSilberstein])(
    'is kept for thin matter, and resolves the plasma frequency of dense',
    async (solver) => {
      expect(await stepWith(solver({ grid: line }), 1e-4)).toBe(await stepWith(solver({ grid: line })))
      const [dense, denser] = [await stepWith(solver({ grid: line }), 10), await stepWith(solver({ grid: line }), 40)]
      expect(dense / denser).toBeCloseTo(2, 6)
    },
  )

  it('is what a warning recommends, if the given one may be unstable', async () => {
    const warnings = []
    await stepWith(yee({ grid: line, step: 0.09 }), 1e-4, (text) => warnings.push(text))
    expect(warnings).toEqual([])
    await stepWith(yee({ grid: line, step: 0.09 }), 10, (text) => warnings.push(text))
    expect(warnings.join()).toMatch(/may be unstable.*plasma frequency/)
  })
})
