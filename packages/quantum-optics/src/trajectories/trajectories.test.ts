import { compose, energyBalance } from '@psilux/core'
import { operators, QuantumOperator, states } from '@psilux/matter'
import { seededRandom } from '@psilux/numerics'
import { expect, it } from 'vitest'
import { type TrajectoriesOptions, trajectories } from './trajectories.ts'

const { annihilation, number, pauli } = operators
const sigma = annihilation(2)
const decaying = { hamiltonian: number(2), jumps: [{ operator: sigma, name: 'photon' }], initial: states.fock(2, 1) }

async function run(options: TrajectoriesOptions, until: number, warn?: (message: string) => void) {
  const batch = trajectories(options)
  const sim = await compose({ units: 'c=1', plugins: [batch], backend: 'wasm', warn })
  await sim.run({ until })
  return Object.assign(sim, { batch })
}

it('an excited atom jumps once, at an exponential time, and the standard error is binomial', async () => {
  const count = 4000
  await using sim = await run({ ...decaying, count }, 1)
  const jumps = sim.measure(sim.batch.jumps)
  const left = 1 - jumps.length / count
  expect(new Set(jumps.map(({ trajectory }) => trajectory)).size).toBe(jumps.length)
  // The statistic of Kolmogorov and Smirnov.
  const distance = Math.max(...jumps.map(({ time }, n) => Math.abs(1 - Math.exp(-time) - n / count)))
  expect(distance * Math.sqrt(count)).toBeLessThan(1.63)
  expect(jumps[0].name).toBe('photon')
  expect(sim.measure(sim.batch.expectation(number(2)))).toBeCloseTo(left, 12)
  expect(sim.measure(sim.batch.standardError(number(2)))).toBeCloseTo(Math.sqrt((left * (1 - left)) / (count - 1)), 12)
})

it('the jumps of a trajectory depend on its seed, and on neither the step nor the size of the batch', async () => {
  const atom = { ...decaying, hamiltonian: pauli('x').times(2), jumps: [sigma, pauli('z').times(0.3)] }
  const timesOf = async (options: Partial<TrajectoriesOptions>) => {
    await using sim = await run({ ...atom, count: 2, ...options }, 20)
    return sim.measure(sim.batch.jumps).flatMap(({ trajectory, time }) => (trajectory === 1 ? time : []))
  }
  const times = await timesOf({})
  expect(times.length).toBeGreaterThan(5)
  expect(await timesOf({ step: 10, count: 9 })).toEqual(times.map((time) => expect.closeTo(time, 5)))
  expect((await timesOf({ seed: 1 }))[0]).not.toBeCloseTo(times[0], 3)
})

it.each([12, 60])('without jumps, %d states with scattered couplings follow exp(−iHt)', async (size) => {
  const random = seededRandom(size)
  const entries = Array.from(
    { length: size },
    (_, n) => [n, Math.floor(size * random()), [random(), random()]] as const,
  )
  const hamiltonian = QuantumOperator.fromEntries(size, entries).plusAdjoint()
  const initial = states.coherent(size, 1)
  await using sim = await run({ hamiltonian, initial, count: 20 }, 3)
  const exact = hamiltonian.times([0, -sim.time]).exponential().times(initial)
  expect(Math.hypot(...sim.measure(sim.batch.ket(19)).overlap(exact))).toBeCloseTo(1, 12)
})

it('a driven cavity stays coherent in every trajectory, and warns at its cut-off', async () => {
  const a = annihilation(24)
  const warnings: string[] = []
  const cavity = {
    hamiltonian: operators.zero(24),
    jumps: [{ operator: a, rate: 2 }],
    driven: { matrix: a.plusAdjoint(), amplitude: (time: number) => 2 * Math.sin(time), peak: 2 },
    truncation: { edge: operators.projector(24, 4) },
  }
  await using sim = await run({ ...cavity, initial: states.fock(24, 0), count: 5 }, 2, (text) => warnings.push(text))
  const exact = -(Math.sin(2) - Math.cos(2) + Math.exp(-2))
  expect(sim.measure(sim.batch.complexExpectation(a))).toEqual([expect.closeTo(0, 9), expect.closeTo(exact, 6)])
  expect(sim.measure(sim.batch.jumps).length).toBeGreaterThan(3)
  expect(warnings).toEqual([expect.stringMatching(/cut-off matters/)])
})

it('the ledger tells pumping and relaxation from the noise of sampling', async () => {
  await using sim = await run({ ...decaying, pump: { from: 0, to: 1, rate: 1 }, count: 4000 }, 2)
  const [{ entries, energy }] = sim.measure(energyBalance).systems
  const values = Object.fromEntries(entries.map(({ name, value }) => [name, value]))
  const excess = (1 - Math.exp(-4)) / 4
  expect(energy).toBe(sim.measure(sim.batch.energy))
  expect(values).toEqual({
    pumping: expect.closeTo(1 - excess, 1),
    relaxation: expect.closeTo(1 + excess, 1),
    'sampling noise': expect.closeTo(0, 1),
  })
})

it('a mixed state is sampled', async () => {
  await using sim = await run({ hamiltonian: number(24), initial: states.thermal(24, 1), count: 2000 }, 0.1)
  const [mean, error] = [sim.batch.expectation, sim.batch.standardError].map((of) => sim.measure(of(number(24))))
  expect(error).toBeCloseTo(Math.sqrt(2 / 2000), 2)
  expect(Math.abs(mean - 1)).toBeLessThan(3 * error)
})

it('negative rates, other spaces and batches beyond memory are refused at once', async () => {
  const refused = (options: Partial<TrajectoriesOptions>) =>
    expect(run({ ...decaying, count: 2, ...options }, 1)).rejects
  await refused({ jumps: [{ operator: sigma, rate: -1 }] }).toThrow(/non-negative/)
  await refused({ initial: states.fock(3, 0) }).toThrow(/initial state/)
  await refused({ count: 1e12 }).toThrow(/fewer trajectories/)
})
