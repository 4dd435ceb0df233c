import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import * as P from 'psilux'
import { beforeAll, describe, expect, it } from 'vitest'
import { emptyFolder } from './command.ts'

/** A conda environment with QuTiP 5, such as `.ci/run` installs. */
const QUTIP = process.env.PSILUX_QUTIP
const cwd = emptyFolder()
const python = (script) =>
  execFileSync(join(QUTIP, 'bin/python'), [join(import.meta.dirname, 'qutip', script)], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '1' },
  })
const close = (values, digits) =>
  values.map((value) => (Array.isArray(value) ? close(value, digits) : expect.closeTo(value, digits)))
const { operators, states, tensor } = P

describe.skipIf(!QUTIP)('QuTiP agrees on', () => {
  const a = tensor(operators.annihilation(6), operators.identity(2))
  const sigma = tensor(operators.identity(6), operators.annihilation(2))
  const [photons, excited] = [a, sigma].map((lowering) => lowering.dagger().times(lowering))
  const hamiltonian = photons
    .times(0.3)
    .minus(excited.times(0.2))
    .plus(
      a
        .dagger()
        .times(sigma)
        .plus(sigma.times([0, 0.5]))
        .plusAdjoint(),
    )
  const jumps = [
    { operator: a, rate: 0.8 },
    { operator: sigma, rate: 0.3 },
    { operator: excited, rate: 0.1 },
  ]
  const steady = { hamiltonian, jumps }
  const pulsed = { ...steady, driven: { matrix: a.plusAdjoint(), amplitude: (t) => 0.7 * Math.exp(-((t - 1.5) ** 2)) } }
  const initial = states.fock([6, 2], [1, 1])
  const [units, delays] = ['c=1', [0, 0.4, 1.3, 5]]
  const theirs = (name, dimensions) => P.readOperator(join(cwd, 'qutip.npz'), { name, dimensions })
  const distance = async (ours, name) => ours.minus(await theirs(name)).norm()
  let numbers = {}

  beforeAll(() => {
    numbers = JSON.parse(python('reference.py'))
  }, 300_000)

  it('operators and states', async () => {
    const ours = {
      hamiltonian,
      jy: operators.spin(2.5).y,
      jz: operators.spin(2.5).z,
      displacement: operators.displacement(6, [0.4, -0.3]),
      squeezing: operators.squeezing(6, [0.2, 0.1]),
      thermal: states.thermal(20, 0.7),
      propagator: hamiltonian.times([0, -2]).exponential(),
    }
    for (const [name, matrix] of Object.entries(ours)) expect(await distance(matrix, name), name).toBeLessThan(1e-12)
    const coherent = await P.readKet(join(cwd, 'qutip.npz'), { name: 'coherent' })
    expect(coherent.minus(states.coherent(30, [1, 1])).norm()).toBeLessThan(1e-12)
    expect(hamiltonian.eigenstates().values).toEqual(close(numbers.levels, 12))
  })

  it('partial traces, fidelities and Wigner functions', async () => {
    const later = await theirs('later', [6, 2])
    const cavity = P.partialTrace(later, { keep: 0 })
    expect(await distance(cavity, 'cavity')).toBeLessThan(1e-13)
    expect(P.fidelity(await theirs('steady'), later)).toBeCloseTo(numbers.fidelity, 6)
    expect([...P.wigner(cavity, { x: [-1, 0, 0.5], p: [-0.7, 1.2] }).values]).toEqual(close(numbers.wigner, 12))
  })

  it('the density matrix after a pulse', async () => {
    const system = P.densityMatrix({ ...pulsed, initial })
    await using sim = await P.compose({ units, plugins: [system] })
    await sim.run({ until: 3 })
    expect(await distance(sim.measure(system.matrix()), 'later')).toBeLessThan(1e-7)
  })

  it('the steady state, its correlations and its spectrum', async () => {
    expect(await distance(await P.steadyState(steady, { units }), 'steady')).toBeLessThan(1e-12)
    const { values } = await P.correlation(steady, { units, delayed: a.dagger(), right: sigma, delays })
    expect(values).toEqual(close(numbers.correlation, 9))
    expect((await P.coherence(steady, { units, source: a, delays })).g2).toEqual(close(numbers.g2, 8))
    const { incoherent } = await P.emissionSpectrum(steady, { units, source: a, angularFrequencies: [-1.2, 0.1, 0.9] })
    expect(incoherent).toEqual(close(numbers.spectrum, 8))
  })

  it('a correlation within a pulse', async () => {
    const three = { left: sigma.dagger(), delayed: photons, right: a }
    const { values } = await P.correlation(pulsed, { units, ...three, initial, times: 1, delays })
    expect(values).toEqual(close(numbers.pulsed, 7))
  })

  it('the mean, the spread and the jumps of trajectories', async () => {
    const count = 4000
    const batch = P.trajectories({ ...pulsed, initial, count })
    await using sim = await P.compose({ units, plugins: [batch] })
    await sim.run({ until: 3 })
    const [mean, error] = [batch.expectation(photons), batch.standardError(photons)].map((one) => sim.measure(one))
    expect(Math.abs(mean - photons.mean(await theirs('later')))).toBeLessThan(3 * error)
    expect(Math.abs(mean - numbers.photons)).toBeLessThan(3 * Math.hypot(error, numbers.spread / 20))
    expect((error * Math.sqrt(count)) / numbers.spread).toBeCloseTo(1, 0.5)
    const record = sim.measure(batch.jumps)
    for (const [n, reference] of numbers.counts.entries()) {
      const found = record.filter(({ name }) => name === `jump ${n}`).length / count
      expect(Math.abs(found - reference)).toBeLessThan(3 * Math.sqrt(found / 400))
    }
  })
})

describe.skipIf(!QUTIP)('NumPy and SciPy', () => {
  const rows = [
    [1, 0, 0, 2],
    [3, 0, 0, 0],
    [0, 0, 5, 4],
    [0, 7, 0, 0],
  ]
  const whole = new P.QuantumOperator(rows)
  const mixed = whole.minus(new P.QuantumOperator(rows.toReversed()).times([0, 1])).times(0.25)
  const distance = async (matrix, file, options) => matrix.minus(await P.readOperator(join(cwd, file), options)).norm()
  let names = []

  beforeAll(async () => {
    await P.writeNumpy(join(cwd, 'ours.npy'), mixed)
    await P.writeNumpy(join(cwd, 'ours-sparse.npz'), mixed)
    await P.writeNumpy(join(cwd, 'ours.npz'), { H: mixed, psi: new P.Ket([1, [0, 2]]), t: [0, 0.5] })
    names = python('arrays.py').trim().split(' ')
  }, 300_000)

  it('read our files, and we read theirs in every type, byte order and index order', async () => {
    expect(names.length).toBeGreaterThanOrEqual(52)
    for (const file of ['plain.npz', 'compressed.npz'])
      for (const name of names) expect(await distance(name[0] === 'c' ? mixed : whole, file, { name }), name).toBe(0)
    expect((await P.readOperator(join(cwd, 'mask.npy'))).trace()).toEqual([2, 0])
  })

  it('write every version and sparse format, and stacks, which we read, and pickles, which we refuse', async () => {
    const files = [1, 2, 3]
      .map((n) => `version-${n}.npy`)
      .concat(['csr', 'csc', 'coo', 'dia', 'bsr'].map((form) => `${form}.npz`))
    for (const file of files) expect(await distance(mixed, file), file).toBe(0)
    expect(await distance(mixed, 'stack.npy', { index: -1 })).toBe(0)
    await expect(distance(mixed, 'stack.npy')).rejects.toThrow(/stack of 2.*"index"/)
    await expect(distance(mixed, 'pickled.npy')).rejects.toThrow(/pickled Python objects/)
  })
})
