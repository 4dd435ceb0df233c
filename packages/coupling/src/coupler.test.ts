import {
  compose,
  coupler,
  cpml,
  dipole,
  every,
  everyStep,
  fitRingDown,
  grid,
  point,
  potentials,
  schrodinger,
  sheet,
  tube,
  volume,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const harmonic = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const displaced = { wavefunction: ({ x, y, z }) => Math.exp(-((x - 0.2) ** 2 + y * y + (z - 0.3) ** 2) / 2) }
const natural = (plugins, options) => compose({ units: 'c=1', plugins, ...options })

/** An oscillator of unit frequency in a sheet, whose energy decays at density/2. */
function oscillatingSheet({ density = 0.2, fieldStep, matterStep, spacing = 0.1, open = true, ...options }) {
  const light = potentials({ grid: grid({ x: [-6, 6], spacing }), step: fieldStep })
  const electron = schrodinger({
    grid: grid({ z: [-6, 6], spacing: 0.05 }),
    potential: harmonic,
    initial: displaced,
    step: matterStep,
  })
  const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background', ...options })
  return { light, electron, link, plugins: [light, electron, link, ...(open ? [cpml()] : [])] }
}

describe('a radiating sheet', () => {
  it.each([
    { fieldStep: 0.02, matterStep: 0.02 },
    { fieldStep: 0.005, matterStep: 0.05 },
    { fieldStep: 0.05, matterStep: 0.01 },
  ])('decays at the exact rate with steps $fieldStep and $matterStep', async (steps) => {
    const { electron, plugins } = oscillatingSheet(steps)
    await using sim = await natural(plugins)
    const position = sim.record(electron.position('z'), every(0.1))
    await sim.run({ until: 25 })
    const { decayRate, angularFrequency } = fitRingDown(position)
    expect(Math.abs(decayRate / 0.1 - 1)).toBeLessThan(2e-3)
    expect(Math.abs(angularFrequency - Math.sqrt(1 - 0.1 ** 2 / 4))).toBeLessThan(1e-3)
  })

  it.each([1, 4, 1 / 4])('converges at second order when the matter takes %d of the field’s steps', async (ratio) => {
    const traces = []
    for (const step of [0.04, 0.02, 0.01]) {
      const steps = { fieldStep: step / Math.max(1, ratio), matterStep: step * Math.min(1, ratio) }
      const { electron, plugins } = oscillatingSheet({ ...steps, density: 1, open: false, tolerance: 1e-10 })
      await using sim = await natural(plugins)
      traces.push(sim.record(electron.position('z'), every(0.2)).values)
      await sim.run({ until: 4 })
    }
    const gap = (a, b) => Math.hypot(...a.map((value, n) => value - b[n]))
    expect(Math.log2(gap(traces[0], traces[1]) / gap(traces[1], traces[2]))).toBeCloseTo(2, 1)
  })

  it('gives the field what the matter loses', async () => {
    const { light, electron, plugins } = oscillatingSheet({ fieldStep: 0.005, matterStep: 0.025, open: false })
    await using sim = await natural(plugins)
    const before = sim.measure(electron.energy)
    await sim.run({ until: 10 })
    expect(sim.measure(light.energy) / (0.2 * (before - sim.measure(electron.energy)))).toBeCloseTo(1, 3)
  })

  it('is driven, and neither radiates nor decays, without a self-field', async () => {
    const { light, electron, plugins } = oscillatingSheet({ fieldStep: 0.05, matterStep: 0.01, selfField: 'none' })
    const moment = (t) => 0.2 * Math.exp(-((t - 5) ** 2))
    await using sim = await natural([...plugins, dipole({ along: 'z', at: { x: -2 }, moment })])
    await sim.run({ until: 20 })
    const kick = 0.1 * Math.sqrt(Math.PI) * Math.exp(-1 / 4)
    const { times, values } = sim.record(electron.position('z'), every(1))
    await sim.run({ until: 30 })
    for (const [n, t] of times.entries())
      expect(Math.abs(values[n] - 0.3 * Math.cos(t) - kick * Math.cos(t - 7))).toBeLessThan(5e-3)
    expect(sim.measure(light.energy)).toBeLessThan(1e-8)
  })

  it('reports its passes, and fails when a step is too long for them to converge', async () => {
    const { link, plugins } = oscillatingSheet({ fieldStep: 0.01, matterStep: 0.05, tolerance: 1e-12 })
    await using sim = await natural(plugins)
    await sim.run({ until: 1 })
    const { values } = sim.record(link.exchange, everyStep())
    await sim.run({ until: 2 })
    expect(values).toHaveLength(21)
    expect(values.every(({ passes, residual }) => passes > 1 && residual <= 1e-12)).toBe(true)
    await using dense = await natural(oscillatingSheet({ fieldStep: 0.01, matterStep: 0.5, density: 400 }).plugins)
    await expect(dense.run({ until: 5 })).rejects.toMatchObject({ code: 'not-converged', plugin: 'coupler' })
  })
})

describe('in a 3D field', () => {
  const box = grid({ cells: [18, 18, 20], spacing: 0.8 })
  const line = (spacing) => grid({ z: [-4, 4], spacing })
  const cube = grid({ cells: [8, 8, 10], spacing: 0.8 })

  function system({ matter, geometry, steps = [0.1, 0.1], initial = displaced, ...field }) {
    const light = potentials({ grid: box, step: steps[0], ...field })
    const electron = schrodinger({ grid: matter, potential: harmonic, initial, step: steps[1] })
    const link = coupler({ geometry, selfField: 'frozen-background' })
    return { light, electron, link, plugins: [light, electron, link, cpml({ layers: 4 })] }
  }

  it.each([
    ['a tube on the same lattice', { matter: line(0.8), geometry: tube() }],
    [
      'a finer tube between nodes, at another rate',
      { matter: line(0.25), geometry: tube({ at: { x: 0.3, z: 0.17 } }), steps: [0.02, 0.1] },
    ],
    [
      'a volume, in a dielectric',
      { matter: cube, geometry: volume({ count: 3 }), media: [{ inside: ({ x }) => x > 1, epsilon: 3 }] },
    ],
    [
      'a finer volume, stepping faster',
      { matter: grid({ cells: [12, 12, 14], spacing: 0.5 }), geometry: volume({ at: { y: 0.3 } }), steps: [0.1, 0.05] },
    ],
  ])("Gauss's law holds for %s", async (_, setup) => {
    const { light, electron, link, plugins } = system(setup)
    await using sim = await natural(plugins)
    const residuals = sim.record(link.gaussResidual, every(1))
    await sim.run({ until: 10 })
    expect(Math.max(...residuals.values)).toBeLessThan(1e-12)
    expect(sim.measure(light.energy)).toBeGreaterThan(1e-5)
    expect(sim.measure(electron.norm)).toBeCloseTo(1, 12)
  })

  it("the Gauss residual sees charge that is not the matter's", async () => {
    const { link, plugins } = system({ matter: line(0.8), geometry: tube() })
    await using sim = await natural([...plugins, dipole({ along: 'x', moment: (t) => t })])
    await sim.run({ until: 1 })
    expect(sim.measure(link.gaussResidual)).toBeGreaterThan(1)
  })

  it('an eigenstate stays at rest on the frozen background', async () => {
    const { light, electron, plugins } = system({ matter: cube, geometry: volume(), initial: { level: 0 } })
    await using sim = await natural(plugins)
    await sim.run({ until: 10 })
    expect(sim.measure(electron.population(0))).toBeCloseTo(1, 12)
    expect(sim.measure(light.energy)).toBeLessThan(1e-22)
  })

  it('the result depends on neither the gauge, the back end nor what is observed', async () => {
    const results = []
    for (const [gauge, backend, watched] of [
      ['lorenz', 'wasm', false],
      ['lorenz', 'wasm', true],
      ['temporal', 'wasm', false],
      ['generalised-lorenz', 'js', false],
    ]) {
      const { light, electron, link, plugins } = system({
        matter: cube,
        geometry: volume({ count: 5 }),
        gauge,
        steps: [0.1, 0.2],
      })
      await using sim = await natural(plugins, { backend })
      // The last bits of a level depend on how many are sought with it.
      sim.measure(electron.levels(1))
      if (watched)
        for (const what of [electron.population(4), electron.energy, link.gaussResidual, light.energy])
          sim.record(what, everyStep(3))
      await sim.run({ until: 4 })
      results.push(sim.measure(electron.population(0)))
    }
    expect(results[1]).toBe(results[0])
    for (const result of results) expect(result).toBeCloseTo(results[0], 12)
  })

  it('one and two threads give the same bits', async () => {
    const results = []
    for (const threads of [1, 2]) {
      const light = potentials({ grid: grid({ cells: [36, 35, 40], spacing: 0.4 }) })
      const electron = schrodinger({
        grid: grid({ cells: [34, 34, 36], spacing: 0.25 }),
        potential: harmonic,
        initial: displaced,
        step: 0.05,
      })
      const link = coupler({ geometry: volume(), selfField: 'frozen-background' })
      await using sim = await natural([light, electron, link, cpml({ layers: 5 })], { threads })
      await sim.run({ until: 0.5 })
      results.push(
        [light.energy, electron.energy, electron.position('x'), light.slice('Ez', { y: 0 })].map((what) =>
          sim.measure(what),
        ),
      )
    }
    expect(results[1]).toEqual(results[0])
  })

  it('matter that does not fit, or has no policy, is refused', async () => {
    const attempt = (setup) => natural(system(setup).plugins)
    await expect(attempt({ matter: line(0.8), geometry: tube({ at: { z: 5 } }) })).rejects.toThrow(
      /coupler: The matter reaches z = 9, which is outside/,
    )
    await expect(attempt({ matter: line(0.8), geometry: tube({ at: { z: 1 } }) })).rejects.toThrow(
      /z = 5, which is inside an absorbing layer/,
    )
    await expect(attempt({ matter: cube, geometry: tube() })).rejects.toThrow(/tube\(\) does not fit 3D matter/)
    await expect(
      natural([potentials({ grid: box }), schrodinger({ grid: cube }), coupler({ geometry: point() })]),
    ).rejects.toThrow(/"selfField" is missing. Set it to one of frozen-background, hartree, corrected, none/)
  })
})
