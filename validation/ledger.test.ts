import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as P from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { describe, expect, it } from 'vitest'
import landauZener from '../examples/landau-zener.ts'
import { lindblad } from './plugin-matter/lindblad.ts'

const warn = (message) => {
  if (/gained energy|norm has risen/.test(message)) throw new Error(message)
}

async function balanceAt(until, plugins, options = {}) {
  await using sim = await P.compose({ units: 'c=1', backend: 'wasm', plugins, warn, ...options })
  await sim.run({ until })
  return sim.measure(P.energyBalance)
}

const pulse = (along) => P.gaussianPulse({ frequency: 0.6, width: 2, along })
const square = (half = 1, spacing = 0.05) => P.grid({ x: [-half, half], y: [-half, half], spacing })
const dipole = (at = { x: 0.11, y: 0.1 }) => P.dipole({ at, along: { x: 1, y: 1, z: 1 }, moment: pulse() })
const wave = () => P.planeWave({ direction: { x: 1, y: 0.3 }, pulse: pulse('z') })
const body = { inside: P.box({ x: [-0.2, 0.2], y: [-0.2, 0.2] }), epsilon: 3 }

describe('a closed field holds the work of its sources', () => {
  it.each([
    ['yee', P.yee, 1e-12, 1e-7],
    ['potentials', P.potentials, 1e-12, 1e-7],
    ['the fourth-order integrator', (options) => P.yee({ ...options, integrator: 'fourth-order' }), 1e-4, 1e-4],
    ['riemannSilberstein, whose series damps', P.riemannSilberstein, 2e-3, 1e-2],
  ])('%s', async (_, solver, added, sampled) => {
    const lit = await balanceAt(30, [solver({ grid: square() }), dipole()])
    expect(Math.abs(lit.residual / lit.work)).toBeLessThan(added)
    const scattered = await balanceAt(30, [solver({ grid: square(2, 0.08), media: [body] }), wave()])
    expect(Math.abs(scattered.residual / scattered.work)).toBeLessThan(sampled)
  })

  it('with a source on a mirror, and with a lossless pole', async () => {
    const media = [{ ...body, lorentz: { strength: 1, resonance: 6 } }]
    const light = P.yee({ grid: square(), walls: 'magnetic', media, smoothing: false })
    const { residual, work } = await balanceAt(30, [light, dipole({ x: -1, y: 0.99 })])
    expect(Math.abs(residual / work)).toBeLessThan(1e-12)
  })
})

const dipoles = (size) => ({
  z: [
    [0, size],
    [size, 0],
  ],
})
const levels = (size = 1, initial = { populations: [0.5, 0.5] }) =>
  P.nLevel({ energies: [0, 0.1], dipoles: dipoles(size), initial })
const line = (options) => P.yee({ grid: P.grid({ x: [-5000, 5000], spacing: 100 }), ...options })
const atomic = { units: 'atomic' }

describe.each([
  ['coupler', P.coupler],
  ['symplecticCoupler', P.symplecticCoupler],
])('under %s the field gets what the matter gives', (_, couple) => {
  it.each([
    ['a sheet', () => P.sheet({ density: 0.05 })],
    ['a filling with cut cells', () => P.filling({ inside: P.box({ x: [-330, 420] }), density: 1e-4 })],
  ])('%s', async (_, geometry) => {
    const link = couple({ geometry: geometry(), selfField: 'frozen-background' })
    const { systems, change, selfEnergy } = await balanceAt(500, [line(), levels(), link], atomic)
    const { energy } = systems.find(({ name }) => name === 'yee')
    expect(selfEnergy).toBe(0)
    expect(Math.abs(change)).toBeLessThan(3e-3 * energy)
  })

  it("a corrected cluster, whose Coulomb energy is in both the field's and its own", async () => {
    const cells = [12, 12, 12]
    const jellium = { charge: 2, rs: 4 }
    const cluster = P.kohnSham({ grid: P.grid({ cells, spacing: 1.5 }), jellium, kick: { z: 0.01 }, step: 0.25 })
    const link = couple({ geometry: P.volume(), selfField: 'corrected' })
    const light = P.yee({ grid: P.grid({ cells, spacing: 6 }) })
    const { systems, change, selfEnergy } = await balanceAt(4, [cluster, light, link], atomic)
    expect(selfEnergy / systems.find(({ name }) => name === 'yee').energy).toBeCloseTo(1, 1)
    expect(Math.abs(change)).toBeLessThan(1e-2 * selfEnergy)
  })
})

describe('it never stops what is not passive', () => {
  const sheet = (density) => P.coupler({ geometry: P.sheet({ density }), selfField: 'frozen-background' })

  it('inverted matter, whose light grows from almost nothing', async () => {
    const { systems } = await balanceAt(
      6000,
      [line(), levels(1, { populations: [1e-10, 1 - 1e-10] }), sheet(2), P.cpml()],
      atomic,
    )
    const { energy, initialEnergy, residual } = systems.find(({ name }) => name === 'nLevel')
    expect(energy / initialEnergy).toBeLessThan(0.1)
    expect(Math.abs(residual / initialEnergy)).toBeLessThan(1e-2)
  })

  it('a plugin that knows nothing of the ledger', async () => {
    const emitter = lindblad({ energy: 0.1, dipole: 1, excited: 0.5, relaxation: 1e-4 })
    const { systems } = await balanceAt(2000, [line(), emitter, sheet(0.05)], atomic)
    const [light, matter] = ['yee', 'lindblad'].map((name) => systems.find((system) => system.name === name))
    expect([matter.energy, matter.residual]).toEqual([null, null])
    expect(light.energy / -matter.entries[0].value).toBeCloseTo(1, 10)
  })

  it("matter under selfField: 'none', which gains from a field that does not pay", async () => {
    const light = P.sineSquaredPulse({ angularFrequency: 0.1, cycles: 4, vectorPotential: 0.1, along: 'z' })
    const link = P.coupler({ geometry: P.sheet({ density: 1e4 }), selfField: 'none' })
    const plugins = [line(), levels(1, { level: 0 }), P.planeWave({ direction: 'x', pulse: light }), P.cpml(), link]
    const { systems } = await balanceAt(600, plugins, atomic)
    const { energy, entries } = systems.find(({ name }) => name === 'nLevel')
    expect(entries).toEqual([{ name: 'coupler', kind: 'work', value: expect.closeTo(energy, 0), isMeasured: true }])
  })
})

describe('it stops an instability early, and its remedy works', () => {
  const slab = (absorber, half = 1) => [
    P.yee({
      grid: P.grid({ x: [-half, half], y: [0, 1], spacing: 0.05 }),
      media: [{ inside: P.box({ x: [-0.25, 0.25] }), epsilon: 4 }],
    }),
    dipole({ x: 0.1, y: 0.3 }),
    absorber,
  ]

  it('matched layers beside a guided wave', async () => {
    await using sim = await P.compose({ units: 'c=1', plugins: slab(P.cpml({ along: 'x', shift: 0 })), warn() {} })
    const energies = sim.record(P.energyBalance, P.every(5))
    await expect(sim.run({ until: 1000 })).rejects.toThrow(/yee: It has gained energy.*matched layers.*fieldMask/)
    const { work, systems } = energies.values.at(-1)
    expect(systems[0].energy).toBeLessThan(10 * work)
    await balanceAt(1000, slab(P.fieldMask({ along: 'x', layers: 10 })))
    await balanceAt(1000, slab(P.cpml({ along: 'x', shift: 0 }), 2))
    await balanceAt(1000, slab(P.cpml({ along: 'x', shift: 0.3 })))
  })

  it('a cluster that its layers feed slowly', async () => {
    const cluster = (shift) => [
      P.kohnSham({
        grid: P.grid({ cells: [12, 12, 12], spacing: 2.2 }),
        jellium: { charge: 8, rs: 4 },
        kick: { z: 0.01 },
        step: 0.5,
      }),
      P.yee({ grid: P.grid({ cells: [26, 26, 26], spacing: 6 }) }),
      P.coupler({ geometry: P.volume(), selfField: 'corrected' }),
      P.cpml({ layers: 6, shift }),
    ]
    const options = { ...atomic, backend: undefined }
    await expect(balanceAt(300, cluster(0), { ...options, warn() {} })).rejects.toThrow(/gained energy.*matched layers/)
    await balanceAt(300, cluster(undefined), options)
  })

  it('a step beyond the plasma limit', async () => {
    const film = (step) => [
      P.yee({ grid: P.grid({ x: [-5000, 5000], spacing: 200 }), step }),
      P.schrodinger({ grid: P.grid({ z: [0, 6], spacing: 1.5 }), walls: 'periodic', step }),
      P.planeWave({
        direction: 'x',
        pulse: P.sineSquaredPulse({ angularFrequency: 0.057, cycles: 2, vectorPotential: 1e-9, along: 'z' }),
      }),
      P.cpml(),
      P.coupler({ geometry: P.sheet({ density: 9 }), level: 'electric-dipole', selfField: 'frozen-background' }),
    ]
    await expect(balanceAt(3000, film(1.45), { ...atomic, warn() {} })).rejects.toThrow(
      /plasma frequency.*Leave "step" out/,
    )
    await balanceAt(1000, film(undefined), atomic)
  })
})

describe('the ledger changes nothing', () => {
  const plugins = () => {
    const light = P.yee({ grid: square(2, 0.08), media: [body] })
    const emitter = P.nLevel({ energies: [0, 3], dipoles: dipoles(0.1) })
    const link = P.coupler({ geometry: P.tube({ at: { x: 0.5 }, density: 1 }), selfField: 'corrected' })
    return { light, all: [light, emitter, link, wave(), dipole(), P.cpml({ layers: 5 })] }
  }

  it('the fields have the same bits without it', async () => {
    const slices = []
    for (const ledger of ['stop', 'off']) {
      const { light, all } = plugins()
      await using sim = await P.compose({ units: 'c=1', backend: 'wasm', plugins: all, ledger, warn })
      await sim.run({ until: 16 })
      slices.push(sim.measure(light.slice('Ez')).values)
    }
    expect(slices[0]).toEqual(slices[1])
  })

  it('and the balance has the same bits when rolled back, resumed and observed', async () => {
    const trial = { units: 'c=1', backends: ['wasm'], plugins: plugins().all, measure: [P.energyBalance], until: 30 }
    expect((await checkPlugins(trial)).map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
  })
})

it('the report shows the balance', async (test) => {
  const out = mkdtempSync(join(tmpdir(), 'psilux-test-'))
  test.onTestFinished(() => rmSync(out, { recursive: true }))
  await P.runStudy(landauZener, { out, backend: 'wasm' })
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toMatch(
    /Energy balance.*work by driven terms.*measured, from samples/s,
  )
})
