// Every choice that a user has for a sheet of oscillators in light. Each kind of matter has one line, at ω = 1 a.u., and
// by Kohn's theorem no interaction moves it.
import {
  absorbingPotential,
  atom,
  chebyshev,
  complexScaling,
  coupler,
  crankNicolson,
  densityMatrix,
  enforcedTimeReversal,
  exponentialMidpoint,
  grid,
  kohnSham,
  leapfrog,
  localFourier,
  mappedGrid,
  nLevel,
  operators,
  parallelTransport,
  partitionedRungeKutta,
  potentials,
  riemannSilberstein,
  rungeKutta,
  schrodinger,
  schwarz,
  semiGlobal,
  spectral,
  splitOperator,
  states,
  stencil,
  symplecticCoupler,
  trajectories,
  twoElectronAtom,
  Units,
  waveMask,
  wavePml,
  yee,
} from 'psilux'
import { lindblad } from '../plugin-matter/lindblad.ts'

const trap = ({ x, y, z }) => (x * x + y * y + z * z) / 2
const line = (cells) => grid({ z: [-6, 6], cells })
const wave = (options) => (more) => schrodinger({ potential: trap, ...options, ...more })
const mapped = mappedGrid({ z: [-6, 6], cells: 101, finest: 0.09 })
const gaussian = { wavefunction: ({ z }) => Math.exp((-z * z) / 2) }
const radial = { potential: (r) => (r * r - 25) / 2, radius: 5, elements: { size: 2.5, nodes: 7 } }

/** `electrons` is the oscillator strength. Matter that `stepsItself` has no option for a propagator. `layer` places an absorber. */
export const MATTER = {
  '`stencil()`': { make: wave({ grid: line(120) }) },
  '`stencil({ order: 8 })`': { make: wave({ grid: line(36), kinetic: stencil({ order: 8 }) }) },
  '`spectral()`': { make: wave({ grid: line(24), kinetic: spectral() }) },
  '`localFourier()`': {
    make: wave({ grid: line(48), kinetic: localFourier({ subdomains: 2, halo: 10 }), walls: 'periodic' }),
  },
  '`mappedGrid()`': {
    make: wave({ grid: mapped }),
    layer: { width: 6 + mapped.resolve(new Units('atomic')).axes[0].coordinate(14) },
  },
  'A nonlinearity': {
    make: wave({ grid: line(36), kinetic: stencil({ order: 8 }), nonlinearity: { strength: 0.5 } }),
  },
  '`nLevel()`': {
    make: (more) =>
      nLevel({
        energies: [0, 1],
        dipoles: { z: [0, 1].map((n) => [n, 1 - n].map((one) => one * Math.SQRT1_2)) },
        ...more,
      }),
  },
  '`densityMatrix()`': {
    stepsItself: true,
    make: () => densityMatrix({ energies: [0, 1], dipoles: { z: operators.pauli('x').times(Math.SQRT1_2) } }),
  },
  '`trajectories()`': {
    stepsItself: true,
    make: () =>
      trajectories({
        hamiltonian: operators.number(2),
        dipoles: { z: operators.pauli('x').times(Math.SQRT1_2) },
        initial: states.fock(2, 0),
        count: 2,
      }),
  },
  '`kohnSham()`': {
    electrons: 2,
    layer: { along: 'z' },
    make: (more) =>
      kohnSham({
        grid: grid({ x: [-3, 3], y: [-3, 3], z: [-6, 6], cells: [6, 6, 30] }),
        potential: trap,
        electrons: 2,
        ...more,
      }),
  },
  '`atom()`': { layer: { width: 1 }, make: (more) => atom({ ...radial, maxL: 2, ...more }) },
  '`twoElectronAtom()`': {
    electrons: 2,
    layer: { width: 1 },
    make: (more) =>
      twoElectronAtom({ ...radial, dimensions: 1, repulsion: (distance) => 1 / Math.hypot(distance, 1), ...more }),
  },
  '`schwarz()`': {
    stepsItself: true,
    make: () => schwarz({ grid: line(36), subdomains: 3, potential: trap, initial: gaussian }),
  },
  "The tutorial's plugin": { stepsItself: true, make: () => lindblad({ energy: 1, dipole: Math.SQRT1_2 }) },
}

const named = (...makers) => Object.fromEntries(makers.map(([name, make]) => [`\`${name}()\``, make]))

/** The first of each is the plainest. */
export const FEATURES = {
  matter: MATTER,
  propagator: {
    Default: undefined,
    ...named(
      ...Object.entries({
        crankNicolson,
        splitOperator,
        rungeKutta,
        leapfrog,
        partitionedRungeKutta,
        chebyshev,
        semiGlobal,
        enforcedTimeReversal,
        exponentialMidpoint,
        parallelTransport,
      }),
    ),
  },
  field: named(...Object.entries({ yee, potentials, riemannSilberstein })),
  coupler: named(...Object.entries({ coupler, symplecticCoupler })),
  absorber: {
    'No absorber': undefined,
    ...named(
      ['absorbingPotential', (layer) => absorbingPotential({ ...layer, strength: 1 })],
      ['waveMask', (layer) => waveMask({ ...layer, rate: 1 })],
      ['wavePml', (layer) => wavePml({ ...layer, strength: 0.5 })],
      [
        'complexScaling',
        (layer) =>
          complexScaling({
            ...layer,
            angle: 0.2,
            potential: ({ x: [x], y: [y], z: [re, im] }) => [(x * x + y * y + re * re - im * im) / 2, re * im],
          }),
      ],
    ),
  },
  atoms: { Alone: 1, 'An ensemble': 2 },
}
