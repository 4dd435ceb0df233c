import {
  absorbingPotential,
  atom,
  compose,
  coupler,
  cpml,
  drive,
  every,
  everyStep,
  grid,
  ionisationRate,
  planeWave,
  polynomialBasis,
  schrodinger,
  schwarz,
  sheet,
  sineSquaredPulse,
  spectral,
  splitOperator,
  surfaceFlux,
  trapezoidPulse,
  twoElectronAtom,
  yee,
} from 'psilux'
import { validate } from './case.ts'

const c = 137.035999

async function run(plugins, until) {
  const sim = await compose({ units: 'atomic', plugins, warn: () => undefined })
  await sim.run({ until })
  return sim
}

/** A pulse that meets a thin sheet of the matter, in a 1D field. */
function lit(pulse, spacing, options = {}) {
  const light = yee({ grid: grid({ cells: 50, spacing }) })
  const link = coupler({
    geometry: sheet({ density: 1e-3 }),
    selfField: 'corrected',
    level: 'electric-dipole',
    ...options,
  })
  return [light, link, planeWave({ direction: 'x', pulse, origin: { x: 0 } }), cpml()] as const
}

/** Of hydrogen (Stobbe 1930). */
function crossSection(omega) {
  const eta = Math.sqrt(2 * omega - 1)
  const coulomb = Math.exp((-4 * Math.atan(eta)) / eta) / (1 - Math.exp((-2 * Math.PI) / eta))
  return (((512 * Math.PI ** 2) / (3 * c)) * coulomb) / (2 * omega) ** 4
}

const power = ({ times, values }, omega) =>
  [Math.cos, Math.sin].reduce(
    (sum, part) =>
      sum + ((times[1] - times[0]) * values.reduce((all, value, n) => all + value * part(omega * times[n]), 0)) ** 2,
    0,
  )

validate(
  { source: 'Stobbe 1930', name: 'A sheet of hydrogen atoms absorbs with their cross-section' },
  async (check) => {
    for (const [omega, photoelectrons] of [[0.7], [1.5], [0.6, { maxEnergy: 0.5, points: 20 }]]) {
      const pulse = sineSquaredPulse({
        start: 2,
        angularFrequency: omega,
        cycles: 12,
        vectorPotential: 1e-3,
        envelopeOn: 'potential',
        along: 'z',
      })
      const transmitted = []
      for (const selfField of ['corrected', 'none']) {
        const [light, ...others] = lit(pulse, 10, { selfField })
        await using sim = await run([light, ...others, atom({ photoelectrons })], 0)
        const behind = sim.record(light.probe('Ez', { x: 60 }), everyStep())
        await sim.run({ until: (24 * Math.PI) / omega + 40 })
        transmitted.push(power(behind, omega))
      }
      const absorbed = -Math.log(transmitted[0] / transmitted[1]) / 1e-3
      check(
        `σ at ω = ${omega}, from the transmission${photoelectrons ? ', while spectra are kept' : ''}`,
        absorbed,
        'exact',
        {
          reference: crossSection(omega),
          relative: 0.01,
        },
      )
    }
  },
)

const flash = sineSquaredPulse({
  start: 2,
  angularFrequency: 1.5,
  cycles: 6,
  vectorPotential: 0.1,
  envelopeOn: 'potential',
  along: 'z',
})
const one = { reference: 1, absolute: 0.01 }
const distance = (a, b) => Math.max(...a.map((value, n) => Math.abs(value - b[n]))) / Math.max(...b)

validate({ source: 'A drive', name: 'Photoelectrons in the light of a field solver' }, async (check) => {
  const hydrogen = atom({ photoelectrons: { maxEnergy: 3, points: 40 } })
  const well = schrodinger({
    grid: grid({ z: [-24, 24], spacing: 0.5 }),
    kinetic: spectral(),
    potential: ({ z }) => -(Math.cosh(z) ** -2),
    propagator: splitOperator(),
  })
  const flux = surfaceFlux({ radius: 8, maxEnergy: 3, points: 101 })
  const layers = absorbingPotential({ width: 12, profile: 'transmission-free' })
  for (const [name, matter, spectrum] of [
    ['atom()', [hydrogen], hydrogen.photoelectrons],
    ['a grid', [well, flux, layers], flux.spectrum],
  ]) {
    await using driven = await run([...matter, drive({ pulse: flash })], 65)
    await using coupled = await run([...matter, ...lit(flash, 5)], 65)
    const [a, b] = [coupled, driven].map((sim) => sim.measure(spectrum))
    check(`${name}: yield, coupled over driven`, a.yield() / b.yield(), 'computed', one)
    const { energies, values } = b.byEnergy({ energies: Array.from({ length: 28 }, (_, n) => (n + 1) / 10) })
    check(
      `${name}: largest difference over the peak`,
      distance(a.byEnergy({ energies: [...energies] }).values, values),
      'computed',
      { below: 0.01 },
    )
    if (matter[0] !== hydrogen) continue
    const sigma = hydrogen.crossSection(1)
    check(
      `${name}: cross-section, coupled over driven`,
      coupled.measure(sigma) / driven.measure(sigma),
      'computed',
      one,
    )
  }
})

validate({ source: 'A grid', name: 'The surface flux out of Schwarz boxes' }, async (check) => {
  const well = { grid: grid({ z: [-24, 24], spacing: 0.4 }), potential: ({ z }) => -(Math.cosh(z) ** -2) }
  const initial = { wavefunction: ({ z }) => 1 / Math.cosh(z) }
  const boxes = schwarz({ ...well, initial, subdomains: 7, basis: polynomialBasis({ size: 16 }) })
  const flux = surfaceFlux({ radius: 7, maxEnergy: 3, points: 61 })
  const yieldOf = async (...plugins) => {
    await using sim = await run([...plugins, flux, absorbingPotential({ width: 14, strength: 2 })], 65)
    return sim.measure(flux.spectrum).yield()
  }
  const onGrid = schrodinger({ ...well, kinetic: spectral(), propagator: splitOperator() })
  const expected = await yieldOf(onGrid, drive({ pulse: flash }))
  check(
    'yield under a drive, over that of a grid',
    (await yieldOf(boxes, drive({ pulse: flash }))) / expected,
    'computed',
    one,
  )
  check('the same in the light of a solver', (await yieldOf(boxes, ...lit(flash, 5))) / expected, 'computed', one)
})

const onLine = {
  dimensions: 1,
  potential: (x) => -2 / Math.sqrt(x * x + 0.5),
  repulsion: (distance) => 1 / Math.sqrt(distance ** 2 + 0.3),
  radius: 10,
  absorber: { nodes: 6 },
}

validate({ source: 'A drive', name: 'Two electrons in the light of a field solver' }, async (check) => {
  const pulse = sineSquaredPulse({
    start: 2,
    angularFrequency: 4,
    cycles: 4,
    vectorPotential: 0.05,
    envelopeOn: 'potential',
    along: 'z',
  })
  const photoelectrons = { maxEnergy: 3, points: 8 }
  for (const [name, options] of [
    ['on a line', onLine],
    ['in 3D', { radius: 9.5, maxL: 1, elements: { edges: [2.5], nodes: 7 }, absorber: { nodes: 5 } }],
  ]) {
    const helium = twoElectronAtom({ ...options, photoelectrons })
    await using coupled = await run([helium, ...lit(pulse, 2)], 15)
    // Electrons are still leaving, so both runs must end at the same time.
    const twin = twoElectronAtom({ ...options, photoelectrons, step: coupled.time / 2500 })
    await using driven = await run([twin, drive({ pulse })], coupled.time - 1e-6)
    const both = (of) => [coupled.measure(of(helium)), driven.measure(of(twin))]
    const [single, joint] = [both((atom) => atom.singleIonisation(0)), both((atom) => atom.jointMomenta)]
    check(`${name}: single yield, coupled over driven`, single[0].yield() / single[1].yield(), 'computed', one)
    check(`${name}: largest difference of the joint spectra`, distance(joint[0].values, joint[1].values), 'computed', {
      below: 0.01,
    })
  }
})

validate(
  { source: 'The Stark resonance of hydrogen', name: 'A static field of 0.1 that comes through a solver' },
  async (check) => {
    const hydrogen = atom({ maxL: 10 })
    const pulse = trapezoidPulse({ start: 4, amplitude: 0.1, durations: [20, 45, 5], ramp: 'sine-squared', along: 'z' })
    await using sim = await run([hydrogen, ...lit(pulse, 20, { geometry: sheet({ density: 1e-5 }) })], 0)
    const norm = sim.record(hydrogen.norm, every(1))
    await sim.run({ until: 68 })
    check('ionisation rate', ionisationRate(norm, [49, 68]), 'exact', { reference: 0.014538, relative: 0.02 })
  },
)

validate(
  { source: 'Conservation of probability', name: 'Helium on a line at 800 nm and 10¹⁵ W/cm²' },
  async (check) => {
    const helium = twoElectronAtom(onLine)
    const pulse = sineSquaredPulse({ wavelength: '800 nm', cycles: 1.5, intensity: '1e15 W/cm^2' })
    await using sim = await run([helium, drive({ pulse })], 0)
    const norm = sim.record(helium.norm, every(1))
    await sim.run({ until: 166 })
    check('largest norm', Math.max(...norm.values), 'exact', { below: 1 + 1e-12 })
    check(
      'ground state over the norm that is left',
      sim.measure(helium.population(0)) / sim.measure(helium.norm),
      'computed',
      one,
    )
    check('that norm', sim.measure(helium.norm), 'computed', { above: 0.8 })
  },
)
