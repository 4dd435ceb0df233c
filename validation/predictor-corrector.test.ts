import {
  compose,
  coupler,
  cpml,
  dipole,
  everyStep,
  filling,
  grid,
  nLevel,
  point,
  potentials,
  riemannSilberstein,
  sheet,
  sphere,
  yee,
} from 'psilux'
import { definePlugin, fieldSystem } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const dipoles = {
  z: [
    [0, 0.3],
    [0.3, 0],
  ],
}
const natural = (plugins) => compose({ units: 'c=1', plugins, backend: 'wasm', threads: 1, warn: () => {} })

/** Notes how a field looks ahead, or takes that away from it, as from a third party's solver. */
const spy = (seen, allowed) =>
  definePlugin({
    name: 'spy',
    requires: { on: fieldSystem },
    options: () => ({}),
    setup(_, { on: field }) {
      const own = field.lookAhead.bind(field)
      field.lookAhead = (...wish) => {
        const ahead = allowed ? own(...wish) : undefined
        seen.push(ahead)
        return ahead
      }
    },
  })()

describe('a field that is stepped only within the light cone of its matter', () => {
  const plane = grid({ cells: [420, 420], spacing: 1 })
  const body = { inside: sphere({ radius: 6 }), epsilon: 2, lorentz: { strength: 1, resonance: 0.3 } }
  const places = [{ x: 7.3 }, { x: -150, y: 20 }]

  async function run({ solver, steps, selfField = 'frozen-background' }, { allowed = true, watched = false }) {
    const [light, seen] = [solver(), []]
    const matter = places.map(() =>
      nLevel({ energies: [0, 0.25], dipoles, initial: { populations: [0.5, 0.5] }, step: 0.5 * steps }),
    )
    const link = coupler({ matter, geometry: places.map((at) => point({ at, density: 0.1 })), selfField })
    const source = dipole({ at: { x: 3 }, along: 'z', moment: (time) => Math.sin(0.3 * time) ** 2 })
    await using sim = await natural([light, ...matter, source, cpml(), spy(seen, allowed), link])
    if (watched) sim.record(light.probe('Ez', { x: 7 }), everyStep(3))
    await sim.run({ until: 12 })
    const values = [...matter.map((one) => sim.measure(one.population(1))), sim.measure(light.energy)]
    return { values, ahead: seen[0], passes: sim.measure(link.exchange).passes }
  }

  const cases = [
    ['Yee, a dispersive body', { solver: () => yee({ grid: plane, media: [body], step: 0.5 }), steps: 2 }],
    [
      'potentials, a Kerr host in single precision',
      {
        solver: () => potentials({ grid: plane, media: [{ epsilon: 2, kerr: 0.1 }], precision: 'f32', step: 0.5 }),
        steps: 3,
      },
    ],
    ['Riemann–Silberstein', { solver: () => riemannSilberstein({ grid: plane, step: 0.5 }), steps: 1 }],
    ['no self-field', { solver: () => yee({ grid: plane, step: 0.5 }), steps: 1, selfField: 'none' }],
  ]

  it.each(cases)('gives the bits of a field that rolls back whole: %s', async (_, setup) => {
    const own = await run(setup, {})
    expect(own.ahead.deferred.length).toBeGreaterThan(0)
    expect(own.values[0]).not.toBe(0.5)
    expect(own.values).toEqual((await run(setup, { allowed: false })).values)
  })

  it('takes one exact pass over a single leapfrog step, however the exchanges are batched', async () => {
    const setup = { ...cases[0][1], steps: 1 }
    const own = await run(setup, {})
    expect(own).toMatchObject({ passes: 1, ahead: { depth: 8 } })
    expect((await run(setup, { watched: true })).values).toEqual(own.values)
    const { values } = await run(setup, { allowed: false })
    for (const [n, value] of values.entries()) expect(own.values[n] / value).toBeCloseTo(1, 6)
  })
})

it('an ensemble whose atoms lie far apart acts as the same atoms do one by one', async () => {
  const at = [
    { x: -60.2, y: -50 },
    { x: -58, y: -47.5 },
    { x: 55, y: 62.4 },
    { x: 0.5, y: 3 },
  ]
  const start = { populations: [0.5, 0.5] }
  async function fieldOf(initial, geometry) {
    const light = yee({ grid: grid({ cells: [200, 200], spacing: 1 }), step: 0.5 })
    const matter = geometry.map(() => nLevel({ energies: [0, 0.25], dipoles, initial, step: 1 }))
    const link = coupler({ matter, geometry, selfField: 'frozen-background', tolerance: 1e-12 })
    await using sim = await natural([light, ...matter, link])
    await sim.run({ until: 20 })
    return at.map((place) => sim.measure(light.probe('Ez', place)))
  }
  const together = await fieldOf(
    at.map(() => start),
    [point({ at, density: 1 })],
  )
  const apart = await fieldOf(
    start,
    at.map((place) => point({ at: place, density: 1 })),
  )
  for (const [n, value] of apart.entries()) expect(together[n] / value).toBeCloseTo(1, 9)
})

describe('the passes', () => {
  const line = grid({ x: [-10, 10], spacing: 0.1 })

  it('are single for a smooth field with 40 exchanges to a period', async () => {
    const atom = nLevel({ energies: [0, 1], dipoles, step: 0.16 })
    const source = dipole({
      along: 'z',
      moment: (time) => 0.01 * Math.exp(-(((time - 50) / 10) ** 2)) * Math.sin(time),
    })
    const link = coupler({ geometry: sheet({ density: 0.1 }), selfField: 'frozen-background' })
    await using sim = await natural([yee({ grid: grid({ x: [-4, 4], spacing: 0.02 }) }), atom, source, link, cpml()])
    await sim.run({ until: 40 })
    const { values } = sim.record(link.exchange, everyStep())
    await sim.run({ until: 60 })
    expect(values.filter(({ passes }) => passes > 1).length).toBeLessThan(values.length / 10)
  })

  it('give the same bits in batches as one by one, when a sudden pulse spoils a batch', async () => {
    const results = []
    for (const watched of [false, true]) {
      const atom = nLevel({ energies: [0, 1], dipoles, step: 0.2 })
      const source = dipole({ along: 'z', moment: (time) => (time > 21 ? 0.01 * Math.sin(time - 21) ** 2 : 0) })
      const link = coupler({ geometry: sheet({ density: 0.1 }), selfField: 'frozen-background' })
      await using sim = await natural([yee({ grid: line }), atom, source, link])
      if (watched) sim.record(link.exchange, everyStep())
      await sim.run({ until: 30 })
      results.push(sim.measure(atom.population(1)))
    }
    expect(results[0]).toBeGreaterThan(0)
    expect(results[1]).toBe(results[0])
  })

  it.each(['maxIterations', 'maxPasses'])('are capped by %s', async (name) => {
    const atom = nLevel({ energies: [0, 1], dipoles, initial: { populations: [0.5, 0.5] }, step: 0.5 })
    const link = coupler({
      geometry: sheet({ density: 1 }),
      selfField: 'frozen-background',
      tolerance: 1e-13,
      [name]: 2,
    })
    await using sim = await natural([yee({ grid: line }), atom, link])
    await expect(sim.run({ until: 5 })).rejects.toThrow(/after 2 passes.*"maxIterations"/s)
  })
})

it('matter that steps faster than the field feels no comb at the rate of the exchanges', async () => {
  const [step, frequency] = [0.5, 0.2]
  const atom = nLevel({ energies: [0, (2 * Math.PI) / step + frequency], dipoles, step: step / 25 })
  const moment = (time) => 0.1 * Math.exp(-(((time - 100) / 25) ** 2)) * Math.sin(frequency * time)
  const source = dipole({ at: { x: -5 }, along: 'z', moment })
  const link = coupler({ geometry: sheet({ density: 1e-3 }), selfField: 'frozen-background' })
  await using sim = await natural([yee({ grid: grid({ x: [-30, 30], spacing: 1 }), step }), atom, source, link, cpml()])
  await sim.run({ until: 220 })
  // A staircase has a sideband there as strong in E as the wave, whose pulse area is d E₀ σ√π.
  // Straight lines leave only the curvature, which is ωT/2π of that to leading order.
  const staircase = ((0.3 * (0.1 * frequency) * 0.5 * 25 * Math.sqrt(Math.PI)) / 2) ** 2
  expect(sim.measure(atom.population(1))).toBeLessThan(2 * ((frequency * step) / (2 * Math.PI)) ** 2 * staircase)
})

it('a closed box of fast matter keeps its energy', async () => {
  const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.1 }), walls: 'periodic', step: 0.09 })
  const atoms = nLevel({ energies: [0, 15], dipoles, step: 0.03 })
  const source = dipole({ along: 'z', at: { x: 0.3 }, moment: (time) => 1e-5 * Math.exp(-(((time - 1) / 0.1) ** 2)) })
  const geometry = filling({ inside: sphere({ radius: 1.8 }), density: 2 })
  await using sim = await natural([light, atoms, source, coupler({ geometry, selfField: 'frozen-background' })])
  await sim.run({ until: 2 })
  const { values } = sim.record(light.energy, everyStep(5))
  await sim.run({ until: 300 })
  const [early, late] = [values.slice(0, 200), values.slice(-200)].map((part) => part.reduce((a, b) => a + b))
  expect(late / early).toBeCloseTo(1, 1)
})
