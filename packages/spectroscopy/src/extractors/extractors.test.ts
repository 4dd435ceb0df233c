import {
  absorbingPotential,
  compose,
  crankNicolson,
  drive,
  dualPropagation,
  type Extractor,
  fullMask,
  grid,
  maskMethod,
  type Plugin,
  passiveMask,
  planeWaveModel,
  type SchrodingerOptions,
  samplingPoint,
  schrodinger,
  sineSquaredPulse,
  spectral,
  splitOperator,
  stencil,
  surfaceFlux,
  Units,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const range = { maxEnergy: 3, points: 201 }
const mask = { ...range, radius: 8, width: 8 }
const absorber = absorbingPotential({ width: 12, profile: 'transmission-free' })
const light = drive({ pulse: sineSquaredPulse({ angularFrequency: 1.2, cycles: 6, vectorPotential: 0.1 }) })
const atom = (cells: number, options: Partial<SchrodingerOptions> = {}) =>
  schrodinger({
    grid: grid({ cells, spacing: 0.5 }),
    walls: 'periodic',
    kinetic: spectral(),
    potential: ({ x }) => -(Math.cosh(x) ** -2),
    propagator: splitOperator(),
    step: 0.1,
    ...options,
  })

async function run(electron: ReturnType<typeof atom>, extractor: Extractor, more: Plugin[], until = 80) {
  const warnings: string[] = []
  await using sim = await compose({
    units: 'atomic',
    plugins: [electron, extractor, ...more],
    warn: (text) => warnings.push(text),
  })
  await sim.run({ until })
  const spectrum = sim.measure(extractor.spectrum)
  return { spectrum, warnings: warnings.join('\n'), loss: 1 - sim.measure(electron.population(0)) }
}

describe('a well with one bound state', () => {
  it.each([
    ['passiveMask', atom(512), passiveMask(mask), []],
    ['maskMethod', atom(128), maskMethod({ ...mask, width: 24 }), []],
    ['fullMask', atom(64), fullMask({ ...mask, padding: 8 }), []],
    ['dualPropagation', atom(64), dualPropagation({ ...mask, padding: 8 }), []],
    ['surfaceFlux', atom(128), surfaceFlux({ ...range, radius: 8 }), [absorber]],
    ['samplingPoint', atom(256), samplingPoint({ ...range, radius: 40 }), [absorber]],
    [
      'surfaceFlux in the length gauge',
      atom(128, { gauge: 'length', walls: 'dirichlet' }),
      surfaceFlux({ ...range, radius: 8 }),
      [absorber],
    ],
    [
      'fullMask on a stencil in the length gauge',
      atom(64, {
        gauge: 'length',
        walls: 'dirichlet',
        kinetic: stencil({ order: 6 }),
        propagator: crankNicolson({ order: 4 }),
      }),
      fullMask({ ...mask, padding: 8 }),
      [],
    ],
  ])('loses to %s what the spectrum holds, one photon up', async (name, electron, extractor, more) => {
    const { spectrum, warnings, loss } = await run(
      electron,
      extractor,
      [light, ...more],
      name === 'samplingPoint' ? 130 : 80,
    )
    expect(warnings).toBe('')
    expect(spectrum.yield() / loss).toBeCloseTo(1, 2)
    expect(Math.abs(spectrum.meanEnergy() - 0.66)).toBeLessThan(0.03)
  })

  it('gives the same spectrum in other units', async () => {
    const units = new Units('eV-nm-fs')
    const [bohr, hartree] = [units.value('1 bohr', 'length'), units.value('1 hartree', 'energy')]
    const electron = atom(0, {
      grid: grid({ cells: 128, spacing: '0.5 bohr' }),
      potential: ({ x }) => -hartree / Math.cosh(x / bohr) ** 2,
      step: '0.1 a.u.',
    })
    const flux = surfaceFlux({ maxEnergy: '3 hartree', points: 201, radius: '8 bohr' })
    const pulse = sineSquaredPulse({ angularFrequency: '1.2 a.u.', cycles: 6, vectorPotential: '0.1 a.u.' })
    const layers = absorbingPotential({ width: '12 bohr', profile: 'transmission-free' })
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [electron, flux, drive({ pulse }), layers] })
    await sim.run({ until: '80 a.u.' })
    const { spectrum } = await run(atom(128), surfaceFlux({ ...range, radius: 8 }), [light, absorber])
    const band = { from: '15 eV', to: '20 eV' } as const
    expect(sim.measure(flux.spectrum).yield(band) / spectrum.yield(band)).toBeCloseTo(1, 4)
  })

  it('follows the plane-wave model, which is exact to first order for the orbital it is given', async () => {
    const { spectrum } = await run(atom(128), planeWaveModel(range), [light], 0)
    // φ̃ = (√π/2) sech(πp/2), and on resonance Ã = A₀T/4.
    const [p, area] = [Math.sqrt(1.4), (0.1 * 10 * Math.PI) / 4]
    const exact = (2 * p * area ** 2 * Math.PI) / 4 / Math.cosh((Math.PI * p) / 2) ** 2
    expect(spectrum.byEnergy({ energies: [0.7] }).values[0] / exact).toBeCloseTo(1, 3)
  })

  it('is not changed by being measured within an interval', async () => {
    const [electron, dual] = [atom(64), dualPropagation({ ...mask, padding: 8, interval: 0.3 })]
    const densities = []
    for (const stops of [[20], [7.1, 13.3, 20]]) {
      await using sim = await compose({ units: 'atomic', plugins: [electron, dual, light] })
      for (const until of stops) {
        await sim.run({ until })
        expect(sim.measure(dual.probability())).toBeCloseTo(1, 5)
      }
      densities.push(sim.measure(dual.density()).values)
    }
    expect(densities[1]).toEqual(densities[0])
  })
})

it('scatters a packet from afar by dual propagation, with the exact phase of a well that reflects nothing', async () => {
  const wavefunction = ({ x }: { x: number }): [number, number] => {
    const size = Math.exp(-(((x + 40) / 6) ** 2))
    return [size * Math.cos(1.5 * x), size * Math.sin(1.5 * x)]
  }
  const dual = dualPropagation({ padding: 8, absorberWidth: 30, wavefunction, energies: 1.125 })
  await using sim = await compose({ units: 'atomic', plugins: [atom(64), dual] })
  await sim.run({ until: 110 })
  const { re, im } = sim.measure(dual.wavefunction({ energy: 0 }))
  const [before, after] = [-10, 10].map((x) => re.axes[0].coordinates.indexOf(x))
  const turn = Math.atan2(im.values[after], re.values[after]) - Math.atan2(im.values[before], re.values[before])
  expect(Math.hypot(re.values[after], im.values[after]) / Math.hypot(re.values[before], im.values[before])).toBeCloseTo(
    1,
    2,
  )
  expect(Math.sin((turn - 30 - 2 * Math.atan(1 / 1.5)) / 2)).toBeCloseTo(0, 2)
})

describe('what would spoil a spectrum', () => {
  const flux = surfaceFlux({ ...range, radius: 8 })
  const strong = drive({ pulse: sineSquaredPulse({ angularFrequency: 0.05, cycles: 4, vectorPotential: 0.6 }) })

  it.each([
    [atom(128), surfaceFlux({ ...range, radius: 25 }), [absorber], /inside an absorber.*Keep it within/],
    [atom(128), flux, [absorber, strong], /inside the quiver radius 10.7.*Raise "radius"/],
    [atom(64), maskMethod({ ...mask, width: 20 }), [], /outside the grid/],
    [atom(128), surfaceFlux({ maxEnergy: 30, radius: 8 }), [], /no momenta beyond/],
    [atom(64, { walls: 'dirichlet' }), dualPropagation({ padding: 4 }), [], /periodic/],
    [
      atom(64, { kinetic: stencil(), propagator: crankNicolson(), vectorPotential: () => [0.1, 0, 0] }),
      flux,
      [],
      /magnetic/,
    ],
  ])('is refused (%#)', async (electron, extractor, more, message) => {
    await expect(compose({ units: 'atomic', plugins: [electron, extractor, ...more] })).rejects.toThrow(message)
  })

  it.each([
    [atom(128), flux, [absorber], 20, /before the pulse was over/],
    [atom(128), surfaceFlux({ ...range, radius: 15 }), [absorber], 35, /too short for slow electrons.*Run for longer/],
    [atom(64), fullMask({ ...mask, padding: 2 }), [], 60, /wrap around.*Raise "padding" to \d+/],
    [atom(128), surfaceFlux({ ...range, radius: 3 }), [absorber], 80, /initial state reaches.*Raise "radius"/],
    [atom(128), flux, [], 80, /reached the walls/],
    [atom(128), surfaceFlux({ ...range, maxEnergy: 0.5, radius: 8 }), [absorber], 80, /Raise "maxEnergy"/],
    [atom(128), samplingPoint({ ...range, radius: 8 }), [absorber], 80, /while the field was on/],
    [atom(128, { potential: ({ x }) => 0.2 - Math.cosh(x) ** -2 }), flux, [absorber], 80, /potential is still 0.2/],
  ])('is reported (%#)', async (electron, extractor, more, until, message) => {
    expect((await run(electron, extractor, [light, ...more], until)).warnings).toMatch(message)
  })
})
