import fc from 'fast-check'
import { compose, dipole, grid, linearResponse, nLevel, schrodinger, Units, yee } from 'psilux'
import { complex } from 'psilux/plugin'
import { expect, it } from 'vitest'

const flip = (size) => [
  [0, size],
  [size, 0],
]
const natural = { units: 'c=1', density: 0.1 }
const miss = (found, exact) =>
  complex.modulus(complex.minus(found, exact)) / complex.modulus(complex.minus(exact, [1, 0]))

it('hands over the lines of any levels, with and without the local field', async () => {
  const entry = fc.double({ min: 0.1, max: 1, noNaN: true })
  const lines = fc.array(fc.tuple(entry, entry), { minLength: 1, maxLength: 9 })
  const property = fc.asyncProperty(lines, fc.boolean(), async (given, localField) => {
    const energies = [0, ...given.map(([energy]) => 1 + energy)]
    const z = energies.map((_, j) => energies.map((__, k) => (j * k === 0 && j !== k ? given[j + k - 1][1] : 0)))
    const response = await linearResponse(nLevel({ energies, dipoles: { z } }), { ...natural, localField })
    const chi = given.reduce((sum, [energy, d]) => sum + (0.2 * (1 + energy) * d * d) / ((1 + energy) ** 2 - 0.25), 0)
    expect(response).toMatchObject({ method: 'levels', error: 0, band: [0, Infinity] })
    expect(miss(response.permittivity(0.5), [1 + chi / (1 - (localField ? chi / 3 : 0)), 0])).toBeLessThan(1e-9)
    expect(response.permittivity(0.5, 'x')).toEqual([1, 0])
  })
  await fc.assert(property, { numRuns: 4, seed: 1 })
})

it('finds narrow lines that decay from a kick, in any units', async () => {
  const z = [
    [0, '0.3 e nm', '0.1 e nm'],
    ['0.3 e nm', 0, 0],
    ['0.1 e nm', 0, 0],
  ]
  const matter = nLevel({ energies: [0, '2 eV', '2.3 eV'], dipoles: { z }, decay: [0, '0.01 1/fs', '0.2 1/fs'] })
  const options = { units: 'SI', density: '1e25 m^-3', orientation: 'isotropic', host: 1, linewidth: '1 meV' }
  const response = await linearResponse(matter, options)
  const { hbar, epsilon0 } = new Units('eV-nm-fs')
  const line = (energy, d, rate, at) => {
    const width = hbar * rate + 1e-3
    return complex.over(
      [(0.02 * energy * d * d) / (3 * epsilon0), 0],
      [energy ** 2 + width ** 2 / 4 - at ** 2, -width * at],
    )
  }
  expect(response.method).toBe('kick')
  expect(response.medium.lorentz).toHaveLength(2)
  for (const at of [1, 1.995, 2, 2.3]) {
    const exact = [line(2, 0.3, 0.01, at), line(2.3, 0.1, 0.2, at)].reduce(complex.plus, [1, 0])
    expect(miss(response.permittivity(`${at} eV`), exact)).toBeLessThan(2e-3)
  }
})

it('makes an anisotropic medium that answers each component as its isotropic twin does', async () => {
  const well = schrodinger({
    grid: grid({ y: [-4, 4], z: [-4, 4], spacing: 0.4 }),
    potential: ({ y, z }) => y ** 2 / 2 + z ** 4,
  })
  const options = { ...natural, density: 1, band: [0, 1.3] }
  const { medium, permittivity } = await linearResponse(well, options)
  expect(miss(permittivity(0.5, 'y'), [1 + 1 / 0.75, 0])).toBeLessThan(0.03)
  const after = async (media, along) => {
    const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.1 }), media: [media], step: 0.02 })
    const source = dipole({ along, moment: (time) => Math.sin(time / 2) ** 4 })
    await using sim = await compose({ units: 'c=1', plugins: [light, source], backend: 'js' })
    await sim.run({ until: 6 })
    return sim.measure(light.probe(`E${along}`, { x: 1 }))
  }
  for (const along of 'yz') {
    const twin = await linearResponse(well, { ...options, along })
    expect((await after(medium, along)) / (await after(twin.medium, along))).toBeCloseTo(1, 3)
  }
})

it('does not take a slow line for a steady current', async () => {
  const z = [
    [0, 1, 1],
    [1, 0, 0],
    [1, 0, 0],
  ]
  const matter = nLevel({ energies: [0, 0.04, 1], dipoles: { z }, decay: [0, 0, 0.1] })
  const { permittivity } = await linearResponse(matter, natural)
  expect(miss(permittivity(0), [1 + 0.2 / 0.04 + 0.2 / 1.0025, 0])).toBeLessThan(1e-3)
})

it('makes a Drude metal of free electrons', async () => {
  const gas = schrodinger({ grid: grid({ z: [-3, 3], spacing: 1 }), walls: 'periodic' })
  const { medium } = await linearResponse(gas, { units: 'c=1', density: 4, along: 'z', band: [0, 1] })
  expect(medium).toMatchObject({ drude: [{ plasma: expect.closeTo(2, 2) }], lorentz: [] })
})

const levels = (more) => nLevel({ energies: [0, 1], dipoles: { z: flip(1) }, ...more })

it.each([
  [{ initial: { level: 1 } }, {}, /amplifies/],
  [{ initial: { level: 1 }, decay: [0.1, 0] }, {}, /amplifies/],
  [{ initial: { populations: [0.5, 0.5] } }, {}, /stationary/],
  [{ initial: { populations: [0.5, 0.5] }, decay: [0, 0.1] }, {}, /stationary/],
  [{ dipoles: { x: flip(1), z: flip(1) } }, {}, /along another/],
  [{ dipoles: { x: flip(1), z: flip(1) }, decay: [0, 0.1] }, {}, /along another/],
  [{}, { density: 2, localField: true }, /on its own/],
  [{}, { along: 'x' }, /No field acts/],
  [{ decay: [0, 0.1] }, { maxPoles: 0 }, /cannot be fitted/],
  [{}, { units: undefined }, /"units"/],
])('refuses %o with %o', async (matter, options, message) => {
  await expect(linearResponse(levels(matter), { ...natural, ...options })).rejects.toThrow(message)
})
