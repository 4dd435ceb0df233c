import fc from 'fast-check'
import {
  box,
  compose,
  cpml,
  current,
  cylinder,
  dipole,
  ellipsoid,
  everyStep,
  fieldMask,
  gaussianPulse,
  grid,
  potentials,
  resonances,
  sphere,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const distance = (a, b) => largest(a.map((value, n) => value - b[n]))
const natural = (...plugins) => compose({ units: 'c=1', plugins, warn: () => {} })
const bump = (width) => gaussianPulse({ width, cutoff: 8 })
const FOURTH_ORDER = { order: 4, integrator: 'fourth-order' }

describe('the order of convergence', () => {
  /** A smooth current in a lossy Lorentz medium between periodic walls. */
  async function trace(cells, step, options, kind) {
    const media = [{ epsilon: 1.5, conductivity: 0.2, lorentz: { strength: 1, resonance: 2, damping: 0.3 } }]
    const light = yee({ grid: grid({ x: [0, 8], cells }), walls: 'periodic', media, step, ...options })
    const source = dipole({ along: 'z', moment: bump(0.5) })
    const sheet = current({
      at: { x: [0, 8] },
      along: 'z',
      kind,
      pulse: bump(0.5),
      profile: ({ x }) => Math.cos((Math.PI * x) / 2),
    })
    await using sim = await natural(light, kind ? sheet : source)
    await sim.run({ until: 8 })
    return ['Ez', 'Hy', 'Ey', 'Hz'].flatMap((name) => [
      ...sim.measure(light.slice(name, kind && cells > 16 ? { x: 0 } : {})).values,
    ])
  }
  const order = ([a, b, c]) => Math.log2(distance(a, b) / distance(b, c))

  it.each([
    ['leapfrog', 2, 'electric'],
    ['leapfrog', 2, 'magnetic'],
    ['fourth-order', 4, 'electric'],
    ['fourth-order', 4, 'magnetic'],
    ['fourth-order', 4, undefined],
  ])('in time is that of %s, %d, under a current (%s)', async (integrator, expected, kind) => {
    const traces = []
    for (const step of [0.1, 0.05, 0.025]) traces.push(await trace(16, step, { integrator }, kind))
    expect(Math.abs(order(traces) - expected)).toBeLessThan(0.15)
  })

  it.each([2, 4])('in space is %d', async (expected) => {
    const traces = []
    for (const cells of [32, 64, 128])
      traces.push((await trace(cells, 0.02, { order: expected }, 'electric')).slice(0, 1))
    expect(Math.abs(order(traces) - expected)).toBeLessThan(0.15)
  })
})

describe('walls', () => {
  const names = ['Ex', 'Ey', 'Ez', 'Hx', 'Hy', 'Hz', 'Ax', 'Ay', 'phi']
  async function fields(x, walls, options, sources, at) {
    const media = [
      { inside: cylinder({ radius: 3.3 }), epsilon: 3, mu: 1.5 },
      { inside: box({ y: [4, 5.5] }), drude: { plasma: 0.4, damping: 0.05 } },
    ]
    const light = potentials({
      grid: grid({ x, y: [-7, 8], spacing: 1 }),
      walls: { x: walls },
      media,
      smoothing: false,
      ...options,
    })
    await using sim = await natural(light, ...sources.map((source) => dipole({ ...source, moment: bump(2) })))
    await sim.run({ until: 50 })
    return [
      ...at.flatMap((place) => names.map((name) => sim.measure(light.probe(name, place)))),
      sim.measure(light.energy),
    ]
  }

  it.each([
    ['electric', {}],
    ['magnetic', {}],
    ['electric', FOURTH_ORDER],
    ['magnetic', { order: 4, gauge: 'generalised-lorenz' }],
  ])('that are %s act as mirrors, with %j', async (wall, options) => {
    const sign = wall === 'electric' ? 1 : -1
    for (const side of [1, -1]) {
      const source = { at: { x: 0.3 * side, y: 1.2 }, along: { x: 1, y: 2, z: 3 } }
      const image = { at: { x: -0.3 * side, y: 1.2 }, along: { x: sign, y: -2 * sign, z: -3 * sign } }
      const at = [
        { x: 0.2 * side, y: -2 },
        { x: 4 * side, y: 3 },
      ]
      const whole = await fields([-9, 9], 'electric', options, [source, image], at)
      const half = await fields(
        side > 0 ? [0, 9] : [-9, 0],
        side > 0 ? [wall, 'electric'] : ['electric', wall],
        options,
        [source],
        at,
      )
      expect(distance(half, whole.with(-1, whole.at(-1) / 2)) / largest(whole)).toBeLessThan(1e-12)
    }
  })

  it.each([
    [{}, 'periodic'],
    [FOURTH_ORDER, 'periodic'],
    [{}, { bloch: 0.2 }],
  ])('that are periodic have no seam, with %j and %j', async (options, walls) => {
    const run = (x) =>
      fields(
        x,
        walls,
        { ...options, smoothing: true },
        [{ at: { x: 0.3, y: 1.2 }, along: { x: 1, y: 2, z: 3 } }],
        [
          { x: 0.2, y: -2 },
          { x: 4, y: 3 },
        ],
      )
    const centred = await run([-6, 6])
    expect(distance(await run([0, 12]), centred) / largest(centred)).toBeLessThan(1e-7)
  })

  it('that are Bloch give the bands of a stack of layers', async () => {
    const k = 1.3
    const light = yee({
      grid: grid({ x: [0, 1], cells: 100 }),
      walls: { x: { bloch: k } },
      media: [{ inside: box({ x: [-0.125, 0.125] }), epsilon: 9 }],
    })
    await using sim = await natural(light, dipole({ at: { x: 0.3 }, along: 'z', moment: bump(0.3) }))
    await sim.run({ until: 5 })
    const series = sim.record(light.probe('Ez', { x: 0.6 }, 'imaginary'), everyStep(10))
    await sim.run({ until: 80 })
    const modes = resonances(series, { band: [0.05, 0.65] })
    const first = Math.asin(Math.sqrt((1 - Math.cos(k)) / (8 / 3))) / (1.5 * Math.PI)
    expect(modes.map(({ quality }) => quality)).toEqual([Infinity, Infinity])
    expect(modes[0].frequency / first).toBeCloseTo(1, 3)
    expect(modes[1].frequency / (2 / 3 - first)).toBeCloseTo(1, 2)
  })
})

describe('energy', () => {
  const medium = fc.record({
    inside: fc
      .tuple(fc.integer({ min: -30, max: 30 }), fc.integer({ min: 12, max: 45 }), fc.integer({ min: 0, max: 99 }))
      .map(([x, radius, turn]) =>
        ellipsoid({
          radii: [radius / 10, 2.6, 1.7],
          at: { x: x / 10 },
          axes: [
            { x: Math.cos(turn), y: Math.sin(turn) },
            { x: -Math.sin(turn), y: Math.cos(turn), z: 0.5 },
          ],
        }),
      ),
    epsilon: fc.constantFrom(1, 2, 13, 100, 2000),
    mu: fc.constantFrom(1, 1, 30),
    lorentz: fc.constantFrom(
      [],
      [],
      [
        { strength: 2, resonance: 0.7 },
        { strength: 1, resonance: 3 },
      ],
    ),
    drude: fc.constantFrom([], [], [{ plasma: 4 }]),
  })

  it('is conserved to round-off at the default step, for any lossless bodies and walls', async () => {
    const walls = fc.constantFrom('electric', 'magnetic', 'periodic', {
      x: { bloch: 0.3 },
      y: ['magnetic', 'electric'],
    })
    const cases = fc.tuple(
      fc.array(medium, { minLength: 1, maxLength: 2 }),
      walls,
      fc.constantFrom([9, 8], [9, 8, 7]),
      fc.constantFrom(2, 4),
      fc.constantFrom(1, 3),
    )
    await fc.assert(
      fc.asyncProperty(cases, async ([media, walls, cells, order, fine]) => {
        const light = yee({
          grid: grid({ cells, spacing: [1, 1 / fine, 1].slice(0, cells.length) }),
          media: media.slice(0, fine > 1 ? 1 : 2),
          walls,
          order,
        })
        const moment = (t) => Math.exp(-((t - 5) ** 2))
        await using sim = await natural(light, dipole({ at: { x: 1.2, y: 0.4 }, along: { x: 1, y: 2, z: 1 }, moment }))
        await sim.run({ until: 12 })
        const before = sim.measure(light.energy)
        await sim.run({ until: 200 })
        expect(sim.measure(light.energy) / before).toBeCloseTo(1, 9)
        expect(largest(sim.measure(light.slice('Ey')).values)).toBeLessThan(2 * Math.sqrt(fine * before))
      }),
      { seed: 3, numRuns: 8, endOnFailure: true },
    )
  })
})

describe('absorbers', () => {
  async function trace(cells, options, absorbers) {
    const light = yee({ grid: grid({ cells, spacing: 1 }), step: 0.5, ...options })
    await using sim = await natural(
      light,
      dipole({ along: 'y', moment: gaussianPulse({ frequency: 0.06, width: 10 }) }),
      ...absorbers,
    )
    const { values } = sim.record(light.probe('Ey', { x: 16 }), everyStep())
    await sim.run({ until: 165 })
    return values
  }

  it.each([
    [{ order: 4 }, cpml(), -70],
    // Integrated exactly, the profile returns exp(−0.8 layers) of a wave from the wall: −69.5 dB for ten.
    [FOURTH_ORDER, cpml(), -68],
    [{ precision: 'f32' }, cpml(), -70],
    [{}, fieldMask(), -50],
    [{ media: [{ inside: box({ x: [-500, 500] }), epsilon: 1.5 }] }, fieldMask(), -50],
  ])('reflect little with %j', async (options, absorber, decibels) => {
    const reference = await trace([300], options, [])
    expect(
      20 * Math.log10(distance(await trace([80], options, [absorber]), reference) / largest(reference)),
    ).toBeLessThan(decibels)
  })

  it('may lie along one wall only', async () => {
    const oneSided = await trace([60], {}, [cpml({ along: '+x' })])
    const light = yee({ grid: grid({ x: [-30, 200], spacing: 1 }), step: 0.5 })
    await using sim = await natural(
      light,
      dipole({ along: 'y', moment: gaussianPulse({ frequency: 0.06, width: 10 }) }),
    )
    const { values } = sim.record(light.probe('Ey', { x: 16 }), everyStep())
    await sim.run({ until: 165 })
    expect(distance(oneSided, values) / largest(values)).toBeLessThan(1e-3)
  })
})

describe('potentials', () => {
  it.each([[{}], [FOURTH_ORDER]])(
    'leave E as the Yee solver has it, and B is the curl of A, with %j',
    async (options) => {
      const results = []
      for (const solver of [yee, potentials]) {
        const media = [{ inside: sphere({ radius: 3.4 }), epsilon: 2, mu: 2, drude: { plasma: 0.5, damping: 0.1 } }]
        const light = solver({ grid: grid({ cells: [30, 30], spacing: 1 }), media, ...options })
        await using sim = await natural(
          light,
          dipole({ at: { x: 5 }, along: 'y', moment: bump(2) }),
          cpml({ layers: 5 }),
        )
        await sim.run({ until: 22 })
        results.push(sim.measure(light.slice('Ey')).values)
        if (solver === yee) continue
        const weights = options.order === 4 ? [9 / 8, -1 / 24] : [1]
        const at = (name, x, y) => sim.measure(light.probe(name, { x: 1.5 + x, y: 0.5 + y }))
        const curl = weights.reduce(
          (sum, weight, m) =>
            sum +
            weight * (at('Ay', m + 0.5, 0) - at('Ay', -m - 0.5, 0) - at('Ax', 0, m + 0.5) + at('Ax', 0, -m - 0.5)),
          0,
        )
        expect(curl / at('Bz', 0, 0)).toBeCloseTo(1, 11)
        expect(at('Hz', 0, 0) / at('Bz', 0, 0)).toBeCloseTo(0.5, 11)
      }
      expect(results[1]).toEqual(results[0])
    },
  )
})
