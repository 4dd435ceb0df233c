import * as P from 'psilux'
import { complex, gaussLegendre } from 'psilux/plugin'
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'
import study from '../examples/resonance-fluorescence.ts'
import { validate } from './case.ts'

const { annihilation, embed, number, pauli } = P.operators
const units = 'c=1'
const sigma = annihilation(2)
const largest = (values) => Math.max(...values.map(Math.abs))

validate({ source: 'Optical Bloch equations', name: '`resonance-fluorescence`' }, async (check) => {
  const { results } = await P.runStudy(study)
  const mu = Math.sqrt(16 - 1 / 16)
  const g2 = (t) => 1 - Math.exp(-0.75 * t) * (Math.cos(mu * t) + (0.75 / mu) * Math.sin(mu * t))
  check('excited population at Ω = 4γ', results.excited, 'exact', { reference: 16 / 33, absolute: 1e-12 })
  check('coherent share', results.coherentShare, 'exact', { reference: 1 / 33, absolute: 1e-12 })
  for (const [n, delay] of [0, 0.5, 1].entries())
    check(`g⁽²⁾ at γτ = ${delay}`, results.g2[n], 'exact', { reference: g2(delay), absolute: 1e-10 })
  const [rabi, detuning, width] = [1.5, -2, 0.5 + 0.7]
  const other = (await P.runStudy(study, { parameters: { rabi, detuning, dephasing: 0.7 } })).results
  const saturation = (rabi ** 2 * width) / (width ** 2 + detuning ** 2)
  check('excited population, detuned and dephased', other.excited, 'exact', {
    reference: saturation / 2 / (1 + saturation),
    absolute: 1e-12,
  })
  check('its coherent share', other.coherentShare, 'exact', {
    reference: 0.5 / width / (1 + saturation),
    absolute: 1e-12,
  })
})

validate({ source: 'Mollow triplet', name: 'the incoherent spectrum of a driven atom' }, async (check) => {
  for (const rabi of [0.1, 4, 100]) {
    const atom = { hamiltonian: pauli('x').times(rabi / 2), jumps: [sigma] }
    const { angularFrequencies, incoherent } = await P.emissionSpectrum(atom, { units, source: sigma })
    const r = rabi ** 2
    const exact = (w) =>
      ((r / (1 + 2 * r)) * r * (w + 1 + r / 2)) / (2 * Math.PI * (w + 0.25) * ((0.5 + r - w) ** 2 + 2.25 * w))
    const misses = angularFrequencies.map((omega, n) => incoherent[n] - exact(omega ** 2))
    check(`largest error over the peak, at Ω = ${rabi}γ`, largest(misses) / exact(0), 'exact', { below: 1e-7 })
    if (rabi < 100) continue
    const side = largest(incoherent.filter((_, n) => angularFrequencies[n] > rabi / 2))
    check('height of the centre over a side band', largest(incoherent) / side, 'exact', {
      reference: 3,
      relative: 0.02,
    })
  }
})

/** Under H − iΓ/2, the two states of a rung of the ladder: a 2 × 2 exponential, with the atom excited first. */
function rung(quanta, [g, kappa, gamma], time) {
  const [atom, cavity] = [(gamma + (quanta - 1) * kappa) / 2, (quanta * kappa) / 2]
  const [mean, half, coupling] = [(atom + cavity) / 2, (cavity - atom) / 2, g * Math.sqrt(quanta)]
  const omega = Math.sqrt(coupling ** 2 - half ** 2)
  const [cos, sinc] = [Math.cos(omega * time), Math.sin(omega * time) / omega].map((x) => x * Math.exp(-mean * time))
  return [
    [
      [cos + half * sinc, 0],
      [0, -coupling * sinc],
    ],
    [
      [0, -coupling * sinc],
      [cos - half * sinc, 0],
    ],
  ]
}

/** The excited population from two photons: that of the second rung, and of the first after a jump at any time. */
function excitedFromTwoPhotons(rates, time) {
  const [, kappa, gamma] = rates
  const squared = (z) => complex.modulus(z) ** 2
  const afterJumps = gaussLegendre(80).map(({ node, weight }) => {
    const [[, withAtom], [, withPhotons]] = rung(2, rates, node * time)
    const [[stays, arrives]] = rung(1, rates, (1 - node) * time)
    const leak = complex.plus(
      complex.times(stays, withAtom),
      complex.scaled(complex.times(arrives, withPhotons), Math.SQRT2),
    )
    return weight * time * (kappa * squared(leak) + gamma * squared(complex.times(arrives, withAtom)))
  })
  return afterJumps.reduce((sum, part) => sum + part, squared(rung(2, rates, time)[0][1]))
}

validate({ source: 'Damped Jaynes–Cummings model', name: 'two photons and an atom' }, async (check) => {
  const rates = [1, 0.3, 0.1]
  const [a, lowering] = [embed(annihilation(3), 0, [3, 2]), embed(sigma, 1, [3, 2])]
  const excited = lowering.dagger().times(lowering)
  const model = {
    hamiltonian: a.dagger().times(lowering).plusAdjoint(),
    jumps: [
      { operator: a, rate: rates[1] },
      { operator: lowering, rate: rates[2] },
    ],
    initial: P.states.fock([3, 2], [2, 0]),
  }
  const [matrix, batch] = [P.densityMatrix(model), P.trajectories({ ...model, count: 10_000 })]
  await using sim = await P.compose({ units, plugins: [matrix, batch] })
  const [whole, sampled, errors] = [
    matrix.expectation(excited),
    batch.expectation(excited),
    batch.standardError(excited),
  ].map((measurable) => sim.record(measurable, P.after(1, P.every(1))))
  await sim.run({ until: 10 })
  const missesOf = ({ times, values }) => times.map((time, n) => values[n] - excitedFromTwoPhotons(rates, time))
  check('largest error of the excited population', largest(missesOf(whole)), 'exact', { below: 1e-12 })
  const scores = missesOf(sampled).map((miss, n) => miss / errors.values[n])
  check('that of 10,000 trajectories, in standard errors', largest(scores), 'exact', { below: 3 })
})

const emitter = { hamiltonian: number(2), dipoles: { z: pauli('x') }, t1: 20, t2: 15, initial: P.states.fock(2, 0) }

/** A pulse through a sheet of emitters. */
function litSheet(matter) {
  const light = P.yee({ grid: P.grid({ x: [-6, 6], spacing: 0.1 }) })
  const pulse = P.gaussianPulse({ angularFrequency: 1, width: 3, amplitude: 0.3, along: 'z' })
  const plugins = [
    light,
    matter,
    P.coupler({ geometry: P.sheet({ density: 0.2 }), selfField: 'corrected' }),
    P.cpml(),
    P.drive({ pulse }),
  ]
  return { light, plugins }
}

validate({ source: 'Density matrix', name: 'trajectories that radiate' }, async (check) => {
  const dipoleOf = async (matter) => {
    await using sim = await P.compose({ units, plugins: litSheet(matter).plugins })
    const { values } = sim.record(matter.dipole('z'), P.every(1))
    await sim.run({ until: 40 })
    return values
  }
  const closed = { ...emitter, t1: undefined, t2: undefined, step: 0.025 }
  const open = { ...emitter, step: 0.025 }
  const distance = async (model, count) => {
    const [whole, sampled] = [
      await dipoleOf(P.densityMatrix(model)),
      await dipoleOf(P.trajectories({ ...model, count })),
    ]
    return largest(whole.map((value, n) => value - sampled[n]))
  }
  check('difference of the dipole without jumps', await distance(closed, 1), 'computed', { below: 1e-3 })
  check('the same with jumps, times √count', (await distance(open, 2500)) * 50, 'computed', { below: 3 })
})

it('coupled trajectories have the same bits on resuming, rolling back and being observed', async () => {
  const batch = P.trajectories({ ...emitter, count: 20, t1: 3, t2: 2 })
  const { light, plugins } = litSheet(batch)
  const measure = [batch.dipole('z'), batch.jumps, batch.samples(number(2)), light.energy]
  const findings = await checkPlugins({ units, backends: ['wasm'], plugins, measure, until: 20 })
  expect(findings.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
})

it('each atom of an ensemble has jumps of its own', async () => {
  const batch = P.trajectories({ ...emitter, t1: 1, t2: 2, count: 3, initial: P.states.fock(2, 1) })
  const link = P.coupler({ geometry: P.point({ at: [{}, { x: 1 }], density: 1e-3 }), selfField: 'none' })
  const light = P.yee({ grid: P.grid({ x: [-3, 3], spacing: 0.2 }) })
  await using sim = await P.compose({ units, plugins: [light, batch, link], backend: 'wasm' })
  await sim.run({ until: 12 })
  const times = sim.measure(P.eachAtom(batch.jumps)).flatMap((record) => record.map(({ time }) => time.toFixed(3)))
  expect(new Set(times).size).toBe(6)
  expect(sim.measure(P.eachAtom(batch.standardError(number(2))))).toHaveLength(2)
})

it('a chain of 11 spins has the same bits on one thread and on three, and each spin decays alone', async () => {
  const dimensions = Array(11).fill(2)
  const spins = dimensions.map((_, place) => embed(sigma, place, dimensions))
  const hopping = spins.slice(1).map((spin, n) => spin.dagger().times(spins[n]).plusAdjoint())
  const excitations = P.operators.zero(dimensions).plus(...spins.map((spin) => spin.dagger().times(spin)))
  const chain = {
    hamiltonian: excitations.times(0.1).plus(...hopping),
    jumps: spins.map((operator) => ({ operator, rate: 0.2 })),
    initial: P.states.fock(
      dimensions,
      dimensions.map((_, n) => n % 2),
    ),
  }
  const runOn = async (threads) => {
    const batch = P.trajectories({ ...chain, count: 60 })
    await using sim = await P.compose({ units, plugins: [batch], threads })
    await sim.run({ until: 2 })
    const measured = [batch.expectation(excitations), batch.standardError(excitations), batch.jumps, batch.ket(59)]
    return measured.map((measurable) => sim.measure(measurable))
  }
  const alone = await runOn(1)
  expect(await runOn(3)).toEqual(alone)
  expect(Math.abs(alone[0] - 5 * Math.exp(-0.4))).toBeLessThan(3 * alone[1])
})

it('disorder shifts trajectories as it does density matrices', async () => {
  const dipolesOf = async (matter) => {
    const geometry = P.point({ at: [{}, { x: 1 }], density: 1e-3, shifts: [-0.2, 0.3] })
    const light = P.yee({ grid: P.grid({ x: [-3, 3], spacing: 0.05 }) })
    const plugins = [light, matter, P.coupler({ geometry, selfField: 'none' })]
    await using sim = await P.compose({ units, plugins, backend: 'wasm' })
    await sim.run({ until: 5 })
    return sim.measure(P.eachAtom(matter.dipole('z')))
  }
  const closed = { ...emitter, t1: undefined, t2: undefined, initial: new P.Ket([Math.SQRT1_2, Math.SQRT1_2]) }
  const whole = await dipolesOf(P.densityMatrix(closed))
  expect(whole).toEqual([0.8, 1.3].map((line) => expect.closeTo(Math.cos(5 * line), 1)))
  expect(await dipolesOf(P.trajectories({ ...closed, count: 1 }))).toEqual(whole.map((one) => expect.closeTo(one, 3)))
})
