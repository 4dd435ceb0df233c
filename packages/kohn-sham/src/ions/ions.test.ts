import { Axis, Grid, Units } from '@psilux/core'
import { compose, customPulse, drive, everyStep, grid, kohnSham, sineSquaredPulse } from 'psilux'
import { definePlugin, kernel, matterSystem } from 'psilux/plugin'
import { expect, it } from 'vitest'
import { Species } from './species.ts'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const cube = (cells: number, spacing: number) => grid({ cells: [cells, cells, cells], spacing })
const box = cube(14, 1.2)
const sodium = (options, ion = {}) => kohnSham({ grid: box, ions: { element: 'Na', ...ion }, ...options })

it('has normalised projectors for s, p and d, which different harmonics keep apart', () => {
  const units = new Units('atomic')
  const fine = new Grid(
    [0, 1, 2].map((d) => new Axis(d, 4, 0.1, 0)),
    units,
  )
  const channels = Array(3).fill({ radius: 1, strengths: [[1, 2, 3], [4, 5], [6]] })
  const { projectors, strengths } = new Species({ valence: 1, radius: 1, coefficients: [], channels }, fine, units)
  const along = (a, b) =>
    Array.from({ length: 41 }, (_, n) => 0.4 * a.value(0.4 * n - 8) * b.value(0.4 * n - 8)).reduce((x, y) => x + y)
  const overlap = (p, q) =>
    p
      .flatMap((a) =>
        q.map((b) => a.profiles.reduce((all, one, d) => all * along(one, b.profiles[d]), a.factor * b.factor)),
      )
      .reduce((x, y) => x + y)
  expect(projectors).toHaveLength(27)
  expect(strengths[1].slice(0, 4)).toEqual([2, 4, 5, 0].map((h) => expect.closeTo(h, 12)))
  for (const [j, p] of projectors.entries()) {
    expect(overlap(p, p)).toBeCloseTo(1, 5)
    for (let k = 0; k < j - (j % 3); k += 3) expect(overlap(p, projectors[k])).toBeCloseTo(0, 5)
  }
})

it('feels the slope of the energy as its force, across a periodic wall too', async () => {
  const at = async (z: number) => {
    const ions = [
      { element: 'Na', at: { x: 1, z: -4.3 } },
      { element: 'Na', at: { z } },
    ]
    const electrons = kohnSham({ grid: cube(10, 1.2), walls: 'periodic', ions, functional: 'pbe' })
    await using sim = await atomic(electrons)
    return { energy: sim.measure(electrons.energy), force: sim.measure(electrons.ionForces)[1][2] }
  }
  const [low, high] = [await at(3.999), await at(4.001)]
  expect(low.force).toBeLessThan(-0.01)
  expect((low.force + high.force) / 2).toBeCloseTo((low.energy - high.energy) / 0.002, 6)
})

it('responds alike in both gauges, with a current that is the rate of its dipole', async () => {
  const dipoles = []
  for (const gauge of ['length', 'velocity']) {
    const electrons = sodium({ gauge, step: 0.1 })
    const pulse = sineSquaredPulse({ duration: 20, angularFrequency: 0.1, amplitude: 0.01, along: 'z' })
    await using sim = await atomic(electrons, drive({ pulse }))
    const { values } = sim.record(electrons.dipole('z'), everyStep())
    await sim.run({ until: 10 })
    const current = sim.measure(electrons.totalCurrent('z'))
    await sim.run({ until: 10.1 })
    expect((values[101] - values[99]) / 0.2 / current).toBeCloseTo(1, 3)
    dipoles.push(values[100])
  }
  expect(dipoles[0] / dipoles[1]).toBeCloseTo(1, 3)
})

it('conserves charge on every node of a port, through its non-local core and as it moves', async () => {
  const electrons = sodium(
    { ionMotion: 'ehrenfest', step: 0.025, kick: { y: 0.2 } },
    { velocity: { x: 0.02, z: -0.01 } },
  )
  const held = []
  const listener = definePlugin({
    name: 'listener',
    requires: { on: matterSystem },
    options: () => ({}),
    setup({ engine }, { on }) {
      const { links, nodeCharge, holdsCoulomb } = on.openPort()
      expect(holdsCoulomb).toBe(true)
      for (const { stepPotential, direction } of links)
        stepPotential.fill(([i, j, k]) => 0.05 * Math.sin(direction + 0.3 * i + 0.2 * j - 0.4 * k))
      const charge = engine.array(on.grid.inner())
      const program = engine.program([kernel(charge.box, [charge.set(nodeCharge)])])
      held.push(links, charge, program)
    },
  })
  await using sim = await atomic(electrons, listener())
  const [links, charge, program] = held
  program.run()
  const before = charge.read()
  await sim.run({ until: 0.5 })
  program.run()
  const change = charge.read().map((value, n) => value - before[n])
  const crossed = ({ dipoleChange }, index) => dipoleChange.data[dipoleChange.positionOf(index)] / 1.2
  const inflow = charge
    .fill((index) =>
      links.reduce((sum, edges, d) => sum + crossed(edges, index.with(d, index[d] - 1)) - crossed(edges, index), 0),
    )
    .read()
  // What is left falls as the square of the step.
  expect(Math.hypot(...change.map((value, n) => value - inflow[n])) / Math.hypot(...change)).toBeLessThan(1e-5)
})

it('has the same energy in a vector potential that is a pure gauge', async () => {
  const energies = []
  for (const vectorPotential of [undefined, ({ x, y, z }) => [0.1 * y, 0.1 * x + 0.2, 0.05 * z]]) {
    const electrons = sodium({ vectorPotential, groundState: { tolerance: 1e-6 } })
    await using sim = await atomic(electrons)
    energies.push(sim.measure(electrons.energy))
  }
  expect(energies[1]).toBeCloseTo(energies[0], 9)
})

it('drifts on a cycloid in crossed fields, when bare', async () => {
  const [mass, electric, magnetic, time] = [20, 0.01, 2, 5]
  const electrons = kohnSham({
    grid: box,
    ions: { element: 'H', mass },
    ionMotion: 'ehrenfest',
    electrons: 1e-9,
    functional: 'none',
    vectorPotential: ({ x }) => [0, magnetic * x, 0],
    groundState: { tolerance: 1e-2 },
  })
  await using sim = await atomic(
    electrons,
    drive({ pulse: customPulse({ value: () => electric, end: 10, along: 'x' }) }),
  )
  await sim.run({ until: time })
  const angle = (magnetic * time) / mass
  const exact = [Math.sin(angle), Math.cos(angle) - 1, 0].map((part) => expect.closeTo((part * electric) / magnetic, 6))
  expect(sim.measure(electrons.ionVelocities)[0]).toEqual(exact)
})

it('asks for the pseudopotential of an element that is not built in', async () => {
  const { message } = await atomic(sodium({}, { element: 'Ag' })).catch((error) => error)
  expect(message).toContain('give "pseudopotential"')
  expect(message).not.toContain('Did you mean')
})

it('parts a stretched bond into atoms of opposite spin', async () => {
  const hydrogen = async (...places) => {
    const ions = places.map((z) => ({ element: 'H', at: { z } }))
    const matter = kohnSham({ grid: grid({ cells: [14, 14, 24], spacing: 0.6 }), ions, spin: {} })
    await using sim = await atomic(matter)
    return { energy: sim.measure(matter.energy), spin: sim.measure(matter.spin('z')) }
  }
  const [atom, molecule] = [await hydrogen(-2.4), await hydrogen(-2.4, 2.4)]
  expect(2 * atom.energy - molecule.energy).toBeGreaterThan(0)
  expect(2 * atom.energy - molecule.energy).toBeLessThan(0.01)
  expect(molecule.spin).toBeCloseTo(0, 6)
})
