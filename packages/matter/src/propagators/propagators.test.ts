// What every propagator owes its user, whatever its scheme.
import {
  at,
  chebyshev,
  compose,
  coupler,
  crankNicolson,
  customPulse,
  drive,
  everyStep,
  grid,
  leapfrog,
  nLevel,
  parallelTransport,
  partitionedRungeKutta,
  potentials,
  rungeKutta,
  schrodinger,
  semiGlobal,
  sheet,
  splitOperator,
  stencil,
  waveMask,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const named = (...parts) => parts.map((part) => [part.name, part])
const oscillator = (options) =>
  schrodinger({
    grid: grid({ z: [-6, 6], cells: 24 }),
    potential: ({ z }) => z ** 2 / 2,
    initial: { wavefunction: ({ z }) => Math.exp(-((z - 0.5) ** 2) / 2) },
    step: 0.02,
    ...options,
  })
const shaken = { drivenPotential: { shape: ({ z }) => 0.3 * z, amplitude: Math.sin } }

async function final(options, until = 1) {
  const particle = oscillator(options)
  await using sim = await atomic(particle)
  await sim.run({ until })
  const { re, im } = sim.measure(particle.wavefunction())
  return [...re.values, ...im.values]
}
const distance = (a, b) => Math.hypot(...a.map((value, n) => value - b[n]))

it.each([
  ...named(splitOperator(), leapfrog({ order: 4 }), partitionedRungeKutta(), rungeKutta(), chebyshev()),
  ...named(leapfrog(), semiGlobal(), parallelTransport()).map((row) => [...row, shaken]),
])('%s gives the same bits whenever it is looked at or paused', async (_, propagator, options?) => {
  const run = async (isWatched) => {
    const particle = oscillator({ propagator, ...options })
    await using sim = await atomic(
      particle,
      ...(propagator.name === 'symplectic' ? [] : [waveMask({ width: 2, rate: 1 })]),
    )
    if (isWatched) {
      sim.record(particle.energy, everyStep(7))
      sim.record(particle.norm, at(0.33))
      await sim.run({ until: 0.5 })
    }
    await sim.run({ until: 1 })
    return [sim.measure(particle.wavefunction()).im.values, sim.measure(particle.diagnostic('products'))]
  }
  expect(await run(true)).toEqual(await run(false))
})

describe('under a driven potential and a source', () => {
  const fed = { ...shaken, source: { shape: ({ z }) => [0, Math.exp(-z * z)], amplitude: (t) => [Math.cos(2 * t), t] } }
  let exact: number[]
  it.each([
    ['leapfrog', leapfrog(), 2],
    ['symplectic', partitionedRungeKutta(), 3],
    ['symplectic', partitionedRungeKutta({ stages: 5 }), 4],
    ['rungeKutta', rungeKutta({ order: 3 }), 3],
    ['rungeKutta', rungeKutta(), 4],
    ['crankNicolson', crankNicolson(), 2],
    ['crankNicolson', crankNicolson({ order: 4 }), 4],
    ['semiGlobal', semiGlobal({ nodes: 3 }), 4],
  ])('%s keeps its order (%#)', async (_, propagator, order) => {
    exact ??= await final({ ...fed, propagator: semiGlobal() })
    const error = async (step) => distance(await final({ ...fed, propagator, step }), exact)
    expect(Math.log2((await error(0.02)) / (await error(0.01)))).toBeCloseTo(order, 0)
  })

  it('the others refuse the source', async () => {
    await expect(final({ ...fed, propagator: splitOperator() })).rejects.toThrow(/cannot add a source.*rungeKutta/)
    await expect(final({ initial: { empty: true } })).rejects.toThrow(/nothing feeds it/)
    await expect(final({ openFaces: { '-z': () => 1 } })).rejects.toThrow(/wall is dirichlet/)
  })
})

describe('coupled to a field', () => {
  async function path(propagator, level) {
    const electron = oscillator({ propagator })
    const light = potentials({ grid: grid({ x: [-3, 3], spacing: 0.1 }), step: 0.02 })
    const link = coupler({ geometry: sheet({ density: 1 }), selfField: 'frozen-background', level })
    await using sim = await compose({ units: 'c=1', plugins: [light, electron, link] })
    await sim.run({ until: 3 })
    return sim.measure(electron.position('z'))
  }
  let expected: number
  it.each(
    named(
      splitOperator(),
      leapfrog(),
      partitionedRungeKutta(),
      chebyshev(),
      rungeKutta(),
      semiGlobal({ nodes: 5 }),
      parallelTransport(),
      parallelTransport({ integrator: 'crank-nicolson' }),
    ),
  )('%s radiates as Crank–Nicolson does', async (_, propagator) => {
    expected ??= await path(crankNicolson())
    // The free oscillator would be at −0.49.
    expect(expected).toBeGreaterThan(-0.3)
    expect(Math.abs((await path(propagator)) - expected)).toBeLessThan(2e-4)
  })

  it.each(named(splitOperator(), leapfrog(), partitionedRungeKutta(), chebyshev()))(
    '%s cannot be coupled edge by edge',
    async (_, propagator) => {
      await expect(path(propagator, 'minimal')).rejects.toThrow(
        /differs from edge to edge, but the propagator .*level: 'electric-dipole'/,
      )
    },
  )
})

describe('a pulse within one step', () => {
  const spike = (width) => (time) => Math.exp(-(((time - 1.31) / width) ** 2))
  const flip = [
    [0, 1],
    [1, 0],
  ]
  const kicked = async (amplitude, step) => {
    await using sim = await atomic(nLevel({ energies: [0, 1], driven: { matrix: flip, amplitude }, step }))
    await sim.run({ until: 4 })
  }

  it.each([0.1, 0.02, 0.005])('is noticed at a width of %d, though nothing declares it', async (width) => {
    await expect(kicked(spike(width), 1)).rejects.toThrow(/would pass over a pulse just after t = 1/)
  })

  it('is noticed in a field of unknown band', async () => {
    const pulse = customPulse({ value: spike(0.02), start: 0, end: 20, along: 'x' })
    await using sim = await atomic(nLevel({ energies: [0, 1], dipoles: { x: flip }, step: 1 }), drive({ pulse }))
    await expect(sim.run({ until: 4 })).rejects.toThrow(/would pass over a pulse/)
  })

  it('is told from a jump, a corner and a resolved pulse', async () => {
    for (const amplitude of [(t) => Number(t > 1.3), (t) => Math.abs(t - 1.25) / 3, (t) => Math.sin(3 * t), spike(0.6)])
      await expect(kicked(amplitude, 0.5)).resolves.toBeUndefined()
  })
})

it.each([
  [
    crankNicolson({ referenceEnergy: 0 }),
    { nonlinearity: { strength: 60, peakDensity: 10 }, step: 0.5 },
    /Crank–Nicolson iteration .* interaction/,
  ],
  [semiGlobal({ maxIterations: 2 }), shaken, /semi-global iteration left .* after 2 passes/],
  [semiGlobal({ nodes: 2, terms: 1 }), { step: 0.5 }, /semi-global expansion left .* "terms"/],
])('an iteration that falls short stops the run (%#)', async (propagator, options, message) => {
  await expect(final({ propagator, ...options })).rejects.toMatchObject({
    code: 'not-converged',
    message: expect.stringMatching(message),
  })
})

it.each(
  named(
    leapfrog({ order: 4 }),
    partitionedRungeKutta(),
    rungeKutta({ order: 3 }),
    crankNicolson({ referenceEnergy: 0 }),
  ),
)('%s carries a plane wave as its dispersion says', async (_, propagator) => {
  const wave = schrodinger({
    grid: grid({ x: [0, 2 * Math.PI], cells: 8 }),
    walls: 'periodic',
    initial: { wavefunction: ({ x }) => [Math.cos(2 * x), Math.sin(2 * x)], rough: true },
    propagator,
    step: 0.25,
  })
  await using sim = await atomic(wave)
  await sim.run({ until: 100 })
  const { angularFrequency, decayRate } = sim.measure(wave.dispersion({ x: 2 }))
  const expected = [Math.cos, Math.sin].map((part) => part(-100 * angularFrequency) * Math.exp(-100 * decayRate))
  expect(distance(sim.measure(wave.autocorrelation), expected)).toBeLessThan(1e-3)
})

it('refuses what a scheme cannot give', async () => {
  const particle = oscillator({ propagator: parallelTransport() })
  await using sim = await atomic(particle)
  expect(() => sim.measure(particle.autocorrelation)).toThrow(/does not keep the phases/)
  expect(() => sim.measure(particle.dispersion({ z: 1 }))).toThrow(/no frequency of its own/)
  expect(() => sim.measure(particle.balance())).toThrow(/Only second-order leapfrog/)
})

it('leapfrog balances a box with edges, cuts and open faces', async () => {
  const particle = schrodinger({
    grid: grid({ x: [0, 3], y: [0, 2], spacing: 0.25 }),
    walls: 'neumann',
    potential: ({ x, y }) => Math.sin(3 * x * y),
    openFaces: { '-x': ({ y }, t) => [Math.sin(t + y), t], '+y': ({ x }, t) => Math.cos(2 * t - x) },
    initial: { wavefunction: ({ x, y }) => [x, y * y], rough: true },
    propagator: leapfrog(),
    step: 0.02,
  })
  await using sim = await atomic(particle)
  const boxes = [undefined, { x: [null, 1], y: [0.5, null] }, { x: [1, 2], y: [0.5, 1.5] }].map((region) =>
    sim.record(particle.balance(region), everyStep()),
  )
  await sim.run({ until: 1 })
  expect(boxes.map(({ values }) => Object.keys(values[0].faces).length)).toEqual([2, 4, 4])
  for (const { values } of boxes) {
    for (const [n, { probability, energy, faces }] of values.slice(1).entries()) {
      const flow = (of) => 0.02 * Object.values(faces).reduce((sum, face) => sum + face[of], 0)
      expect(probability - values[n].probability).toBeCloseTo(-flow('current'), 13)
      expect(energy - values[n].energy).toBeCloseTo(-flow('power'), 12)
    }
  }
  expect(() => sim.measure(particle.balance({ x: [0.1, 1] }))).toThrow(/not on an inner node/)
})

it('leapfrog gives the same bits in tiles of many steps as step by step', async () => {
  const run = async (stride) => {
    const particle = schrodinger({
      grid: grid({ cells: [46, 44, 42], spacing: 1 }),
      kinetic: stencil({ order: 4 }),
      potential: ({ x, y, z }) => Math.sin(x + y * z),
      initial: { wavefunction: ({ x, y, z }) => [Math.cos(x * y), Math.sin(z + x)], rough: true },
      propagator: leapfrog(),
    })
    await using sim = await atomic(particle)
    sim.record(particle.stepLimit, everyStep(stride))
    await sim.run({ until: 4 })
    return Buffer.from(sim.measure(particle.wavefunction()).im.values.buffer)
  }
  expect((await run(100)).equals(await run(1))).toBe(true)
})
