import {
  compose,
  coupler,
  cpml,
  drive,
  everyStep,
  gaussianPulse,
  grid,
  point,
  riemannSilberstein,
  schrodinger,
  sheet,
  tube,
  volume,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const displaced = { wavefunction: ({ x, y, z }) => Math.exp(-((x - 0.3) ** 2 + (y + 0.2) ** 2 + z * z) / 2) }
const natural = (plugins) => compose({ units: 'c=1', plugins })
const solvers = { yee, 'fourth-order yee': (options) => yee({ ...options, order: 4 }), riemannSilberstein }

/** 2D matter, 8 across, in a 2D field. */
async function exchange({ solver = 'yee', cells, spacing, at = {}, walls = 'electric', matterWalls = 'dirichlet' }) {
  const light = solvers[solver]({ grid: grid({ cells: [cells, cells], spacing }), walls, step: 0.02 })
  const electron = schrodinger({
    grid: grid({ cells: [16, 16], spacing: 0.5 }),
    walls: matterWalls,
    potential: harmonic,
    initial: displaced,
    step: 0.02,
  })
  const link = coupler({ geometry: volume({ at, density: 2 }), selfField: 'frozen-background' })
  await using sim = await natural([light, electron, link])
  const before = sim.measure(electron.energy)
  await sim.run({ until: 1.5 })
  return {
    gauss: sim.measure(link.gaussResidual),
    gained: sim.measure(light.energy),
    lost: 2 * (before - sim.measure(electron.energy)),
  }
}

describe('charge and energy are conserved', () => {
  const layouts = [
    ['the same box, coarser and offset', { cells: 9, spacing: 8 / 9 }],
    ['the same box, coarser on shared points', { cells: 8, spacing: 1 }],
    ['a larger box, coarser and offset', { cells: 12, spacing: 1.1, at: { x: 0.37 } }],
    ['a larger box, coarser on shared points', { cells: 12, spacing: 1 }],
    ['the same points', { cells: 16, spacing: 0.5 }],
    ['a larger box with the same points', { cells: 20, spacing: 0.5 }],
    ['one cell over all the matter', { cells: 10, spacing: 9, at: { x: 4.5, y: 4.5 } }],
    ['a finer field', { cells: 30, spacing: 0.3, at: { y: 0.11 } }],
    ['magnetic walls', { cells: 9, spacing: 8 / 9, walls: 'magnetic' }],
    ['a periodic field', { cells: 10, spacing: 0.8, walls: 'periodic' }],
    [
      'periodic matter, offset',
      { cells: 10, spacing: 0.8, walls: 'periodic', matterWalls: 'periodic', at: { x: 3.3 } },
    ],
  ]
  // The wide stencils take the layouts in turn.
  const cases = layouts.flatMap((layout, n) =>
    ['yee', n % 3 === 1 ? 'fourth-order yee' : 'riemannSilberstein'].map((solver) => [solver, ...layout]),
  )
  it.each(cases)('by %s with %s', async (solver, _, layout) => {
    const { gauss, gained, lost } = await exchange({ solver, ...layout })
    expect(gauss).toBeLessThan(1e-12)
    expect(gained).toBeGreaterThan(1e-5)
    expect(Math.abs(gained / lost - 1)).toBeLessThan(5e-3)
  })
})

describe('the transfer', () => {
  it.each([0.125, 0.3, 0.75])('gives a uniform current no ripple on a field of spacing %d', async (spacing) => {
    const light = yee({ grid: grid({ x: [0, 6], spacing }), walls: 'periodic' })
    const gas = schrodinger({
      grid: grid({ x: [0, 6], y: [0, 1], spacing: 0.5 }),
      walls: 'periodic',
      initial: { wavefunction: () => 1 },
    })
    const link = coupler({ geometry: volume({ density: 1 }), selfField: 'frozen-background' })
    await using sim = await natural([
      light,
      gas,
      link,
      drive({ pulse: gaussianPulse({ amplitude: 0.01, width: 0.3, frequency: 0.2, along: 'y' }) }),
    ])
    await sim.run({ until: 2 })
    const { values } = sim.measure(light.slice('Ey'))
    expect(Math.abs(values[0])).toBeGreaterThan(1e-5)
    expect(Math.max(...values) / Math.min(...values)).toBeCloseTo(1, 10)
  })

  it.each([
    ['a tube across a 2D field', [24, 24], { x: [-4, 4] }, tube({ density: 1, at: { y: 0.2 } })],
    ['a tube of some width', [24, 24], { x: [-4, 4] }, tube({ density: 1, width: 0.6 })],
    ['a sheet in a 3D field', [18, 18, 6], { x: [-4, 4], y: [-4, 4] }, sheet({ count: 2 })],
    ['3D matter in a 1D field', [24], { x: [-4, 4], y: [-4, 4], z: [-3, 3] }, volume({ density: 0.5 })],
  ])("keeps Gauss's law for %s", async (_, cells, ranges, geometry) => {
    const light = yee({ grid: grid({ cells, spacing: 0.5 }) })
    const electron = schrodinger({ grid: grid({ ...ranges, spacing: 1 }), potential: harmonic, initial: displaced })
    const link = coupler({ geometry, selfField: 'frozen-background' })
    await using sim = await natural([light, electron, link])
    const { values } = sim.record(link.gaussResidual, everyStep())
    await sim.run({ until: 1.5 })
    expect(Math.max(...values)).toBeLessThan(1e-12)
    expect(sim.measure(light.energy)).toBeGreaterThan(1e-4)
  })

  it('refuses amounts, widths and periods that do not fit', async () => {
    const attempt = (geometry, { solver = yee, walls = 'dirichlet', axis = 'z' } = {}) =>
      natural([
        solver({ grid: grid({ x: [-10, 10], spacing: 0.25 }) }),
        schrodinger({ grid: grid({ [axis]: [-4, 4], spacing: 0.5 }), walls }),
        coupler({ geometry, selfField: 'frozen-background' }),
        cpml(),
      ])
    await expect(attempt(point({ count: 2 }))).rejects.toThrow(/Give "density", in particles per area/)
    await expect(attempt(sheet({ density: -1 }))).rejects.toThrow(/not positive/)
    await expect(attempt(volume({ density: 1 }))).rejects.toThrow(/volume\(\) does not fit 1D matter in a 1D field/)
    await expect(attempt(sheet({ density: 1, width: 0.25 }), { solver: riemannSilberstein })).rejects.toThrow(
      /checkerboard/,
    )
    await expect(attempt(sheet({ density: 1, width: 3 }))).rejects.toThrow(/Gaussian .* inside an absorbing layer/)
    await expect(attempt(sheet({ density: 1, width: 1 }), { axis: 'x' })).rejects.toThrow(/"width" has no effect/)
    await expect(attempt(sheet({ density: 1 }), { axis: 'x', walls: 'periodic' })).rejects.toThrow(/same period/)
    await expect(attempt(sheet({ density: 1, at: { y: 1 } }))).rejects.toThrow(/the grid has no such axis/)
  })
})
