import {
  absorbingPotential,
  chebyshev,
  complexScaling,
  compose,
  coupler,
  cpml,
  everyStep,
  grid,
  leapfrog,
  localFourier,
  mappedGrid,
  partitionedRungeKutta,
  rungeKutta,
  schrodinger,
  semiGlobal,
  sheet,
  spectral,
  splitOperator,
  stencil,
  symplecticCoupler,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const [START, DENSITY] = [0.3, 0.2]
const displaced = { wavefunction: ({ z }) => Math.exp(-((z - START) ** 2) / 2) }
const box = grid({ z: [-8, 8], spacing: 0.4 })
const oscillator = (options) =>
  schrodinger({ grid: box, potential: ({ z }) => (z * z) / 2, kinetic: spectral(), initial: displaced, ...options })
const natural = (plugins, options) => compose({ units: 'c=1', plugins, ...options })

/** A sheet of oscillators obeys z″ + γz′ + z = 0, with γ half its density. */
function ringDown(time) {
  const rate = DENSITY / 4
  const frequency = Math.sqrt(1 - rate ** 2)
  return START * Math.exp(-rate * time) * (Math.cos(frequency * time) + (rate / frequency) * Math.sin(frequency * time))
}

async function radiate(options, { couple = coupler, step = 0.05, threads = 1, ...linking } = {}) {
  const [light, electron] = [yee({ grid: grid({ x: [-4, 4], spacing: 0.1 }), step }), oscillator(options)]
  const link = couple({ geometry: sheet({ density: DENSITY }), selfField: 'frozen-background', ...linking })
  await using sim = await natural([light, electron, link], { threads })
  const before = sim.measure(electron.energy)
  await sim.run({ until: 4 })
  const balance = sim.measure(light.energy) / (DENSITY * (before - sim.measure(electron.energy)))
  return { position: sim.measure(electron.position('z')), balance, description: String(sim.describe()) }
}

describe('a sheet of oscillators', () => {
  it.each([
    ['splitOperator', { propagator: splitOperator() }],
    ['chebyshev', { propagator: chebyshev(), step: 0.05 }],
    ['leapfrog of order 4', { propagator: leapfrog({ order: 4 }) }],
    ['a spinor', { propagator: partitionedRungeKutta(), spin: { direction: { x: 1 } } }, { level: 'electric-dipole' }],
    ['a ring', { propagator: splitOperator(), walls: 'periodic' }],
    ['localFourier', { propagator: rungeKutta(), walls: 'periodic', kinetic: localFourier({ subdomains: 1 }) }],
    [
      'two surfaces',
      {
        propagator: splitOperator(),
        potential: ({ z }) => [
          [(z * z) / 2, 0.1],
          [0.1, (z * z) / 2],
        ],
      },
    ],
    [
      'substeps that run backwards',
      { propagator: semiGlobal({ basis: 'chebyshev' }), step: 0.05 },
      { couple: symplecticCoupler, order: 4 },
    ],
  ])('rings down at the exact rate, and gives the field what it loses: %s', async (_, options, linking) => {
    const { position, balance } = await radiate(options, linking)
    expect(Math.abs(position - ringDown(4))).toBeLessThan(1e-3 * START)
    expect(balance).toBeCloseTo(1, 2)
  })

  it('does so on a mapped grid, to second order in its cells', async () => {
    const errors = []
    for (const cells of [40, 80]) {
      const uneven = mappedGrid({ z: [-6, 6], cells, finest: 8 / cells })
      errors.push(
        (await radiate({ grid: uneven, kinetic: stencil(), propagator: rungeKutta() })).position - ringDown(4),
      )
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 0)
    expect(Math.abs(errors[1])).toBeLessThan(0.02 * START)
  })

  it.each([
    ['leapfrog', leapfrog(), {}, 2],
    ['splitOperator', splitOperator(), { couple: symplecticCoupler, order: 4 }, 4],
  ])('converges at the order of its coupler: %s', async (_, propagator, linking, order) => {
    const ends = []
    for (const step of [0.02, 0.01, 0.005])
      ends.push((await radiate({ propagator, step }, { ...linking, step })).position)
    expect(Math.abs(Math.log2((ends[0] - ends[1]) / (ends[1] - ends[2])) - order)).toBeLessThan(0.1)
  })

  it('says how it is stepped, and refuses what would be unstable', async () => {
    const linking = { couple: symplecticCoupler, order: 4 }
    expect((await radiate({ propagator: rungeKutta() }, linking)).description).toMatch(/order 4 only; not canonical/)
    await expect(radiate({ propagator: leapfrog(), step: 0.01 }, { ...linking, step: 0.01 })).rejects.toThrow(
      /norm that depends on its step/,
    )
    await expect(radiate({ propagator: leapfrog(), walls: 'periodic' })).rejects.toThrow(/none can be gauged away/)
    await expect(radiate({ propagator: leapfrog(), step: 0.01 }, { couple: symplecticCoupler })).rejects.toThrow(
      /5 steps in each/,
    )
    await expect(radiate({}, { level: 'minimal' })).rejects.toThrow(/works by transforms.*'electric-dipole'/)
  })
})

describe('an ensemble', () => {
  const at = [{ x: -1 }, { x: 1.5 }]
  const states = [displaced, { level: 0 }]
  async function emitted(matter, geometry, threads = 1) {
    const light = yee({ grid: grid({ x: [-4, 4], spacing: 0.1 }), step: 0.05 })
    await using sim = await natural([light, ...matter, coupler({ matter, geometry, selfField: 'corrected' })], {
      threads,
    })
    await sim.run({ until: 4 })
    return sim.measure(light.energy)
  }

  it.each([
    ['on a ring', { propagator: splitOperator(), walls: 'periodic' }],
    ['between walls', { propagator: chebyshev(), step: 0.05 }],
    ['in the length gauge', { propagator: leapfrog() }],
  ])('is its atoms coupled one by one, on any number of threads: %s', async (_, options) => {
    const together = (threads) =>
      emitted([oscillator({ ...options, initial: states })], sheet({ at, density: 1 }), threads)
    const apart = await emitted(
      states.map((initial) => oscillator({ ...options, initial })),
      at.map((place) => sheet({ at: place, density: 1 })),
    )
    const energy = await together(1)
    expect(energy / apart).toBeCloseTo(1, 10)
    expect(await together(2)).toBe(energy)
  })
})

describe('a packet that leaves through an absorber', () => {
  const packet = {
    wavefunction: ({ z }) => [Math.cos(3 * z), Math.sin(3 * z)].map((part) => part * Math.exp(-(z * z) / 8)),
  }
  const free = () => [0, 0]
  it.each([
    ['a mask', waveMask({ width: 6, rate: 6 }), leapfrog()],
    ['a potential', absorbingPotential({ width: 6, strength: 8 }), splitOperator()],
    ['a matched layer', wavePml({ width: 6 }), rungeKutta()],
    ['complex scaling', complexScaling({ width: 6, potential: free }), rungeKutta()],
  ])('moves its charge forwards, and leaves no dipole to snap back: %s', async (_, absorber, propagator) => {
    const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.1 }), step: 0.05 })
    const electron = schrodinger({ grid: grid({ z: [-16, 16], spacing: 0.2 }), initial: packet, propagator })
    const density = 1e-4
    const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background', level: 'electric-dipole' })
    await using sim = await natural([light, electron, link, absorber, cpml()])
    const field = sim.record(light.probe('Ez', { x: 0 }), everyStep())
    await sim.run({ until: 10 })
    // A sheet of current K makes the field −K/2, so its integral is how far the charge has gone.
    const distance = field.values.reduce((sum, value) => sum + (2 * value * 0.05) / density, 0)
    expect(distance).toBeGreaterThan(10)
    expect(distance).toBeLessThan(16)
    expect(sim.measure(electron.norm)).toBeLessThan(0.01)
  })
})
