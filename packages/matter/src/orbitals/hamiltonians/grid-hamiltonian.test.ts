import fc from 'fast-check'
import {
  compose,
  drive,
  everyStep,
  grid,
  localControl,
  sampledPulse,
  schrodinger,
  splitOperator,
  stencil,
} from 'psilux'
import { definePlugin, matterSystem } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const line = grid({ x: [-5, 5], cells: 30 })
const harmonic = ({ x }) => (x * x) / 2

/** Holds a ragged vector potential on the matter's port, and reads the dipoles that cross its edges. */
const port = definePlugin({
  name: 'port',
  requires: { on: matterSystem },
  options: ({ z }) => ({ seed: z.number() }),
  setup(_, { on: matter, seed }) {
    const [{ stepPotential, dipoleChange }] = matter.openPort().links
    stepPotential.fill(([edge]) => 2 * Math.sin(seed * edge * edge))
    return dipoleChange
  },
  measurables: (define) => ({
    crossed: define({ name: 'crossed', dimension: 'dipole moment', bind: (edges) => () => edges.read() }),
  }),
})

it.each(['dirichlet', 'neumann', 'periodic'])(
  'the current keeps the charge of every node, with %s walls',
  async (walls) => {
    const property = fc.asyncProperty(
      fc.constantFrom(2, 4, 6, 8),
      fc.integer({ min: 1, max: 1000 }),
      async (order, seed) => {
        const wavefunction = ({ x }) => [Math.cos(seed * x), Math.sin(seed * x * x)]
        const particle = schrodinger({
          grid: grid({ cells: 9, spacing: 0.5 }),
          walls,
          kinetic: stencil({ order }),
          charge: 1,
          initial: { wavefunction, rough: true },
          step: 0.1,
        })
        const edges = port({ seed })
        await using sim = await atomic(particle, edges)
        const before = sim.measure(particle.density()).values
        await sim.run({ until: 0.3 })
        const crossed = sim.measure(edges.crossed)
        const through = (edge) => (crossed[walls === 'periodic' ? (edge + 9) % 9 : edge] ?? 0) / 0.5
        for (const [node, density] of sim.measure(particle.density()).values.entries()) {
          const width = walls === 'neumann' && node % 9 === 0 ? 0.25 : 0.5
          expect((density - before[node]) * width).toBeCloseTo(through(node - 1) - through(node), 13)
        }
      },
    )
    await fc.assert(property, { seed: 5, numRuns: 4 })
  },
)

it('measuring changes nothing, though it shares the driven and the nonlinear potential', async () => {
  const results = []
  for (const isWatched of [false, true]) {
    const gas = schrodinger({
      grid: line,
      potential: harmonic,
      drivenPotential: [
        { value: ({ x }, t) => Math.sin(x - t), range: [-1, 1] },
        { shape: ({ x }) => x, amplitude: Math.sin },
      ],
      nonlinearity: { strength: 1 },
      propagator: splitOperator(),
      step: 0.02,
    })
    await using sim = await atomic(gas, drive({ pulse: sampledPulse({ times: [0, 1], values: [0.3, -0.3] }) }))
    if (isWatched)
      for (const what of [gas.energy, gas.autocorrelation, gas.dipoleAcceleration('x')]) sim.record(what, everyStep(3))
    await sim.run({ until: 1 })
    results.push(sim.measure(gas.density()).values)
  }
  expect(results[1]).toEqual(results[0])
})

describe('a run stops when it breaks the bound that its step rests on', () => {
  it.each([
    ['an amplitude', { drivenPotential: { shape: harmonic, amplitude: (t) => t } }, [], /where its peak is 1/],
    ['a moving potential', { drivenPotential: { value: (_, t) => t, range: [0, 1] } }, [], /Widen its "range"/],
    [
      'a density',
      { nonlinearity: { strength: -4, peakDensity: 0.6 }, propagator: splitOperator() },
      [],
      /Raise "peakDensity"/,
    ],
    [
      'a feedback field',
      { gauge: 'length', peakField: 0.01, initial: { populations: [0.9, 0.1] } },
      [localControl({ target: 1, gain: 1 })],
      /Set "peakField"/,
    ],
  ])('%s', async (_, options, others, message) => {
    await using sim = await atomic(schrodinger({ grid: line, potential: harmonic, ...options }), ...others)
    await expect(sim.run({ until: 2 })).rejects.toThrow(message)
  })
})
