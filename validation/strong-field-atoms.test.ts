import { atom, compose, drive, every, ionisationRate, sineSquaredPulse, trapezoidPulse } from 'psilux'
import { validate } from './case.ts'

const source = 'Converged runs'

/** The models of Tong and Lin (2005). */
const screened =
  ([a1, a2, a3, a4, a5, a6]) =>
  (r) =>
    -(1 + a1 * Math.exp(-a2 * r) + a3 * r * Math.exp(-a4 * r) + a5 * Math.exp(-a6 * r)) / r
const helium = screened([1.231, 0.662, -1.325, 1.236, -0.231, 0.48])
const argon = screened([16.039, 2.007, -25.543, 4.525, 0.961, 0.443])

const start = (electron, pulse) =>
  compose({ units: 'atomic', plugins: [electron, drive({ pulse })], warn: () => undefined })
const gap = (values, reference) =>
  Math.hypot(...values.map((value, n) => value - reference[n])) / Math.hypot(...reference)

validate({ source, name: 'Helium with one active electron, in a cycle of 800 nm and 10¹⁵ W/cm²' }, async (check) => {
  const [omega, amplitude] = [0.05695, 0.1688]
  const pulse = sineSquaredPulse({
    angularFrequency: omega,
    cycles: 1,
    vectorPotential: amplitude / omega,
    phase: Math.PI / 2,
  })
  const length = (2 * Math.PI) / omega
  const loss = async (options) => {
    const electron = atom({ potential: helium, ...options })
    await using sim = await start(electron, pulse)
    await sim.run({ until: length })
    return 1 - sim.measure(electron.population(0))
  }
  const staticRate = async (field) => {
    const electron = atom({ potential: helium })
    await using sim = await start(
      electron,
      trapezoidPulse({ amplitude: field, durations: [30, 40, 5], ramp: 'sine-squared' }),
    )
    const norm = sim.record(electron.norm, every(1))
    await sim.run({ until: 70 })
    return ionisationRate(norm, [55, 70])
  }
  const plain = await loss({})
  check('loss of the ground state on defaults, against a larger basis and half the step', plain, 'computed', {
    reference: await loss({ radius: 45, maxL: 56, elements: { size: 2 }, step: 0.025 }),
    relative: 1e-3,
  })

  // A tunnel's rate goes as exp(−b/F), so two fields give it at all others nearby.
  const [weak, strong] = [await staticRate(0.13), await staticRate(0.17)]
  const rate = (field) => strong * (weak / strong) ** ((1 / Math.abs(field) - 1 / 0.17) / (1 / 0.13 - 1 / 0.17))
  const potential = (time) => (amplitude / omega) * Math.sin((omega * time) / 2) ** 2 * Math.sin(omega * time)
  let exponent = 0
  for (let time = 0; time < length; time += 0.1) exponent += 0.1 * rate((potential(time + 0.1) - potential(time)) / 0.1)
  // The first term in Keldysh's γ raises the rate by exp(κ³γ²/15F). At its crest this field curves as one of √2.5 ω does.
  const kappa = Math.sqrt(2 * 0.9038)
  const gamma = (kappa * Math.sqrt(2.5) * omega) / amplitude
  check("the same against the static rates, with Keldysh's correction", plain, 'computed', {
    reference: 1 - Math.exp(-exponent * Math.exp((kappa ** 3 * gamma ** 2) / (15 * amplitude))),
    relative: 0.2,
  })
})

validate({ source, name: 'Argon in a cycle of 800 nm and 1.5 × 10¹⁴ W/cm², on its default step' }, async (check) => {
  const pulse = sineSquaredPulse({
    wavelength: '800 nm',
    cycles: 1,
    intensity: '1.5e14 W/cm^2',
    envelopeOn: 'potential',
  })
  const level = { n: 3, l: 1 }
  const results = async (options) => {
    const photoelectrons = { maxEnergy: '60 eV', points: 40 }
    const electron = atom({ potential: argon, initial: { level }, radius: 30, maxL: 14, photoelectrons, ...options })
    await using sim = await start(electron, pulse)
    const { values: force } = sim.record(electron.dipoleAcceleration('z'), every(0.2))
    await sim.run({ until: 130 })
    const window = (n) => Math.sin((Math.PI * n) / (force.length - 1)) ** 4
    const harmonics = [11, 15, 19, 23].flatMap((order) =>
      [Math.cos, Math.sin].map((wave) =>
        force.reduce((sum, value, n) => sum + value * window(n) * wave(0.0114 * order * n), 0),
      ),
    )
    const spectrum = [...sim.measure(electron.photoelectrons).byEnergy().values]
    return { loss: 1 - sim.measure(electron.population(level)), spectrum, harmonics }
  }
  const [plain, fine] = [await results({}), await results({ step: 0.02 })]
  check('loss of the 3p level', plain.loss, 'computed', { reference: fine.loss, relative: 1e-3 })
  check('error of the photoelectron spectrum', gap(plain.spectrum, fine.spectrum), 'computed', { below: 1e-4 })
  check('error of the harmonics 11 to 23', gap(plain.harmonics, fine.harmonics), 'computed', { below: 3e-3 })
})
