import * as p from 'psilux'
import { debye } from '../../validation/debye.ts'
import { scrambled } from './kernels.ts'

const pulse = (along = 'z') => p.gaussianPulse({ frequency: 0.04, width: 9, along })
const frequencies = [0.04, 0.05]
const cube = p.grid({ cells: [31, 26, 26], spacing: 1 })
const plane = p.grid({ cells: [83, 57], spacing: 1 })
const glass = { inside: p.sphere({ radius: 3.3, at: { x: 0.4 } }), epsilon: 4 }
const metal = {
  inside: p.box({ x: [-4, -1], y: [-2, 2], z: [-3, 1] }),
  drude: { plasma: 0.5, damping: 0.1 },
  conductivity: 0.02,
}
const seen = (light) => [
  light.energy,
  light.probe('Ez', { x: 0.2, y: 1 }),
  light.slice('Ez'),
  light.slice('Hy', { x: 0.3 }),
]

function scatterer(light) {
  const monitor = p.scattering({ frequencies })
  const volume = p.fourierField({ component: 'Ez', frequencies })
  const wave = p.planeWave({ direction: { x: 1, y: 0.3 }, pulse: pulse() })
  const plugins = [light, wave, monitor, volume, p.cpml({ layers: 3 })]
  return { plugins, until: 195, measure: [...seen(light), monitor.crossSections, volume.amplitude('modulus', 1)] }
}

function emitter(light, absorber) {
  const source = p.dipole({ at: { x: 0.3 }, moment: pulse() })
  const flux = p.flux({ through: { x: 6 }, frequencies })
  return { plugins: [light, source, flux, absorber], until: 70, measure: [...seen(light), flux.spectrum] }
}

const well = ({ x, y, z }) => (x * x + 1.3 * y * y + 1.7 * z * z) / 2
const packet = ({ x, y, z }) => [Math.cos(x), Math.sin(x)].map((part) => part * Math.exp(-well({ x: x - 0.3, y, z })))
const box = p.grid({ cells: [23, 16, 14], spacing: 0.5 })
const sheet = p.grid({ cells: [74, 60], spacing: 0.2 })

function electron(options, ...more) {
  const matter = p.schrodinger({ grid: box, potential: well, initial: { wavefunction: packet }, ...options })
  const drive = p.drive({ pulse: p.sineSquaredPulse({ amplitude: 0.3, angularFrequency: 20, cycles: 1, along: 'x' }) })
  const measure = [
    matter.norm,
    matter.energy,
    matter.position('x'),
    matter.density({ along: 'y' }),
    matter.wavefunction(),
  ]
  return { plugins: [matter, drive, ...more], until: 0.3, measure, units: 'atomic', matter }
}

function relaxed(eigensolver) {
  const { matter, ...rest } = electron({ eigensolver, initial: { level: 1 } })
  return { ...rest, measure: [...rest.measure, matter.levels(2), matter.population(1)] }
}

/** The field is large enough to be stepped ahead within the light cone of two emitters, of which one lies in a body. */
function lookingAhead(step) {
  const media = [{ inside: p.sphere({ radius: 70, at: { x: 5 } }), epsilon: 2 }]
  const light = p.yee({ grid: p.grid({ cells: [390, 400], spacing: 1 }), media, step: 0.5 })
  const z = [
    [0, 0.3],
    [0.3, 0],
  ]
  const matter = [0, 1].map(() =>
    p.nLevel({ energies: [0, 0.5], dipoles: { z }, initial: { populations: [0.5, 0.5] }, step }),
  )
  const geometry = [-65, 0.3].map((x) => p.point({ at: { x }, density: 0.1 }))
  return {
    plugins: [light, ...matter, p.coupler({ matter, geometry, selfField: 'frozen-background' }), p.cpml()],
    until: 10,
    measure: [light.slice('Ez'), ...matter.map((one) => one.population(1))],
  }
}

/** The field is large enough for tiles in time, which go on through its periodic walls, a monitor and probes. */
function watched() {
  const light = p.yee({ grid: p.grid({ cells: [900, 800], spacing: 1 }), walls: 'periodic' })
  const source = p.current({ at: { x: 0.3 }, pulse: pulse() })
  const flux = p.flux({ through: { y: 2 }, frequencies })
  const record = [light.probe('Ez', { x: 1.5 }), light.probe('Hy', { x: -2 })]
  return { plugins: [light, source, flux], until: 25, measure: [flux.spectrum], record }
}

function coupled(solver, link, matterGrid = p.grid({ x: [-4, 4], spacing: 0.25 })) {
  const light = solver({ grid: p.grid({ cells: [30, 18, 18], spacing: 1 }) })
  const matter = p.schrodinger({
    grid: matterGrid,
    potential: well,
    charge: 0.3,
    mass: 1,
    initial: { wavefunction: packet },
  })
  return {
    plugins: [light, matter, link, p.cpml({ layers: 2 })],
    until: 1.5,
    measure: [light.slice('Ex'), matter.position('x'), link.gaussResidual].slice(
      0,
      solver === p.riemannSilberstein ? 2 : 3,
    ),
  }
}

const frozen = (geometry) => ({ geometry, selfField: 'frozen-background' })

function filled() {
  const light = p.yee({ grid: p.grid({ cells: [30, 18, 18], spacing: 1 }) })
  const z = [
    [0, 1],
    [1, 0],
  ]
  const atoms = p.nLevel({ energies: [0, 1], dipoles: { z }, initial: { populations: [0.9, 0.1] } })
  const disorder = { shifts: { shape: 'gaussian', fwhm: 0.1 }, orientation: 'isotropic', perCell: 3 }
  const geometry = p.filling({ inside: p.sphere({ radius: 6 }), density: 0.1, ...disorder })
  const link = p.coupler({ geometry, selfField: 'corrected' })
  return { plugins: [light, atoms, link], until: 1.5, measure: [light.slice('Ex'), link.map(atoms.energy)] }
}

function cluster() {
  const electrons = p.kohnSham({
    grid: p.grid({ cells: [19, 16, 16], spacing: 1.3 }),
    jellium: { charge: 2, rs: 4 },
    kick: { x: 0.01 },
  })
  return { plugins: [electrons], until: 5, measure: [electrons.dipole('x'), electrons.density()], units: 'atomic' }
}

/** Its orbitals are large enough to be stepped and filtered one by one. */
function molecule() {
  const electrons = p.kohnSham({
    grid: p.grid({ cells: [45, 42, 38], spacing: 0.4 }),
    ions: [-1, 1].map((x) => ({ element: 'N', at: { x } })),
    groundState: { tolerance: 1e-2 },
    kick: { x: 0.01 },
  })
  return { plugins: [electrons], until: 0.3, measure: [electrons.dipole('x'), electrons.energy], units: 'atomic' }
}

function ionised() {
  const flux = p.surfaceFlux({ radius: 2, maxEnergy: 2 })
  const { measure, ...rest } = electron(
    { grid: sheet, potential: () => 0, propagator: p.splitOperator(), kinetic: p.spectral(), step: 0.025 },
    flux,
    p.absorbingPotential({ width: 2.5, strength: 3 }),
  )
  return { ...rest, until: 2, measure: [flux.spectrum] }
}

/** Simulations on grids that three and four ranks share unevenly. */
function lasing(inside) {
  const light = p.yee({ grid: plane })
  const rates = { t1: 50, pump: { from: 0, to: 1, rate: 0.1 }, noise: { rate: 1e-6 } }
  const atoms = p.densityMatrix({ energies: [0, 0.3], dipoles: { x: p.operators.pauli('x') }, ...rates })
  const link = p.coupler({ geometry: p.filling({ inside, density: 0.01 }), selfField: 'corrected' })
  const measure = [light.energy, light.slice('Ex'), link.map(atoms.population(1)), p.energyBalance]
  return { plugins: [light, atoms, link, p.cpml({ layers: 4 })], until: 40, measure }
}

export const CASES = {
  'ledger of a field': () => {
    const media = [{ inside: p.box({ x: [-60, 50], y: [-40, 40] }), drude: { plasma: 0.1, damping: 0.05 } }]
    const light = p.yee({ grid: p.grid({ cells: [150, 120], spacing: 1 }), media })
    return { ...emitter(light, p.cpml()), until: 150, measure: [p.energyBalance] }
  },
  'ledger of an electron': () => ({ ...electron({}, p.waveMask({ width: 2, rate: 1 })), measure: [p.energyBalance] }),
  ...Object.fromEntries(Array.from({ length: 12 }, (_, seed) => [`kernels${seed}`, () => scrambled(seed)])),
  yee: () => scatterer(p.yee({ grid: cube, media: [glass, metal] })),
  potentials: () =>
    emitter(p.potentials({ grid: cube, media: [glass], gauge: 'generalised-lorenz' }), p.cpml({ layers: 4 })),
  riemannSilberstein: () => emitter(p.riemannSilberstein({ grid: cube, media: [glass, metal] }), p.cpml({ layers: 4 })),
  plugin: () =>
    scatterer(p.yee({ grid: plane, media: [{ ...glass, kerr: 0.1, response: debye({ strength: 3, time: 0.2 }) }] })),
  zones: () =>
    emitter(
      p.yee({
        grid: p.grid({ cells: [200, 160], spacing: 1 }),
        media: [
          { inside: p.box({ y: [-100, -55.3] }), epsilon: 2, conductivity: 0.02 },
          { inside: p.sphere({ radius: 45, at: { x: 42 } }), epsilon: 3, mu: 1.5 },
          metal,
        ],
      }),
      p.cpml({ layers: 4 }),
    ),
  fourthOrder: () =>
    scatterer(p.yee({ grid: plane, media: [glass], order: 4, integrator: 'fourth-order', precision: 'f32' })),
  bloch: () =>
    emitter(
      p.yee({
        grid: plane,
        walls: { x: { bloch: 0.1 }, y: 'magnetic' },
        media: [{ ...glass, inside: p.sphere({ radius: 5, at: { x: 40 } }) }],
      }),
      p.fieldMask({ layers: 8 }),
    ),
  leapfrog: () => electron({ propagator: p.leapfrog(), kinetic: p.stencil({ order: 4 }), gauge: 'length' }),
  symplectic: () =>
    electron({ propagator: p.partitionedRungeKutta(), gauge: 'length' }, p.waveMask({ width: 1.6, rate: 1 })),
  rungeKutta: () =>
    electron(
      { propagator: p.rungeKutta(), kinetic: p.stencil({ order: 8 }), walls: 'periodic' },
      p.absorbingPotential({ width: 1.6, strength: 1 }),
    ),
  crankNicolson: () => electron({ propagator: p.crankNicolson(), step: 0.02, nonlinearity: { strength: 1 } }),
  semiGlobal: () => electron({ propagator: p.semiGlobal(), grid: sheet, step: 0.02 }),
  parallelTransport: () => electron({ propagator: p.parallelTransport(), step: 0.02 }),
  splitOperator: () =>
    electron({
      propagator: p.splitOperator(),
      kinetic: p.spectral(),
      walls: 'periodic',
      step: 0.02,
      grid: p.grid({ cells: [27, 20, 16], spacing: 0.5 }),
    }),
  twoSurfaces: () =>
    electron({
      propagator: p.splitOperator(),
      kinetic: p.spectral(),
      step: 0.02,
      grid: sheet,
      potential: (at) => [
        [well(at), 0.3],
        [0.3, at.x],
      ],
      initial: { wavefunction: packet, adiabatic: 1 },
    }),
  imaginaryTime: () => relaxed(p.imaginaryTime({ tolerance: 1e-4 })),
  chebyshevFilter: () => relaxed(p.chebyshevFilter({ tolerance: 1e-4 })),
  cluster,
  molecule,
  filled,
  laserBox: () => lasing(p.box({ x: [-9, 7], y: [-5, 6] })),
  laserDisc: () => lasing(p.sphere({ radius: 8 })),
  ionised,
  tubeAcrossSeams: () => coupled(p.potentials, p.coupler(frozen(p.tube()))),
  pointOnSeam: () => coupled(p.riemannSilberstein, p.coupler({ geometry: p.point(), selfField: 'corrected' })),
  sharedVolume: () => coupled(p.yee, p.coupler(frozen(p.volume())), box),
  symplecticCoupler: () => coupled(p.yee, p.symplecticCoupler(frozen(p.tube()))),
  lightCone: () => lookingAhead(0.5),
  iteratedLightCone: () => lookingAhead(1),
  watched,
}
