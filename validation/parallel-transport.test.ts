import {
  compose,
  crankNicolson,
  every,
  everyStep,
  grid,
  nLevel,
  parallelTransport,
  rungeKutta,
  runStudy,
  schrodinger,
  splitOperator,
} from 'psilux'
import { expect } from 'vitest'
import study from '../examples/landau-zener.ts'
import { validate } from './case.ts'

const source = 'An and Lin 2020'
const { exp, abs } = Math
// With ħ = 1, a simulation's time is the paper's over ε.
const open = (particle) => compose({ units: 'atomic', plugins: [particle], backend: 'wasm' })
const transported = (integrator) => parallelTransport({ integrator, tolerance: 1e-13 })

const SCHEMES = {
  'S-RK4': rungeKutta(),
  'PT-RK4': parallelTransport({ integrator: 'runge-kutta' }),
  'S-GL2': crankNicolson({ referenceEnergy: 0 }),
  'PT-Ham-GL2': transported('hamiltonian-midpoint'),
  'PT-GL2': transported('implicit-midpoint'),
  'PT-CN': transported('crank-nicolson'),
}

async function sweep(epsilon, step, propagator, stride = 1) {
  const levels = nLevel({
    hamiltonian: [
      [0, 1],
      [1, 0],
    ],
    driven: {
      matrix: [
        [1, 0],
        [0, -1],
      ],
      amplitude: (time) => epsilon * time - 0.5,
      peak: 0.5,
    },
    initial: { adiabatic: 0 },
    propagator,
    step: step / epsilon,
  })
  await using sim = await open(levels)
  const { values } = sim.record(levels.amplitudes(), everyStep(stride))
  await sim.run({ until: 1 / epsilon })
  return values.map((amplitudes) => amplitudes.flat())
}

validate(
  { source, name: 'Errors of two levels in the plain (S) and the parallel-transport (PT) gauge' },
  async (check) => {
    const fine = new Map()
    for (const [epsilon, step, references] of [
      [0.01, 1e-2, [0.696, 1.82e-3, 2, 3.75e-3, 3.6e-3, 3.73e-3]],
      [0.01, 1e-3, [1.03e-4, 5.88e-6, 9.39e-2, 1.31e-3, 1.31e-3, 1.31e-3]],
      [0.01, 1e-4, [1.03e-8, 5.88e-10, 9.41e-4, 1.35e-5, 1.35e-5, 1.35e-5]],
      [0.002, 1e-3, [0.298, 3.73e-4, 2, 7.17e-4, 7.16e-4, 7.25e-4]],
      [0.002, 1e-4, [3.21e-5, 3.67e-7, 0.118, 3.24e-4, 3.24e-4, 3.24e-4]],
    ]) {
      for (const [n, [name, propagator]] of Object.entries(SCHEMES).entries()) {
        const gauge = `${name.split('-')[0]}-RK4`
        if (!fine.has(gauge + epsilon)) fine.set(gauge + epsilon, await sweep(epsilon, 2.5e-5, SCHEMES[gauge], 4))
        const exact = (count) => fine.get(gauge + epsilon)[Math.round((count * step) / 1e-4)]
        const error = (await sweep(epsilon, step, propagator)).reduce(
          (most, state, count) => Math.max(most, Math.hypot(...state.map((value, k) => value - exact(count)[k]))),
          0,
        )
        check(`${name}, ε = ${epsilon}, h = ${step}`, error, 'computed', { reference: references[n], relative: 0.05 })
      }
    }
    for (const name of ['S-RK4', 'PT-RK4'])
      await expect(sweep(0.002, 0.01, SCHEMES[name])).rejects.toMatchObject({ code: 'unstable-step' })
  },
)

validate({ source, name: '`landau-zener`' }, async (check) => {
  const upper = async (parameters) => (await runStudy(study, { parameters, backend: 'wasm' })).results.upperPopulation
  for (const [delta, reference, absolute] of [
    [0.07, 4.7193e-4, 1e-8],
    [0.05, 0.019632, 1e-6],
    [0.03, 0.243442, 1e-6],
  ])
    check(`upper population at δ = ${delta}`, await upper({ delta }), 'computed', { reference, absolute })
  check('the same at δ = 0.05, by PT-Ham-GL2', await upper({ integrator: 'hamiltonian-midpoint' }), 'computed', {
    reference: 0.019632,
    absolute: 5e-6,
  })
  check(
    'at ε = 0.0002 and δ = 0.008, against an endless sweep',
    await upper({ epsilon: 2e-4, delta: 0.008 }),
    'exact',
    {
      reference: exp((-Math.PI * 0.008 ** 2) / 2e-4),
      absolute: 1e-4,
    },
  )
})

validate(
  {
    source,
    name: 'A condensate in a moving well',
    erratum: 'The normalisation is not stated; only a plain sum over the nodes gives the claimed gain.',
  },
  async (check) => {
    const epsilon = 0.005
    const well = (x, t) => -exp(-0.1 * (x - 25 - 1.5 * exp(-25 * (t - 0.1) ** 2) - exp(-25 * (t - 0.5) ** 2)) ** 2)
    async function path(propagator, step) {
      const condensate = schrodinger({
        grid: grid({ x: [0, 50], spacing: 0.1 }),
        walls: 'periodic',
        potential: ({ x }) => well(x, 0),
        drivenPotential: { value: ({ x }, time) => well(x, epsilon * time) - well(x, 0), range: [-1, 1] },
        nonlinearity: { strength: 0.0625 },
        initial: { level: 0, selfConsistent: true },
        propagator,
        step: step / epsilon,
      })
      await using sim = await open(condensate)
      const { values } = sim.record(condensate.position('x'), every(0.02 / epsilon))
      await sim.run({ until: 1 / epsilon })
      return values
    }
    const exact = await path(splitOperator(), 1e-4)
    for (const [n, reference] of [
      [0, 26.170132],
      [25, 26.1085],
      [50, 25.0635],
    ])
      check(`split operator: ⟨x⟩(${n / 50})`, exact[n], 'computed', { reference, absolute: 1e-3 })
    const plain = crankNicolson({ referenceEnergy: 0, tolerance: 1e-9 })
    for (const [name, propagator, step, references] of [
      ['S-GL2', plain, 0.004, [26.0381, 25.0038, 0.167]],
      ['PT-GL2', parallelTransport(), 0.004, [26.1155, 25.0291, 0.035]],
      ['PT-CN', parallelTransport({ integrator: 'crank-nicolson' }), 0.004, [26.1154, 25.029, 0.035]],
      ['S-GL2', plain, 0.001, [26.1129, 25.0473, 0.019]],
      ['PT-GL2', parallelTransport(), 0.001, [26.1091, 25.0617, 0.0023]],
    ]) {
      const values = await path(propagator, step)
      const found = [values[25], values[50], Math.max(...values.map((value, n) => abs(value - exact[n])))]
      for (const [n, quantity] of ['⟨x⟩(0.5)', '⟨x⟩(1)', 'largest error'].entries())
        check(`${name}, h = ${step}: ${quantity}`, found[n], 'computed', { reference: references[n], absolute: 1e-3 })
    }
  },
)

validate(
  {
    source,
    name: 'Interacting orbitals of a molecule in a pulse',
    erratum: 'For complex orbitals the printed equations drop the imaginary parts of the overlaps.',
  },
  async (check) => {
    const even = (x) => exp(-(x * x) / 2) / Math.PI ** 0.25
    const odd = (x) => Math.SQRT2 * x * even(x)
    async function dipole(propagator, step, angle = 0) {
      const [c, s] = [Math.cos(angle), Math.sin(angle)]
      const orbitals = [(x) => [c * even(x), s * odd(x)], (x) => [c * odd(x), s * even(x)]]
      const molecule = schrodinger({
        grid: grid({ x: [-10, 10], spacing: 0.25 }),
        potential: ({ x }) => -2 / Math.hypot(x - 1, 1) - 2 / Math.hypot(x + 1, 1),
        drivenPotential: { shape: ({ x }) => 0.05 * x, amplitude: (t) => exp(-((t - 5) ** 2) / 8) * Math.sin(t - 5) },
        nonlinearity: { strength: 0.5 },
        initial: orbitals.map((orbital) => ({ wavefunction: ({ x }) => orbital(x), occupation: 2 })),
        propagator,
        step,
      })
      await using sim = await open(molecule)
      await sim.run({ until: 10 })
      return sim.measure(molecule.dipole('x'))
    }
    const exact = await dipole(rungeKutta(), 0.004)
    const [coarse, fine] = [await dipole(SCHEMES['PT-CN'], 0.04), await dipole(SCHEMES['PT-CN'], 0.02)]
    check("order of PT-CN's dipole against S-RK4", Math.log2((coarse - exact) / (fine - exact)), 'exact', {
      reference: 2,
      absolute: 0.1,
    })
    check(
      'change under a unitary mixing of the orbitals',
      abs((await dipole(SCHEMES['PT-CN'], 0.04, 0.7)) - coarse),
      'exact',
      { below: 1e-10 },
    )
  },
)
