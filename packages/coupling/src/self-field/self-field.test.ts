import {
  compose,
  coupler,
  cpml,
  every,
  grid,
  point,
  riemannSilberstein,
  schrodinger,
  symplecticCoupler,
  tube,
  volume,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const natural = (plugins) => compose({ units: 'c=1', plugins })
const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const displaced = { wavefunction: ({ x, y, z }) => Math.exp(-((x - 0.3) ** 2 + y * y + z * z) / 2) }
const solvers = { yee, 'fourth-order yee': (options) => yee({ ...options, order: 4 }), riemannSilberstein }

describe('the corrected policy', () => {
  /** Motion along a 1D field's axis makes a purely longitudinal field. */
  async function longitudinal({ solver = yee, link = coupler, walls, steps = [0.02, 0.04], ...options }) {
    const periodic = walls && { walls }
    const light = solver({ grid: grid({ x: walls ? [-5, 5] : [-10, 10], cells: 40 }), step: steps[0], ...periodic })
    const electron = schrodinger({
      grid: grid({ x: [-5, 5], spacing: 0.25 }),
      potential: harmonic,
      initial: walls ? { wavefunction: ({ x }) => Math.exp(-x * x) } : displaced,
      step: steps[1],
      ...periodic,
    })
    await using sim = await natural([light, electron, link({ geometry: volume({ density: 1 }), ...options })])
    await sim.run({ until: 4 })
    return sim.measure(electron.position('x')) + sim.measure(electron.variance('x'))
  }

  it.each([
    ['on the Yee lattice', {}, 9],
    ['at fourth order', { solver: solvers['fourth-order yee'] }, 9],
    ['on the nodes', { solver: riemannSilberstein }, 5],
    ['in a periodic box', { walls: 'periodic' }, 9],
    ['for a dipole', { level: 'electric-dipole' }, 9],
    ['for a quadrupole', { level: 'electric-quadrupole' }, 9],
    ['in a dielectric', { solver: (options) => yee({ ...options, media: [{ epsilon: 3 }] }) }, 9],
    ['in a symplectic run', { link: (options) => symplecticCoupler({ ...options, order: 4 }) }, 9],
  ])("leaves nothing of the matter's own Coulomb field %s", async (_, setup, digits) => {
    const alone = await longitudinal({ ...setup, selfField: 'none' })
    expect(await longitudinal({ ...setup, selfField: 'corrected' })).toBeCloseTo(alone, digits)
  })

  it('is needed there: on a frozen background the matter feels that field', async () => {
    const alone = await longitudinal({ selfField: 'none' })
    expect(Math.abs((await longitudinal({ selfField: 'frozen-background' })) - alone)).toBeGreaterThan(0.01)
  })

  it("in 3D leaves a slow atom's frequency alone, where its lattice field would shift it", async () => {
    const positions = []
    for (const selfField of ['none', 'corrected', 'frozen-background']) {
      const light = yee({ grid: grid({ cells: [16, 16, 16], spacing: 0.02 }) })
      const electron = schrodinger({
        grid: grid({ x: [-5, 5], spacing: 0.5 }),
        potential: harmonic,
        initial: displaced,
        step: 0.05,
      })
      const link = coupler({ geometry: point({ at: { x: 0.003, y: 0.007 }, count: 4e-5 }), selfField })
      await using sim = await natural([light, electron, link])
      await sim.run({ until: 1.5 })
      positions.push(sim.measure(electron.position('x')))
    }
    const [alone, corrected, frozen] = positions
    expect(Math.abs(corrected - alone)).toBeLessThan(0.01 * Math.abs(frozen - alone))
  })
})

describe('a Hartree field', () => {
  it.each([
    ['yee', 'electric', []],
    ['yee', 'periodic', []],
    ['yee', 'magnetic', []],
    ['yee', 'electric', [cpml({ layers: 5 })]],
    ['fourth-order yee', { x: ['electric', 'magnetic'], y: 'periodic' }, []],
    ['riemannSilberstein', 'periodic', []],
    ['riemannSilberstein', 'electric', []],
  ])("of %s between %j walls starts and stays with Gauss's law", async (solver, walls, absorbers) => {
    const light = solvers[solver]({ grid: grid({ cells: [32, 30], spacing: 0.5 }), walls })
    const electron = schrodinger({
      grid: grid({ cells: [12, 12], spacing: 0.6 }),
      potential: harmonic,
      initial: displaced,
    })
    const link = coupler({ geometry: volume({ density: 0.5 }), selfField: 'hartree' })
    await using sim = await natural([light, electron, link, ...absorbers])
    expect(sim.measure(light.energy)).toBeGreaterThan(5e-3)
    const { values } = sim.record(link.gaussResidual, every(0.5))
    await sim.run({ until: 1 })
    expect(Math.max(...values)).toBeLessThan(1e-11)
  })

  it('stays at rest round matter too heavy to move, beside absorbers too', async () => {
    const light = yee({ grid: grid({ cells: [28, 28], spacing: 0.5 }), step: 0.2 })
    const ion = schrodinger({
      grid: grid({ cells: [12, 12], spacing: 0.6 }),
      mass: 1e14,
      initial: displaced,
      step: 0.2,
    })
    await using sim = await natural([
      light,
      ion,
      coupler({ geometry: volume({ density: 1 }), selfField: 'hartree' }),
      cpml({ layers: 5 }),
    ])
    const before = sim.measure(light.probe('Ex', { x: 4 }))
    await sim.run({ until: 20 })
    expect(sim.measure(light.probe('Ex', { x: 4 })) / before).toBeCloseTo(1, 9)
  })

  it('is ±σ/2ε₀ beside a charged sheet, and 0 once ions neutralise it', async () => {
    const fields = []
    for (const ions of [undefined, ({ x }) => (0.4 * Math.exp(-x * x)) / Math.sqrt(Math.PI)]) {
      const light = yee({ grid: grid({ x: [-10, 10], spacing: 0.25 }) })
      const electron = schrodinger({ grid: grid({ x: [-5, 5], spacing: 0.25 }), potential: harmonic })
      await using sim = await natural([
        light,
        electron,
        coupler({ geometry: tube({ density: 0.4 }), selfField: 'hartree', ions }),
      ])
      fields.push(sim.measure(light.probe('Ex', { x: 7 })))
    }
    expect(fields[0]).toBeCloseTo(-0.2, 9)
    expect(fields[1]).toBeCloseTo(0, 9)
  })

  it('is refused where it cannot be found', async () => {
    const attempt = (field, options) =>
      natural([
        yee({ grid: grid({ x: [-8, 8], spacing: 0.5 }), ...field }),
        schrodinger({ grid: grid({ x: [-4, 4], spacing: 0.5 }) }),
        coupler({ geometry: volume({ density: 1 }), selfField: 'hartree', ...options }),
      ])
    await expect(attempt({ walls: 'periodic' }, { ions: () => 1 })).rejects.toThrow(/must be neutral/)
    await expect(attempt({}, { level: 'electric-dipole' })).rejects.toThrow(/does not see where the charge is/)
    await expect(attempt({}, { selfField: 'none', ions: () => 1 })).rejects.toThrow(/"ions" has an effect only/)
    await expect(attempt({ media: [{ inside: ({ x }) => x > 6, epsilon: 2 }] })).rejects.toThrow(/one plain medium/)
  })
})
