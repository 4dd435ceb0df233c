import {
  compose,
  densityMatrix,
  designPulse,
  drive,
  gaussianPulse,
  grape,
  grid,
  krotov,
  nLevel,
  operators,
  schrodinger,
  states,
  stateTransfer,
  tensor,
} from 'psilux'
import { describe, expect, it, vi } from 'vitest'

const [X, Y, Z] = (['x', 'y', 'z'] as const).map((axis) => operators.pauli(axis).times(0.5))
const link = (to, from) => operators.transition(3, to, from).plusAdjoint().times(0.5)
const largest = (values) => Math.max(...values.map(Math.abs))
const design = (more) =>
  designPulse({
    units: 'c=1',
    plugins: [nLevel({ energies: [0, 0] })],
    objective: stateTransfer({ to: 1 }),
    duration: 8,
    warn: expect.fail,
    ...more,
  })

async function solve(more) {
  await using made = await design(more)
  return await made.run()
}

async function replay(plugins, measurable, until = 8, units = 'c=1') {
  await using sim = await compose({ units, plugins })
  await sim.run({ until })
  return sim.measure(measurable)
}

it('has the exact gradient by held and linear controls, for the worst member too', async () => {
  await using made = await design({
    plugins: [nLevel({ energies: [0, 0.4], dipoles: { z: X } })],
    controls: { a: { operator: Y, hold: 2 }, b: { along: 'z' }, c: { operator: Z }, d: { operator: X.plus(Z) } },
    ensemble: [{ amplitude: 0.999 }, { amplitude: 1.001 }],
    judgeBy: 'worst',
    samples: 9,
    step: 0.037,
  })
  const fields = Object.fromEntries([...'abcd'].map((name, k) => [name, made.times.map((_, n) => Math.sin(n * n + k))]))
  const { gradient } = made.gradient(fields)
  for (const [name, row] of Object.entries(fields)) {
    for (const n of [0, 3, 8]) {
      const [up, down] = [1e-5, -1e-5].map((by) => made.cost({ ...fields, [name]: row.with(n, row[n] + by) }))
      expect((up - down) / 2e-5).toBeCloseTo(gradient[name][n], 8)
    }
  }
})

describe.each([grape, krotov].map((method) => [method().name, method()]))('%s', (_, method) => {
  it('drives a chain by named operators, and replays in a state vector and a density matrix', async () => {
    const energies = [0, 0.002, 0.001]
    const { driven, fields, value, reason, csv } = await solve({
      method,
      plugins: [nLevel({ energies })],
      objective: stateTransfer({ to: states.fock(3, 2) }),
      controls: {
        pump: { operator: link(0, 1), peak: 1.1, hold: 0.5 },
        stokes: { operator: link(1, 2), peak: 1, rise: 1 },
      },
      goal: 1e-4,
    })
    expect([reason, largest(fields.pump) <= 1.1, largest(fields.stokes) <= 1]).toEqual(['goal', true, true])
    expect(csv()).toMatch(/^time,pump,stokes\n0,[-\d.e]+,0\n/)
    for (const kind of [nLevel, densityMatrix]) {
      const system = kind({ energies, driven })
      expect(await replay([system], system.population(1))).toBeCloseTo(value, 4)
    }
  })

  it.each([
    // The qubit turns by the area under the magnitude, whose greatest value is known. Krotov's method only creeps to it.
    ['a peak on √(I² + Q²)', { pairs: [{ of: ['i', 'q'], peak: 0.2 }] }, 1.6, { grape: 1e-5, krotov: 1e-3 }],
    ['a slew on each', { slew: 0.05 }, Math.SQRT2 * 0.8, { grape: 0.015, krotov: 0.1 }],
    ['a slew from one held value to the next', { slew: 0.05, hold: 1 }, Math.SQRT2, { grape: 0.015, krotov: 0.1 }],
  ])('reaches the speed limit under %s', async (__, constraints, area, tolerance) => {
    const controls = { i: { operator: X }, q: { operator: Y } }
    const { value } = await solve({ method, controls, constraints, samples: 17, maxIterations: 300, warn() {} })
    expect(1 - (2 * Math.asin(Math.sqrt(value))) / area).toSatisfy(
      (gap) => gap > -1e-12 && gap < tolerance[method.name],
    )
  })

  it('designs the steps of a generator behind a slow line', async () => {
    const { controls, reason, value } = await solve({
      method,
      plugins: [nLevel({ energies: [0, 0.5] })],
      controls: { i: { operator: X, hold: 0.5, transfer: { lowPass: 4 }, peak: 1.2 } },
    })
    const steps = controls.i.generator
    const charge = (time) => (time > 0 ? 1 - Math.exp(-4 * time) : 0)
    const amplitude = (time) =>
      steps.values.reduce((sum, held, n) => sum + held * (charge(time - n / 2) - charge(time - n / 2 - 0.5)), 0)
    const system = nLevel({ energies: [0, 0.5], driven: { matrix: X, amplitude, peak: 1.2 } })
    expect(reason).toBe('goal')
    expect(await replay([system], system.population(1))).toBeCloseTo(value, 5)
  })
})

it('tunes a formula whose parameters have units, to the area of a π pulse', async () => {
  const { parameters } = await solve({
    units: 'GHz-ns',
    duration: '20 ns',
    controls: {
      i: { operator: X, slew: '20 MHz/ns', formula: (t, { peak }) => peak * Math.sin((Math.PI * t) / 20) ** 2 },
    },
    parameters: { peak: { min: 0, max: '70 MHz', dimension: 'energy' } },
    goal: 1e-12,
  })
  expect(parameters.peak).toBeCloseTo(Math.PI / 10, 6)
})

it('shapes the phases of a spectrum to keep an atom transparent to two photons', async () => {
  const dipoles = { z: link(0, 1).plus(link(1, 2)) }
  const system = nLevel({ energies: [0, 5.5, 8], dipoles })
  const input = gaussianPulse({ width: 2, peakTime: 30, angularFrequency: 4, amplitude: 0.7 })
  const { pulse, controls, costs, value } = await solve({
    plugins: [system],
    objective: stateTransfer({ to: 0 }),
    duration: 60,
    controls: { light: { along: 'z', pixels: { input, band: [2, 6], count: 16 } } },
    samples: 2001,
    goal: 5e-4,
    warn: (message) => expect(message).toContain('outside the duration'),
  })
  expect([costs[0] > 0.005, value > 0.9995, controls.light.pixels.amplitudes]).toEqual([true, true, Array(16).fill(1)])
  expect(await replay([system, drive({ pulse })], system.population(0), 60)).toBeCloseTo(value, 4)
})

it('squeezes a trap on a grid', async () => {
  const trap = { grid: grid({ x: [-4, 4], cells: 24 }), potential: ({ x }) => x ** 4 / 2, step: 0.002 }
  const shape = ({ x }) => Math.exp(-x * x)
  const { controls, value, reason } = await solve({
    plugins: [schrodinger(trap)],
    objective: stateTransfer({ to: 2 }),
    controls: { dimple: { potential: shape } },
    goal: 1e-3,
  })
  const system = schrodinger({ ...trap, drivenPotential: { shape, ...controls.dimple.modulation } })
  expect([reason, await replay([system], system.population(2))]).toEqual(['goal', expect.closeTo(value, 3)])
})

it.each([
  ['so narrow a band', { band: [0, 0.5] }],
  ['its steps or its line add the rest', { band: [0, 3], hold: 0.5 }],
  ['times its formula', { formula: (time, { a }) => Math.cos(a * time), peak: 0.1 }],
  ['misses its curve', { formula: (time, { a }) => a * Math.cos(100 * time) ** 2 }],
])('warns of "%s"', async (message, control) => {
  const warn = vi.fn()
  const parameters = control.formula && { a: { min: 0, max: 1 } }
  await solve({ controls: { i: { operator: X, ...control } }, parameters, maxIterations: 1, warn })
  expect(warn).toHaveBeenCalledWith(expect.stringContaining(message))
})

it.each([
  ['Did you mean "operator"', { operater: X }, {}],
  ['must act on one thing', { operator: X, along: 'x' }, {}],
  ['not Hermitian', { operator: operators.annihilation(2) }, {}],
  ['not a 2 × 2 matrix', { operator: tensor(X, X) }, {}],
  ['"controls.i.peak"', { operator: X, peak: '1 m' }, {}],
  ['whole number', { operator: X, hold: 3 }, {}],
  ['multiple of 4', { operator: X, hold: 2 }, { samples: 10 }],
  ['no "band"', { operator: X, leakage: 0.1 }, {}],
  ['responds before it is driven', { operator: X, transfer: (omega) => [Math.cos(omega), Math.sin(omega)] }, {}],
  ['to settle', { operator: X, transfer: { lowPass: 0.5 } }, {}],
  ['names no control', { operator: X }, { constraints: { pairs: [{ of: ['i', 'q'], peak: 1 }] } }],
  ['gives NaN', { operator: X, formula: (time, { b }) => b * time }, { parameters: { a: { min: 0, max: 1 } } }],
  [
    'Use grape()',
    { operator: X, formula: (_, { a }) => a },
    { parameters: { a: { min: 0, max: 1 } }, method: krotov() },
  ],
  ['no pulse on i changes', { operator: Z }, {}],
])('refuses with "%s"', async (message, i, more) => {
  await expect(solve({ controls: { i }, ...more })).rejects.toThrow(message)
})
