import {
  box,
  compose,
  cpml,
  current,
  dipole,
  everyStep,
  fieldMask,
  flux,
  gaussianPulse,
  grid,
  planeWave,
  potentials,
  runStudy,
  untilDecayed,
  yee,
} from 'psilux'
import braggMirror from '../examples/bragg-mirror.ts'
import ringResonator from '../examples/ring-resonator.ts'
import { validate } from './case.ts'

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
const plus = (a, b) => [a[0] + b[0], a[1] + b[1]]
const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]
const over = (a, b) => times(a, [b[0], -b[1]]).map((part) => part / Math.hypot(...b) ** 2)

/** The transmittance and reflectance of layers [complex ε, thickness] in vacuum, by transfer matrices. */
function stack(layers, frequency) {
  let [e, h] = [
    [1, 0],
    [1, 0],
  ]
  for (const [epsilon, thickness] of layers.toReversed()) {
    const n = [Math.cos, Math.sin].map(
      (wave) => Math.sqrt(Math.hypot(...epsilon)) * wave(Math.atan2(epsilon[1], epsilon[0]) / 2),
    )
    const [a, b] = n.map((part) => 2 * Math.PI * frequency * thickness * part)
    const cos = [Math.cos(a) * Math.cosh(b), -Math.sin(a) * Math.sinh(b)]
    const turn = [Math.cos(a) * Math.sinh(b), -Math.sin(a) * Math.cosh(b)]
    ;[e, h] = [plus(times(cos, e), over(times(turn, h), n)), plus(times(cos, h), times(times(turn, e), n))]
  }
  const incident = Math.hypot(...plus(e, h))
  return { transmitted: (2 / incident) ** 2, reflected: (Math.hypot(e[0] - h[0], e[1] - h[1]) / incident) ** 2 }
}

validate({ source: 'Transfer matrix (exact)', name: 'The example bragg-mirror' }, async (check) => {
  const cases = [
    { nHigh: 3, nLow: 1, periods: 4, frequencies: [1 / 3, 0.1, 0.2, 0.22, 0.45, 0.6] },
    { nHigh: 2.3, nLow: 1.45, periods: 9, frequencies: [0.05, 0.23, 0.235, 0.28, 0.335, 0.8] },
  ]
  for (const parameters of cases) {
    const { nHigh, nLow, periods, frequencies } = parameters
    const { transmittance } = (await runStudy(braggMirror, { parameters })).results
    const pair = [
      [[nHigh ** 2, 0], nLow / (nHigh + nLow)],
      [[nLow ** 2, 0], nHigh / (nHigh + nLow)],
    ]
    const errors = frequencies.map(
      (f, n) => transmittance[n] / stack(Array(periods).fill(pair).flat(), f).transmitted - 1,
    )
    if (periods === 4) check('T at f = 1/3', transmittance[0], 'exact', { reference: 6.095e-4, relative: 0.02 })
    check(`worst relative error of T, ${periods} periods`, largest(errors), 'exact', { below: 0.02 })
  }
})

for (const [name, solver] of Object.entries({ yee, potentials })) {
  validate(
    {
      source: 'Transfer matrix (exact)',
      name: `A slab with two Lorentz poles, a Drude pole and conductivity, in ${name}`,
    },
    async (check) => {
      const lorentz = [
        { strength: 0.8, resonance: 5, damping: 0.5 },
        { strength: 0.3, resonance: 8, damping: 0.3 },
      ]
      const medium = {
        inside: box({ z: [0.0013, 0.3] }),
        epsilon: 2,
        conductivity: 0.2,
        lorentz,
        drude: { plasma: 2, damping: 0.4 },
      }
      const epsilon = (omega) =>
        [
          ...lorentz.map(({ strength, resonance, damping }) => [strength * resonance ** 2, resonance, damping]),
          [4, 0, 0.4],
        ].reduce(
          (sum, [weight, resonance, damping]) =>
            plus(sum, over([weight, 0], [resonance ** 2 - omega ** 2, -damping * omega])),
          [2, 0.2 / omega],
        )
      const frequencies = Array.from({ length: 40 }, (_, n) => 0.2 + n / 30)
      const light = solver({ grid: grid({ z: [-0.2, 0.5], spacing: 0.0025 }), media: [medium] })
      const wave = planeWave({ direction: 'z', pulse: gaussianPulse({ frequency: 0.8, width: 0.4, along: 'y' }) })
      const monitors = [0.4, -0.1475].map((z) => flux({ through: { z }, frequencies }))
      await using sim = await compose({ units: 'c=1', plugins: [light, wave, ...monitors, cpml({ layers: 20 })] })
      await sim.run({ until: 500, stopOn: untilDecayed(sim, light, { below: 1e-12 }) })
      const incident = sim.measure(wave.intensity({ frequencies }))
      const [on, back] = monitors.map(({ spectrum }) => sim.measure(spectrum).map((energy, n) => energy / incident[n]))
      const exact = frequencies.map((f) => stack([[epsilon(2 * Math.PI * f), 0.2987]], f))
      check('worst error of T', largest(exact.map(({ transmitted }, n) => on[n] - transmitted)), 'exact', {
        below: 1e-3,
      })
      check('worst error of R', largest(exact.map(({ reflected }, n) => back[n] + reflected)), 'exact', { below: 1e-3 })
    },
  )
}

validate(
  { source: 'Fresnel reflection (exact)', name: 'Oblique reflection from glass between Bloch walls, 30° to 65°' },
  async (check) => {
    const angles = [30, 40, 50, (Math.atan(1.5) * 180) / Math.PI, 65].map((degrees) => (degrees * Math.PI) / 180)
    const k = 2 * Math.PI
    for (const [polarisation, kind] of [
      ['s', 'electric'],
      ['p', 'magnetic'],
    ]) {
      const errors = []
      for (const angle of angles) {
        const passed = []
        for (const media of [[], [{ inside: box({ y: [0.003, 9] }), epsilon: 2.25 }]]) {
          const light = yee({
            grid: grid({ x: [0, 0.04], y: [-1.5, 1], spacing: 0.01 }),
            walls: { x: { bloch: k * Math.sin(angle) } },
            media,
          })
          const source = current({
            at: { x: [0, 0.04], y: -0.8 },
            along: 'z',
            kind,
            pulse: gaussianPulse({ frequency: 1, width: 8 }),
          })
          const monitor = flux({ through: { y: 0.3 }, frequencies: 1 })
          await using sim = await compose({ units: 'c=1', plugins: [light, source, monitor, cpml({ layers: 50 })] })
          await sim.run({ until: 130 })
          passed.push(sim.measure(monitor.spectrum)[0])
        }
        const [a, b] = [Math.cos(angle), Math.sqrt(2.25 - Math.sin(angle) ** 2) / (polarisation === 's' ? 1 : 2.25)]
        errors.push(1 - passed[1] / passed[0] - ((a - b) / (a + b)) ** 2)
      }
      check(`worst error of R, ${polarisation} polarisation`, largest(errors), 'exact', { below: 5e-4 })
    }
  },
)

validate(
  { source: 'Meep 1.25', name: 'The example ring-resonator, against Meep 1.25 at resolution 30' },
  async (check) => {
    const { frequencies, qualities } = (await runStudy(ringResonator)).results
    check('modes', frequencies.length, 'computed', { reference: 3, absolute: 0 })
    for (const [n, [frequency, quality]] of [
      [0.11818, 78],
      [0.1474, 346],
      [0.17572, 1606],
    ].entries()) {
      check(`frequency ${n + 1}`, frequencies[n], 'computed', { reference: frequency, relative: 0.003 })
      check(`Q ${n + 1}`, qualities[n], 'computed', { reference: quality, relative: 0.1 })
    }
  },
)

validate(
  { source: 'Plane waves in an empty box (exact)', name: 'A plane wave through an empty box, 15 cells per wavelength' },
  async (check) => {
    const cases = [
      ['along an axis', 'x', 'y', -80],
      ['obliquely', { x: 1, y: 2, z: 3.3 }, { x: 2, y: -1 }, -50],
    ]
    for (const [name, direction, along, below] of cases) {
      const light = yee({ grid: grid({ cells: [44, 44, 44], spacing: 1 }) })
      const wave = planeWave({ direction, pulse: gaussianPulse({ wavelength: 15, width: 10, along }) })
      await using sim = await compose({ units: 'c=1', plugins: [light, wave, cpml({ layers: 6 })] })
      const planes = ['x', 'y', 'z'].flatMap((axis) => [-15, 15].map((at) => ({ [axis]: at })))
      let leak = 0
      for (const slice of planes.flatMap((plane) =>
        ['Ex', 'Ey', 'Ez'].map((component) => light.slice(component, plane)),
      )) {
        sim.observe(slice, everyStep(4)).subscribe(({ value }) => {
          leak = Math.max(leak, largest(value.values))
        })
      }
      await sim.run({ until: 180 })
      check(`largest field outside, ${name} (dB)`, 20 * Math.log10(leak), 'exact', { below })
    }
  },
)

validate(
  { source: 'Stability of absorbers', name: 'A Drude film that runs into a mask, over 10⁵ steps' },
  async (check) => {
    const light = yee({
      grid: grid({ cells: [70, 40], spacing: 1 }),
      media: [{ inside: box({ y: [-1.7, 2] }), drude: { plasma: 0.5 } }],
    })
    const source = dipole({
      at: { x: 1, y: 4 },
      along: { x: 1, y: 1 },
      moment: gaussianPulse({ angularFrequency: 0.3, width: 10 }),
    })
    await using sim = await compose({
      units: 'c=1',
      plugins: [light, source, fieldMask({ along: 'x' }), cpml({ along: 'y' })],
    })
    const { values } = sim.record(light.energy, everyStep(250))
    await sim.run({ until: 7e4 })
    check('steps', 250 * values.length, 'exact', { above: 1e5 })
    check(
      'largest energy in the last tenth, over that in the second',
      largest(values.slice(-40)) / largest(values.slice(40, 80)),
      'exact',
      { below: 1 },
    )
  },
)

validate({ source: 'Reflection from absorbers', name: 'Absorbers round a dipole on a 2D grid' }, async (check) => {
  async function trace(cells, options, absorbers) {
    const light = yee({ grid: grid({ cells: [cells, cells], spacing: 1 }), step: 0.5, ...options })
    const source = dipole({ along: 'y', moment: gaussianPulse({ frequency: 0.06, width: 10 }) })
    await using sim = await compose({ units: 'c=1', plugins: [light, source, ...absorbers] })
    const { values } = sim.record(light.probe('Ey', { x: 16 }), everyStep())
    await sim.run({ until: 165 })
    return values
  }
  const cases = [
    ['CPML, fourth order in space and time', 60, { order: 4, integrator: 'fourth-order' }, cpml(), -70],
    [
      'mask of 40 cells in glass',
      120,
      { media: [{ inside: box({ y: [-500, 500] }), epsilon: 1.5 }] },
      fieldMask({ layers: 40 }),
      -40,
    ],
  ]
  for (const [name, cells, options, absorber, below] of cases) {
    const reference = await trace(180, options, [])
    const errors = (await trace(cells, options, [absorber])).map((value, n) => value - reference[n])
    check(`${name} (dB)`, 20 * Math.log10(largest(errors) / largest(reference)), 'computed', { below })
  }
})
