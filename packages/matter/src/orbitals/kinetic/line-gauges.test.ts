import { compose, coupler, grid, rungeKutta, schrodinger, stencil, volume, yee } from 'psilux'
import { expect, it } from 'vitest'

const [CELLS, SPACING] = [[10, 12, 11], 0.5]
const box = { grid: grid({ cells: CELLS, spacing: SPACING }), propagator: rungeKutta(), step: 0.01 }
const packet = (k) => ({
  wavefunction: ({ x, y, z }) => {
    const size = Math.exp(-(x * x + y * y + z * z))
    return [size * Math.cos(k * (x + 2 * y - z)), size * Math.sin(k * (x + 2 * y - z))]
  },
  rough: true,
})

it.each([
  [6, { x: 'periodic', y: 'neumann' }],
  [8, { y: 'periodic', z: 'periodic' }],
])(
  'the levels of a stencil of order %i do not depend on the gauge, between walls and round rings',
  async (order, walls) => {
    const [kx, ky, kz] = CELLS.map((cells) => (2 * Math.PI) / (cells * SPACING))
    const gauge = (x, y, z) => 3 * Math.sin(kx * x + 1) * Math.cos(ky * y) * Math.sin(kz * z + 2)
    const levels = async (strength) => {
      const half = SPACING / 2
      const vectorPotential = ({ x, y, z }) => [
        0.3 + Math.sin(ky * y) + (strength * (gauge(x + half, y, z) - gauge(x - half, y, z))) / SPACING,
        0.2 + (strength * (gauge(x, y + half, z) - gauge(x, y - half, z))) / SPACING,
        Math.cos(kx * x) + (strength * (gauge(x, y, z + half) - gauge(x, y, z - half))) / SPACING,
      ]
      const dot = schrodinger({ ...box, walls, kinetic: stencil({ order }), vectorPotential })
      await using sim = await compose({ units: 'atomic', plugins: [dot] })
      const found = sim.measure(dot.levels(2))
      expect(sim.measure(dot.energy)).toBeCloseTo(found[0], 9)
      return found
    }
    expect(await levels(1)).toEqual((await levels(0)).map((energy) => expect.closeTo(energy, 9)))
  },
)

it('orbitals under a wide stencil hand their field the energy that they lose', async () => {
  const gas = schrodinger({
    ...box,
    walls: { y: 'periodic' },
    kinetic: stencil({ order: 8 }),
    initial: [{ ...packet(0.5), occupation: 2 }, packet(-0.3)],
  })
  const light = yee({ grid: grid({ cells: [8, 6, 8], spacing: 1 }), walls: { y: 'periodic' } })
  const link = coupler({ geometry: volume(), level: 'minimal', selfField: 'frozen-background' })
  await using sim = await compose({ units: 'atomic', plugins: [gas, light, link] })
  const before = sim.measure(gas.energy)
  await sim.run({ until: 0.3 })
  const given = sim.measure(light.energy)
  expect(given).toBeGreaterThan(0.01)
  expect((before - sim.measure(gas.energy)) / given).toBeCloseTo(1, 2)
})
