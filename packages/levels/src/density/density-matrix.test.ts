import {
  compose,
  continuousWave,
  densityMatrix,
  drive,
  energyBalance,
  everyStep,
  gaussianPulse,
  Ket,
  localControl,
  nLevel,
  operators,
  QuantumOperator,
  states,
  tensor,
} from 'psilux'
import { seededRandom } from 'psilux/plugin'
import { describe, expect, it } from 'vitest'

const { annihilation, identity, number, pauli, transition } = operators
const atomic = (...plugins) => compose({ units: 'atomic', plugins })
const distance = (a, b) => a.minus(b).norm()
const lowest = (matrix) => matrix.eigenstates(1).values[0]

/** Runge–Kutta steps on the operator algebra, which shares nothing with the kernels. */
function reference({ hamiltonian, jumps = [], driven = [] }, start, until, steps) {
  const rate = (rho, time) =>
    hamiltonian
      .plus(...driven.map(({ matrix, amplitude }) => matrix.times(amplitude(time))))
      .commutator(rho)
      .times([0, -1])
      .plus(
        ...jumps.map((L) => L.times(rho).times(L.dagger()).minus(L.dagger().times(L).anticommutator(rho).times(0.5))),
      )
  const h = until / steps
  let rho = start
  for (let n = 0; n < steps; n++) {
    const a = rate(rho, n * h)
    const b = rate(rho.plus(a.times(h / 2)), (n + 0.5) * h)
    const c = rate(rho.plus(b.times(h / 2)), (n + 0.5) * h)
    const d = rate(rho.plus(c.times(h)), (n + 1) * h)
    rho = rho.plus(a.plus(b.times(2), c.times(2), d).times(h / 6))
  }
  return rho
}

describe('a master equation', () => {
  const random = seededRandom(5)
  const pick = (size) => Math.floor(size * random())
  const entry = () => [random() - 0.5, random() - 0.5]
  const scattered = (size, count) =>
    QuantumOperator.fromEntries(
      size,
      Array.from({ length: count }, () => [pick(size), pick(size), entry()]),
    )
  const banded = (size) =>
    annihilation(size)
      .times(entry())
      .plus(number(size).times(0.1 * random()))
  const kinds = {
    'by diagonals': [9, () => banded(9)],
    'of a few levels': [3, () => scattered(3, 9)],
    dense: [18, () => scattered(18, 500).times(0.2)],
    'sparse without a pattern': [45, () => scattered(45, 12)],
    'of single transitions': [12, () => scattered(12, 1)],
  }
  it.each(Object.keys(kinds))('%s follows plain Runge–Kutta steps', async (kind) => {
    const [size, make] = kinds[kind]
    const equation = {
      hamiltonian: make().plus(make()).plusAdjoint(),
      jumps: [make(), make()],
      driven: [{ matrix: make().plusAdjoint(), amplitude: (time) => Math.sin(2 * time) }],
    }
    const initial = new Ket(Array.from({ length: size }, entry)).normalised()
    const system = densityMatrix({ ...equation, initial })
    await using sim = await atomic(system)
    const { time } = await sim.run({ until: 0.25 })
    const found = sim.measure(system.matrix())
    expect(distance(found, reference(equation, operators.projector(initial), time, 16))).toBeLessThan(1e-6)
    expect(distance(found, operators.projector(initial))).toBeGreaterThan(1e-3)
  })

  it('damps a coherent state exactly, at every step and however it is watched', async () => {
    const a = annihilation(24)
    const mode = densityMatrix({
      hamiltonian: number(24).times(2),
      jumps: [{ operator: a, rate: 0.3 }],
      initial: states.coherent(24, 1.2),
    })
    await using watched = await atomic(mode)
    await using unwatched = await atomic(mode)
    const { times, values } = watched.record(mode.complexExpectation(a), everyStep(37))
    for (const sim of [watched, unwatched]) await sim.run({ until: 3.3 })
    for (const [n, time] of times.entries()) {
      expect(values[n][0]).toBeCloseTo(1.2 * Math.exp(-0.15 * time) * Math.cos(2 * time), 12)
      expect(values[n][1]).toBeCloseTo(-1.2 * Math.exp(-0.15 * time) * Math.sin(2 * time), 12)
    }
    expect(watched.measure(mode.purity)).toBeCloseTo(1, 11)
    expect(watched.measure(mode.matrix()).toArray()).toEqual(unwatched.measure(mode.matrix()).toArray())
  })

  it('stays positive and of unit trace when it is pure and driven hard', async () => {
    const [a, lower] = [tensor(annihilation(4), identity(2)), tensor(identity(4), annihilation(2))]
    const system = densityMatrix({
      hamiltonian: a.dagger().times(lower).plusAdjoint(),
      driven: { matrix: a.plusAdjoint(), amplitude: (time) => Math.cos(3 * time) },
      jumps: [{ operator: a, rate: 1e-15 }],
      initial: states.fock([4, 2], [0, 1]),
    })
    await using sim = await atomic(system)
    await sim.run({ until: 500 })
    expect(Math.abs(sim.measure(system.trace) - 1)).toBeLessThan(1e-14)
    expect(lowest(sim.measure(system.matrix()))).toBeGreaterThan(-1e-12)
  })

  it('finds the edges of a square pulse between its steps', async () => {
    const amplitude = (time) => Number(time > 0.31234 && time < 1.4321)
    const qubit = densityMatrix({ energies: [0, 0], driven: { matrix: pauli('x'), amplitude, name: 'gate' } })
    await using sim = await atomic(qubit)
    await sim.run({ until: 2 })
    expect(sim.measure(qubit.diagonal)[1]).toBeCloseTo(Math.sin(1.4321 - 0.31234) ** 2, 7)
    expect(sim.describe()).toContain('gate')
  })

  it('displaces a damped mode exactly under a cosine, however it is watched or cut', async () => {
    const a = annihilation(16)
    const mode = densityMatrix({
      hamiltonian: number(16),
      driven: { matrix: a.plusAdjoint().times(0.1), amplitude: Math.cos },
      jumps: [{ operator: a, rate: 0.4 }],
    })
    await using watched = await atomic(mode)
    await using unwatched = await atomic(mode)
    const { times, values } = watched.record(mode.expectation(number(16)), everyStep(37))
    for (const until of [1.234, 4.5, 7.3]) await watched.run({ until })
    await unwatched.run({ until: 7.3 })
    for (const [n, time] of times.entries()) {
      // α = −0.05i Σ (exp(±it) − exp(−(i + 0.2)t))/(0.2 + i ± i)
      const [cos, sin, left] = [Math.cos(time), Math.sin(time), Math.exp(-0.2 * time)]
      const [re, im] = [cos * (1 - left), sin * (1 + left)]
      const photons =
        0.0025 * (((0.2 * re + 2 * im) / 4.04 + 5 * re) ** 2 + ((0.2 * im - 2 * re) / 4.04 - 5 * sin * (1 - left)) ** 2)
      expect(values[n]).toBeCloseTo(photons, 8)
    }
    expect(watched.measure(mode.matrix()).toArray()).toEqual(unwatched.measure(mode.matrix()).toArray())
    expect(watched.measure(energyBalance).loss).toBe(unwatched.measure(energyBalance).loss)
    const integral = values.reduce((sum, value, n) => sum + (n && ((value + values[n - 1]) / 2) * times[1]), 0)
    const rest = values.at(-1) * (watched.time - times.at(-1))
    expect(watched.measure(energyBalance).loss / (0.4 * (integral + rest))).toBeCloseTo(1, 1)
  })

  it('keeps the statistics of very weak light', async () => {
    const a = annihilation(5)
    const driven = { matrix: a.plusAdjoint().times(1e-6), amplitude: Math.cos }
    const mode = densityMatrix({ hamiltonian: number(5), driven, jumps: [a] })
    await using sim = await atomic(mode)
    await sim.run({ until: 20 })
    const [, one, two] = sim.measure(mode.diagonal)
    expect((2 * two) / one ** 2).toBeCloseTo(1, 4)
  })

  it('needs no amplitude beyond the end of the run', async () => {
    const amplitude = (time) => (time < 0.51 ? time : Number.NaN)
    const qubit = densityMatrix({ energies: [0, 0], driven: { matrix: pauli('x'), amplitude } })
    await using sim = await atomic(qubit)
    await sim.run({ until: 0.5 })
    expect(sim.measure(qubit.expectation(number(2)))).toBeCloseTo(Math.sin(0.125) ** 2, 12)
    await expect(sim.run({ until: 20 })).rejects.toThrow(/finite number/)
  })

  it('warns once when its cut-off is reached', async () => {
    const truncation = { edge: operators.projector(4, 3) }
    const mode = densityMatrix({ hamiltonian: annihilation(4).plusAdjoint(), initial: states.fock(4, 0), truncation })
    const notices = []
    await using sim = await compose({ units: 'atomic', plugins: [mode], warn: (text) => notices.push(text) })
    await sim.run({ until: 10 })
    expect(notices.filter((text) => /cut-off matters/.test(text))).toHaveLength(1)
  })
})

describe('the shorthands', () => {
  it('relax in T₁ and T₂ to the Boltzmann ratio', async () => {
    const qubit = densityMatrix({
      energies: [0, '5 GHz'],
      t1: '20 ns',
      t2: '15 ns',
      temperature: '100 mK',
      initial: { populations: [0.5, 0.5] },
    })
    await using sim = await compose({ units: 'GHz-ns', plugins: [qubit] })
    await sim.run({ until: '10 ns' })
    const warm = 1 / (1 + Math.exp((6.62607015e-34 * 5e9) / (1.380649e-23 * 0.1)))
    expect(sim.measure(qubit.population(1))).toBeCloseTo(warm + (0.5 - warm) * Math.exp(-0.5), 11)
    expect(Math.hypot(...sim.measure(qubit.matrix()).at(0, 1))).toBeCloseTo(0.5 * Math.exp(-10 / 15), 11)
  })

  it.each([
    { t1: 1 },
    { transfer: [1, 2].map((from) => ({ from, to: 0, rate: 1 })) },
    { jumps: [1, 2].map((from) => ({ operator: transition(3, 0, from), energy: [0, 1, 1.7][from] })) },
  ])('keep detailed balance: %#', async (relaxation) => {
    const atom = densityMatrix({ energies: [0, 1, 1.7], temperature: 0.8, ...relaxation })
    const warm = densityMatrix({ energies: [0, 1, 1.7], initial: { temperature: 0.8 } })
    await using sim = await atomic(atom, warm)
    await sim.run({ until: 60 })
    const [ground, , top] = sim.measure(atom.diagonal)
    expect(top / ground).toBeCloseTo(Math.exp(-1.7 / 0.8), 12)
    expect(distance(sim.measure(atom.matrix()), sim.measure(warm.matrix()))).toBeLessThan(1e-12)
  })

  it('enter pumping as work and relaxation as a loss', async () => {
    const atom = densityMatrix({
      energies: [0, 2],
      pump: { from: 0, to: 1, rate: 0.3 },
      transfer: { from: 1, to: 0, rate: 0.1 },
      dephasing: { level: 1, rate: 0.2 },
    })
    await using sim = await atomic(atom)
    await sim.run({ until: 7 })
    const excited = 0.75 * (7 - (1 - Math.exp(-2.8)) / 0.4)
    const { work, loss, residual } = sim.measure(energyBalance)
    expect(work).toBeCloseTo(2 * 0.3 * (7 - excited), 11)
    expect(loss).toBeCloseTo(2 * 0.1 * excited, 11)
    expect(Math.abs(residual)).toBeLessThan(1e-11)
  })
})

describe('in a field', () => {
  it('moves as a state vector does, from the same options', async () => {
    const options = {
      hamiltonian: operators.diagonal([0, 1, 2.2]),
      dipoles: { z: annihilation(3).plusAdjoint() },
      decay: [0, 0.01, 0.05],
      initial: new Ket([2, [0, 1], 0]),
    }
    const [pure, mixed] = [nLevel(options), densityMatrix(options)]
    const pulse = gaussianPulse({ angularFrequency: 1, width: 5, amplitude: 0.2 })
    await using sim = await atomic(pure, mixed, drive({ on: pure, pulse }), drive({ on: mixed, pulse }))
    await sim.run({ until: 30 })
    expect(distance(sim.measure(mixed.matrix()), operators.projector(sim.measure(pure.ket())))).toBeLessThan(1e-6)
    expect(sim.measure(mixed.expectation(number(3)))).toBeCloseTo(sim.measure(pure.expectation(number(3))), 6)
  })

  it('saturates', async () => {
    const atom = densityMatrix({ energies: [0, 1], dipoles: { z: pauli('x') }, t1: 500, t2: 250 })
    await using sim = await atomic(atom, drive({ pulse: continuousWave({ amplitude: 0.004, angularFrequency: 1 }) }))
    await sim.run({ until: 5000 })
    expect(sim.measure(atom.population(1))).toBeCloseTo(1 / 3, 2)
  })

  it('is steered by feedback', async () => {
    const options = { energies: [0, 1], dipoles: { z: pauli('x') }, initial: { populations: [0.99, 0.01] } }
    const [pure, mixed] = [nLevel(options), densityMatrix(options)]
    await using sim = await atomic(...[pure, mixed].flatMap((on) => [on, localControl({ on, target: 1, gain: 0.2 })]))
    await sim.run({ until: 25 })
    expect(sim.measure(mixed.population(1))).toBeCloseTo(sim.measure(pure.population(1)), 3)
    expect(sim.measure(mixed.population(1))).toBeGreaterThan(0.3)
  })

  it('is heated by noise at its rate', async () => {
    const initial = Array.from({ length: 4000 }, () => ({ level: 0 }))
    const atoms = densityMatrix({
      energies: [0, 1],
      dipoles: { z: pauli('x').times(3) },
      noise: { rate: 0.02 },
      initial,
    })
    await using sim = await atomic(atoms)
    await sim.run({ until: 10 })
    expect(sim.measure(atoms.population(1)) / 4000).toBeCloseTo((1 - Math.exp(-0.4)) / 2, 2)
  })
})

it.each([
  [{ t1: 1, t2: 2.1 }, /beyond 2T₁/],
  [{ jumps: [{ operator: pauli('x'), rate: -1 }] }, /non-negative/],
  [{ pump: { from: 0, to: 1, rate: -1 } }, /non-negative/],
  [{ pump: { from: 0, to: 2, rate: 1 } }, /no level 2 among 2/],
  [{ temperature: 1 }, /Nothing here feels/],
  [{ temperature: 1, transfer: { from: 0, to: 1, rate: 1 } }, /given downwards/],
  [{ initial: identity(2) }, /trace 2/],
  [{ initial: identity(2).times(0.5).plus(pauli('y')) }, /negative eigenvalue/],
  [{ initial: { mixture: [0.5, 0.6] } }, /add up to 1.1/],
  [{ noise: { rate: 1 } }, /Give it "dipoles"/],
  [{ energies: undefined, hamiltonian: number(300_000) }, /quantum trajectories/],
  [{ driven: { matrix: pauli('x'), amplitude: seededRandom(1) } }, /smooth function/],
])('refuses bad input: %#', async (options, message) => {
  const run = async () => {
    await using sim = await atomic(densityMatrix({ energies: [0, 1], ...options }))
    await sim.run({ until: 1 })
  }
  await expect(run()).rejects.toThrow(message)
})
