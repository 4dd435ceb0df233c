import {
  compose,
  designPulse,
  drive,
  expectation,
  gate,
  grape,
  grid,
  krotov,
  nLevel,
  sampledPulse,
  schrodinger,
  sineSquaredPulse,
  spectrum,
  stateTransfer,
} from 'psilux'
import { describe, expect, it, vi } from 'vitest'

const [PAULI_X, PAULI_Y] = [
  [
    [0, 1],
    [1, 0],
  ],
  [
    [0, [0, -1]],
    [[0, 1], 0],
  ],
]
const qubit = (detuning = 0, more = {}) =>
  nLevel({ energies: [0, detuning], dipoles: { x: PAULI_X, y: PAULI_Y }, step: 1e-3, ...more })
const ladder = (more) =>
  nLevel({
    energies: [0, 5, 9],
    dipoles: {
      z: [
        [0, 1, 0],
        [1, 0, 1.4],
        [0, 1.4, 0],
      ],
    },
    step: 5e-4,
    ...more,
  })
const well = (more) =>
  schrodinger({ grid: grid({ x: [-4, 4], cells: 32 }), potential: ({ x }) => x ** 4 / 2, step: 0.002, ...more })
const design = (system, more) =>
  designPulse({
    units: 'c=1',
    plugins: [system],
    objective: stateTransfer({ to: 1 }),
    duration: 8,
    warn: expect.fail,
    ...more,
  })

async function solve(system, more) {
  await using made = await design(system, more)
  return await made.run()
}

async function replay(system, pulse, measurable) {
  await using sim = await compose({ units: 'c=1', plugins: [system, drive({ pulse })] })
  await sim.run({ until: 8 })
  return sim.measure(measurable)
}

const falls = (costs) => costs.every((cost, n) => n === 0 || cost < costs[n - 1])

describe('the gradient', () => {
  const tangled = nLevel({
    hamiltonian: [
      [0, [0.2, 0.3], 0],
      [[0.2, -0.3], 1, 0.1],
      [0, 0.1, 1.7],
    ],
    dipoles: {
      x: [
        [0, 1, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
      y: [
        [0, [0, 1], 1],
        [[0, -1], 0, 0],
        [1, 0, 0],
      ],
      z: [
        [1, 0, 0],
        [0, 0, 0],
        [0, 0, -1],
      ],
    },
  })
  const plane = schrodinger({
    grid: grid({ x: [-4, 4], y: [-3, 3], cells: [12, 10] }),
    potential: ({ x, y }) => x ** 4 / 4 + y * y,
  })

  it.each([
    ['a transfer on a grid', well(), { objective: stateTransfer({ to: { levels: [0, 1, [0, 1]] } }) }],
    ['a mean position in two dimensions', plane, { objective: expectation({ of: ({ x, y }) => x * y + x, aim: 0.3 }) }],
    ['a gate on a grid', well(), { objective: gate({ unitary: PAULI_Y, frame: 'rotating' }) }],
    ['a gate under three controls that do not commute', tangled, { objective: gate({ unitary: PAULI_X }) }],
    ['the energy', tangled, { objective: expectation({ of: 'energy', aim: 'maximum' }), along: 'y' }],
    ['an ensemble', qubit(1), { ensemble: [{ amplitude: 0.8, weight: 3 }, { plugins: [qubit(1.2)] }] }],
  ])('matches finite differences for %s', async (_, system, more) => {
    await using made = await design(system, { samples: 12, step: 0.013, maxIterations: 0, warn() {}, ...more })
    const axes = Object.keys((await made.run()).fields)
    const fields = Object.fromEntries(
      axes.map((axis, k) => [axis, made.times.map((_, n) => 0.4 * Math.sin(n * n + k))]),
    )
    const { gradient } = made.gradient(fields)
    for (const axis of axes) {
      for (const n of [0, 5, 11]) {
        const [up, down] = [1e-5, -1e-5].map((by) =>
          made.cost({ ...fields, [axis]: fields[axis].with(n, fields[axis][n] + by) }),
        )
        expect(Math.abs((up - down) / 2e-5 - gradient[axis][n])).toBeLessThan(1e-7 * Math.hypot(...gradient[axis]))
      }
    }
  })
})

describe('the steps', () => {
  it("converge to Rabi's formula at second order", async () => {
    const errors = []
    for (const step of [0.04, 0.02]) {
      await using made = await design(qubit(1), { samples: 3, step })
      const rabi = Math.hypot(1, 2 * 0.3, 2 * 0.4)
      errors.push(1 - made.cost({ x: [0.3, 0.3, 0.3], y: [0.4, 0.4, 0.4] }) - (Math.sin(4 * rabi) / rabi) ** 2)
    }
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(2, 1)
  })

  it('shorten as the pulse grows, so that the goal holds in a simulation', async () => {
    const system = ladder()
    const guess = sineSquaredPulse({ duration: 8, angularFrequency: 5, amplitude: 1e-3 })
    const { pulse, costs } = await solve(system, { guess, samples: 41, goal: 1e-6 })
    expect(await replay(system, pulse, system.population(1))).toBeGreaterThan(1 - 2e-6)
    expect(falls(costs)).toBe(true)
  })

  it('draw a warning when they are given too long', async () => {
    const warn = vi.fn()
    await solve(ladder(), { step: 0.2, warn })
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('With half the time step'))
  })
})

describe.each([grape, krotov].map((method) => [method().name, method()]))('%s', (_, method) => {
  it.each([
    ['a grid', well({ potential: ({ x }) => 20 * x ** 4, grid: grid({ x: [-2, 2], cells: 20 }), step: 5e-4 })],
    ['levels', ladder()],
  ])('climbs two levels of %s, gaining at every iteration', async (__, system) => {
    const { pulse, costs, reason, value } = await solve(system, {
      method,
      objective: stateTransfer({ to: 2 }),
      goal: 1e-4,
    })
    expect([reason, falls(costs)]).toEqual(['goal', true])
    expect(await replay(system, pulse, system.population(2))).toBeCloseTo(value, 4)
  })

  it('keeps every constraint at once', async () => {
    const constraints = { peak: 0.25, fluence: 0.48, band: [3, 7], rise: 2, zeroArea: true }
    const { fields, times, reason, costs } = await solve(ladder(), { method, constraints, duration: 20, goal: 1e-3 })
    const [field, interval] = [fields.z, times[1]]
    const { angularFrequencies, amplitudes } = spectrum({ times, values: field })
    const outside = amplitudes.filter((__, k) => Math.abs(angularFrequencies[k] - 5) > 2.2)
    expect([reason, falls(costs), Math.abs(field[0]), Math.abs(field.at(-1))]).toEqual(['goal', true, 0, 0])
    expect(Math.max(...field.map(Math.abs))).toSatisfy((peak) => peak <= 0.25 && peak > 0.2)
    expect(field.reduce((sum, value) => sum + interval * value * value, 0)).toBeLessThan(0.48)
    expect(field.reduce((sum, value) => sum + value)).toBeCloseTo(0, 11)
    expect(Math.max(...outside)).toBeLessThan(1e-3 * Math.max(...amplitudes))
  })

  it.each([
    // Both are met best by a constant field, which turns the qubit by 2ET.
    ['peak', { peak: 0.1 }, 1e-9],
    // Krotov's method is of first order, and only creeps along the curved edge of the fluence.
    ['fluence', { fluence: 0.08 }, method.name === 'grape' ? 1e-4 : 1e-3],
  ])(
    'reaches the speed limit under a %s, and says that the rest is unreachable',
    async (__, constraints, tolerance) => {
      const warn = vi.fn()
      const { value, reason } = await solve(qubit(), { method, along: 'x', constraints, samples: 21, warn })
      expect(Math.sin(0.8) ** 2 - value).toSatisfy((gap) => gap > -1e-12 && gap < tolerance)
      expect(reason).toBe('stalled')
      expect(warn).toHaveBeenCalledWith(expect.stringContaining('unreachable'))
    },
  )

  it('resumes from a stored state to the bit, and only for the same system', async () => {
    const texts = []
    const storage = { name: 'memory', load: async () => texts.at(-1), save: async (text) => texts.push(text) }
    const options = { method, objective: stateTransfer({ to: 2 }), goal: 1e-6 }
    await using first = await design(ladder(), options)
    const stop = new AbortController()
    first.iterations.subscribe(({ iteration }) => iteration === 3 && stop.abort(new Error('enough')))
    await expect(first.run({ storage, signal: stop.signal })).rejects.toThrow('enough')
    await using other = await design(ladder({ energies: [0, 5, 9.01] }), options)
    await expect(other.run({ storage })).rejects.toThrow('different problem')
    await using second = await design(ladder(), options)
    const [resumed, whole] = [await second.run({ storage }), await solve(ladder(), options)]
    expect([resumed.costs, resumed.fields]).toEqual([whole.costs, whole.fields])
  })
})

describe('objectives', () => {
  it('make a gate that is not symmetric, column by column', async () => {
    const [c, s] = [Math.cos(0.6), Math.sin(0.6)]
    const system = qubit(0.7)
    const { pulse } = await solve(system, {
      objective: gate({
        unitary: [
          [c, -s],
          [s, c],
        ],
        frame: 'rotating',
      }),
      goal: 1e-9,
    })
    const [[a, b], [x, y]] = await replay(system, pulse, system.amplitudes())
    expect(Math.hypot(x, y)).toBeCloseTo(s, 4)
    expect(Math.cos(Math.atan2(y, x) - Math.atan2(b, a) + 0.7 * 8)).toBeCloseTo(1, 7)
  })

  it('raise an observable to its largest eigenvalue, or bring it to a value', async () => {
    const { value, reason } = await solve(ladder(), {
      objective: expectation({
        of: [
          [1, [0, 2]],
          [[0, -2], -2],
        ],
        aim: 'maximum',
      }),
    })
    expect([reason, value]).toEqual(['converged', expect.closeTo(2, 7)])
    const system = well()
    const { pulse } = await solve(system, { objective: expectation({ of: ({ x }) => x, aim: -0.4 }) })
    expect(await replay(system, pulse, system.position('x'))).toBeCloseTo(-0.4, 3)
  })

  it('hold over an ensemble of detunings and amplitudes, where a plain design fails', async () => {
    const ensemble = [-0.1, 0.1].flatMap((miss) => [{ plugins: [qubit(1 + miss)] }, { amplitude: 1 + miss }])
    const [plain, robust] = [
      await solve(qubit(1), { samples: 41 }),
      await solve(qubit(1), { samples: 41, ensemble, goal: 1e-4 }),
    ]
    const detuned = qubit(1.1)
    expect(await replay(detuned, plain.pulse, detuned.population(1))).toBeLessThan(0.98)
    expect(await replay(detuned, robust.pulse, detuned.population(1))).toBeCloseTo(robust.values[2], 4)
    expect(Math.min(...robust.values)).toBeGreaterThan(0.9996)
  })
})

describe('a design says why it cannot go on', () => {
  const nothing = sampledPulse({ times: [0, 1], values: [0, 0] })
  const isolated = ladder({
    dipoles: {
      z: [
        [0, 1, 0],
        [1, 0, 0],
        [0, 0, 0],
      ],
    },
  })

  it.each([
    ['There are no controls', nLevel({ energies: [0, 1] }), {}],
    ['There are no controls', well({ charge: 0 }), {}],
    ['There are no controls', ladder(), { along: [] }],
    ['no control along x', ladder(), { along: 'x' }],
    ['The gradient is zero at the first guess', well(), { guess: nothing }],
    ['The gradient is zero at the first guess', ladder(), { guess: nothing, method: krotov() }],
    ['The target is unreachable', isolated, { objective: stateTransfer({ to: 2 }) }],
    ['its levels decay', ladder({ decay: [0, 0.1, 0] }), {}],
    ['periodic axis', well({ walls: 'periodic' }), {}],
    ['something else drives it', undefined, { plugins: [ladder(), drive({ pulse: nothing })] }],
    ['no level 3', ladder(), { objective: stateTransfer({ to: 3 }) }],
    [
      'not a unitary',
      ladder(),
      {
        objective: gate({
          unitary: [
            [1, 1],
            [1, -1],
          ],
        }),
      },
    ],
    ['not orthogonal', ladder(), { objective: gate({ unitary: PAULI_X, states: [1, 1] }) }],
    ['not a control', qubit(), { along: 'x', guess: sineSquaredPulse({ duration: 8, along: 'y' }) }],
    ['no frequency within the band', ladder(), { constraints: { band: [0, 0.1] } }],
    ['Did you mean "peak"', ladder(), { constraints: { peek: 1 } }],
  ])('%s (%#)', async (message, system, more) => {
    await expect(solve(system, more)).rejects.toThrow(message)
  })
})
