import {
  compose,
  everyStep,
  grid,
  imaginaryTime,
  interpolate,
  mappedGrid,
  nonStandardStencil,
  runningModes,
  schrodinger,
  spectral,
  spectralLines,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const harmonic = ({ x, y }) => (x * x + y * y) / 2
const line = grid({ x: [-6, 6], cells: 48 })

async function levels(options, count) {
  const particle = schrodinger(options)
  await using sim = await atomic(particle)
  return sim.measure(particle.levels(count))
}

describe('imaginary time', () => {
  it.each([
    [
      'a degenerate pair, from snapshots',
      { grid: grid({ cells: [16, 16], spacing: 0.5 }), potential: harmonic },
      { snapshots: true },
    ],
    [
      'a mapped grid, from coarser ones',
      { grid: mappedGrid({ x: [-6, 6], cells: 41, finest: 0.15 }), potential: harmonic },
      { coarsenings: 2 },
    ],
    ['a towering wall', { grid: line, potential: ({ x }) => x ** 8 }, { step: 0.01 }],
    [
      'coupled levels',
      {
        grid: line,
        potential: ({ x }) => [
          [(x - 1) ** 2, 0.3],
          [0.3, (x + 1) ** 2],
        ],
      },
      {},
    ],
    [
      'a magnetic field',
      { grid: grid({ cells: [12, 12], spacing: 0.6 }), potential: harmonic, vectorPotential: ({ x }) => [0, x / 2, 0] },
      {},
    ],
  ])('agrees with the filter for %s', async (_, options, settings) => {
    const [relaxed, filtered] = [
      await levels({ ...options, eigensolver: imaginaryTime(settings) }, 3),
      await levels(options, 3),
    ]
    for (const [n, energy] of relaxed.entries()) expect(energy).toBeCloseTo(filtered[n], 10)
  })

  it('counts the levels of one parity', async () => {
    const eigensolver = imaginaryTime({ parity: { x: 'odd' } })
    const [first, third] = await levels({ grid: line, kinetic: spectral(), potential: harmonic, eigensolver }, 2)
    expect([first, third]).toEqual([expect.closeTo(1.5, 9), expect.closeTo(3.5, 9)])
  })

  it.each([
    [{ eigensolver: imaginaryTime({ step: 0.07 }) }, /in imaginary time is unstable: the limit is 0.0625/],
    [{ eigensolver: imaginaryTime({ maxSteps: 10 }) }, /Level 0 has a residual of .* after 50 steps/],
    [{ eigensolver: imaginaryTime({ parity: { x: 'even' } }), potential: ({ x }) => x }, /not symmetric .* along x/],
    [{ eigensolver: imaginaryTime({ parity: { y: 'even' } }) }, /parity along y needs that axis/],
    [{ eigensolver: imaginaryTime({ coarsenings: 4 }) }, /would have 2 cells/],
    [{ eigensolver: nonStandardStencil(), kinetic: spectral() }, /replaces the three-point one/],
    [{ initial: { level: 0, selfConsistent: true } }, /single orbital with a nonlinearity/],
  ])('refuses case %#', async (options, message) => {
    await expect(levels({ grid: line, ...options }, 1)).rejects.toThrow(message)
  })
})

it('levels on a mapped grid converge at second order, with any density of nodes', async () => {
  const errors = []
  for (const cells of [81, 161]) {
    const nodes = mappedGrid({ x: [-30, 30], cells, finest: 8 / cells, density: (r) => r ** -1.5 })
    errors.push((await levels({ grid: nodes, potential: ({ x }) => -1 / Math.sqrt(x * x + 2) }, 1))[0] + 0.5)
  }
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1)
})

it('a state moves between a mapped and a uniform grid', async () => {
  const first = schrodinger({
    grid: mappedGrid({ x: [-7, 7], cells: 120, finest: 0.06 }),
    potential: harmonic,
    initial: { level: 1 },
  })
  await using source = await atomic(first)
  const second = schrodinger({
    grid: line,
    kinetic: spectral(),
    potential: harmonic,
    initial: { wavefunction: interpolate(source.measure(first.wavefunction())) },
  })
  await using target = await atomic(second)
  expect(target.measure(second.population(1))).toBeCloseTo(1, 5)
  expect(source.measure(first.expectation('x⁴', ({ x }) => x ** 4))).toBeCloseTo(15 / 4, 1)
})

it('a real-time run gives the levels, their populations and their states', async () => {
  const options = { grid: line, potential: harmonic, initial: { populations: [0.6, 0.1, 0.3] }, step: 0.005 }
  const well = schrodinger(options)
  const modes = runningModes({ energies: [1.5], duration: 60 })
  await using sim = await atomic(well, modes)
  const series = sim.record(well.autocorrelation, everyStep(40))
  expect(() => sim.measure(modes.mode(0))).toThrow(/not complete/)
  await sim.run({ until: 60 })
  const exact = sim.measure(well.levels(3))
  expect(spectralLines(series).lines).toEqual(
    exact.map((energy, n) => ({
      angularFrequency: expect.closeTo(energy, 4),
      amplitude: expect.closeTo(options.initial.populations[n], 4),
    })),
  )
  const state = sim.measure(well.eigenstate(1)).re.values
  for (const [n, value] of sim.measure(modes.mode(0)).re.values.entries()) expect(value).toBeCloseTo(state[n], 3)
})

it('the self-consistent ground state of an attractive gas is a soliton', async () => {
  const gas = schrodinger({
    grid: grid({ x: [-16, 16], cells: 96 }),
    kinetic: spectral(),
    // Half of the soliton's well is given, and holds it in place; the other half is its own.
    potential: ({ x }) => -0.5 / Math.cosh(x) ** 2,
    nonlinearity: { strength: -0.5 },
    initial: { level: 0, selfConsistent: true, occupation: 2 },
  })
  await using sim = await atomic(gas)
  const { axes, values } = sim.measure(gas.density())
  for (const [n, x] of axes[0].coordinates.entries()) expect(values[n]).toBeCloseTo(Math.cosh(x) ** -2, 6)
})

describe('the default eigensolver', () => {
  it('stops at round-off, for any number of levels', async () => {
    const atom = {
      grid: grid({ x: [-25, 25], cells: 128 }),
      kinetic: spectral(),
      potential: ({ x }) => -1 / Math.hypot(x, Math.SQRT2),
    }
    // The ground state of this soft core lies at exactly −½.
    for (const count of [5, 6, 7, 8]) expect((await levels(atom, count))[0]).toBeCloseTo(-0.5, 8)
  })
})

describe('a wall written as a huge potential', () => {
  const well = (height) => ({
    grid: grid({ x: [-2, 2], cells: 40 }),
    potential: ({ x }) => (Math.abs(x) > 1.01 ? height : 0),
  })
  const exact = [1, 2, 3].map((n) => 100 * (1 - Math.cos((n * Math.PI) / 22)))
  const near = (values) => values.map((value) => expect.closeTo(value, 9))

  it.each([1e14, 1e30, 1e200])('has the levels of a box, at %d', async (height) => {
    expect(await levels(well(height), 3)).toEqual(near(exact))
  })

  it('lets a lower wall leak by as much as it should', async () => {
    // To first order, each wall lowers a level by t²ψ²/V, with the hopping t and the amplitude next to it.
    const [ground] = await levels(well(1e8), 1)
    expect(ground).toBeCloseTo(exact[0] - (2 * 50 ** 2 * Math.sin(Math.PI / 22) ** 2) / 11 / 1e8, 11)
  })

  it('has them for coupled levels, and in imaginary time', async () => {
    const { grid, potential } = well(1e30)
    const coupled = (at) => [
      [potential(at), 0.1],
      [0.1, potential(at)],
    ]
    expect(await levels({ grid, potential: coupled }, 2)).toEqual(near([exact[0] - 0.1, exact[0] + 0.1]))
    expect((await levels({ grid, potential, eigensolver: imaginaryTime() }, 1))[0]).toBeCloseTo(exact[0], 7)
  })

  it('moves a packet as the walls of the grid do, on the default step', async () => {
    const moved = async (options) => {
      const packet = schrodinger({ ...options, initial: { populations: [0.5, 0.3, 0.2] } })
      await using sim = await atomic(packet)
      await sim.run({ until: 0.5 })
      return [packet.position('x'), packet.energy, packet.dipoleAcceleration('x')].map((one) => sim.measure(one))
    }
    expect(await moved(well(1e30))).toEqual(near(await moved({ grid: grid({ x: [-1.1, 1.1], cells: 22 }) })))
  })
})
