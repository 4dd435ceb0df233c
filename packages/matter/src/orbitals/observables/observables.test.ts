import {
  compose,
  continuousWave,
  coupler,
  drive,
  everyStep,
  gaussianPulse,
  grid,
  ionisationRate,
  mappedGrid,
  polarisability,
  potentials,
  schrodinger,
  spectral,
  stencil,
  volume,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const harmonic = ({ x, y }) => (x * x + y * y) / 2
const moving =
  (k, centre = 0) =>
  ({ x, y }) =>
    [Math.cos(k * x), Math.sin(k * x)].map((part) => part * Math.exp(-((x - centre) ** 2 + y * y) / 2))

describe('the flux out of a region is the rate at which it empties', () => {
  it.each([
    [{ grid: grid({ cells: [24, 20], spacing: 0.4 }) }, { x: [-0.8, 1.2], y: [null, 0.4] }, 5],
    [{ grid: grid({ x: [-6, 6], cells: 120 }), kinetic: spectral() }, { x: [0.33, null] }, 2],
    [{ grid: mappedGrid({ x: [-6, 6], cells: 80, finest: 0.08 }) }, { x: [0, null] }, 5],
  ])('case %#', async (options, region, digits) => {
    const packet = schrodinger({ ...options, initial: { wavefunction: moving(1) }, step: 0.002 })
    await using sim = await atomic(packet)
    const [inside, flux] = [packet.probability({ within: region }), packet.flux(region)].map(
      (what) => sim.record(what, everyStep(1)).values,
    )
    await sim.run({ until: 0.2 })
    expect(Math.abs(flux[99])).toBeGreaterThan(0.05)
    expect(flux[99]).toBeCloseTo((inside[98] - inside[100]) / 0.004, digits)
  })
})

it('a packet has its moments, energies and current', async () => {
  const packet = schrodinger({
    grid: grid({ x: [-7, 9], cells: 64 }),
    walls: 'periodic',
    kinetic: spectral(),
    mass: 2,
    potential: harmonic,
    initial: { wavefunction: moving(3, 1) },
  })
  await using sim = await atomic(packet)
  const measured = [
    packet.position('x'),
    packet.variance('x'),
    packet.momentum('x'),
    packet.kineticEnergy,
    packet.potentialEnergy,
    packet.dipoleAcceleration('x'),
  ]
  expect(measured.map((what) => sim.measure(what))).toEqual(
    [1, 0.5, 3, 9.5 / 4, 0.75, 0.5].map((value) => expect.closeTo(value, 10)),
  )
  const density = sim.measure(packet.density()).values
  for (const [n, value] of sim.measure(packet.current('x')).values.entries())
    expect(value).toBeCloseTo(1.5 * density[n], 10)
})

it('a block of orbitals adds up by occupation', async () => {
  const options = { grid: grid({ x: [-7, 7], cells: 40 }), kinetic: spectral(), potential: harmonic }
  const block = schrodinger({
    ...options,
    initial: [
      { level: 0, occupation: 2 },
      { wavefunction: moving(0, 1), occupation: 0.5 },
    ],
    step: 0.002,
  })
  await using sim = await atomic(block)
  await sim.run({ until: 1 })
  expect(sim.measure(block.norm)).toBeCloseTo(2.5, 11)
  expect(sim.measure(block.energy)).toBeCloseTo(1.5, 9)
  expect(sim.measure(block.position('x'))).toBeCloseTo(0.5 * Math.cos(1), 5)
  expect(sim.measure(block.population([0, 1]))).toBeCloseTo(2 + 0.75 * Math.exp(-0.5), 9)
})

it('coupled levels have their adiabatic surfaces and derivative coupling', async () => {
  const nucleus = schrodinger({
    grid: grid({ x: [-6, 6], cells: 600 }),
    potential: ({ x }) => [
      [x, 1],
      [1, -x],
    ],
    initial: { wavefunction: moving(0), adiabatic: 1 },
  })
  await using sim = await atomic(nucleus)
  expect(sim.measure(nucleus.probability({ adiabatic: 1 }))).toBeCloseTo(1, 12)
  expect(sim.measure(nucleus.probability({ diabatic: 0 }))).toBeCloseTo(0.5, 12)
  const [surface, coupling] = [nucleus.surface(0), nucleus.derivativeCoupling(0, 1, 'x')].map((what) =>
    sim.measure(what),
  )
  for (const [n, x] of surface.axes[0].coordinates.entries())
    expect(surface.values[n]).toBeCloseTo(-Math.hypot(x, 1), 12)
  const sign = Math.sign(coupling.values[0])
  for (const [n, x] of coupling.axes[0].coordinates.entries())
    expect(sign * coupling.values[n]).toBeCloseTo(0.5 / (1 + x * x), 3)
})

it.each([4, 8])("the current of a stencil of order %i keeps Gauss's law", async (order) => {
  const light = potentials({ grid: grid({ cells: [12, 12, 12], spacing: 0.5 }), step: 0.1 })
  const electrons = schrodinger({
    grid: grid({ cells: [6, 5, 4], spacing: 0.5 }),
    kinetic: stencil({ order }),
    initial: [
      { wavefunction: moving(1), rough: true, occupation: 2 },
      { wavefunction: moving(-2, 1), rough: true },
    ],
    step: 0.1,
  })
  const link = coupler({ geometry: volume({ count: 1 }), selfField: 'frozen-background' })
  await using sim = await compose({ units: 'c=1', plugins: [light, electrons, link] })
  await sim.run({ until: 2 })
  expect(sim.measure(light.energy)).toBeGreaterThan(0.01)
  expect(sim.measure(link.gaussResidual)).toBeLessThan(1e-9)
})

it("an oscillator's polarisability follows from a short pulse, and from a steady wave", async () => {
  const field = (t) => 1e-4 * Math.exp(-((t - 3) ** 2) * 2)
  const well = schrodinger({
    grid: grid({ x: [-6, 6], cells: 32 }),
    kinetic: stencil({ order: 8 }),
    potential: harmonic,
    drivenPotential: { shape: ({ x }) => x, amplitude: field, peak: 1e-4 },
    step: 0.02,
  })
  await using sim = await atomic(well)
  const dipole = sim.record(well.dipole('x'), everyStep(5))
  await sim.run({ until: 60 })
  // 1/(1 − (ω + iη)²) at ω = 0.8 and η = 0.2
  expect(polarisability({ dipole, field, angularFrequency: 0.8, broadening: 0.2 })).toEqual([
    expect.closeTo(0.4 / 0.2624, 2),
    expect.closeTo(0.32 / 0.2624, 2),
  ])
  const times = dipole.times
  const lagging = { times, values: times.map((t) => 3 * Math.cos(2 * t) + Math.sin(2 * t) + Math.cos(5 * t)) }
  expect(
    polarisability({ dipole: lagging, field: (t) => Math.cos(2 * t), angularFrequency: 2, between: [10, 60] }),
  ).toEqual([expect.closeTo(3, 4), expect.closeTo(1, 4)])
  expect(() => polarisability({ dipole, field, angularFrequency: 0.8, broadening: 0.01 })).toThrow(/does not cover/)
  expect(ionisationRate({ times, values: times.map((t) => Math.exp(-0.03 * t)) }, [1.23, 45.67])).toBeCloseTo(0.03, 12)
})

describe('bad input', () => {
  const line = grid({ x: [-6, 6], cells: 24 })

  it.each([
    [{ potential: ({ x }) => Math.sqrt(x) }, /The potential is NaN at x = -5.5/],
    [
      {
        potential: ({ x }) => [
          [0, x],
          [0, 0],
        ],
      },
      /is not symmetric/,
    ],
    [{ initial: { wavefunction: moving(0, 5) } }, /cut off by the box: it jumps by 61% of its peak at x = 6/],
    [{ initial: { wavefunction: moving(0, 5) }, walls: 'periodic' }, /cut off by the box/],
    [{ initial: { wavefunction: moving(4 * Math.PI) } }, /momenta along x reach 2.34 times the grid's largest/],
    [{ initial: { wavefunction: moving(0), adiabatic: 1 } }, /no electronic level 1: the potential has 1/],
    [{ drivenPotential: { value: ({ x }) => x, range: [0, 1] } }, /Widen its "range"/],
    [{ peakField: 1 }, /no effect in the velocity gauge/],
    [{ walls: { y: 'periodic' } }, /names y/],
    [
      { grid: mappedGrid({ x: [-6, 6], cells: 24, finest: 0.1 }), kinetic: spectral() },
      /works by transforms, but the grid is mapped/,
    ],
    [{ grid: mappedGrid({ x: [-6, 6], cells: 24, finest: 1 }) }, /Make "finest" smaller/],
    [{ grid: 3 }, /A grid is needed/],
  ])('case %# is refused', async (options, message) => {
    await expect(atomic(schrodinger({ grid: line, ...options }))).rejects.toThrow(message)
  })

  it('a step may not pass over a pulse or its carrier', async () => {
    const run = (pulse) => atomic(schrodinger({ grid: line, step: 0.5 }), drive({ pulse }))
    await expect(run(gaussianPulse({ amplitude: 0.1, angularFrequency: 1, width: 0.05 }))).rejects.toThrow(
      /A step of 0.5 a.u. would pass over a pulse/,
    )
    await expect(run(continuousWave({ amplitude: 0.1, angularFrequency: 10 }))).rejects.toThrow(
      /would pass over a field with periods/,
    )
  })

  it('a field solver refuses a mapped grid', async () => {
    await expect(atomic(potentials({ grid: mappedGrid({ x: [-6, 6], cells: 24, finest: 0.1 }) }))).rejects.toThrow(
      /is a mapped grid, but a grid is needed/,
    )
  })
})
