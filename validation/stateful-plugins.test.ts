// Every plugin that remembers anything, caught in mid-pulse. A plugin that keeps state outside the store fails here.
import {
  atom,
  coupler,
  cpml,
  current,
  densityMatrix,
  dipole,
  drive,
  dualPropagation,
  filling,
  gaussianPulse,
  grid,
  kohnSham,
  leapfrog,
  localControl,
  nLevel,
  operators,
  planeWave,
  point,
  riemannSilberstein,
  schrodinger,
  sheet,
  sineSquaredPulse,
  spectral,
  sphere,
  splitOperator,
  surfaceFlux,
  waveMask,
  yee,
} from 'psilux'
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'
import { debye } from './debye.ts'
import { SET_UPS } from './stored-checkpoints/set-ups.ts'

function relaxingDisc(solver) {
  const response = debye({ strength: 3, time: 1e-3 })
  const media = [{ inside: sphere({ radius: 0.5 }), kerr: 0.1, conductivity: 0.1, response }]
  const light = solver({ grid: grid({ cells: [36, 32], spacing: 0.1 }), media })
  const source = current({ at: { x: 0.6, y: 0.1 }, pulse: gaussianPulse({ frequency: 0.4, width: 0.5, along: 'x' }) })
  return { plugins: [light, source, cpml({ layers: 5 })], measure: [light.slice('Ex'), light.energy], until: 4 }
}

/** Two sheets in a 1D field, in atomic units. */
const litPair = (vectorPotential) => [
  yee({ grid: grid({ cells: 50, spacing: 6 }) }),
  planeWave({
    direction: 'x',
    pulse: sineSquaredPulse({ angularFrequency: 1.5, cycles: 2, vectorPotential, along: 'z' }),
  }),
  coupler({
    geometry: sheet({ density: 0.1, at: [{ x: 0 }, { x: 40 }] }),
    selfField: 'corrected',
    level: 'electric-dipole',
  }),
  cpml(),
]

const CASES = {
  ...SET_UPS,
  "a user's medium on the Yee lattice": () => relaxingDisc(yee),
  "a user's medium on the nodes": () => relaxingDisc(riemannSilberstein),
  'coupled atoms that leave the velocity gauge'() {
    const atoms = atom({ radius: 14, maxL: 2, absorber: { nodes: 6 } })
    return { units: 'atomic', plugins: [atoms, ...litPair(0.5)], measure: [atoms.population(0)], until: 8 }
  },
  'coupled atoms on implicit steps, and their acceleration'() {
    const atoms = atom({ radius: 14, maxL: 1, absorber: { nodes: 6 }, elements: { edges: [0.5, 2, 5, 9] } })
    const measure = [atoms.dipoleAcceleration('z'), atoms.population(0)]
    return { units: 'atomic', plugins: [atoms, ...litPair(0.01)], measure, until: 8 }
  },
  'an atom that strides, and its acceleration'() {
    const electron = atom({ radius: 14, maxL: 2, absorber: { nodes: 6 } })
    const pulse = sineSquaredPulse({ angularFrequency: 0.3, cycles: 1, vectorPotential: 0.1, envelopeOn: 'potential' })
    const measure = [electron.dipoleAcceleration('z'), electron.population(0)]
    return { units: 'atomic', plugins: [electron, drive({ pulse })], measure, until: 8.06 }
  },
  'coupled atoms that count their photoelectrons'() {
    const atoms = atom({ radius: 14, maxL: 1, absorber: { nodes: 6 }, photoelectrons: { maxEnergy: 3, points: 8 } })
    return { units: 'atomic', plugins: [atoms, ...litPair(0.01)], measure: [atoms.dipole('z'), atoms.norm], until: 8 }
  },
  'dual propagation of a coupled ensemble'() {
    const wells = schrodinger({
      grid: grid({ z: [-16, 16], cells: 64 }),
      walls: 'periodic',
      kinetic: spectral(),
      potential: ({ z }) => -1 / Math.cosh(z) ** 2,
      propagator: splitOperator(),
      initial: [{ level: 0 }, { level: 0 }],
    })
    const dual = dualPropagation({ padding: 4 })
    return {
      units: 'atomic',
      plugins: [wells, dual, ...litPair(0.1)],
      measure: [dual.probability({ within: { z: [2, null] } })],
      until: 8,
    }
  },
  'photoelectrons of a coupled atom, whose staggered state is turned'() {
    const light = yee({ grid: grid({ x: [-2, 2], spacing: 0.1 }) })
    const electron = schrodinger({
      grid: grid({ z: [-24, 24], spacing: 0.5 }),
      potential: ({ z }) => -1 / Math.cosh(z) ** 2,
      propagator: leapfrog({ order: 4 }),
    })
    const wave = planeWave({
      direction: 'x',
      pulse: sineSquaredPulse({ angularFrequency: 1.5, cycles: 3, vectorPotential: 0.1, along: 'z' }),
    })
    const [flux, mask] = [surfaceFlux({ radius: 10, maxEnergy: 2 }), waveMask({ width: 12, rate: 1 })]
    const link = coupler({ geometry: sheet({ density: 0.1 }), selfField: 'corrected' })
    return {
      plugins: [light, electron, wave, link, flux, mask, cpml()],
      measure: [electron.norm, light.energy],
      until: 8,
    }
  },
  'a disordered filling in its local field'() {
    const light = yee({ grid: grid({ cells: [24, 24], spacing: 0.1 }) })
    const z = [
      [0, 1],
      [1, 0],
    ]
    const atoms = nLevel({ energies: [0, 3], dipoles: { z } })
    const disorder = { shifts: { shape: 'gaussian', fwhm: 0.3 }, orientation: 'isotropic', perCell: 3 }
    const geometry = filling({ inside: sphere({ radius: 0.4 }), density: 1, ...disorder })
    const link = coupler({ geometry, selfField: 'corrected' })
    const source = dipole({ at: { x: -0.5 }, along: 'y', moment: (time) => 0.1 * Math.sin(time) ** 2 })
    const plugins = [light, atoms, link, source, cpml({ layers: 5 })]
    return { plugins, measure: [light.slice('Ey'), link.map(atoms.energy)], until: 3 }
  },
  'turned emitters with two lines, under a drive'() {
    const light = yee({ grid: grid({ cells: [10, 10], spacing: 0.2 }) })
    const z = [
      [0, 1, 1],
      [1, 0, 0],
      [1, 0, 0],
    ]
    const atoms = nLevel({ energies: [0, 1, 2], dipoles: { z } })
    const geometry = point({ at: [{}, { x: 0.3 }], density: 0.02, orientation: 'isotropic' })
    const pulse = gaussianPulse({ angularFrequency: 1.5, width: 0.5, amplitude: 0.5, along: 'y' })
    const plugins = [light, atoms, coupler({ geometry, selfField: 'corrected' }), drive({ pulse })]
    return { plugins, measure: [atoms.dipole('z'), light.energy], until: 5 }
  },
  'a disc of pumped density matrices under noise'() {
    const light = yee({ grid: grid({ cells: [24, 22], spacing: 0.1 }) })
    const rates = { t1: 5, pump: { from: 0, to: 1, rate: 1 }, noise: { rate: 1e-4, seed: 3 } }
    const atoms = densityMatrix({ energies: [0, 3], dipoles: { y: operators.pauli('x') }, ...rates })
    const link = coupler({ geometry: filling({ inside: sphere({ radius: 0.4 }), density: 1 }), selfField: 'corrected' })
    const measure = [light.slice('Ey'), link.map(atoms.energy), atoms.matrix(2)]
    return { plugins: [light, atoms, link, cpml({ layers: 5 })], measure, until: 3 }
  },
  'density matrices within a stride, and under feedback'() {
    const a = operators.annihilation(8)
    const mode = {
      hamiltonian: operators.number(8).plus(a.plusAdjoint()),
      jumps: [a],
      initial: { populations: [0.9, 0.1] },
    }
    const [free, steered] = [densityMatrix(mode), densityMatrix({ ...mode, dipoles: { z: a.plusAdjoint() } })]
    const driven = densityMatrix({ ...mode, driven: { matrix: a.plusAdjoint(), amplitude: Math.cos } })
    const plugins = [free, steered, driven, localControl({ on: steered, target: 1, gain: 1 })]
    return { plugins, measure: [free.energy, free.matrix(), steered.purity, driven.energy, driven.matrix()], until: 1 }
  },
  'Kohn–Sham electrons within a stride'() {
    const electrons = kohnSham({
      grid: grid({ cells: [12, 12, 12], spacing: 2 }),
      jellium: { charge: 2, rs: 4 },
      kick: { z: 0.01 },
    })
    return { units: 'atomic', plugins: [electrons], measure: [electrons.dipole('z'), electrons.norm], until: 10.5 }
  },
  'two point emitters in a lossy, dispersive host'() {
    const media = [{ conductivity: 0.2, lorentz: { strength: 1, resonance: 3 } }]
    const light = yee({ grid: grid({ cells: [8, 8, 8], spacing: 0.4 }), media })
    const at = [{}, { x: 0.5 }]
    const dipoles = {
      z: [
        [0, 0.01],
        [0.01, 0],
      ],
    }
    const atoms = nLevel({ energies: [0, 1], dipoles, initial: at.map(() => ({ populations: [0.5, 0.5] })) })
    const link = coupler({ geometry: point({ at }), selfField: 'corrected' })
    return { plugins: [light, atoms, link], measure: [atoms.dipole('z'), light.energy], until: 8 }
  },
}

it.each(Object.keys(CASES))('the same bits on resuming and rolling back: %s', async (name) => {
  const findings = await checkPlugins({ units: 'c=1', backends: ['wasm'], ...CASES[name]() })
  expect(findings.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
})
