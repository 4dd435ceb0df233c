import { atom, compose, drive, runStudy, sineSquaredPulse, trapezoidPulse, twoElectronAtom } from 'psilux'
import doubleIonization from '../examples/double-ionization.ts'
import rings from '../examples/hydrogen-rings.ts'
import photoionization from '../examples/photoionization.ts'
import { validate } from './case.ts'

const source = 'Zielinski, Majety and Scrinzi 2016'

async function run(electrons, pulse, until) {
  const plugins = pulse ? [electrons, drive({ pulse })] : [electrons]
  const sim = await compose({ units: 'atomic', plugins, warn: () => undefined })
  await sim.run({ until })
  return sim
}

/** Stobbe 1930. */
function crossSection(charge, omega) {
  const eta = Math.sqrt((2 * omega) / charge ** 2 - 1)
  const coulomb = Math.exp((-4 * Math.atan(eta)) / eta) / (1 - Math.exp((-2 * Math.PI) / eta))
  return ((512 * Math.PI ** 2) / (3 * 137.036 * charge ** 2)) * (charge ** 2 / (2 * omega)) ** 4 * coulomb
}

validate({ source, name: 'The surface flux of a free packet in a pulse, in finite elements' }, async (check) => {
  const electron = atom({
    dimensions: 1,
    potential: () => 0,
    radius: 30,
    elements: { edges: [5, 10, 15, 20, 25], nodes: 12 },
    initial: { wavefunction: ({ z }) => [Math.cos, Math.sin].map((wave) => Math.exp(-(z ** 2) / 36) * wave(1.5 * z)) },
    photoelectrons: { maxEnergy: 4, points: 100 },
    step: 0.015,
  })
  const pulse = sineSquaredPulse({ duration: 60, angularFrequency: 0.3, vectorPotential: 0.3, phase: 9 })
  await using sim = await run(electron, pulse, 150)
  const { axes, values } = sim.measure(electron.photoelectrons).byMomentum()
  const errors = values.map((value, n) =>
    Math.abs(value / Math.sqrt(18 / Math.PI) - Math.exp(-18 * (axes[0].coordinates[n] - 1.5) ** 2)),
  )
  check('largest error over the peak', Math.max(...errors), 'exact', { below: 1e-3 })
})

validate(
  {
    source,
    name: 'One photon ionises hydrogen',
    erratum: 'The derivative of the Bessel function in the flux carries a factor k.',
  },
  async (check) => {
    const hydrogen = atom({ radius: 20, taper: 4, maxL: 2, photoelectrons: { maxEnergy: 2, points: 100 }, step: 0.01 })
    const pulse = sineSquaredPulse({ angularFrequency: 1.5, cycles: 20, vectorPotential: 0.005, phase: -Math.PI / 2 })
    await using sim = await run(hydrogen, pulse, (40 * Math.PI) / 1.5 + 60)
    check('σ at ω = 1.5', sim.measure(hydrogen.crossSection(1)), 'exact', { reference: 0.010299, relative: 0.01 })
    check('anisotropy', sim.measure(hydrogen.photoelectrons).anisotropy(), 'exact', { reference: 2, absolute: 1e-3 })
    for (const parameters of [
      { charge: 1, omega: 0.7, cycles: 20 },
      { charge: 3, omega: 20, cycles: 4 },
    ]) {
      const { charge, omega, cycles } = parameters
      const { results } = await runStudy(photoionization, { parameters })
      const criterion = { reference: crossSection(charge, omega), relative: 0.01 }
      check(`σ for Z = ${charge} at ω = ${omega}, from ${cycles} cycles`, results.crossSection, 'exact', criterion)
    }
  },
)

validate({ source: 'Rotational symmetry', name: 'Hydrogen in tilted and in circular light' }, async (check) => {
  const options = { radius: 14, maxL: 3, absorber: { nodes: 12 }, photoelectrons: { maxEnergy: 3, points: 30 } }
  const flash = { angularFrequency: 1.5, cycles: 4, vectorPotential: 0.3 }
  const [upright, tilted] = [atom(options), atom({ ...options, along: ['x', 'y', 'z'] })]
  await using first = await run(upright, sineSquaredPulse(flash), 35)
  await using second = await run(tilted, sineSquaredPulse({ ...flash, along: { x: 1, y: -2, z: 2 } }), 35)
  const density = (spectrum, towards) => spectrum.byEnergy({ energies: [2.4], towards }).values[0]
  const spectra = [first.measure(upright.photoelectrons), second.measure(tilted.photoelectrons)]
  for (const [way, own, turned] of [
    ['along', { z: 1 }, { x: 1, y: -2, z: 2 }],
    ['across', { x: 1 }, { y: 1, z: 1 }],
  ]) {
    const ratio = density(spectra[1], turned) / density(spectra[0], own)
    check(`tilted over upright, ${way} the field`, ratio, 'exact', { reference: 1, absolute: 1e-3 })
  }

  const electron = atom({ radius: 35, maxL: 2, along: ['x', 'y'] })
  const circular = {
    angularFrequency: 0.375,
    cycles: 4,
    vectorPotential: 0.001,
    along: 'x',
    across: 'y',
    ellipticity: 1,
  }
  await using sim = await run(electron, sineSquaredPulse(circular), 68)
  const [turning, against] = [1, -1].map((m) => sim.measure(electron.population({ n: 2, l: 1, m })))
  // To first order it is |d E₀T/2√2|², with d = 128√2/243.
  const reference = ((128 / 243) * 0.001 * 4 * Math.PI) ** 2
  check('population of 2p that turns with the light', turning, 'exact', { reference, relative: 5e-3 })
  check('that against it, over this', against / turning, 'exact', { below: 1e-6 })
})

validate({ source, name: 'Above-threshold ionisation on a line, in finite elements' }, async (check) => {
  const [omega, period] = [0.0856, (2 * Math.PI) / 0.0856]
  const electron = atom({
    dimensions: 1,
    potential: (x) => -1 / Math.sqrt(2 + x * x),
    radius: 80,
    taper: 20,
    elements: { edges: Array.from({ length: 15 }, (_, n) => 5 * (n + 1)) },
    absorber: { nodes: 15, length: 1 / 0.3 },
    photoelectrons: { maxEnergy: 0.32, points: 200, averageFrom: 16 * period },
    step: 0.04,
  })
  const pulse = trapezoidPulse({ angularFrequency: omega, cycles: [2, 10, 2], vectorPotential: -31.7 / 137.036 })
  await using sim = await run(electron, pulse, 18 * period)
  const spectrum = sim.measure(electron.photoelectrons)
  for (const [photons, centroid, share] of [
    [7, 0.0831, 3.87e-4],
    [8, 0.1687, 3.62e-5],
    [9, 0.254, 2.88e-6],
  ]) {
    const band = { from: (photons - 0.5) * omega - 0.5133, to: (photons + 0.5) * omega - 0.5133 }
    check(`centroid of ${photons} photons`, spectrum.meanEnergy(band), 'computed', {
      reference: centroid,
      relative: 0.03,
    })
    check(`yield of ${photons} photons`, spectrum.yield(band), 'computed', { reference: share, relative: 0.03 })
  }
})

validate(
  { source: 'De Giovannini et al. 2012', name: "Hydrogen's rings at 800 nm and 5×10¹³ W/cm²" },
  async (check) => {
    const { results } = await runStudy(rings)
    const photon = { reference: 0.05695, relative: 0.02 }
    check('rings', results.rings.length, 'published', { above: 6 })
    check('their spacing', results.ringSpacing, 'published', photon)
    check('their spacing along the polarisation', results.ringSpacingAlongPolarisation, 'published', photon)
    check('stripes on the first', results.stripesOnFirstRing, 'published', { reference: 6, absolute: 0 })
  },
)

validate({ source, name: 'Double ionisation of helium on a line' }, async (check) => {
  const line = {
    dimensions: 1,
    potential: (x) => -2 / Math.sqrt(x * x + 0.5),
    radius: 15,
    taper: 4,
    elements: { edges: [3, 7, 11], nodes: 9 },
    absorber: { nodes: 12, length: 2 },
    photoelectrons: { maxEnergy: 3.125, points: 25 },
    step: 0.01,
  }
  const pulse = sineSquaredPulse({ angularFrequency: 3, cycles: 10, vectorPotential: 0.05, phase: -Math.PI / 2 })
  const [ion, pair] = [atom(line), twoElectronAtom({ ...line, repulsion: false })]
  await using alone = await run(ion, pulse, (20 * Math.PI) / 3 + 35)
  await using both = await run(pair, pulse, (20 * Math.PI) / 3 + 35)
  const p = alone.measure(ion.photoelectrons).yield()
  const one = { reference: 1, absolute: 1e-3 }
  check("one electron's yield p", p, 'computed', { reference: 5.676e-4, relative: 0.01 })
  check('without repulsion: double yield over p²', both.measure(pair.doubleIonisation).yield() / p ** 2, 'exact', one)
  check(
    'ground channel over 2p(1 − p)',
    both.measure(pair.singleIonisation(0)).yield() / (2 * p * (1 - p)),
    'exact',
    one,
  )

  const { results } = await runStudy(doubleIonization)
  check('with repulsion: ground state', results.groundEnergy, 'computed', { reference: -2.88, absolute: 1e-3 })
  check('double yield', results.doubleYield, 'computed', { reference: 1.22e-6, relative: 0.1 })
  check('ground channel', results.groundChannelYield, 'computed', { reference: 2.08e-3, relative: 0.1 })
  check('mean E₁ + E₂', results.meanTotalEnergy, 'computed', { reference: 2.07, relative: 0.1 })
})

validate({ source, name: "Helium's bound states" }, async (check) => {
  for (const [maxL, reference] of [-2.87903, -2.90053, -2.90277, -2.90332].entries()) {
    const helium = twoElectronAtom({ maxL, maxTotalL: 0, elements: { edges: [2, 5, 10, 15], nodes: [9, 8, 8, 8, 8] } })
    await using sim = await compose({ units: 'atomic', plugins: [helium] })
    check(`ground state for l ≤ ${maxL}`, sim.measure(helium.levels(1))[0], 'computed', { reference, absolute: 1e-4 })
  }
  const helium = twoElectronAtom({ radius: 32, maxL: 2, maxTotalL: 1, absorber: { nodes: 4 } })
  await using sim = await compose({ units: 'atomic', plugins: [helium] })
  const [, s, p] = sim.measure(helium.levels(3))
  check('2¹S for l ≤ 2', s, 'published', { reference: -2.14597, absolute: 3e-4 })
  check('2¹P for l ≤ 2', p, 'published', { reference: -2.12384, absolute: 3e-4 })
})

for (const [light, along, shape, plane] of [
  ['linear', 'z', {}, ['z', 'x']],
  ['elliptical', ['x', 'y'], { along: 'x', across: 'y', ellipticity: 0.5 }, ['x', 'y']],
]) {
  validate(
    { source: 'Independent electrons', name: `Two in 3D leave as a product in ${light} light` },
    async (check) => {
      const tiny = {
        nuclearCharge: 2,
        radius: 7,
        taper: 1.4,
        along,
        maxL: 1,
        elements: { edges: [2.5], nodes: 7 },
        absorber: { nodes: 5 },
        photoelectrons: { maxEnergy: 2, points: 6 },
        step: 0.0125,
      }
      const pulse = sineSquaredPulse({ angularFrequency: 3, cycles: 2, vectorPotential: 0.001, ...shape })
      const [one, two] = [atom(tiny), twoElectronAtom({ ...tiny, maxTotalL: 2, repulsion: false })]
      await using alone = await run(one, pulse, 8)
      await using both = await run(two, pulse, 8)
      const single = alone.measure(one.photoelectrons)
      const { energies, values } = single.byEnergy()
      const [i, j, a, b] = [3, 4, 5, 26]
      const unity = (quantity, ratio) => check(quantity, ratio, 'exact', { reference: 1, absolute: 5e-4 })
      unity(
        'joint energies over the product',
        both.measure(two.jointEnergies).values[6 * i + j] / (values[i] * values[j]),
      )
      const channel = both.measure(two.singleIonisation({ n: 1, l: 0 })).byEnergy()
      unity("ground channel over twice one electron's", channel.values[i] / (2 * values[i]))

      const joint = both.measure(two.jointAngles({ energies: [energies[i], energies[j]], plane }))
      const { angles } = joint
      const density = (shell, index) => {
        const towards = { [plane[0]]: Math.cos(angles[index]), [plane[1]]: Math.sin(angles[index]) }
        return single.byEnergy({ energies: [energies[shell]], towards }).values[0]
      }
      unity('joint angles over the product', joint.values[a * angles.length + b] / (density(i, a) * density(j, b)))
      unity('their correlation', joint.correlation)

      const fixed = two.differentialCrossSection({ photons: 2, energy: energies[i], angle: angles[a], plane })
      // The first momentum is half a step, so each energy stands for a width of 4√(E E₀).
      const second = energies.reduce((sum, energy, n) => sum + 4 * Math.sqrt(energy * energies[0]) * density(n, b), 0)
      const perYield = both.measure(two.crossSection(2)) / both.measure(two.doubleIonisation).yield()
      unity(
        'differential cross-section over the product',
        both.measure(fixed).values[b] / (perYield * density(i, a) * second),
      )
    },
  )
}
