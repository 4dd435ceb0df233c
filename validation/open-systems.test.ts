import {
  box,
  compose,
  coupler,
  cpml,
  customPulse,
  densityMatrix,
  energyBalance,
  everyStep,
  filling,
  fitRingDown,
  grid,
  linearResponse,
  operators,
  planeWave,
  point,
  runStudy,
  states,
  symplecticCoupler,
  yee,
} from 'psilux'
import laser from '../examples/laser.ts'
import { validate } from './case.ts'

const flip = operators.pauli('x')
const lowestOf = (matrix) => matrix.eigenstates(1).values[0]

validate({ source: 'Optical Bloch equations', name: 'a driven atom with T₁ and T₂' }, async (check) => {
  const [rabi, t1, t2, detuning] = [3, 2, 1.25, 0.7]
  const atoms = [0, detuning].map((energy) =>
    densityMatrix({
      hamiltonian: operators.diagonal([0, energy]).plus(flip.times(rabi / 2)),
      t1,
      t2,
      initial: states.fock(2, 0),
    }),
  )
  await using sim = await compose({ units: 'c=1', plugins: atoms })
  const { times, values } = sim.record(atoms[0].diagonal, everyStep(50))
  await sim.run({ until: 60 })
  const steady = (energy) => (rabi ** 2 * t1 * t2) / 2 / (1 + (energy * t2) ** 2 + rabi ** 2 * t1 * t2)
  const [decay, turn] = [(1 / t1 + 1 / t2) / 2, Math.sqrt(rabi ** 2 - (1 / t1 - 1 / t2) ** 2 / 4)]
  const exact = (t) =>
    steady(0) * (1 - Math.exp(-decay * t) * (Math.cos(turn * t) + (decay / turn) * Math.sin(turn * t)))
  const errors = times.map((time, n) => Math.abs(values[n][1] - exact(time)))
  check('Largest error of the damped Rabi oscillation', Math.max(...errors), 'exact', { below: 1e-12 })
  const detuned = sim.measure(atoms[1].diagonal)[1]
  check('Steady population off resonance', detuned, 'exact', { reference: steady(detuning), absolute: 1e-12 })
})

validate({ source: 'Trace and positivity', name: 'pure states without loss over a million steps' }, async (check) => {
  const a = operators.annihilation(10)
  const mode = densityMatrix({ hamiltonian: operators.number(10).plus(a.plusAdjoint()), initial: states.fock(10, 1) })
  const atoms = densityMatrix({ energies: [0, 1], dipoles: { z: flip }, initial: { populations: [0.3, 0.7] } })
  const light = yee({ grid: grid({ x: [0, 3], spacing: 0.1 }) })
  const link = coupler({
    geometry: filling({ inside: box({ x: [1, 2] }), density: 0.01 }),
    selfField: 'frozen-background',
  })
  for (const [name, matter, others, until] of [
    ['a mode', mode, [], 1e4],
    ['a filling in a closed box', atoms, [light, link], 1e5],
  ]) {
    await using sim = await compose({ units: 'c=1', plugins: [matter, ...others] })
    await sim.run({ until })
    const matrix = sim.measure(matter.matrix())
    check(`Error of the trace of ${name}`, Math.abs(matrix.trace()[0] - 1), 'exact', { below: 1e-14 })
    check(`Lowest eigenvalue of ${name}`, lowestOf(matrix), 'exact', { above: -1e-12 })
  }
})

validate({ source: 'Lorentz medium', name: 'density matrices in weak light' }, async (check) => {
  const options = { energies: [0, 1], dipoles: { z: flip.times(0.3) }, t1: 80, t2: 50 }
  const { permittivity } = await linearResponse(densityMatrix(options), {
    units: 'c=1',
    density: 0.1,
    band: [0.5, 1.5],
  })
  const loss = (2 * 0.1 * 0.09 * 0.04) / (0.02 ** 4 + 0.04 ** 2)
  check('Im ε at the line', permittivity(1)[1], 'exact', { reference: loss, relative: 0.01 })
  for (const couple of [coupler, symplecticCoupler]) {
    const atom = densityMatrix({ ...options, initial: { populations: [0.9999, 0.0001] } })
    const link = couple({ geometry: point({ density: 0.2 }), selfField: 'corrected' })
    const light = yee({ grid: grid({ x: [-4, 4], y: [-4, 4], spacing: 0.2 }) })
    await using sim = await compose({ units: 'c=1', plugins: [light, atom, link, cpml()] })
    const dipole = sim.record(atom.dipole('z'), everyStep(2))
    await sim.run({ until: 60 })
    const radiative = fitRingDown(dipole).decayRate - 2 / 50
    const name = couple === coupler ? 'coupler()' : 'symplecticCoupler()'
    check(`Radiative rate of a line of them under ${name}`, radiative, 'exact', { reference: 0.009, relative: 0.01 })
  }
})

validate(
  { source: 'Single-mode rate equations', name: 'a four-level laser between a mirror and a stack' },
  async (check) => {
    const { results } = await runStudy(laser)
    const [areal, emptying, lifetime, pump] = [0.064, 0.1, 300, 1e-4]
    // The layer's mean of sin²x weighs the gain.
    const clamped = (emptying + 1 / lifetime) / 2 / (areal * 81 * (0.5 + Math.sin(0.2) / 0.4))
    const output = (rate) => {
      const cycling = (rate * (1 - clamped)) / (1 + (3 * rate) / emptying)
      return areal * (cycling - (clamped + cycling / emptying) / lifetime)
    }
    const cycling = clamped / (lifetime - 1 / emptying)
    const threshold = cycling / (1 - clamped - (3 * cycling) / emptying)
    check('Angular frequency', results.frequency, 'exact', { reference: 1, relative: 0.002 })
    check('Threshold', results.threshold, 'exact', { reference: threshold, relative: 0.02 })
    const slope = (output(2 * threshold) - output(1.5 * threshold)) / (0.5 * threshold)
    check('Slope', results.slope, 'exact', { reference: slope, relative: 0.02 })
    check('Output', results.output, 'exact', { reference: output(pump), relative: 0.02 })
  },
)

// Atoms fill a conducting cavity between mirrors, in its lowest mode u. Each saturates in its own field, so that the rate equations
// say ⟨u² D/(1 + su²)⟩ = ⟨u²⟩σγ⊥/ωnd², with the unsaturated inversion D and s = d²E²T₁/γ⊥.
for (const dimensions of [2, 3])
  validate(
    { source: 'Single-mode rate equations', name: `a filled ${dimensions}D cavity that burns holes` },
    async (check) => {
      const [cells, conductivity, decay, dephasing, density] = [10, 0.02, 0.01, 0.04, 0.004]
      // The side puts the lattice's own mode on the line.
      const spacing = (2 * Math.SQRT2 * Math.sin(Math.PI / 2 / cells) * 0.05) / Math.sin(0.05)
      const side = [0, cells * spacing]
      const space = grid({ x: side, y: side, ...(dimensions === 3 && { z: [0, 2 * spacing] }), spacing })
      const shapes = Array.from({ length: cells ** 2 }, (_, n) =>
        [n % cells, Math.floor(n / cells)].reduce((u, index) => u * Math.sin((Math.PI * index) / cells) ** 2, 1),
      )
      const mean = (of) => shapes.reduce((sum, u) => sum + of(u), 0) / shapes.length
      for (const pump of [0.015, 0.025, 0.04]) {
        const width = dephasing + (pump + decay) / 2
        const inversion = (pump - decay) / (pump + decay)
        const gain = (s) => (mean((u) => u / (1 + s * u)) / mean((u) => u)) * ((density * inversion) / width)
        let [low, high] = [0, 1000]
        while (high - low > 1e-9)
          [low, high] = gain((low + high) / 2) > conductivity ? [(low + high) / 2, high] : [low, (low + high) / 2]
        const volume = side[1] ** 2 * (dimensions === 3 ? 2 * spacing : 1)
        const energy = (low * width * (pump + decay) * mean((u) => u) * volume) / 2

        const light = yee({ grid: space, media: [{ conductivity }], step: 0.1 })
        const atoms = densityMatrix({
          energies: [0, 1],
          dipoles: { z: flip },
          pump: { from: 0, to: 1, rate: pump },
          transfer: { from: 1, to: 0, rate: decay },
          dephasing: { level: 1, rate: dephasing },
          noise: { rate: 1e-12, seed: 1 },
        })
        const link = coupler({ geometry: filling({ density }), selfField: 'frozen-background' })
        const warnings = []
        await using sim = await compose({
          units: 'c=1',
          plugins: [light, atoms, link],
          warn: (text) => warnings.push(text),
        })
        await sim.run({ until: 9000 })
        const given = () => sim.measure(energyBalance).systems[0].entries.find(({ kind }) => kind === 'exchange').value
        const [start, before] = [sim.time, given()]
        const { values } = sim.record(light.energy, everyStep())
        await sim.run({ until: 9000 + 20 * Math.PI })
        const found = values.reduce((a, b) => a + b) / values.length
        if (low === 0) check(`Energy below threshold, at a pump of ${pump}`, found, 'exact', { below: 1e-8 })
        else check(`Energy at a pump of ${pump}`, found, 'exact', { reference: energy, relative: 0.02 })
        const power = (given() - before) / (sim.time - start)
        if (low > 0)
          check(`Power that the atoms give at a pump of ${pump}`, power, 'exact', {
            reference: conductivity * energy,
            relative: 0.02,
          })
        check(`Warnings at a pump of ${pump}`, warnings.length, 'exact', { below: 1 })
      }
    },
  )

/** ∫E²dt behind a slab of atoms that starts at x = 0, and their populations in its middle and at its entrance. */
async function transmit({ units, atoms, density, length, spacing, value, end, until }) {
  const light = yee({ grid: grid({ x: [-40 * spacing, length + 40 * spacing], spacing }) })
  const link = coupler({
    geometry: filling({ inside: box({ x: [0, length] }), density }),
    selfField: 'frozen-background',
  })
  const wave = planeWave({ direction: 'x', pulse: customPulse({ value, end, along: 'z' }) })
  await using sim = await compose({ units, plugins: [light, atoms, link, wave, cpml()] })
  const { times, values } = sim.record(light.probe('Ez', { x: length + 10 * spacing }), everyStep(4))
  const excited = sim.record(link.map(atoms.population(1)), everyStep(200))
  await sim.run({ until })
  const squares = values.reduce((sum, field) => sum + field ** 2, 0)
  const middle = excited.values.map((map) => map.values[map.values.length >> 1])
  return {
    fluence: squares * (times[1] - times[0]),
    highest: Math.max(...middle),
    left: middle.at(-1),
    entrance: excited.values.at(-1).values[2],
  }
}

validate(
  { source: 'Saturable absorption', name: 'a pulse far longer than T₂ and far shorter than T₁' },
  async (check) => {
    const [t2, density, length, width] = [10, 0.004, 50, 400]
    const atoms = densityMatrix({ energies: [0, 1], dipoles: { z: flip }, t1: 1e9, t2 })
    // With ∫E²dt in units of 1/2T₂, the fluence obeys exp(out) − 1 = (exp(in) − 1) exp(−nT₂L).
    for (const incident of [0.1, 2, 5]) {
      const amplitude = Math.sqrt(incident / (t2 * width * Math.sqrt(Math.PI / 2)))
      const value = (time) => amplitude * Math.exp(-((time / width - 4) ** 2)) * Math.sin(time)
      const { fluence } = await transmit({
        units: 'c=1',
        atoms,
        density,
        length,
        spacing: 0.1,
        value,
        end: 8 * width,
        until: 8 * width,
      })
      const reference = Math.log1p(Math.expm1(incident) * Math.exp(-density * t2 * length)) / incident
      check(`Transmission at ${incident} saturation fluences`, (2 * t2 * fluence) / incident, 'exact', {
        reference,
        relative: 0.02,
      })
    }
  },
)

// The set-up is the one that mbsolve gives under this paper's name.
validate(
  { source: 'Ziolkowski et al. 1995', name: 'self-induced transparency with T₁ = T₂ = 100 ps' },
  async (check) => {
    const [hbar, epsilon0, c] = [1.054571817e-34, 8.8541878188e-12, 299792458]
    const [omega, dipole, density, tau, length] = [2 * Math.PI * 2e14, 1e-29, 1e24, 5e-15, 135e-6]
    const through = async (area, t1, t2) => {
      const amplitude = (area * 2 * hbar) / (dipole * tau)
      const atoms = densityMatrix({ energies: [0, hbar * omega], dipoles: { z: flip.times(dipole) }, t1, t2 })
      const value = (time) => (amplitude * Math.sin(omega * time)) / Math.cosh(time / tau - 12)
      const found = await transmit({
        units: 'SI',
        atoms,
        density,
        length,
        spacing: 1.5e-8,
        value,
        end: 24 * tau,
        until: 600e-15,
      })
      return { ...found, lost: epsilon0 * c * (amplitude ** 2 * tau - found.fluence) }
    }
    const absorbed = density * length * hbar * omega
    const whole = await through(1, 1e-10, 1e-10)
    check('Highest population under a 2π pulse', whole.highest, 'exact', { above: 0.97 })
    check('Population that it leaves', whole.left, 'exact', { below: 2e-3 })
    const half = await through(0.5, 1e-10, 1e-10)
    check('Population that a π pulse leaves at the entrance', half.entrance, 'exact', { above: 0.99 })
    // To first order each atom costs the soliton (8/3)τ/T₁ + (4/3)τ/T₂ quanta: what it emits, and what it is left with.
    const damped = await through(1, 1e-12, 5e-13)
    const share = (4 / 3) * tau * (2 / 1e-12 + 1 / 5e-13 - 3 / 1e-10)
    check(
      'Its further loss at T₁ = 1 ps and T₂ = 0.5 ps, in quanta per atom',
      (damped.lost - whole.lost) / absorbed,
      'exact',
      { reference: share, relative: 0.02 },
    )
  },
)
