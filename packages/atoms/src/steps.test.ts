import {
  absorbingPotential,
  atom,
  compose,
  coupler,
  cpml,
  drive,
  every,
  everyStep,
  grid,
  planeWave,
  rungeKutta,
  sheet,
  sineSquaredPulse,
  symplecticCoupler,
  twoElectronAtom,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const small = { radius: 14, maxL: 2, absorber: { nodes: 8 } }
const flash = { angularFrequency: 1.5, cycles: 2, vectorPotential: 0.1, envelopeOn: 'potential', along: 'z' } as const
const photoelectrons = { maxEnergy: 3, points: 8 }
const line = { dimensions: 1, radius: 14, absorber: { nodes: 8 }, potential: (x) => -2 / Math.sqrt(x * x + 0.5) }
const start = (plugins, warn = () => undefined) => compose({ units: 'atomic', plugins, warn })
const lit = (options = {}) => drive({ pulse: sineSquaredPulse({ ...flash, ...options }) })
const gap = (values, reference) =>
  Math.hypot(...values.map((value, n) => value - reference[n])) / Math.hypot(...reference)

describe('steps beyond the explicit limit', () => {
  it.each([
    ['counted electrons', atom, { ...small, photoelectrons }, [lit()]],
    [
      'an ensemble in elliptical light',
      atom,
      { ...small, along: ['z', 'x'], initial: [{ level: 0 }, { level: 0 }] },
      [lit({ across: 'x', ellipticity: 0.6 })],
    ],
    [
      'uneven elements and an added absorber',
      atom,
      { ...small, elements: { edges: [2, 5, 8, 11], nodes: [8, 6, 3, 6, 7] } },
      [lit(), absorbingPotential({ width: 8, strength: 0.3 })],
    ],
    [
      'two electrons on a line',
      twoElectronAtom,
      { ...line, radius: 10, repulsion: (d) => 1 / Math.sqrt(d * d + 0.3), photoelectrons },
      [lit()],
    ],
  ])('are of order 4 for %s', async (_, create, options, others) => {
    const results = async (more) => {
      const electrons = create({ ...options, ...more })
      await using sim = await start([electrons, ...others])
      await sim.run({ until: 9.6 })
      const counted = options.photoelectrons && sim.measure(electrons.photoelectrons ?? electrons.singleIonisation(0))
      return [
        sim.measure(electrons.dipole('z')),
        sim.measure(electrons.population(0)) - 1,
        counted ? counted.yield() : 0,
      ]
    }
    const reference = await results({ propagator: rungeKutta(), step: 0.008 })
    const [coarse, fine] = [gap(await results({ step: 0.2 }), reference), gap(await results({ step: 0.1 }), reference)]
    expect(fine).toBeLessThan(1e-4)
    expect(Math.log2(coarse / fine)).toBeGreaterThan(3.5)
  })

  it('hold the core of argon, which the default elements resolve', async () => {
    const screening = (r) =>
      16.039 * Math.exp(-2.007 * r) - 25.543 * r * Math.exp(-4.525 * r) + 0.961 * Math.exp(-0.443 * r)
    const level = { n: 3, l: 1 }
    const argon = atom({ potential: (r) => -(1 + screening(r)) / r, initial: { level } })
    const warnings = []
    await using sim = await start([argon], (message) => warnings.push(message))
    const norm = sim.record(argon.norm, everyStep(1))
    await sim.run({ until: 10 })
    expect(sim.measure(argon.levels(5))[4]).toBeCloseTo(-0.5797, 4)
    expect(norm.times[1]).toBe(0.02)
    expect(String(sim.describe())).toMatch(/stride +0.1 a.u./)
    expect(sim.measure(argon.population(level))).toBeCloseTo(1, 11)
    expect(warnings).toEqual([])
  })
})

describe('strides', () => {
  const slow = { angularFrequency: 0.3, cycles: 1, vectorPotential: 0.2 }

  it('leave schedules and the ends of runs on the short steps of the clock', async () => {
    const results = async (options) => {
      const electron = atom({ ...small, photoelectrons, ...options })
      await using sim = await start([electron, lit(slow)])
      const series = [electron.dipole('z'), electron.dipoleAcceleration('z')].map((what) =>
        sim.record(what, everyStep(3)),
      )
      await sim.run({ until: 12.34 })
      return { series, time: sim.time, description: String(sim.describe()) }
    }
    const [strided, explicit] = [await results({}), await results({ propagator: rungeKutta() })]
    expect(strided.description).toMatch(/stride/)
    expect(strided.time).toBe(explicit.time)
    for (const [n, { times, values }] of strided.series.entries()) {
      expect(times).toEqual(explicit.series[n].times)
      expect(gap(values, explicit.series[n].values)).toBeLessThan(1e-3)
    }
  })

  it.each([0.1, 1])('are the same to the bit however they are watched, at A = %d', async (vectorPotential) => {
    const result = async (isWatched) => {
      const electron = atom(small)
      await using sim = await start([electron, lit({ ...slow, vectorPotential })])
      if (isWatched) {
        sim.record(electron.dipoleAcceleration('z'), everyStep(7))
        sim.record(electron.norm, everyStep(2))
        await sim.run({ until: 3.33 })
      }
      await sim.run({ until: 12.34 })
      return [electron.dipole('z'), electron.dipoleAcceleration('z'), electron.norm].map((what) => sim.measure(what))
    }
    expect(await result(true)).toEqual(await result(false))
  })

  it("give argon's acceleration below its resonances, where the forces in the core nearly cancel", async () => {
    const potential = (r) =>
      -(1 + 16.039 * Math.exp(-2.007 * r) - 25.543 * r * Math.exp(-4.525 * r) + 0.961 * Math.exp(-0.443 * r)) / r
    const force = async (step?) => {
      const argon = atom({ potential, radius: 16, maxL: 10, initial: { level: { n: 3, l: 1 } }, step })
      await using sim = await start([argon, lit({ angularFrequency: 0.057, cycles: 1, vectorPotential: 0.9 })])
      const series = sim.record(argon.dipoleAcceleration('z'), every(0.26))
      await sim.run({ until: 45 })
      return series.values
    }
    expect(gap(await force(), await force(0.02))).toBeLessThan(0.005)
  })

  it.each([
    [0.9, true],
    [0.3, false],
  ])('warn of the acceleration in a deep core in the length gauge (A = %s)', async (vectorPotential, isWarned) => {
    const warnings = []
    const ion = atom({
      potential: (r) => -(1 + 9 * Math.exp(-2 * r)) / r,
      radius: 16,
      maxL: 4,
      initial: { level: { n: 2, l: 1 } },
    })
    const pulse = lit({ angularFrequency: 0.057, cycles: 1, vectorPotential })
    await using sim = await start([ion, pulse], (message) => warnings.push(message))
    sim.measure(ion.dipoleAcceleration('z'))
    expect(warnings.some((message) => message.includes('length gauge disturbs'))).toBe(isWarned)
  })
})

describe('behind a coupler', () => {
  const wave = (pulse) => planeWave({ direction: 'x', pulse: sineSquaredPulse({ ...flash, ...pulse }) })
  const thin = { geometry: sheet({ density: 1e-6 }), selfField: 'none' } as const

  it.each([
    ['coupler()', coupler, 0.02],
    ['coupler() and implicit steps', coupler, 0.08],
    ['symplecticCoupler()', symplecticCoupler, 0.02],
  ])('the acceleration is the second derivative of the dipole, with %s', async (_, link, step) => {
    const electron = atom({ ...small, step })
    const light = yee({ grid: grid({ cells: 60, spacing: 150 * step }), step })
    await using sim = await start([light, electron, link(thin), wave({ vectorPotential: 0.001 }), cpml()])
    const [dipole, force] = [electron.dipole('z'), electron.dipoleAcceleration('z')].map((what) =>
      sim.record(what, everyStep(1)),
    )
    await sim.run({ until: 5 })
    const d = dipole.values
    const second = d.slice(2).map((next, n) => (next - 2 * d[n + 1] + d[n]) / step ** 2)
    // A field that lagged by half a step would miss by over half of 1.5 × step.
    expect(gap(force.values.slice(1, -1), second)).toBeLessThan(0.3 * step)
  })

  it('the basis is that of a drive, for a plane wave that is listed first', async () => {
    const pulse = { angularFrequency: 0.2, vectorPotential: 0.4 }
    const basis = async (plugins) => {
      await using sim = await start(plugins)
      return String(sim.describe())
        .match(/basis.*|channels.*/g)
        .join()
        .replace(/ +/g, ' ')
    }
    const light = yee({ grid: grid({ cells: 60, spacing: 20 }) })
    const driven = await basis([atom(), lit(pulse)])
    expect(await basis([light, wave(pulse), atom(), coupler(thin), cpml()])).toBe(driven)
    expect(await basis([atom()])).not.toBe(driven)
  })
})
