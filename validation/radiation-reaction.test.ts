import {
  after,
  compose,
  coupler,
  cpml,
  everyStep,
  fitRingDown,
  grid,
  point,
  potentials,
  runStudy,
  schrodinger,
  sheet,
  Units,
} from 'psilux'
import study from '../examples/radiating-sheet.ts'
import { validate } from './case.ts'

const source = 'Radiation reaction (exact)'
const { c, hbar, epsilon0, electronMass: mass } = new Units('eV-nm-fs')
const [omega0, start] = [2 / hbar, 0.05]

const oscillator = (step, spacing) =>
  schrodinger({
    grid: grid({ z: [-1.2, 1.2], spacing }),
    potential: ({ z }) => (mass * omega0 ** 2 * z ** 2) / 2,
    initial: { wavefunction: ({ z }) => Math.exp((-mass * omega0 * (z - start) ** 2) / (2 * hbar)) },
    step,
  })

const sheetRate = (density) => (density * 1e-18) / (2 * epsilon0 * mass * c)

for (const [density, quantum, maxwell, coupler] of [
  [1e20, 2, 'potentials', 'predictor-corrector'],
  [3e17, 0.4, 'potentials', 'predictor-corrector'],
  [8e20, 3.1, 'yee', 'predictor-corrector'],
  [1e20, 2, 'riemann-silberstein', 'predictor-corrector'],
  [8e20, 3.1, 'riemann-silberstein', 'predictor-corrector'],
  [1e20, 2, 'potentials', 'symplectic'],
  [8e20, 3.1, 'yee', 'symplectic'],
]) {
  const name = `\`radiating-sheet\`, ${density.toExponential()} m⁻², ${quantum} eV, ${maxwell}, ${coupler}`
  validate({ source, name }, async (check) => {
    const { results } = await runStudy(study, { parameters: { density, quantum, maxwell, coupler } })
    const gamma = sheetRate(density)
    check('energy decay rate (1/fs)', results.decayRatePerFs, 'exact', { reference: gamma, relative: 0.005 })
    check('frequency (rad/fs)', results.frequencyRadPerFs, 'exact', {
      reference: Math.sqrt((quantum / hbar) ** 2 - gamma ** 2 / 4),
      relative: 0.001,
    })
  })
}

validate({ source, name: 'sheet at equal steps, with no returning waves' }, async (check) => {
  const step = 1.5 / c
  const light = potentials({ grid: grid({ cells: 4100, spacing: 3 }), step })
  const electron = oscillator(step, 0.01)
  const link = coupler({ geometry: sheet({ density: '1e20 m^-2' }), selfField: 'frozen-background' })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [light, electron, link] })
  const { times, values } = sim.record(electron.position('z'), everyStep(4))
  await sim.run({ until: 20 })
  const gamma = sheetRate(1e20)
  const omega = Math.sqrt(omega0 ** 2 - gamma ** 2 / 4)
  const exact = (t) => Math.exp((-gamma * t) / 2) * (Math.cos(omega * t) + (gamma / (2 * omega)) * Math.sin(omega * t))
  check('largest error of ⟨z⟩/z₀', Math.max(...times.map((t, n) => Math.abs(values[n] / start - exact(t)))), 'exact', {
    below: 0.005,
  })
  const stored = (100 * mass * omega0 ** 2 * start ** 2) / 2
  check('radiated over initial energy', sim.measure(light.energy) / stored, 'exact', { reference: 1, relative: 0.005 })
})

for (const count of [1e4, 1e5]) {
  validate({ source, name: `point dipole of ${count} electrons in 3D` }, async (check) => {
    const spacing = 20
    const light = potentials({ grid: grid({ cells: [32, 32, 32], spacing }), step: spacing / 2 / c })
    const electron = oscillator(spacing / 16 / c, 0.005)
    const link = coupler({ geometry: point({ at: { z: spacing / 2 }, count }), selfField: 'frozen-background' })
    await using sim = await compose({
      units: 'eV-nm-fs',
      plugins: [light, electron, link, cpml({ layers: 8, shift: 0.08 })],
    })
    const position = sim.record(electron.position('z'), after(10, everyStep()))
    await sim.run({ until: 60 })
    // One edge also feels the lattice's own field, which stiffens the well and adds to the mass.
    const plasma = count / (epsilon0 * mass * spacing ** 3)
    const inertia = 1 + (2 / 3) * 0.252731 * plasma * (spacing / c) ** 2
    const omega = Math.sqrt((omega0 ** 2 + plasma / 3) / inertia)
    const larmor = (count * omega ** 2) / (6 * Math.PI * epsilon0 * mass * c ** 3 * inertia)
    const { angularFrequency, decayRate } = fitRingDown(position)
    check('frequency (rad/fs)', angularFrequency, 'exact', { reference: omega, relative: 0.001 })
    check('energy decay rate (1/fs)', decayRate, 'exact', { reference: larmor, relative: 0.03 })
  })
}
