import {
  compose,
  customPulse,
  gaussianBasis,
  grid,
  polynomialBasis,
  runStudy,
  schrodinger,
  schwarz,
  slaterBasis,
  spectral,
  splitOperator,
} from 'psilux'
import { expect, it } from 'vitest'
import twoElectrons from '../examples/two-electrons.ts'
import { validate } from './case.ts'

const source = 'Lorin'
const square = (half, cells) => grid({ x: [-half, half], y: [-half, half], cells: [cells, cells] })
const nuclei = (at, softening) => (x) => -1 / Math.hypot(x - at, softening) - 1 / Math.hypot(x + at, softening)
const molecule = (at, softening) => {
  const own = nuclei(at, softening)
  return ({ x, y }) => own(x) + own(y) + 1 / Math.hypot(x - y, softening)
}
const distance = (found, wanted) => {
  const sum = (of) => wanted.reduce((all, value, n) => all + of(value, n) ** 2, 0)
  return Math.sqrt(sum((value, n) => found[n] - value) / sum((value) => value))
}

async function evolve(options, until, compute = {}) {
  const wave = schwarz(options)
  await using sim = await compose({ units: 'atomic', plugins: [wave], warn: () => undefined, ...compute })
  await sim.run({ until })
  return { psi: sim.measure(wave.wavefunction()), sweeps: sim.measure(wave.sweeps), energy: sim.measure(wave.energy) }
}

validate(
  {
    source,
    name: 'The heat equation in 5 × 5 boxes',
    erratum: 'With overlapping Gaussians the sweeps converge to a poor answer, which the residual does not show.',
  },
  async (check) => {
    const step = 16 / 75
    const heat = {
      grid: square(15, 100),
      subdomains: 5,
      time: 'imaginary',
      normalise: false,
      mass: 0.5,
      initial: { wavefunction: ({ x, y }) => Math.exp(-0.2 * (x * x + y * y)) },
      walls: 'robin',
      robin: 1,
      step,
      window: 75,
      history: 0,
    }
    // Backward Euler without walls is the exact solution at a time that has a gamma distribution.
    const times = Array.from({ length: 60 }, (_, n) => 6 + n / 2)
    const weights = times.map((time) => Math.exp(74 * Math.log(time / 16) - (time - 16) / step))
    const stepped = (r2) =>
      times.reduce((sum, t, n) => sum + (weights[n] * Math.exp((-0.2 * r2) / (1 + 0.8 * t))) / (1 + 0.8 * t), 0) /
      weights.reduce((a, b) => a + b)
    const line = Array.from({ length: 101 }, (_, n) => 0.3 * n - 15)
    const wanted = line.flatMap((x) => line.map((y) => stepped(x * x + y * y)))

    const { psi } = await evolve({ ...heat, basis: polynomialBasis({ size: 6 }) }, 16)
    check('Error with 6² polynomials', distance(psi.re.values, wanted), 'exact', { below: 0.015 })
    check('Their value at the centre', psi.re.values[5100], 'computed', { reference: 0.0733, relative: 1e-3 })
    const paper = await evolve(
      { ...heat, basis: gaussianBasis({ size: 6, exponent: 0.4 }), overlap: 0.6, tolerance: 1e-10 },
      16,
    )
    check('Sweeps to 10⁻¹⁰ with 6² overlapping Gaussians', paper.sweeps, 'computed', { below: 41 })
    check('Their error', distance(paper.psi.re.values, wanted), 'exact', { below: 0.2 })
  },
)

validate(
  {
    source,
    name: 'Two electrons in a pulse, against the split operator',
    erratum: 'In real time μ must be negative imaginary.',
  },
  async (check) => {
    const field = (time) => Math.cos(8 * time) * Math.exp(-10 * (time - 1.25) ** 2)
    const [potential, initial] = [molecule(1.25, 0.5), ({ x, y }) => Math.exp(-x * x - y * y)]
    const whole = schrodinger({
      grid: square(10, 128),
      kinetic: spectral(),
      potential,
      drivenPotential: { shape: ({ x, y }) => x + y, amplitude: field, peak: 1 },
      initial: { wavefunction: initial },
      propagator: splitOperator(),
      step: 0.01,
    })
    await using sim = await compose({ units: 'atomic', plugins: [whole] })
    await sim.run({ until: 2.5 })
    const parts = ({ re, im }) => [...re.values, ...im.values]
    const wanted = parts(sim.measure(whole.wavefunction()))
    const boxes = {
      grid: square(10, 128),
      subdomains: 5,
      potential,
      initial: { wavefunction: initial },
      pulse: customPulse({ value: field, end: 2.5 }),
      step: 0.05,
    }
    const paper = await evolve(
      {
        ...boxes,
        basis: gaussianBasis({ size: 10, exponent: 2 }),
        overlap: 0.4,
        robin: [0, -10],
        walls: 'robin',
        window: 50,
        history: 0,
      },
      2.5,
    )
    check('Error with 10² overlapping Gaussians', distance(parts(paper.psi), wanted), 'computed', { below: 0.08 })
    check('Their sweeps to 10⁻⁸', paper.sweeps, 'computed', { below: 41 })
    const { psi } = await evolve({ ...boxes, step: 0.025, tolerance: 1e-6 }, 2.5)
    check('Error with the default basis and half the step', distance(parts(psi), wanted), 'computed', { below: 0.02 })
  },
)

validate({ source, name: 'The example two-electrons, against a single domain' }, async (check) => {
  for (const [parameters, energies] of [
    [{}, [-3.448979, -2.669564]],
    [{ separation: 1, softening: 0.2, halfWidth: 6.5, subdomains: 5 }, [-6.088, -5.36785]],
  ]) {
    const { results } = await runStudy(twoElectrons, { parameters })
    const at = `η = ${parameters.softening ?? 0.6}`
    check(`Symmetric, ${at}`, results.symmetricEnergy, 'computed', { reference: energies[0], absolute: 1e-3 })
    check(`Antisymmetric, ${at}`, results.antisymmetricEnergy, 'computed', { reference: energies[1], absolute: 1e-3 })
  }
})

const fermions = {
  grid: square(4, 16),
  subdomains: 3,
  potential: molecule(0.1, 0.6),
  initial: { wavefunction: ({ x, y }) => (x - y) * Math.exp(-(x * x + y * y) / 2) },
  exchange: 'antisymmetric',
  time: 'imaginary',
  step: 5,
  tolerance: 1e-7,
}

validate({ source, name: 'The lowest antisymmetric state as the basis grows' }, async (check) => {
  const error = async (options) => Math.abs((await evolve({ ...fermions, ...options }, 200)).energy + 2.669564)
  const slater = (size) => slaterBasis({ size, potential: nuclei(0.1, 0.6), exponent: 3 })
  check(
    'Error with 6 local orbitals and Gaussians, 5 × 5 boxes',
    await error({ basis: slater(6), subdomains: 5, robin: 10 }),
    'computed',
    { below: 1e-3 },
  )
  for (const [size, below] of [
    [6, 1e-2],
    [10, 1e-4],
    [14, 3e-6],
  ])
    check(`Error with ${size}² polynomials`, await error({ basis: polynomialBasis({ size }) }), 'computed', { below })
  check('Error with 12² Gaussians', await error({ basis: gaussianBasis({ size: 12 }) }), 'computed', { below: 1e-3 })
  check('Error with Dirichlet data', await error({ overlap: 1, transmission: 'dirichlet' }), 'computed', {
    below: 1e-3,
  })
})

validate({ source: 'A box with hard walls', name: 'Three fermions in 2 × 2 × 2 boxes' }, async (check) => {
  const range = [0, Math.PI]
  const { energy } = await evolve(
    {
      ...fermions,
      grid: grid({ x: range, y: range, z: range, cells: [4, 4, 4] }),
      subdomains: 2,
      potential: undefined,
      basis: polynomialBasis({ size: 7 }),
      initial: { wavefunction: ({ x, y, z }) => y * z * z * Math.sin(x) * Math.sin(y) * Math.sin(z) },
    },
    60,
  )
  check('Energy', energy, 'exact', { reference: 7, absolute: 1e-3 })
})

it('boxes give the same bits on one thread and on two', async () => {
  const [one, two] = [await evolve(fermions, 20, { threads: 1 }), await evolve(fermions, 20, { threads: 2 })]
  expect(two).toEqual(one)
})
