import {
  compose,
  cpml,
  gaussianPulse,
  grid,
  planeWave,
  potentials,
  runStudy,
  scattering,
  sphere,
  untilDecayed,
} from 'psilux'
import mieSphere from '../examples/mie-sphere.ts'
import { validate } from './case.ts'

const ANGLES = [0, 30, 60, 90, 120, 150, 180]
const worst = (values, exact) =>
  Math.max(...exact.map((value, n) => (value === null ? 0 : Math.abs(values[n] - value))))

/** A sphere at 600 nm in the E-B-A-φ solver: its efficiencies, and σ/λ² in dB in the planes of E and H. */
async function scatter(radius, spacing, medium, gauge, width) {
  const cells = 2 * (Math.ceil(radius / spacing) + 13)
  const light = potentials({
    grid: grid({ cells: [cells, cells, cells], spacing }),
    media: [{ inside: sphere({ radius }), ...medium }],
    gauge,
  })
  const wave = planeWave({
    direction: 'z',
    pulse: gaussianPulse({ wavelength: 600, width, along: 'x', envelopeOn: 'potential' }),
  })
  const monitor = scattering({ wavelengths: 600 })
  await using sim = await compose({ units: 'eV-nm-fs', plugins: [light, wave, monitor, cpml({ layers: 8 })] })
  await sim.run({ until: 300, stopOn: untilDecayed(sim, light, { below: 1e-5 }) })
  const areas = sim.measure(monitor.crossSections)
  const [e, h] = ['x', 'y'].map((side) => {
    const directions = ANGLES.map((angle) => ({
      [side]: Math.sin((angle * Math.PI) / 180),
      z: Math.cos((angle * Math.PI) / 180),
    }))
    return sim.measure(monitor.radarCrossSection(directions))[0].map((area) => 10 * Math.log10(area / 600 ** 2))
  })
  return {
    scattered: areas.scattering[0] / (Math.PI * radius ** 2),
    absorbed: areas.absorption[0] / (Math.PI * radius ** 2),
    e,
    h,
  }
}

for (const gauge of ['lorenz', 'generalised-lorenz']) {
  validate({ source: 'Xie et al. 2021', name: `Dielectric sphere of radius 300 nm, ${gauge} gauge` }, async (check) => {
    const { scattered, absorbed, e, h } = await scatter(300, 15, { epsilon: 4 }, gauge, 2)
    check('Q_sca', scattered, 'exact', { reference: 2.45975, relative: 0.03 })
    check('Q_abs', absorbed, 'exact', { reference: 0, absolute: 0.01 })
    check(
      'worst error of the RCS in the plane of E (dB)',
      worst(e, [11.59, 5.7, 2.94, -0.19, 1.96, -5.03, 5.77]),
      'exact',
      { below: 1 },
    )
    check('the same in the plane of H (dB)', worst(h, [11.59, 6.93, -2.65, 3.14, -2.63, 4.43, 5.77]), 'exact', {
      below: 1,
    })
  })
}

validate({ source: 'Mie 1908', name: 'The example mie-sphere' }, async (check) => {
  const { results } = await runStudy(mieSphere)
  check('Q_sca', results.qSca, 'exact', { reference: 4.22032, relative: 0.005 })
  check(
    'worst error of the RCS (dB)',
    worst(results.rcsEPlaneDb, [4.33, 3.36, 0.99, -1.52, -3.94, -6.57, -7.94]),
    'exact',
    { below: 0.2 },
  )
})

validate(
  {
    source: 'Xie et al. 2021',
    name: 'Drude sphere of radius 20 nm',
    erratum: 'The Drude frequencies are in rad/s, not Hz.',
  },
  async (check) => {
    const gold = { epsilon: 9.5, drude: { plasma: '1.36e16 rad/s', damping: '1.048e15 rad/s' } }
    const runs = []
    for (const spacing of [4, 2.5, 5 / 3]) runs.push(await scatter(20, spacing, gold, 'lorenz', 0.5))
    const [scattered, absorbed] = [
      runs.map((run) => run.scattered / 0.009221 - 1),
      runs.map((run) => run.absorbed / 0.2588 - 1),
    ]
    check('error of Q_sca at 2.5 nm', scattered[1], 'exact', { reference: 0, absolute: 0.15 })
    check('error of Q_abs at 2.5 nm', absorbed[1], 'exact', { reference: 0, absolute: 0.35 })
    check(
      'worst error of the RCS at 2.5 nm (dB)',
      worst(runs[1].e, [-43.2, -44.47, -49.34, null, -49.03, -44.36, -43.13]),
      'exact',
      { below: 1 },
    )
    check('error of Q_abs at 2.5 nm over that at 4 nm', Math.abs(absorbed[1] / absorbed[0]), 'exact', { below: 1 })
    check('error of Q_abs at 1.67 nm over that at 2.5 nm', Math.abs(absorbed[2] / absorbed[1]), 'exact', { below: 1 })
    check('error of Q_sca at 1.67 nm', scattered[2], 'exact', { reference: 0, absolute: 0.1 })
  },
)
