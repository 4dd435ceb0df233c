// Work and losses are measured by themselves, so the residual that they leave tests them.
import * as P from 'psilux'
import { definePlugin, fieldSystem } from 'psilux/plugin'
import { checkPlugins } from 'psilux/testing'
import { describe, expect, it } from 'vitest'

const warn = (message) => {
  if (/gained energy|norm has risen/.test(message)) throw new Error(message)
}

/** The first system's account, with its entries by name. */
async function accountAt(until, plugins, units = 'c=1') {
  await using sim = await P.compose({ units, backend: 'wasm', threads: 1, plugins, warn })
  await sim.run({ until })
  const [system] = sim.measure(P.energyBalance).systems
  expect(system.entries.filter(({ isMeasured }) => !isMeasured)).toEqual([])
  return { ...system, ...Object.fromEntries(system.entries.map((entry) => [entry.name, entry])) }
}

const pulse = (along) => P.gaussianPulse({ frequency: 0.6, width: 2, along })
const square = (half = 2) => P.grid({ x: [-half, half], y: [-half, half], spacing: 0.05 })
const dipole = (moment = pulse()) => P.dipole({ at: { x: 0.11, y: 0.1 }, along: { x: 1, y: 1, z: 1 }, moment })
const inside = P.box({ x: [-0.33, 0.42], y: [-0.3, 0.3] })
const lorentz = { strength: 1, resonance: 4, damping: 1 }

describe.each([
  ['yee', P.yee],
  ['yee of fourth order', (options) => P.yee({ ...options, order: 4 })],
  ['potentials', P.potentials],
  ['riemannSilberstein', P.riemannSilberstein],
])('under %s the absorbers and the media get the work of the sources', (_, solver) => {
  it('a conductor, between a mask and a matched layer', async () => {
    const light = solver({ grid: square(), media: [{ inside, epsilon: 2, conductivity: 2 }] })
    const account = await accountAt(30, [light, dipole(), P.fieldMask({ along: 'x' }), P.cpml({ along: 'y' })])
    for (const name of ['media', 'fieldMask', 'cpml'])
      expect(account[name].value / account.dipole.value).toBeGreaterThan(0.05)
    expect(Math.abs(account.residual / account.dipole.value)).toBeLessThan(5e-3)
  })

  it('a damped pole under a plane wave', async () => {
    const wave = P.planeWave({ direction: { x: 1, y: 0.3 }, pulse: pulse('z') })
    const { residual, planeWave } = await accountAt(30, [
      solver({ grid: square(), media: [{ inside, lorentz }] }),
      wave,
      P.cpml(),
    ])
    expect(Math.abs(residual / planeWave.value)).toBeLessThan(1e-3)
  })
})

describe('the losses of a field', () => {
  it('of a conducting sheet that is matched to vacuum: it absorbs half as much as it takes from the wave', async () => {
    const film = { inside: P.box({ x: [-0.005, 0.005] }), conductivity: 200 }
    const light = P.yee({ grid: P.grid({ x: [-2, 2], spacing: 0.01 }), media: [film] })
    const { media, cpml } = await accountAt(30, [light, P.planeWave({ direction: 'x', pulse: pulse('z') }), P.cpml()])
    expect(media.value / (media.value + cpml.value)).toBeCloseTo(0.5, 2)
  })

  it.each([
    ['a line', P.grid({ x: [-2, 2], spacing: 0.02 }), P.planeWave({ direction: 'x', pulse: pulse('z') })],
    ['a plane', square(1), P.planeWave({ direction: 'x', pulse: pulse('z') })],
    ['a dipole', square(1), dipole()],
  ])('raise no alarm wherever a run ends while a pulse rises, on %s', async (_, grid, source) => {
    await using sim = await P.compose({
      units: 'c=1',
      backend: 'wasm',
      plugins: [P.yee({ grid }), source, P.cpml()],
      warn,
    })
    for (let until = 0.005; until < 12; until *= 1.5) await sim.run({ until })
    expect(sim.measure(P.energyBalance).work).toBeGreaterThan(0)
  })

  it('do not creep while a static field lies in the layers', async () => {
    const moment = P.customPulse({ end: 1e4, value: (time) => Math.sin((Math.PI / 2) * Math.min(1, time / 6)) ** 2 })
    const plugins = () => [P.yee({ grid: square(1) }), dipole(moment), P.cpml()]
    const { residual, dipole: source } = await accountAt(200, plugins())
    expect(Math.abs(residual / source.value)).toBeLessThan(1e-3)
  })

  it('of a large grid, whose samples skip planes', async () => {
    const media = [{ inside: P.box({ x: [-2.5, 2], y: [-2, 2] }), lorentz: { ...lorentz, resonance: 6 } }]
    const { residual, dipole: source } = await accountAt(30, [P.yee({ grid: square(4), media }), dipole(), P.cpml()])
    expect(Math.abs(residual / source.value)).toBeLessThan(1e-2)
  })
})

const laser = (vectorPotential, angularFrequency, cycles, along = 'x') =>
  P.drive({ pulse: P.sineSquaredPulse({ angularFrequency, cycles, vectorPotential, along }) })

describe.each(['length', 'velocity'])('an atom on a grid that is ionised in the %s gauge', (gauge) => {
  const potential = ({ x }) => (Math.abs(x) < 12 ? -Math.exp((-x * x) / 2) : 0)
  it.each([
    ['absorbingPotential', P.absorbingPotential, { strength: 0.5 }],
    ['waveMask', P.waveMask, { rate: 1 }],
    ['wavePml', P.wavePml, {}],
    ['complexScaling', P.complexScaling, {}],
  ])('loses to %s what the pulse gives beyond its rise in energy', async (_, absorber, options) => {
    const matter = P.schrodinger({ grid: P.grid({ x: [-30, 30], spacing: 0.3 }), potential, gauge })
    const account = await accountAt(100, [matter, laser(0.5, 0.3, 4), absorber({ width: 9, ...options })], 'atomic')
    expect(account.absorption.norm).toBeGreaterThan(0.1)
    expect(Math.abs(account.residual / account.drives.value)).toBeLessThan(1e-2)
    expect(Math.abs(account.normResidual)).toBeLessThan(1e-3)
  })
})

describe('the work on matter', () => {
  const oscillator = (drivenPotential) =>
    P.schrodinger({ grid: P.grid({ x: [-10, 10], spacing: 0.1 }), potential: ({ x }) => (x * x) / 2, drivenPotential })

  it('of a unit force that is switched on and off is 1 − cos T', async () => {
    const force = { shape: ({ x }) => x, amplitude: () => 1, peak: 1, start: 13.3, end: 22 }
    const account = await accountAt(30, [oscillator([force])], 'atomic')
    expect(account['driven terms'].value / (1 - Math.cos(8.7))).toBeCloseTo(1, 1)
    expect(Math.abs(account.residual)).toBeLessThan(1e-2)
  })

  it('of a square wave, which sparse samples miss, raises no alarm', async () => {
    const force = { shape: ({ x }) => x, amplitude: (time) => 0.03 * Math.sign(Math.sin(time)), peak: 0.03 }
    const account = await accountAt(200, [oscillator([force])], 'atomic')
    expect(Math.abs(account.residual)).toBeLessThan(3 * account['driven terms'].uncertainty)
  })

  it('on levels that decay pays for each quantum that is lost', async () => {
    const dipoles = {
      z: [
        [0, 1],
        [1, 0],
      ],
    }
    const plugins = [P.nLevel({ energies: [0, 1], dipoles, decay: [0, 0.01] }), laser(0.03, 1, 30, 'z')]
    const { residual, drives, absorption, norm } = await accountAt(400, plugins, 'atomic')
    expect(absorption.value).toBeCloseTo(1 - norm, 4)
    expect(Math.abs(residual / drives.value)).toBeLessThan(1e-3)
  })

  it('on hydrogen is one photon for each electron, which leaves with the rest', async () => {
    const account = await accountAt(200, [P.atom({ maxL: 3 }), laser(0.02, 0.8, 12, 'z')], 'atomic')
    expect(account.initialEnergy).toBeCloseTo(-0.5, 5)
    expect(account.drives.value / (1 - account.norm)).toBeCloseTo(0.8, 1)
    expect(account.absorption.value / account.absorption.norm).toBeCloseTo(0.3, 1)
    expect(Math.abs(account.residual / account.drives.value)).toBeLessThan(1e-2)
  })

  it('has the same bits when rolled back, resumed and observed', async () => {
    const force = { shape: ({ x }) => x, amplitude: Math.sin, peak: 1, start: 1, end: 3 }
    const plugins = [oscillator([force]), laser(0.5, 2, 2), P.waveMask({ width: 3, rate: 1 })]
    const trial = { units: 'atomic', backends: ['wasm'], plugins, measure: [P.energyBalance], until: 8 }
    expect((await checkPlugins(trial)).map(({ outcome }) => outcome)).not.toContain('failed')
  })
})

it('owns up to the error of its samples where a plugin has set a field beyond the band of the sources', async () => {
  const start = definePlugin({
    name: 'start',
    requires: { on: fieldSystem },
    options: () => ({}),
    setup: ({ engine, prepare }, { on }) =>
      prepare(() => {
        const ripple = engine.array(on.grid.box(() => [14, 18])).fill(([x, y, z]) => Math.sin(x + y + z))
        engine.program(on.setElectric([ripple, ripple, ripple])).run()
      }),
  })
  const light = P.yee({ grid: P.grid({ cells: [30, 30, 30], spacing: 1 }) })
  const slow = P.dipole({ along: 'y', moment: P.gaussianPulse({ frequency: 0.03, width: 8 }) })
  const { residual, cpml } = await accountAt(60, [light, start(), slow, P.cpml({ layers: 7 })])
  expect(Math.abs(residual)).toBeLessThan(3 * cpml.uncertainty)
})

describe('dephasing in a slow coupled field heats density matrices', () => {
  async function heated(levels, geometry, more) {
    const energies = Array.from({ length: levels }, (_, n) => 3 * n)
    const dipoles = { z: P.operators.transition(levels, 0, 1).plusAdjoint() }
    const plugins = [
      P.densityMatrix({ energies, dipoles, dephasing: { level: 1, rate: 0.5 }, ...more }),
      P.yee({ grid: P.grid({ x: [-2, 2], spacing: 0.04 }) }),
      P.planeWave({ direction: 'x', pulse: P.continuousWave({ angularFrequency: 0.5, amplitude: 0.1, along: 'z' }) }),
      P.coupler({ geometry, selfField: 'frozen-background' }),
      P.cpml(),
    ]
    await using sim = await P.compose({ units: 'c=1', backend: 'wasm', threads: 1, plugins, warn })
    await sim.run({ until: 60 })
    return sim.measure(P.energyBalance).systems.find(({ name }) => name === 'densityMatrix')
  }
  const layer = P.filling({ density: 0.1, inside: P.box({ x: [0, 0.5] }) })

  it.each([
    ['a sheet', 2, P.sheet({ density: 0.1 })],
    ['a sheet of many levels', 7, P.sheet({ density: 0.1 })],
    ['a filling that is pumped', 2, layer, { pump: { from: 0, to: 1, rate: 1e-4 } }],
  ])('as the entries of %s say', async (_, levels, geometry, more) => {
    const { energy, entries, residual } = await heated(levels, geometry, more)
    const { value } = entries.find(({ name }) => name === 'relaxation')
    expect(-value / energy).toBeGreaterThan(0.3)
    expect(Math.abs((residual ?? 0) / energy)).toBeLessThan(5e-3)
  })
})
