import fc from 'fast-check'
import {
  box,
  compose,
  coupler,
  dipole,
  eachAtom,
  everyStep,
  filling,
  grid,
  nLevel,
  point,
  prism,
  rungeKutta,
  schrodinger,
  sphere,
  symplecticCoupler,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const flip = (size) => [
  [0, size],
  [size, 0],
]
const levels = (more) => nLevel({ energies: [0, 1], dipoles: { z: flip(1) }, ...more })
const natural = (plugins, more) => compose({ units: 'c=1', backend: 'js', plugins, ...more })
const line = grid({ x: [-2, 2], spacing: 0.1 })
const plane = grid({ cells: [12, 12], spacing: 0.25 })
const sum = (values) => values.reduce((a, b) => a + b, 0)

async function atomsOf(geometry, field = { grid: line }, matter = levels()) {
  const link = coupler({ geometry, selfField: 'none' })
  await using sim = await natural([yee(field), matter, link])
  return sim.measure(link.atoms())
}
const countOf = async (...given) => sum((await atomsOf(...given)).map(({ count }) => count))

describe('a filling holds the density times the volume', () => {
  it('of any box, however thin, and across a periodic wall', async () => {
    const end = fc.double({ min: -1.9, max: 1.9, noNaN: true })
    const property = fc.asyncProperty(end, fc.double({ min: 1e-3, max: 3, noNaN: true }), async (from, length) => {
      const geometry = filling({ inside: box({ x: [from, from + length] }), density: 2 })
      expect(await countOf(geometry, { grid: line, walls: 'periodic' })).toBeCloseTo(2 * length, 5)
      expect(await countOf(geometry)).toBeCloseTo(2 * Math.min(length, 2 - from), 5)
    })
    await fc.assert(property, { numRuns: 6, seed: 1 })
  })

  it('of a slanted band, however it is split, drawn or moved by whole periods', async () => {
    const field = { grid: plane, walls: { x: 'periodic' } }
    const band = (x, from, to) =>
      prism({
        vertices: [
          [x + 5 * from, from],
          [x + 5 * from + 1, from],
          [x + 5 * to + 1, to],
          [x + 5 * to, to],
        ],
      })
    const holds = ({ x, y }) => Math.abs(y) < 1 && (x - 5 * y + 30) % 3 < 1
    const counts = async (inside) => (await atomsOf(filling({ inside, density: 1 }), field)).map(({ count }) => count)
    const whole = await counts(band(0, -1, 1))
    expect(sum(whole)).toBeCloseTo(2, 2)
    for (const inside of [[band(0, -1, 0.13), band(0, 0.13, 1)], band(300, -1, 1)])
      expect(await counts(inside)).toEqual(whole.map((count) => expect.closeTo(count, 7)))
    // A function loses the last of each tip, where it is under 1/32 of a cell thick.
    expect(await counts(holds)).toEqual(whole.map((count) => expect.closeTo(count, 3)))
    await expect(counts(({ x }) => x - 1)).rejects.toThrow(/not true or false/)
  })

  it('of a sphere, of overlapping solids, and under a graded density', async () => {
    const space = { grid: grid({ cells: [10, 10, 10], spacing: 0.25 }) }
    const ball = filling({ inside: sphere({ radius: 0.9, at: { x: 0.07 } }), density: 1 })
    expect((await countOf(ball, space)) / ((4 / 3) * Math.PI * 0.9 ** 3)).toBeCloseTo(1, 3)
    const both = filling({ inside: [sphere({ radius: 1 }), box({ x: [0, 1.2], y: [-1, 1] })], density: 1 })
    expect(await countOf(both, { grid: plane })).toBeCloseTo(Math.PI / 2 + 2.4, 3)
    expect(await countOf(filling({ inside: box({ x: [0.03, 1] }), density: ({ x }) => x }))).toBeCloseTo(0.49955, 12)
  })
})

describe('disorder', () => {
  const random = { shifts: { shape: 'gaussian', fwhm: 0.1 }, orientation: 'isotropic' }

  it('follows its seed', async () => {
    const draw = (seed) => atomsOf(filling({ density: 1, ...random, seed }))
    const [first, again, other] = [await draw(1), await draw(1), await draw(2)]
    expect(again).toEqual(first)
    expect(other.filter(({ shift }, n) => shift === first[n].shift)).toEqual([])
    const variance = sum(first.map(({ shift }) => shift ** 2)) / first.length
    expect(Math.sqrt(8 * Math.LN2 * variance)).toBeCloseTo(0.1, 2)
  })

  it('favours no direction among listed atoms', async () => {
    const at = Array.from({ length: 2000 }, () => ({ x: 0 }))
    const atoms = await atomsOf(point({ at, density: 1, orientation: 'isotropic' }))
    for (const own of [0, 1, 2])
      for (const along of 'xyz') {
        const moment = (power) => sum(atoms.map(({ axes }) => axes[own][along] ** power)) / at.length
        expect([moment(1), moment(2) - 1 / 3, moment(4) - 1 / 5].every((miss) => Math.abs(miss) < 0.04)).toBe(true)
      }
  })

  const at = [{ x: -0.6, y: 0.2 }, { x: 0.4 }, { x: 0.5, y: -0.7 }]
  const shifts = [0.2, -0.1, 0.05]
  const source = dipole({ along: 'x', at: { y: 0.6 }, moment: (time) => 0.5 * Math.sin(time) ** 2 })

  it.each([
    ['coupler', coupler, undefined],
    ['symplecticCoupler', symplecticCoupler, undefined],
    ['coupler and another propagator', coupler, rungeKutta()],
  ])('makes of one plugin what distinct plugins are, with %s', async (_, couple, propagator) => {
    const ways = [{ x: 0.6, y: 0.8 }, { x: -1 }, { y: 0.8, z: 0.6 }]
    const more = { decay: [0, 0.1], initial: { populations: [0.8, 0.2] }, step: 0.05, propagator }
    const all = levels(more)
    const each = shifts.map((shift, n) =>
      levels({
        ...more,
        energies: [0, 1 + shift],
        dipoles: Object.fromEntries(Object.entries(ways[n]).map(([axis, part]) => [axis, flip(part)])),
      }),
    )
    const run = async (matter, geometry, measure) => {
      const link = couple({ matter, geometry, selfField: 'frozen-background' })
      await using sim = await natural([yee({ grid: plane, step: 0.05 }), ...matter, link, source])
      await sim.run({ until: 5 })
      return measure.flatMap((what) => sim.measure(what))
    }
    const found = await run([all], point({ at, density: 0.05, shifts, orientation: ways }), [eachAtom(all.energy)])
    const apart = at.map((place) => point({ at: place, density: 0.05 }))
    const exact = await run(
      each,
      apart,
      each.map(({ energy }) => energy),
    )
    expect(found).toEqual(exact.map((energy) => expect.closeTo(energy, propagator ? 6 : 11)))
  })

  it.each([
    ['velocity', undefined],
    ['length', undefined],
    ['velocity', rungeKutta()],
  ])('shifts matter on a grid as it does its levels, in the %s gauge', async (gauge, propagator) => {
    const weak = dipole({ along: 'z', at: { y: 0.6 }, moment: (time) => 0.01 * Math.sin(time) ** 2 })
    const run = async (matter) => {
      const link = coupler({ geometry: point({ at, density: 0.05, shifts }), selfField: 'frozen-background' })
      await using sim = await natural([yee({ grid: plane, step: 0.02 }), matter, link, weak], { backend: 'wasm' })
      const before = sim.measure(eachAtom(matter.energy))
      await sim.run({ until: 6 })
      const gained = sim.measure(eachAtom(matter.energy)).map((energy, n) => energy - before[n])
      return [...gained, ...sim.measure(eachAtom(matter.population(1)))]
    }
    const harmonic = { grid: grid({ z: [-5, 5], spacing: 0.125 }), potential: ({ z }) => z ** 2 / 2 }
    const found = await run(schrodinger({ ...harmonic, gauge, propagator }))
    const exact = await run(levels({ dipoles: { z: flip(Math.SQRT1_2) } }))
    for (const [n, value] of found.entries()) expect(Math.abs(value / exact[n] - 1)).toBeLessThan(0.02)
  })

  it('turns the multipoles of matter on a grid', async () => {
    const run = async (axis, orientation) => {
      const well = schrodinger({
        grid: grid({ [axis]: [-3, 3], spacing: 0.5 }),
        potential: (position) => position[axis] ** 2 + 0.1 * position[axis] ** 3,
        step: 0.05,
      })
      const geometry = point({ at: at[0], density: 0.05, orientation })
      const link = coupler({ geometry, selfField: 'frozen-background', level: 'electric-quadrupole' })
      await using sim = await natural([yee({ grid: plane, step: 0.05 }), well, link, source])
      await sim.run({ until: 3 })
      return sim.measure(well.position(axis))
    }
    expect(await run('z', 'y')).toBeCloseTo(await run('y'), 12)
  })
})

it('keeps dense matter with a curved surface stable on default steps', async () => {
  const inside = [sphere({ radius: 0.6 }), box({ x: [1, 1.001] })]
  const [light, matter] = [yee({ grid: plane }), levels()]
  const link = coupler({
    geometry: filling({ inside, density: 100, orientation: 'isotropic' }),
    selfField: 'frozen-background',
  })
  const source = dipole({ along: 'x', at: { x: 0.7, y: 0.3 }, moment: (t) => 1e-5 * Math.exp(-(((t - 1) / 0.2) ** 2)) })
  await using sim = await natural([light, matter, link, source], { backend: 'wasm' })
  const peak = async (until) => {
    const { values } = sim.record(light.energy, everyStep(5))
    await sim.run({ until })
    return Math.max(...values)
  }
  const early = await peak(10)
  expect(await peak(100)).toBeLessThan(2 * early)
})

it('maps and totals a measurable', async () => {
  const matter = levels({ initial: { level: 1 } })
  const geometry = filling({ inside: box({ x: [0, 1] }), density: 3, shifts: (_, { x }) => x, perCell: 2 })
  const link = coupler({ geometry, selfField: 'none' })
  await using sim = await natural([yee({ grid: line }), matter, link])
  const { axes, values } = sim.measure(link.map(matter.energy))
  expect([...values]).toEqual(Array.from(axes[0].coordinates, (x) => expect.closeTo(1 + x, 12)))
  expect(sim.measure(link.total(matter.energy))).toBeCloseTo(4.5, 12)
})

it.each([
  [{ inside: box({ x: [5, 6] }) }, /covers no cell/],
  [{ density: ({ x }) => x }, /density is -/],
  [{ perCell: 3 }, /"perCell" has no effect/],
  [{ seed: 1 }, /"seed" has no effect/],
  [{ shifts: [0, 1] }, /lists 2 for 41 atoms/],
  [{ shifts: () => -1 }, /takes level 1 below/],
  [{ shifts: { shape: 'gaussian', width: 1 } }, /fwhm/],
  [{ orientation: { xAxis: 'x', zAxis: { x: 1, z: 1 } } }, /right angles/],
  [{ orientation: () => 'up' }, /orientation/],
])('refuses %o', async (options, message) => {
  await expect(atomsOf(filling({ density: 1, ...options }))).rejects.toThrow(message)
})
