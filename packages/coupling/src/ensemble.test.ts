import {
  compose,
  coupler,
  cpml,
  crankNicolson,
  dipole,
  grid,
  nLevel,
  parallelTransport,
  point,
  schrodinger,
  tube,
  yee,
} from 'psilux'
import { describe, expect, it } from 'vitest'

const natural = (plugins) => compose({ units: 'c=1', plugins })
const stepping = { step: 0.05, propagator: crankNicolson({ referenceEnergy: 0.5 }) }
const flip = [
  [0, 0.4],
  [0.4, 0],
]
const twist = [
  [0.1, [0, -0.3]],
  [[0, 0.3], 0],
]
const atom = (initial) => nLevel({ energies: [0, 1], dipoles: { x: flip, y: twist }, initial, ...stepping })
const well = (initial) =>
  schrodinger({ grid: grid({ x: [-3, 3], spacing: 0.5 }), potential: ({ x }) => x * x, initial, ...stepping })
const places = [
  { x: -1.3, y: 0.2 },
  { x: 0.6, y: -1.1 },
  { x: 0.75, y: -1 },
]
const states = [{ populations: [0.5, 0.5] }, { level: 0 }, { populations: [0.1, 0.9] }]

describe('an ensemble is the same as its atoms listed one by one', () => {
  it.each([
    ['levels', atom, point, { selfField: 'frozen-background' }],
    ['levels, corrected', atom, point, { selfField: 'corrected' }],
    ['grid atoms as quadrupoles', well, point, { selfField: 'corrected', level: 'electric-quadrupole' }],
    ['grid atoms at minimal coupling', well, tube, { selfField: 'hartree' }],
    ['grid atoms at minimal coupling, corrected', well, tube, { selfField: 'corrected' }],
  ])('for %s', async (_, kind, geometry, options) => {
    const results = []
    for (const together of [true, false]) {
      const light = yee({ grid: grid({ cells: [20, 10], spacing: 0.5 }), walls: { y: 'periodic' }, step: 0.05 })
      const matter = together ? [kind(states)] : states.map(kind)
      const link = coupler({
        matter,
        geometry: (together ? [places] : places).map((at) => geometry({ at, density: 0.3 })),
        tolerance: 1e-12,
        ...options,
      })
      await using sim = await natural([light, ...matter, link])
      await sim.run({ until: 3 })
      const sum = (what) => matter.reduce((all, one) => all + sim.measure(what(one)), 0)
      results.push([
        sum((one) => one.population(1)),
        sum((one) => one.dipole('x')),
        sum((one) => one.energy),
        sim.measure(light.energy),
      ])
      if (geometry === tube) expect(sim.measure(link.gaussResidual)).toBeLessThan(1e-11)
    }
    expect(results[0][3]).toBeGreaterThan(1e-3)
    for (const [n, value] of results[0].entries()) expect(value).toBeCloseTo(results[1][n], 9)
  })
})

it('levels with dipoles that do not commute exchange energy at second order', async () => {
  const errors = []
  for (const step of [0.04, 0.02]) {
    const light = yee({ grid: grid({ cells: [12, 12], spacing: 0.5 }), step })
    const matter = nLevel({ energies: [0, 1], dipoles: { x: flip, y: twist }, initial: states[0], step })
    const link = coupler({ geometry: point({ density: 2 }), selfField: 'frozen-background', tolerance: 1e-10 })
    await using sim = await natural([light, matter, link])
    await sim.run({ until: 4 })
    errors.push(sim.measure(light.energy) / (2 * (0.5 - sim.measure(matter.energy))) - 1)
  }
  expect(Math.abs(errors[1])).toBeLessThan(1e-3)
  expect(errors[0] / errors[1]).toBeCloseTo(4, 0)
})

it('systems of different kinds, rates and policies share a field', async () => {
  const light = yee({ grid: grid({ cells: [24, 24], spacing: 0.5 }), step: 0.01 })
  const [emitter, receiver] = [well(states[0]), nLevel({ energies: [0, 1.4], dipoles: { x: flip }, step: 0.01 })]
  const link = coupler({
    matter: [emitter, receiver],
    geometry: [tube({ density: 1 }), point({ at: { y: 2 }, density: 3 })],
    selfField: 'frozen-background',
  })
  await using sim = await natural([light, emitter, receiver, link])
  const total = () => sim.measure(light.energy) + sim.measure(emitter.energy) + 3 * sim.measure(receiver.energy)
  const before = total()
  await sim.run({ until: 6 })
  expect(sim.measure(receiver.population(1))).toBeGreaterThan(1e-3)
  expect(total()).toBeCloseTo(before, 3)
})

it('what cannot be an ensemble is refused', async () => {
  const attempt = (matter, geometry, options) =>
    natural([
      yee({ grid: grid({ cells: [40, 40], spacing: 0.5 }) }),
      ...[matter].flat(),
      coupler({ matter, geometry, selfField: 'corrected', ...options }),
      cpml({ layers: 6 }),
      dipole({ along: 'x', moment: () => 0 }),
    ])
  const three = point({ at: places, density: 1 })
  await expect(attempt(atom(states.slice(1)), three)).rejects.toThrow(/3 places, and the matter 2 initial states/)
  await expect(attempt(atom(states), point({ at: [{}, {}, { x: 9 }], density: 1 }))).rejects.toThrow(
    /x = 9, which is inside an absorbing/,
  )
  await expect(attempt([atom(states), well(states)], three)).rejects.toThrow(/"geometry" has 1 entr.*"matter" 2/)
  await expect(attempt(atom(states), three, { level: 'magnetic-dipole' })).rejects.toThrow(/electric dipoles only/)
  await expect(attempt(well(states), three, { level: 'minimal' })).rejects.toThrow(/A point has no extent/)
  await expect(attempt(nLevel({ energies: [0, 1] }), point({ density: 1 }))).rejects.toThrow(/Give it "dipoles"/)
  const mixing = schrodinger({
    grid: grid({ x: [-3, 3], spacing: 0.5 }),
    initial: states,
    propagator: parallelTransport(),
  })
  await expect(attempt(mixing, three)).rejects.toThrow(/each atom of an ensemble feels its own field/)
})
