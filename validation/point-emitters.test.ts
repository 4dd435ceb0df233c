import {
  after,
  box,
  compose,
  coupler,
  cpml,
  dipole,
  everyStep,
  fitRingDown,
  gaussianPulse,
  grid,
  localDensityOfStates,
  nLevel,
  point,
  potentials,
  riemannSilberstein,
  schrodinger,
  stencil,
  symplecticCoupler,
  yee,
} from 'psilux'
import { validate } from './case.ts'

/** The rate in vacuum, of a line at an angular frequency of 1. */
const RATE = 2e-4
const MOMENT = Math.sqrt(3 * Math.PI * RATE)
const natural = (plugins) => compose({ units: 'c=1', plugins })
const cube = (spacing, cells = 24) => grid({ cells: [cells, cells, cells], spacing })
const flip = (d) => [
  [0, d],
  [d, 0],
]
const weak = (sign = 1) => ({ amplitudes: [1, 0.01 * sign] })
const twoLevel = (more = {}) => nLevel({ energies: [0, 1], dipoles: { z: flip(MOMENT) }, initial: weak(), ...more })

/** The rate and the shift of a signal, in units of the rate in vacuum. */
async function lineOf(plugins, signal, toValue = (value) => value) {
  await using sim = await natural(plugins)
  const { times, values } = sim.record(signal, after(15, everyStep()))
  await sim.run({ until: 40 })
  const { decayRate, angularFrequency } = fitRingDown({ times, values: values.map(toValue) })
  return { rate: decayRate / RATE, shift: (angularFrequency - 1) / RATE }
}

function emitterIn(light, { at, atom = twoLevel(), link = coupler, along, ...options } = {}) {
  const coupling = link({ geometry: point({ at }), selfField: 'corrected', ...options })
  return lineOf([light, atom, coupling, cpml({ layers: 7, along })], atom.dipole('z'))
}

function checkLine(check, where, { rate, shift }, index = 1) {
  check(`rate over Re n Γ₀, ${where}`, rate / index, 'exact', { reference: 1, relative: 0.005 })
  check(`shift in linewidths, ${where}`, shift / index, 'exact', { reference: 0, absolute: 0.03 })
}

const source = 'Radiative decay of a point dipole (exact)'

validate({ source, name: 'an emitter on any lattice' }, async (check) => {
  const [at, light] = [{ x: 0.03, y: 0.07, z: 0.12 }, (more) => yee({ grid: cube(0.2), ...more })]
  const oblique = twoLevel({ dipoles: { x: flip(0.6 * MOMENT), y: flip(0.48 * MOMENT), z: flip(0.64 * MOMENT) } })
  for (const [where, field, options] of [
    ['16 cells to a wavelength', yee({ grid: cube(0.4) }), { at }],
    ['126 cells to a wavelength', yee({ grid: cube(0.05) })],
    ['oblique, at fourth order', potentials({ grid: cube(0.2), order: 4 }), { at, atom: oblique }],
    ['Riemann–Silberstein', riemannSilberstein({ grid: cube(0.3) }), { at }],
    ['symplectic coupler', light(), { at, link: symplecticCoupler }],
    ['matter 3 times slower', light({ step: 0.1 }), { atom: twoLevel({ step: 0.3 }) }],
    ['matter 4 times faster', light({ step: 0.1 }), { atom: twoLevel({ step: 0.025 }) }],
  ])
    checkLine(check, where, await emitterIn(field, options))
  const electron = schrodinger({
    grid: grid({ z: [-6, 6], spacing: 0.25 }),
    kinetic: stencil({ order: 8 }),
    potential: ({ z }) => z ** 2 / 2,
    initial: { populations: [0.99, 0.01] },
    step: 0.0025,
  })
  const link = coupler({ geometry: point({ at, count: 6 * Math.PI * RATE }), selfField: 'corrected' })
  const plugins = [light({ step: 0.1 }), electron, link, cpml({ layers: 7 })]
  checkLine(check, 'an oscillator on a grid', await lineOf(plugins, electron.position('z')))
})

validate({ source, name: 'an emitter in any host' }, async (check) => {
  for (const [where, host, index] of [
    ['a Lorentz pole', { lorentz: { strength: (1.25 * 35) / 36, resonance: 6 } }, 1.5],
    ['a conductor', { epsilon: 2.25, conductivity: 1 }, Math.sqrt((Math.hypot(2.25, 1) + 2.25) / 2)],
    ['a Kerr medium', { epsilon: 2.25, kerr: 1e-3 }, 1.5],
    ['a gradient', { epsilon: ({ x }) => 2.25 + 0.2 * (x - 0.025) }, 1.5],
  ])
    checkLine(check, where, await emitterIn(yee({ grid: cube(0.1), media: [host] }), { at: { x: 0.025 } }), index)
})

validate({ source, name: 'an emitter on three mirrors' }, async (check) => {
  const [mirror, along] = [
    ['magnetic', 'electric'],
    ['+x', '+y', '+z'],
  ]
  const octant = grid({ x: [0, 2.4], y: [0, 2.4], z: [0, 2.4], spacing: 0.2 })
  for (const solver of [yee, riemannSilberstein]) {
    const name = solver === yee ? 'Yee' : 'Riemann–Silberstein'
    const light = solver({
      grid: solver === yee ? octant : grid({ x: [0, 3.2], y: [0, 3.2], z: [0, 3.2], spacing: 0.2 }),
      walls: { x: mirror, y: mirror },
    })
    checkLine(check, name, await emitterIn(light, { along }))
    const driven = dipole({ along: 'z', moment: gaussianPulse({ angularFrequency: 1, width: 3 }) })
    const states = localDensityOfStates({ frequencies: [1 / (2 * Math.PI)] })
    await using sim = await natural([light, driven, states, cpml({ layers: 7, along })])
    await sim.run({ until: 60 })
    check(`Purcell factor, ${name}`, sim.measure(states.density)[0] * 3 * Math.PI ** 2, 'exact', {
      reference: 1,
      absolute: 0.01,
    })
  }
})

/** The rate and the shift that a parallel dipole gives another at kr = x, side by side or in line. */
function exchanged(x, isInLine) {
  const [sin, cos] = [Math.sin(x), Math.cos(x)]
  const [real, imaginary] = [cos / x ** 3 + sin / x ** 2, sin / x ** 3 - cos / x ** 2]
  return isInLine
    ? { rate: 3 * imaginary, shift: -1.5 * real }
    : { rate: 1.5 * (sin / x - imaginary), shift: -0.75 * (cos / x - real) }
}

validate({ source: 'Dicke 1954; Lehmberg 1970', name: 'two emitters one cell apart' }, async (check) => {
  const spacing = 0.3
  const light = yee({ grid: cube(spacing) })
  const coherence = ([[a, b], [c, d]]) => a * c + b * d
  const atoms = twoLevel({ initial: [weak(), weak()] })
  const ensemble = coupler({ geometry: point({ at: [{}, { x: spacing }] }), selfField: 'corrected' })
  const matter = [twoLevel(), twoLevel()]
  const geometry = [point({ at: { x: 0.1, z: 0.05 } }), point({ at: { x: 0.1, z: 0.05 + spacing } })]
  const listed = coupler({ matter, geometry, selfField: 'corrected' })
  for (const [where, isInLine, found] of [
    [
      'side by side in one ensemble',
      false,
      await lineOf([light, atoms, ensemble, cpml({ layers: 7 })], atoms.amplitudes(0), coherence),
    ],
    [
      'in line as two systems',
      true,
      await lineOf([light, ...matter, listed, cpml({ layers: 7 })], matter[0].dipole('z')),
    ],
  ]) {
    const { rate, shift } = exchanged(spacing, isInLine)
    // The pair's frequency is √(1 + 2J), at which the near field is taken, and the rate goes as its square.
    const square = 1 + 2 * shift * RATE
    check(`rate of exchange, ${where}`, found.shift, 'exact', {
      reference: (Math.sqrt(square) - 1) / RATE,
      relative: 0.01,
    })
    check(`rate of the bright state, ${where}`, found.rate, 'exact', { reference: (1 + rate) * square, relative: 0.01 })
  }
})

validate({ source: 'The method of images (exact)', name: 'an emitter above a perfect conductor' }, async (check) => {
  const height = 0.6
  const { rate, shift } = exchanged(2 * height, true)
  const errors = []
  for (const spacing of [0.2, 0.1]) {
    const metal = { inside: box({ z: [-10, -height] }), conductivity: 'perfect' }
    const found = await emitterIn(yee({ grid: cube(spacing, 14 + 2.4 / spacing), media: [metal] }))
    errors.push(Math.abs(found.shift / shift - 1))
    check(`rate over Γ₀ at a spacing of ${spacing}`, found.rate, 'exact', { reference: 1 + rate, relative: 0.01 })
  }
  check('error of the shift, 6 cells above a body', errors[1], 'exact', { below: 0.02 })
  check('its order in the spacing', Math.log2(errors[0] / errors[1]), 'exact', { above: 1.5 })
  const half = grid({ x: [-2.4, 2.4], y: [-2.4, 2.4], z: [0, 3], spacing: 0.2 })
  const found = await emitterIn(yee({ grid: half }), { at: { z: 0.13 }, along: ['x', 'y', '+z'] })
  const near = exchanged(0.26, true).shift
  check('shift, 0.65 cells above a wall', found.shift, 'exact', {
    reference: (Math.sqrt(1 + 2 * near * RATE) - 1) / RATE,
    relative: 0.01,
  })
})
