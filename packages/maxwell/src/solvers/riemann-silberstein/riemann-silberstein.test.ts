import {
  box,
  compose,
  cpml,
  current,
  customPulse,
  dipole,
  everyStep,
  fieldMask,
  gaussianPulse,
  grid,
  riemannSilberstein,
  sphere,
} from 'psilux'
import { definePlugin, fieldSystem } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const bell = (t) => Math.exp(-((t - 5) ** 2))
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const distance = (a, b) => largest(a.map((value, n) => value - b[n]))

describe('a driven standing wave', () => {
  /** The error against E = −t sin(t) cos(x)/2, which the current sin t cos x drives. */
  async function error(halfWidth, cells, step) {
    const x = [0, 2 * Math.PI]
    const light = riemannSilberstein({ grid: grid({ x, cells }), walls: 'periodic', halfWidth, step })
    const source = current({
      at: { x },
      along: 'z',
      pulse: customPulse({ value: Math.sin, end: 5 }),
      profile: ({ x }) => Math.cos(x),
    })
    await using sim = await compose({ units: 'c=1', plugins: [light, source] })
    await sim.run({ until: 4 })
    return Math.abs(sim.measure(light.probe('Ez')) + 2 * Math.sin(4))
  }

  it.each([1, 2, 3, 4])('converges in space at twice the half-width %d', async (halfWidth) => {
    const order = Math.log2((await error(halfWidth, 16, 1 / 512)) / (await error(halfWidth, 32, 1 / 512)))
    expect(Math.abs(order - 2 * halfWidth)).toBeLessThan(0.15)
  })

  it('converges in time at fourth order', async () => {
    expect(Math.log2((await error(8, 16, 1 / 16)) / (await error(8, 16, 1 / 32)))).toBeCloseTo(4, 0)
  })
})

describe('a dipole sheet', () => {
  it.each([
    [1, 1],
    [4, 1],
    [2, 2],
  ])('radiates the exact wave and no checkerboard, with ε = %d and μ = %d', async (epsilon, mu) => {
    const light = riemannSilberstein({ grid: grid({ y: [-4, 4], spacing: 0.04 }), media: [{ epsilon, mu }] })
    const plugins = [light, dipole({ along: 'z', at: { y: 0.01 }, moment: bell }), cpml({ layers: 20 })]
    await using sim = await compose({ units: 'c=1', plugins })
    const [e, b] = ['Ez', 'Bx'].map((name) => sim.record(light.probe(name, { y: 2 }), everyStep()))
    await sim.run({ until: 25 })
    const n = Math.sqrt(epsilon * mu)
    const exact = e.times.map((t) => t - 1.99 * n).map((t) => ((t - 5) * bell(t) * mu) / n)
    expect(distance(e.values, exact)).toBeLessThan(1e-3)
    expect(
      distance(
        b.values,
        exact.map((value) => n * value),
      ),
    ).toBeLessThan(2e-3)
  })
})

describe('walls', () => {
  const pulse = gaussianPulse({ amplitude: 1, width: 1 })
  async function field(x, walls, places) {
    const light = riemannSilberstein({ grid: grid({ x, y: [-2, 2], spacing: 0.125 }), walls })
    const sources = places.map(([x, way]) => dipole({ at: { x, y: 0.3 }, along: way, moment: pulse }))
    await using sim = await compose({ units: 'c=1', plugins: [light, ...sources] })
    await sim.run({ until: 8 })
    return ['Ex', 'Ez', 'Hz'].flatMap((name) => [...sim.measure(light.slice(name, { x: [0, 2] })).values])
  }

  it.each([
    ['electric', { x: 1, y: -1, z: -1 }],
    ['magnetic', { x: -1, y: 1, z: 1 }],
  ])('that are %s act as an image does', async (wall, image) => {
    const source = [0.2, { x: 1, y: 1, z: 1 }]
    const half = await field([0, 2], { x: wall }, [source])
    expect(largest(half)).toBeGreaterThan(0.01)
    expect(distance(half, await field([-2, 2], { x: 'periodic' }, [source, [-0.2, image]]))).toBeLessThan(1e-12)
  })
})

describe('energy', () => {
  it.each([
    ['a smoothed sphere', { epsilon: 6, mu: 2 }],
    ['poles', { epsilon: 2, drude: { plasma: 2 }, lorentz: { strength: 1, resonance: 1.5 } }],
    ['a perfect conductor', { conductivity: 'perfect' }],
  ])('stays in a box with %s', async (_, medium) => {
    const light = riemannSilberstein({
      grid: grid({ cells: [24, 24], spacing: 0.25 }),
      walls: { x: { bloch: 0.4 }, y: ['electric', 'magnetic'] },
      media: [{ inside: sphere({ at: { x: 1, y: 2 }, radius: 1.6 }), ...medium }],
      step: 0.02,
    })
    const source = dipole({ at: { x: -1, y: -1 }, along: { x: 1, y: 1, z: 1 }, moment: bell })
    const warnings = []
    await using sim = await compose({ units: 'c=1', plugins: [light, source], warn: (text) => warnings.push(text) })
    expect(warnings.some((text) => text.includes('is a metal'))).toBe(!medium.mu)
    await sim.run({ until: 10 })
    const before = sim.measure(light.energy)
    await sim.run({ until: 20 })
    expect(sim.measure(light.energy) / before).toBeCloseTo(1, 5)
  })

  it.each([cpml({ layers: 12, stretch: 2, shift: 0.02 }), fieldMask({ layers: 16 })])(
    'leaves through $name',
    async (absorber) => {
      const light = riemannSilberstein({ grid: grid({ cells: [48, 48], spacing: 0.25 }), precision: 'f32' })
      const source = dipole({ along: { x: 1, z: 1 }, moment: bell })
      await using sim = await compose({ units: 'c=1', plugins: [light, source, absorber] })
      const { values } = sim.record(light.energy, everyStep(4))
      await sim.run({ until: 60 })
      expect(values.at(-1) / largest(values)).toBeLessThan(1e-6)
    },
  )
})

describe('a port', () => {
  it('returns −∫E dt, and its current moves the charge that Gauss’s law finds', async () => {
    const light = riemannSilberstein({
      grid: grid({ x: [-4, 4], spacing: 0.25 }),
      walls: 'periodic',
      media: [{ epsilon: 2 }],
      step: 0.1,
    })
    const shape = (index) => Math.sin((Math.PI * index) / 16)
    let read = () => [0]
    const driver = definePlugin({
      name: 'driver',
      requires: { on: fieldSystem },
      options: () => ({}),
      setup({ engine, prepare }, { on }) {
        const port = on.openPort(0, { lo: [-10, 0, 0], hi: [22, 1, 1] })
        port.current.fill(([index]) => shape(index))
        prepare(() => {
          const charge = engine.array(on.grid.points())
          const program = engine.program(on.chargeDensity(charge))
          read = () => {
            program.run()
            return [port.potential.read()[2], port.potentialSum.read()[2], charge.read()[0]]
          }
        })
      },
    })
    await using sim = await compose({ units: 'c=1', plugins: [light, driver()] })
    await sim.run({ until: 2 })
    const [potential, sum, charge] = read()
    expect(potential).toBeCloseTo(-1, 12)
    expect(sum * 0.1).toBeCloseTo(-2 / 3, 12)
    expect(charge).toBeCloseTo(-Math.PI / 2, 7)
  })
})

describe('refusals', () => {
  const line = grid({ x: [-4, 4], spacing: 0.1 })
  it.each([
    [{ media: [{ kerr: 1 }], walls: { x: { bloch: 1 } } }, /nonlinear/],
    [{ media: [{ inside: box({ x: [7, 8] }), epsilon: 2 }] }, /covers no point/],
    [{ media: [{ inside: box({ x: [1, 1.3] }), conductivity: 'perfect' }] }, /under 8 cells thick/],
    [{ step: 0.17 }, /unstable.*0\.163/s],
    [{ halfWidth: 9 }, /halfWidth/],
    [{ grid: grid({ cells: [20, 4], spacing: 1 }) }, /only 4 cells.*along y/s],
  ])('%#', async (options, message) => {
    await expect(compose({ units: 'c=1', plugins: [riemannSilberstein({ grid: line, ...options })] })).rejects.toThrow(
      message,
    )
  })
})
