import fc from 'fast-check'
import {
  atom,
  compose,
  crankNicolson,
  drive,
  everyStep,
  rungeKutta,
  semiGlobal,
  sineSquaredPulse,
  splitOperator,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const small = { radius: 14, maxL: 3, absorber: { nodes: 12 } }
const flash = { angularFrequency: 1.5, cycles: 4, vectorPotential: 0.02 }
const photoelectrons = { maxEnergy: 3, points: 30 }
const softCore = { dimensions: 1, potential: (x) => -1 / Math.sqrt(2 + x * x) }

async function start(electron, pulse, units = 'atomic') {
  const warnings = []
  const plugins = pulse ? [electron, drive({ pulse: sineSquaredPulse(pulse) })] : [electron]
  return Object.assign(await compose({ units, plugins, warn: (message) => warnings.push(message) }), { warnings })
}

async function ionise(options, pulse, until = 60) {
  const electron = atom({ ...small, photoelectrons, ...options })
  await using sim = await start(electron, { ...flash, ...pulse })
  await sim.run({ until })
  const [spectrum, norm] = [sim.measure(electron.photoelectrons), sim.measure(electron.norm)]
  return { spectrum, norm, warnings: sim.warnings }
}

describe('bound states', () => {
  it('are those of a hydrogen-like ion of any charge, in the order of n and l', async () => {
    await fc.assert(
      fc.asyncProperty(fc.double({ min: 0.5, max: 5, noNaN: true }), async (charge) => {
        const ion = atom({ nuclearCharge: charge, radius: 60 / charge, maxL: 2 })
        await using sim = await start(ion)
        const levels = sim.measure(ion.levels(6))
        for (const [index, n] of [1, 2, 2, 3, 3, 3].entries())
          expect((-2 * n * n * levels[index]) / charge ** 2).toBeCloseTo(1, 4)
      }),
      { seed: 1, numRuns: 2 },
    )
  })

  it('converge exponentially in the nodes', async () => {
    const errors = []
    for (const nodes of [6, 8, 10]) {
      const electron = atom({ elements: { edges: [4, 8, 12, 16], nodes } })
      await using sim = await start(electron)
      errors.push(Math.abs(sim.measure(electron.levels(1))[0] + 0.5))
    }
    expect(errors[1]).toBeLessThan(errors[0] / 100)
    expect(errors[2]).toBeLessThan(errors[1] / 100)
  })

  it('start from n, l and m, and stay there', async () => {
    const electron = atom({ radius: 35, initial: { level: { n: 2, l: 1, m: -1 } } })
    await using sim = await start(electron)
    await sim.run({ until: 5 })
    expect(sim.measure(electron.population({ n: 2, l: 1, m: -1 }))).toBeCloseTo(1, 8)
    expect(sim.measure(electron.population(2))).toBeCloseTo(1, 8)
    expect(sim.measure(electron.population([0, 1, { n: 2, l: 1, m: 0 }]))).toBe(0)
  })
})

describe('light', () => {
  it('frees as many electrons as the atom loses', async () => {
    const { spectrum, norm, warnings } = await ionise()
    expect(spectrum.yield() / (1 - norm)).toBeCloseTo(1, 2)
    expect(warnings).toEqual([])
  })

  it('leaves a slowly driven ground state populated, and polarises it by 4.5 E', async () => {
    const electron = atom({ ...small, maxL: 5 })
    await using sim = await start(electron, { duration: 160, amplitude: 0.001 })
    await sim.run({ until: 80 })
    // The vector potential is 0.04 here, so a population that kept it in would be short by A²⟨z²⟩ = 0.0016.
    expect((1 - sim.measure(electron.population(0))) / (0.001 ** 2 * (43 / 8))).toBeCloseTo(1, 1)
    expect(sim.measure(electron.dipole('z')) / 0.0045).toBeCloseTo(1, 1)
    expect(sim.measure(electron.dipole('x'))).toBe(0)
  })

  it.each([
    ['in partial waves', { elements: { nodes: 12 }, along: 'y', maxL: 2 }],
    ['on a line', { ...softCore, elements: { nodes: 12 }, along: 'y' }],
  ])("accelerates the dipole as Ehrenfest's theorem says, %s", async (_, options) => {
    const electron = atom({ ...options, step: 0.002 })
    await using sim = await start(electron, { ...flash, cycles: 1 })
    await sim.run({ until: 1.5 })
    const dipoles = sim.record(electron.dipole('y'), everyStep(5))
    const accelerations = sim.record(electron.dipoleAcceleration('y'), everyStep(5))
    await sim.run({ until: 1.54 })
    const [before, now, after] = dipoles.values
    expect((before - 2 * now + after) / 0.01 ** 2 / accelerations.values[1]).toBeCloseTo(1, 2)
  })

  it('gives one spectrum with every propagator that absorbs, and in every unit system', async () => {
    const { spectrum } = await ionise({ maxL: 1 }, {}, 15)
    for (const [propagator, step] of [
      [crankNicolson(), 0.02],
      [semiGlobal(), 0.1],
    ])
      expect((await ionise({ maxL: 1, propagator, step }, {}, 15)).spectrum.yield() / spectrum.yield()).toBeCloseTo(
        1,
        2,
      )
    const measured = []
    for (const units of ['atomic', 'SI', 'eV-nm-fs']) {
      const electron = atom({
        ...small,
        radius: '14 a.u.',
        step: '0.02 a.u.',
        photoelectrons: { maxEnergy: '3 a.u.', points: 30 },
      })
      await using sim = await start(
        electron,
        { angularFrequency: '1.5 a.u.', cycles: 4, vectorPotential: '0.02 a.u.' },
        units,
      )
      await sim.run({ until: '13.99 a.u.' })
      const values = [
        [sim.measure(electron.crossSection(2)), 'cm^4 s'],
        [sim.measure(electron.photoelectrons).meanEnergy(), 'eV'],
        [sim.measure(electron.dipole('z')), 'e nm'],
        [sim.measure(electron.dipoleAcceleration('z')), 'e nm/fs^2'],
      ]
      measured.push(values.map(([value, unit]) => sim.units.convert(value, unit)))
    }
    for (const values of measured)
      for (const [n, value] of values.entries()) expect(value / measured[0][n]).toBeCloseTo(1, 6)
  })
})

describe('what would spoil a result', () => {
  it.each([
    [/too short for slow electrons.*Run for longer/, { taper: 3 }, { angularFrequency: 0.7 }, 40],
    [/before the pulse was over/, {}, {}, 10],
    [/Raise "maxEnergy"/, { photoelectrons: { maxEnergy: 1, points: 30 } }, {}, 60],
    [/too far apart.*"points"/, { photoelectrons: { maxEnergy: 3, points: 4 } }, { cycles: 10 }, 70],
    [/last partial wave.*"maxL"/, { maxL: 2 }, { vectorPotential: 0.5 }, 20],
    [/elements hold electrons up to/, { elements: { size: 5 }, photoelectrons: { maxEnergy: 20 } }, {}, 1],
    [/do not resolve the potential/, { elements: { edges: [7], nodes: 7 } }, {}, 1],
  ])('is reported: %s', async (message, options, pulse, until) => {
    expect((await ionise(options, pulse, until)).warnings.join()).toMatch(message)
  })

  it.each([
    [/"nuclearCharge" and "potential"/, { nuclearCharge: 1, potential: () => 0 }],
    [/no point nucleus/, { dimensions: 1 }],
    [/no partial waves/, { ...softCore, maxL: 2 }],
    [/potential is -Infinity at 0/, { dimensions: 1, potential: (x) => -1 / Math.abs(x) }],
    [/does not fit.*larger "radius"/, { initial: { level: 1 } }],
    [/not bound/, { potential: () => 0 }],
    [/l below n/, { initial: { level: { n: 1, l: 1 } } }],
    [/outer fifth/, { ...softCore, initial: { wavefunction: ({ x }) => Math.exp(-x * x) } }],
    [/do not ascend/, { elements: { edges: [5, 25] } }],
    [/as wide as the radius/, { taper: 20 }],
    [
      /inside the quiver radius.*"radius"/,
      { photoelectrons, radius: 20 },
      { wavelength: '800 nm', cycles: 4, intensity: '4e14 W/cm^2' },
    ],
    [/s waves alone/, { maxL: 0 }, flash],
    [/points along x.*"along"/, {}, { ...flash, along: 'x' }],
    [/net area.*envelopeOn/, { photoelectrons }, { duration: 5, amplitude: 0.1 }],
    [/average starts while the field is on/, { photoelectrons: { ...photoelectrons, averageFrom: 5 } }, flash],
    [/needs a Hamiltonian that splits/, { propagator: splitOperator() }],
    [/unstable/, { step: 1, propagator: rungeKutta() }],
    [/unstable/, { step: 1, photoelectrons }, { angularFrequency: 0.5, cycles: 4, vectorPotential: 1 }],
  ])('is refused: %s', async (message, options, pulse?) => {
    await expect(start(atom(options), pulse)).rejects.toThrow(message)
  })

  it('is refused when it is measured', async () => {
    const electron = atom()
    await using sim = await start(electron)
    expect(() => sim.measure(electron.photoelectrons)).toThrow(/option "photoelectrons"/)
    expect(() => sim.measure(electron.population([0, { n: 1, l: 0 }]))).toThrow(/twice/)
  })
})
