// Every kind of plugin that remembers anything. The stored checkpoints belong to these, so they must stay as they are.
import {
  absorbingPotential,
  atom,
  box,
  chebyshev,
  continuousWave,
  coupler,
  cpml,
  current,
  dipole,
  drive,
  dualPropagation,
  farField,
  fieldMask,
  flux,
  fourierField,
  fullMask,
  gaussianBeam,
  gaussianPulse,
  grid,
  incidentFrame,
  kohnSham,
  leapfrog,
  localControl,
  localDensityOfStates,
  maskMethod,
  matterWave,
  nLevel,
  parallelTransport,
  passiveMask,
  planeWave,
  point,
  potentials,
  riemannSilberstein,
  runningModes,
  samplingPoint,
  scattering,
  schrodinger,
  schwarz,
  semiGlobal,
  sheet,
  sineSquaredPulse,
  spectral,
  sphere,
  splitOperator,
  stencil,
  surfaceFlux,
  symplectic,
  symplecticCoupler,
  tube,
  twoElectronAtom,
  volume,
  waveMask,
  wavePhasors,
  waveScattering,
  yee,
} from 'psilux'

const pulse = (along, amplitude = 1) => gaussianPulse({ frequency: 0.6, width: 0.5, along, amplitude })
const plane = grid({ cells: [48, 44], spacing: 0.1 })
const line = grid({ x: [-3, 3], spacing: 0.1 })
const frequencies = [0.5, 0.6]
const metal = { drude: { plasma: 2, damping: 0.1 }, lorentz: { strength: 1, resonance: 3, damping: 0.1 } }
const dipoles = {
  z: [
    [0, 1],
    [1, 0],
  ],
}
const well = (step, more) =>
  schrodinger({
    grid: grid({ z: [-3, 3], spacing: 0.25 }),
    potential: ({ z }) => z ** 4 / 4,
    initial: { populations: [0.9, 0.1] },
    step,
    ...more,
  })

/** A plane wave on a body with poles, with every monitor of scattered light. */
function scatterer(solver, options, body = {}) {
  const light = solver({
    grid: plane,
    media: [{ inside: sphere({ radius: 0.4 }), epsilon: 2, ...metal, ...body }],
    ...options,
  })
  const wave = planeWave({ direction: { x: 2, y: 1 }, pulse: pulse('z'), within: { x: [-0.9, 0.9], y: [-0.9, 0.9] } })
  const [sections, far] = [
    scattering({ frequencies }),
    farField({ around: { x: [-1.4, 1.4], y: [-1.4, 1.4] }, frequencies }),
  ]
  const field = fourierField({ component: 'Hy', at: { y: 0, x: [-1, 1] }, frequencies })
  return {
    plugins: [light, wave, sections, far, field, cpml({ layers: 5 })],
    measure: [light.slice('Ez'), sections.crossSections, far.pattern(['x', '-y']), field.amplitude('real', 0)],
    until: 9,
  }
}

function coupled(light, matter, link, ...more) {
  const source = dipole({ at: { x: -1 }, along: 'z', moment: pulse(undefined, 0.1) })
  return {
    plugins: [light, ...matter, link, source, ...more],
    measure: [light.slice('Ez'), ...matter.map(({ energy }) => energy)],
    until: 6,
  }
}

const flash = (more) => sineSquaredPulse({ angularFrequency: 1.5, cycles: 3, vectorPotential: 0.1, ...more })

/** An atom on a line, whose electrons are on their way out through the extractors. */
function ionised(extractors, ...more) {
  const electron = schrodinger({
    grid: grid({ x: [-16, 16], cells: 64 }),
    walls: 'periodic',
    kinetic: spectral(),
    potential: ({ x }) => -1 / Math.cosh(x) ** 2,
    propagator: splitOperator(),
    step: 0.1,
  })
  const plugins = [electron, drive({ pulse: flash() }), ...extractors, ...more]
  return { units: 'atomic', plugins, measure: extractors.map(({ spectrum }) => spectrum), until: 20 }
}
const range = { maxEnergy: 3, points: 41, radius: 7 }

function scattered(wave, energies, until) {
  const electron = schrodinger({
    grid: grid({ x: [-32, 32], spacing: 0.5 }),
    kinetic: stencil({ order: 4 }),
    potential: ({ x }) => Math.exp(-x * x),
    initial: { empty: true },
    propagator: leapfrog(),
  })
  const [monitor, phasors] = [waveScattering(energies), wavePhasors({ at: { x: [-4, 4] }, ...energies })]
  const plugins = [
    electron,
    matterWave({ direction: 'x', energy: 1, within: { x: [-6, 6] }, ...wave }),
    monitor,
    phasors,
  ]
  return {
    units: 'atomic',
    plugins: [...plugins, waveMask({ width: 12, rate: 2 })],
    measure: [monitor.transmittance, phasors.amplitude(0)],
    until,
  }
}

export const SET_UPS = {
  'flux integrals, sampling points and a passive mask': () =>
    ionised(
      [surfaceFlux({ ...range, averageFrom: 13 }), samplingPoint(range), passiveMask({ ...range, width: 2 })],
      absorbingPotential({ width: 6, strength: 1 }),
    ),
  'the mask method': () => ionised([maskMethod({ ...range, width: 8, interval: 0.7 })]),
  'the full mask method': () => ionised([fullMask({ ...range, width: 8, padding: 4, interval: 0.7 })]),
  'dual propagation': () => ionised([dualPropagation({ ...range, width: 8, padding: 4, interval: 0.3 })]),
  'an atom in partial waves'() {
    const photoelectrons = { maxEnergy: 3, points: 20, averageFrom: 4.5 }
    const hydrogen = atom({ radius: 16, maxL: 1, along: ['x', 'y'], absorber: { nodes: 8 }, photoelectrons })
    const circular = drive({
      pulse: flash({ angularFrequency: 3, cycles: 2, along: 'x', across: 'y', ellipticity: 1 }),
    })
    return { units: 'atomic', plugins: [hydrogen, circular], measure: [hydrogen.photoelectrons], until: 7 }
  },
  'an atom in light that calls for more waves'() {
    const hydrogen = atom()
    const pulse = sineSquaredPulse({ angularFrequency: 1.5, cycles: 2, vectorPotential: 0.25 })
    return { units: 'atomic', plugins: [hydrogen, drive({ pulse })], measure: [hydrogen.dipole('z')], until: 7 }
  },
  'an atom with two electrons'() {
    const helium = twoElectronAtom({
      dimensions: 1,
      potential: (x) => -2 / Math.sqrt(x * x + 0.5),
      repulsion: (distance) => 1 / Math.sqrt(distance ** 2 + 0.3),
      radius: 10,
      absorber: { nodes: 6 },
      photoelectrons: { maxEnergy: 3, points: 10 },
    })
    const plugins = [helium, drive({ pulse: flash({ angularFrequency: 4.5, cycles: 4 }) })]
    return { units: 'atomic', plugins, measure: [helium.doubleIonisation, helium.singleIonisation(0)], until: 7 }
  },
  'the phasors of a steady matter wave': () => scattered({}, {}, 80),
  'the phasors of a packet': () => scattered({ width: 6 }, { energies: [1] }, 100),
  'Schwarz waveform relaxation'() {
    const initial = { wavefunction: ({ x }) => Math.exp(-x * x) }
    const boxes = schwarz({ grid: grid({ x: [-6, 6], cells: 24 }), subdomains: 3, initial, pulse: flash(), step: 0.05 })
    return { units: 'atomic', plugins: [boxes], measure: [boxes.wavefunction()], until: 3 }
  },
  'poles, Kerr, CPML, a plane wave and Fourier sums': () => scatterer(yee, {}, { kerr: 0.1 }),
  'the same with potentials, of fourth order': () => scatterer(potentials, { order: 4, integrator: 'symplectic' }),
  'the same with the Riemann–Silberstein solver': () => scatterer(riemannSilberstein, { halfWidth: 2 }),
  'a beam, a mask and a flux, in single precision'() {
    const light = yee({ grid: plane, precision: 'f32' })
    const beam = gaussianBeam({ direction: 'x', pulse: pulse('y'), waist: 0.9, from: -1.2 })
    const passed = flux({ through: { x: 0, y: [-1, 1] }, frequencies })
    return { plugins: [light, beam, passed, fieldMask({ layers: 5 })], measure: [passed.spectrum], until: 8 }
  },
  'a slab of two functions, on its default step'() {
    const slab = (from, to) => ({ inside: ({ x }) => x > from && x < to, epsilon: 2, ...metal })
    const light = yee({ grid: plane, media: [slab(0.3, 0.6), slab(0.6, 1), { inside: ({ x }) => x < -1, epsilon: 4 }] })
    return { plugins: [light, dipole({ along: 'z', moment: pulse() })], measure: [light.slice('Ez')], until: 6 }
  },
  'an incident frame'() {
    const light = riemannSilberstein({ grid: line, media: [{ inside: box({ x: [0, 1] }), ...metal }] })
    const frame = incidentFrame({ direction: 'x', pulse: pulse('z') })
    return { plugins: [light, frame, cpml()], measure: [light.slice('Ez')], until: 8 }
  },
  'Bloch walls, a magnetic current and the density of states'() {
    const light = potentials({ grid: plane, walls: { y: { bloch: 0.5 } }, media: [{ conductivity: 0.1 }] })
    const source = dipole({ along: 'x', moment: pulse() })
    const loop = current({ at: { x: 1, y: 0 }, along: 'y', kind: 'magnetic', pulse: pulse() })
    const states = localDensityOfStates({ source, frequencies })
    return {
      plugins: [light, source, loop, states, cpml({ layers: 5 })],
      measure: [states.emission, light.slice('phi')],
      until: 6,
    }
  },
  'a coupler with slow matter, under local control'() {
    const [electron, control] = [well(0.2), localControl({ target: 1, gain: 1 })]
    const link = coupler({ geometry: sheet({ density: 0.1 }), selfField: 'frozen-background' })
    const trial = coupled(yee({ grid: line, step: 0.05 }), [electron], link, control, cpml())
    return { ...trial, measure: [...trial.measure, control.pulse, link.exchange] }
  },
  'a coupler with fast matter and an ensemble, at three rates'() {
    const at = [{ x: 0.5 }, { x: 0.7 }]
    const atoms = nLevel({
      energies: [0, 3],
      dipoles,
      decay: [0, 0.1],
      initial: at.map(() => ({ level: 0 })),
      step: 0.02,
    })
    const geometry = [sheet({ density: 0.1 }), sheet({ at, density: 0.1 })]
    const matter = [well(0.04), atoms]
    const link = coupler({ matter, geometry, selfField: 'corrected' })
    return coupled(riemannSilberstein({ grid: line, step: 0.08 }), matter, link, cpml())
  },
  'the symplectic coupler of order 4'() {
    const link = symplecticCoupler({ geometry: sheet({ density: 0.1 }), selfField: 'corrected', order: 4 })
    return coupled(potentials({ grid: line, step: 0.05 }), [well(0.025)], link)
  },
  'the symplectic coupler with an implicit field'() {
    const link = symplecticCoupler({
      geometry: sheet({ density: 0.1 }),
      selfField: 'frozen-background',
      fieldStep: 'implicit',
    })
    return coupled(yee({ grid: line, step: 0.2 }), [nLevel({ energies: [0, 3], dipoles, step: 0.1 })], link)
  },
  'a spinor in its Hartree field, and an atom with multipoles'() {
    const light = yee({ grid: grid({ cells: [12, 12], spacing: 0.5 }), step: 0.1 })
    const matter = [{ spin: { direction: { x: 1 } } }, {}].map((more) =>
      schrodinger({ grid: grid({ cells: [8, 8], spacing: 0.4 }), step: 0.05, ...more }),
    )
    const geometry = [volume({ density: 0.1 }), point({ at: { y: 1 }, density: 0.1 })]
    const link = coupler({
      matter,
      geometry,
      selfField: ['hartree', 'corrected'],
      level: ['minimal', 'electric-quadrupole'],
    })
    const source = dipole({ at: { x: -1 }, along: 'y', moment: (time) => Math.sin(time) ** 2 })
    return { plugins: [light, ...matter, link, source], measure: [light.slice('Ey'), matter[0].spin('y')], until: 4 }
  },
  'running modes under a mask, beside a system with a clock of its own'() {
    const electron = well(0.05)
    const [modes, other] = [
      runningModes({ on: electron, energies: [0.4], duration: 3 }),
      nLevel({ energies: [0, 1], dipoles, step: 0.2 }),
    ]
    const wave = drive({ on: other, pulse: continuousWave({ amplitude: 0.1, angularFrequency: 1 }) })
    const mask = waveMask({ on: electron, width: 1, rate: 1 })
    return { plugins: [electron, modes, mask, other, wave], measure: [electron.norm, other.amplitudes()], until: 3 }
  },
  'Kohn–Sham electrons and moving ions in a field'() {
    const light = yee({ grid: grid({ cells: 16, spacing: 20 }), step: 0.1 })
    const dimer = molecule({ ionMotion: 'ehrenfest', step: 0.05 })
    const link = coupler({ geometry: sheet({ density: 1e-3 }), selfField: 'corrected' })
    return {
      units: 'atomic',
      plugins: [light, dimer, link],
      measure: [light.slice('Ez'), dimer.density(), dimer.ionVelocities],
      until: 1,
    }
  },
  'a corrected emitter in three dimensions'() {
    const emitter = nLevel({ energies: [0, 1], dipoles, initial: { populations: [0.9, 0.1] } })
    const link = coupler({ geometry: point({ count: 0.01 }), selfField: 'corrected' })
    const light = yee({ grid: grid({ cells: [14, 14, 14], spacing: 0.5 }) })
    return { plugins: [light, emitter, link, cpml({ layers: 4 })], measure: [emitter.population(1)], until: 10 }
  },
  'driven levels on their default step'() {
    const levels = nLevel({ energies: [0, 1.5], dipoles })
    return { units: 'atomic', plugins: [levels, drive({ pulse: flash() })], measure: [levels.population(1)], until: 14 }
  },
  'a well and a tube at the dipole level, on default steps'() {
    const matter = [well(), well()]
    const geometry = [point({ density: 0.1 }), tube({ at: { x: 1 }, density: 0.1 })]
    const link = coupler({ matter, geometry, selfField: 'frozen-background', level: 'electric-dipole' })
    return coupled(yee({ grid: line }), matter, link, cpml())
  },
  'an ensemble and a spinor at the dipole level, in both gauges'() {
    const at = [{ x: 0.5 }, { x: -0.7 }]
    const initial = [{ populations: [0.8, 0.2] }, { level: 0 }]
    const matter = [well(0.05, { initial, gauge: 'length' }), well(0.025, { spin: { direction: { x: 1 } } })]
    const geometry = [point({ at, density: 0.3 }), point({ density: 0.3 })]
    const link = coupler({ matter, geometry, selfField: 'corrected' })
    return coupled(yee({ grid: line, step: 0.05 }), matter, link, cpml())
  },
  'propagators under a drive, in the length gauge too'() {
    const matter = [
      well(undefined, { propagator: symplectic(), gauge: 'length' }),
      well(0.05, { propagator: semiGlobal() }),
    ]
    const still = well(0.05, { propagator: chebyshev() })
    const plugins = [...matter, still, ...matter.map((on) => drive({ on, pulse: flash() }))]
    return { units: 'atomic', plugins, measure: [...matter, still].map((one) => one.position('z')), until: 8 }
  },
  'a coarse crystal on its default step': () => crystal(),
  'a coarse crystal on a step near its limit': () => crystal(0.23),
  'Kohn–Sham electrons under parallel transport'() {
    const dimer = molecule({ propagator: parallelTransport(), step: 0.1 })
    return { units: 'atomic', plugins: [dimer], measure: [dimer.density()], until: 1 }
  },
}

const pseudopotential = { valence: 1, radius: 0.6, coefficients: [-1], channels: [{ radius: 0.5, strengths: [[1]] }] }
const molecule = (options) =>
  kohnSham({
    grid: grid({ cells: [12, 12, 16], spacing: 1 }),
    kinetic: stencil({ order: 2 }),
    ions: [-1.5, 1.5].map((z) => ({ pseudopotential, at: { z }, mass: options.ionMotion && 100 })),
    groundState: { tolerance: 1e-2 },
    kick: { z: 0.1 },
    ...options,
  })

function crystal(step) {
  const cell = { grid: grid({ cells: [8, 8, 8], spacing: 1 }), walls: 'periodic', kinetic: undefined }
  const electrons = molecule({ ...cell, ions: [-1, 1].map((z) => ({ pseudopotential, at: { z } })), step })
  return { units: 'atomic', plugins: [electrons], measure: [electrons.density(), electrons.energy], until: 4.6 }
}
