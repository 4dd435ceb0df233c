import { compose, drive, grid, sampledPulse, schrodinger, spectral, stencil } from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const operators = {
  spectral: spectral(),
  ...Object.fromEntries([2, 4, 6, 8].map((order) => [order, stencil({ order })])),
}

describe.each([
  ['dirichlet', [1, 4, 9]],
  ['neumann', [0, 1, 4]],
  ['periodic', [0, 4, 4]],
])('a box with %s walls', (walls, squares) => {
  const error = async (kinetic, cells) => {
    const box = schrodinger({ grid: grid({ y: [0, Math.PI], cells }), walls, kinetic, mass: 0.5 })
    await using sim = await atomic(box)
    const levels = sim.measure(box.levels(3))
    return Math.max(...levels.map((energy, n) => Math.abs(energy - squares[n])))
  }

  it.each([2, 4, 6, 8])('converges at order %i', async (order) => {
    expect(
      Math.abs(Math.log2((await error(operators[order], 20)) / (await error(operators[order], 40))) - order),
    ).toBeLessThan(0.1)
  })

  it('is exact by transforms', async () => {
    expect(await error(spectral(), 11)).toBeLessThan(1e-12)
  })
})

describe('an oscillator pushed by a constant field', () => {
  const force = 0.3
  const cases = ['dirichlet', 'neumann', 'periodic'].flatMap((walls) =>
    ['8', 'spectral'].flatMap((kinetic) =>
      ['velocity', 'length'].flatMap((gauge) =>
        walls === 'periodic' && gauge === 'length' ? [] : { walls, kinetic, gauge },
      ),
    ),
  )

  it.each(cases)('follows the classical path: $walls, $kinetic, $gauge gauge', async ({ walls, kinetic, gauge }) => {
    const well = schrodinger({
      grid: grid({ z: [-7, 7], cells: 56 }),
      potential: harmonic,
      walls,
      gauge,
      kinetic: operators[kinetic],
      step: 0.005,
    })
    await using sim = await atomic(
      well,
      drive({ pulse: sampledPulse({ times: [0, 100], values: [-force, -force], along: 'z' }) }),
    )
    await sim.run({ until: 2 })
    const quanta = force ** 2 * (1 - Math.cos(2))
    expect(sim.measure(well.position('z'))).toBeCloseTo(force * (1 - Math.cos(2)), 4)
    expect(sim.measure(well.momentum('z'))).toBeCloseTo(force * Math.sin(2), 4)
    expect(sim.measure(well.dipoleAcceleration('z'))).toBeCloseTo(-force * Math.cos(2), 4)
    expect(sim.measure(well.variance('z'))).toBeCloseTo(0.5, 4)
    expect(sim.measure(well.energy)).toBeCloseTo(0.5 + quanta, 4)
    expect(sim.measure(well.population(0))).toBeCloseTo(Math.exp(-quanta), 4)
  })
})

it('walls differ by axis, in three dimensions', async () => {
  for (const kinetic of [spectral(), stencil({ order: 8 })]) {
    const range = [0, Math.PI]
    const box = schrodinger({
      grid: grid({ x: range, y: range, z: range, cells: [12, 9, 10] }),
      walls: { x: 'periodic', y: 'neumann' },
      kinetic,
      mass: 0.5,
    })
    await using sim = await atomic(box)
    for (const [n, energy] of sim.measure(box.levels(6)).entries()) expect(energy).toBeCloseTo([1, 2, 4, 5, 5, 5][n], 3)
  }
})

it('a static magnetic field gives the Fock–Darwin levels', async () => {
  const dot = schrodinger({
    grid: grid({ cells: [36, 36], spacing: 0.3 }),
    kinetic: stencil({ order: 8 }),
    potential: harmonic,
    vectorPotential: ({ x, y }) => [-0.3 * y, 0.3 * x, 0],
    initial: { level: 1 },
  })
  await using sim = await atomic(dot)
  const omega = Math.hypot(1, 0.3)
  const exact = [omega, 2 * omega - 0.3, 2 * omega + 0.3, 3 * omega - 0.6]
  for (const [n, energy] of sim.measure(dot.levels(4)).entries()) expect(energy).toBeCloseTo(exact[n], 4)
  await sim.run({ until: 1 })
  expect(sim.measure(dot.population(1))).toBeCloseTo(1, 10)
  expect(sim.measure(dot.energy)).toBeCloseTo(exact[1], 4)
})
