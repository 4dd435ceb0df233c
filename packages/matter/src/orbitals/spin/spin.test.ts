import fc from 'fast-check'
import { compose, coupler, cpml, customPulse, grid, kohnSham, planeWave, schrodinger, sheet, yee } from 'psilux'
import { definePlugin, matterSystem } from 'psilux/plugin'
import { expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const line = grid({ z: [-8, 8], cells: 80 })
const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const packet = { wavefunction: (position) => Math.exp(-harmonic(position)) }
const spinOf = (sim, matter) => ['x', 'y', 'z'].map((axis) => sim.measure(matter.spin(axis)))

it('starts along any direction', async () => {
  const part = fc.integer({ min: -3, max: 3 })
  const directions = fc.tuple(part, part, part).filter((parts) => parts.some(Boolean))
  const property = fc.asyncProperty(directions, async ([x, y, z]) => {
    const electron = schrodinger({ grid: line, initial: packet, spin: { direction: { x, y, z } } })
    await using sim = await atomic(electron)
    expect(spinOf(sim, electron)).toEqual([x, y, z].map((one) => expect.closeTo(one / Math.hypot(x, y, z), 12)))
  })
  await fc.assert(property, { seed: 1, numRuns: 6, examples: [[[0, 0, -1]]] })
})

it('splits each level by gB/2, with the spin against the field in the lower', async () => {
  const electron = schrodinger({ grid: line, potential: harmonic, spin: { magneticField: { x: 0.06, y: 0.08 }, g: 3 } })
  await using sim = await atomic(electron)
  const [low, high] = sim.measure(electron.levels(2))
  expect(high - low).toBeCloseTo(0.15, 10)
  expect(spinOf(sim, electron)).toEqual([-0.6, -0.8, 0].map((part) => expect.closeTo(part, 9)))
})

it("feels a vector potential's curl, which takes the lowest Landau level to zero", async () => {
  const plane = grid({ cells: [32, 32], spacing: 0.3 })
  const vectorPotential = ({ x, y }) => [-y / 2, x / 2, 0] as const
  const electron = schrodinger({
    grid: plane,
    vectorPotential,
    spin: {},
    initial: { wavefunction: (at) => Math.exp(-harmonic(at) / 2), diabatic: 1 },
  })
  await using sim = await atomic(electron)
  expect(Math.abs(sim.measure(electron.energy))).toBeLessThan(0.01)
  // With g = 2 that state carries no current at all.
  const [spin, orbit] = [electron.magnetisationCurrent('y'), electron.current('y')].map(
    (one) => sim.measure(one).values,
  )
  expect(spin[18 * 31 + 15] / orbit[19 * 33 + 16]).toBeCloseTo(1, 1)
})

it('is pulled apart by a gradient of the field', async () => {
  for (const diabatic of [0, 1]) {
    const electron = schrodinger({
      grid: line,
      initial: { ...packet, diabatic },
      spin: { magneticField: ({ z }) => [0, 0, 0.1 * z] },
    })
    await using sim = await atomic(electron)
    await sim.run({ until: 1 })
    expect(sim.measure(electron.momentum('z'))).toBeCloseTo(diabatic ? 0.05 : -0.05, 2)
  }
})

it("turns in a port's field, and hands the port its magnetic moment", async () => {
  const electron = schrodinger({ grid: line, potential: harmonic, spin: { direction: { x: 1 } }, step: 0.01 })
  const moments = []
  const listener = definePlugin({
    name: 'listener',
    requires: { on: matterSystem },
    options: () => ({}),
    setup: (_, { on }) => moments.push(...on.openPort().moments),
  })
  await using sim = await atomic(electron, listener())
  moments[2].stepField.fill(() => 0.05)
  await sim.run({ until: 10 })
  const integrals = moments.map(({ momentIntegral }) => momentIntegral.read().reduce((a, b) => a + b))
  expect(integrals).toEqual([Math.sin(0.5), 1 - Math.cos(0.5), 0].map((part) => expect.closeTo(-10 * part, 5)))
})

it("is turned by a passing wave's magnetic field, through a coupler", async () => {
  const electron = schrodinger({ grid: line, potential: harmonic, spin: { direction: { z: 1 } }, step: 0.05 })
  const pulse = customPulse({ value: (time) => 10 * Math.sin((Math.PI * time) / 4) ** 4, end: 4, along: 'x' })
  await using sim = await atomic(
    yee({ grid: grid({ z: [-200, 200], cells: 50 }) }),
    electron,
    cpml({ layers: 10 }),
    planeWave({ direction: 'z', pulse }),
    coupler({ geometry: sheet({ density: 1e-6 }), selfField: 'corrected' }),
  )
  await sim.run({ until: 7 })
  // The angle is ∫B dt = ∫E dt/c, about y.
  expect(sim.measure(electron.spin('x'))).toBeCloseTo(Math.sin(15 / sim.units.c), 4)
})

it('precesses at the Larmor frequency in Kohn–Sham matter, whatever the exchange field', async () => {
  const electrons = kohnSham({
    grid: grid({ cells: [10, 10, 10], spacing: 1.2 }),
    potential: (position) => harmonic(position) / 4,
    electrons: 1,
    spin: { magneticField: { z: 0.1 }, direction: { x: 1 } },
    step: 0.05,
  })
  await using sim = await atomic(electrons)
  await sim.run({ until: 5 })
  expect(spinOf(sim, electrons)).toEqual([Math.cos(0.5), Math.sin(0.5), 0].map((part) => expect.closeTo(part, 4)))
})

it('is refused where it has no meaning', async () => {
  const potential = () => [
    [0, 1],
    [1, 0],
  ]
  await expect(atomic(schrodinger({ grid: line, potential, spin: {} }))).rejects.toThrow(/matrix of potentials/)
  const electron = schrodinger({ grid: line })
  await using sim = await atomic(electron)
  expect(() => sim.measure(electron.spin('z'))).toThrow(/has no spin/)
})
