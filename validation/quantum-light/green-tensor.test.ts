import { box, cpml, dipole, grid, measureEnvironment, potentials, riemannSilberstein, runStudy, yee } from 'psilux'
import { complex } from 'psilux/plugin'
import spontaneousEmission from '../../examples/spontaneous-emission.ts'
import superradiance from '../../examples/superradiance.ts'
import { validate } from '../case.ts'
import { debye } from '../debye.ts'
import { Cavity, dipoleField, distance } from './exact.ts'

const rate = 1e-5
const line = { angularFrequency: 1, rate }
const unit = (way: number[]) => way.map((part) => part / Math.hypot(...way))
const named = ([x, y, z]: number[]) => ({ x, y, z })
const mirrored = ([x, y, z]: number[]) => [-x, -y, z]

for (const [height, orientation] of [
  [0.3, 'parallel'],
  [0.3, 'normal'],
  [0.04, 'parallel'],
  [1.1, 'parallel'],
] as const) {
  validate(
    { source: 'The image dipole (exact)', name: `\`spontaneous-emission\`, ${orientation}, at ${height} λ` },
    async (check) => {
      const { results } = await runStudy(spontaneousEmission, { parameters: { height, orientation } })
      const along = orientation === 'normal' ? [0, 0, 1] : [1, 0, 0]
      const [re, im] = complex.scaled(dipoleField(1, [0, 0, 4 * Math.PI * height], along, mirrored(along)), 6 * Math.PI)
      check('rate', results.rate, 'exact', { reference: 1 + im, absolute: 0.003 })
      check('shift', results.shift, 'exact', { reference: -re / 2, absolute: 0.002 * Math.max(1, Math.abs(re)) })
      check('excited', results.excited, 'exact', { reference: Math.exp(-1 - im), absolute: 0.002 })
    },
  )
}

validate({ source: 'Dicke’s pair (exact)', name: '`superradiance`, two emitters 0.13 λ apart' }, async (check) => {
  const times = [0.5, 2]
  const { results } = await runStudy(superradiance, { parameters: { count: 2, spacing: 0.13, times } })
  const [re, im] = complex.scaled(dipoleField(1, [0.26 * Math.PI, 0, 0], [0, 0, 1], [0, 0, 1]), 6 * Math.PI)
  check('cooperative rate', results.rates[1], 'exact', { reference: im, absolute: 0.002 })
  check('exchange', results.exchange[1], 'exact', { reference: -re / 2, absolute: 0.003 })
  for (const [n, time] of times.entries()) {
    const through = (own: number) => (own * (Math.exp(-own * time) - Math.exp(-2 * time))) / (2 - own)
    const reference = 2 * Math.exp(-2 * time) + through(1 + im) + through(1 - im)
    check(`excitation at t = ${time}`, results.excitation[n], 'exact', { reference, absolute: 0.001 })
  }
})

validate({ source: 'Dicke’s chain', name: '`superradiance`' }, async (check) => {
  const { results } = await runStudy(superradiance, {})
  for (const [n, reference] of [3.2285, 2.2558, 1.2074].entries())
    check(`excitation ${n}`, results.excitation[n], 'computed', { reference, absolute: 0.001 })
})

for (const [name, solver, spacing, half] of [
  ['yee()', yee, 0.2, 3.6],
  ['potentials() of order 4', (options) => potentials({ ...options, order: 4 }), 0.3, 4.8],
  ['riemannSilberstein()', riemannSilberstein, 0.3, 6],
] as [string, typeof yee, number, number][]) {
  validate(
    { source: 'The image dipole (exact)', name: `a tilted dipole's light over a mirror, ${name}` },
    async (check) => {
      const [at, along] = [[0.13, -0.07, 0.83], unit([1, 0.5, 0.8])]
      const [point, polariser, way] = [[0.9, 0.6, 1.9], unit([1, -1, 1]), unit([1, 2, 2])]
      const across = unit([2, 4, -5])
      const environment = await measureEnvironment({
        units: 'c=1',
        structure: [
          solver({ grid: grid({ x: [-half, half], y: [-half, half], z: [0, half + 1.2], spacing }) }),
          cpml({ layers: 8, along: ['x', 'y', '+z'] }),
        ],
        emitters: { at: named(at), along: named(along), ...line },
        detectors: {
          near: { at: named(point), along: named(polariser) },
          far: { direction: named(way), along: named(across) },
        },
      })
      const [{ purcell, shift, dipole: moment }] = environment.transitions
      const image = at.with(2, -at[2])
      const fieldAt = (place: number[], u: number[]) =>
        complex.plus(
          dipoleField(
            1,
            place.map((x, d) => x - at[d]),
            u,
            along,
          ),
          dipoleField(
            1,
            place.map((x, d) => x - image[d]),
            u,
            mirrored(along),
          ),
        )
      const [re, im] = complex.scaled(dipoleField(1, [0, 0, 2 * at[2]], along, mirrored(along)), 6 * Math.PI)
      check('Purcell factor', purcell, 'exact', { reference: 1 + im, absolute: 0.01 })
      check('shift', shift / rate, 'exact', { reference: -re / 2, absolute: 0.01 })
      const far = complex.times(
        fieldAt(
          way.map((part) => 1e6 * part),
          across,
        ),
        complex.polar(1e6, -1e6),
      )
      for (const [detector, exact] of [
        ['near', fieldAt(point, polariser)],
        ['far', far],
      ] as const) {
        const found = complex.scaled(environment.model().detector(detector).field.at(0, 1), 1 / moment)
        check(`relative error of the ${detector} field`, distance(found, exact) / complex.modulus(exact), 'exact', {
          below: 0.02,
        })
      }
    },
  )
}

validate({ source: 'An endless host (exact)', name: 'a lossy, dispersive host in 3D' }, async (check) => {
  const lorentz = { strength: 1, resonance: 2, damping: 0.3 }
  const environment = await measureEnvironment({
    units: 'c=1',
    structure: [
      yee({ grid: grid({ cells: [36, 36, 36], spacing: 0.1 }), media: [{ epsilon: 1.5, lorentz }] }),
      cpml({ layers: 10 }),
    ],
    emitters: { at: { x: 0.03 }, along: { x: 1, z: 1 }, ...line },
  })
  const [{ purcell, shift }] = environment.transitions
  const [index] = complex.sqrt(complex.plus([1.5, 0], complex.over([4, 0], [3, -0.3])))
  check('Purcell factor', purcell, 'exact', { reference: index, relative: 0.005 })
  check('shift', shift / rate, 'exact', { reference: 0, absolute: 0.01 })
})

for (const [periods, conductivity] of [
  [2, 0.02],
  [5, 1e-4],
]) {
  validate(
    { source: 'Transfer matrices (exact)', name: `an absorbing cavity with ${periods} layers in each mirror` },
    async (check) => {
      const cavity = new Cavity(3, periods, conductivity)
      const spacing = Math.PI / 240
      const half = (Math.round(cavity.end / spacing) + 40) * spacing
      const environment = await measureEnvironment({
        units: 'c=1',
        structure: [yee({ grid: grid({ x: [-half, half], spacing }), media: cavity.media }), cpml({ layers: 20 })],
        emitters: { along: 'z', ...line },
      })
      // The lattice moves the resonance, so each peak is compared where it lies.
      const [{ radiated }] = environment.transitions
      const peak = Math.max(...Array.from({ length: 2000 }, (_, n) => environment.purcell(1 + (n - 1000) * 3e-7)[0]))
      const exact = 2 * cavity.response([1, 0], 0, 0)[1]
      check('peak Purcell factor', peak, 'exact', { reference: exact, relative: 0.005 })
      check('share radiated', radiated, 'exact', {
        reference: (4 * complex.modulus(cavity.emitted([1, 0], 0)) ** 2) / exact,
        absolute: 0.003,
      })
    },
  )
}

validate({ source: 'A dipole’s field (exact)', name: 'the drive that a dipole source makes' }, async (check) => {
  const [at, along] = [[0.9, -0.5, 0.7], unit([1, 2, -1])]
  const environment = await measureEnvironment({
    units: 'c=1',
    structure: [yee({ grid: grid({ cells: [40, 40, 40], spacing: 0.15 }) }), cpml({ layers: 8 })],
    emitters: { at: named(at.map((x) => -x)), along: 'z', ...line },
    drives: { near: { source: (moment) => dipole({ at: named(at), along: named(along), moment }) } },
  })
  const found = environment
    .model({ drives: { near: { amplitude: 1e-3, detuning: 0.2 } }, light: 'markov' })
    .rabiFrequency('near')(0)
  const field = dipoleField(
    1.2,
    at.map((x) => 2 * x),
    [0, 0, 1],
    along,
  )
  const exact = complex.scaled(field, -1e-3 * environment.transitions[0].dipole)
  check('relative error of the Rabi frequency', distance(found, exact) / complex.modulus(exact), 'exact', {
    below: 0.02,
  })
})

validate({ source: 'Fresnel’s formula (exact)', name: 'an emitter before a plugin’s medium' }, async (check) => {
  const media = [{ inside: box({ x: [0.7, 20] }), response: debye({ strength: 3, time: 0.8 }) }]
  const environment = await measureEnvironment({
    units: 'c=1',
    structure: [yee({ grid: grid({ x: [-2, 16], spacing: 0.02 }), media }), cpml({ layers: 20 })],
    emitters: { along: 'z', ...line },
  })
  const index = complex.sqrt(complex.plus([1, 0], complex.over([3, 0], [1, -0.8])))
  const reflection = complex.over(complex.minus([1, 0], index), complex.plus([1, 0], index))
  const [re, im] = complex.plus([1, 0], complex.times(complex.polar(1, 1.4), reflection))
  const [{ purcell, shift, radiated }] = environment.transitions
  check('Purcell factor', purcell, 'exact', { reference: re, absolute: 0.001 })
  check('shift', shift / rate, 'exact', { reference: im / 2, absolute: 0.001 })
  check('share radiated', radiated, 'exact', { reference: (re ** 2 + im ** 2) / (2 * re), absolute: 0.001 })
})
