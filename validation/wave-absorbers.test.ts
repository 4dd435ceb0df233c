import {
  complexScaling,
  compose,
  customPulse,
  drive,
  everyStep,
  grid,
  ionisationRate,
  polarisability,
  rungeKutta,
  schrodinger,
  wavePml,
} from 'psilux'
import { validate } from './case.ts'

const source = 'Kamban et al. 2019'
const [FACE, WIDTH] = [20, 40]

const deltaWell = (spacing) => ({ potential: ({ x }) => (Math.abs(x) < spacing / 2 ? -1 / spacing : 0) })
const softCoulomb = {
  potential: ({ x }) => -1 / Math.sqrt(x * x + 2),
  continued({ x: [a, b] }) {
    const [re, im] = [a * a - b * b + 2, 2 * a * b]
    const [size, angle] = [Math.hypot(re, im) ** -0.5, -Math.atan2(im, re) / 2]
    return [-size * Math.cos(angle), -size * Math.sin(angle)]
  },
}
const absorbers = {
  PML: () => wavePml({ width: WIDTH, strength: 0.001 * WIDTH ** 2 }),
  ECS: ({ continued }) => complexScaling({ width: WIDTH, angle: 0.35, potential: continued }),
}

/** −dA/dt, for A = (F/ω) cos ωt under a sin² ramp. */
const rampedWave = (peak, omega, ramp) => (t) => {
  const phase = (Math.PI * Math.min(t, ramp)) / (2 * ramp)
  const slope = (Math.PI / (2 * ramp)) * Math.sin(2 * phase)
  return peak * (Math.sin(phase) ** 2 * Math.sin(omega * t) - (slope / omega) * Math.cos(omega * t))
}

async function simulate(
  { model, absorber, half = FACE + WIDTH, spacing, field, until, ...options },
  record = () => [],
) {
  const atom = schrodinger({
    grid: grid({ x: [-half, half], spacing }),
    potential: model.potential,
    propagator: rungeKutta(),
    ...options,
  })
  const plugins = [
    atom,
    drive({ pulse: customPulse({ value: field, end: until + 1 }) }),
    ...(absorber ? [absorbers[absorber](model)] : []),
  ]
  await using sim = await compose({ units: 'atomic', plugins })
  const series = record(atom).map((what) => sim.record(what, everyStep(20)))
  await sim.run({ until: until + (series.length > 0 ? 0.5 : 0) })
  return { series, psi: sim.measure(atom.wavefunction()) }
}

/** The squared share of a state, between the absorbers, that is orthogonal to a reference. */
function orthogonalShare(state, reference) {
  const [psi, ref] = [state, reference].map(({ re, im }) =>
    [...re.values.keys()]
      .filter((n) => Math.abs(re.axes[0].coordinates[n]) < FACE + 1e-6)
      .map((n) => [re.values[n], im.values[n]]),
  )
  const sum = (term) => psi.reduce((total, value, n) => total + term(value, ref[n]), 0)
  const norm = sum((_, [c, d]) => c * c + d * d)
  const [p, q] = [sum(([a, b], [c, d]) => a * c + b * d) / norm, sum(([a, b], [c, d]) => b * c - a * d) / norm]
  return sum(([a, b], [c, d]) => (a - p * c + q * d) ** 2 + (b - p * d - q * c) ** 2) / sum(([a, b]) => a * a + b * b)
}

for (const [name, model, computed] of [
  [
    'a δ well',
    deltaWell(0.1),
    { PML: { velocity: 1.0e-13, length: 2.5e-6 }, ECS: { velocity: 4.5e-10, length: 3.4e-10 } },
  ],
  [
    'a soft Coulomb well',
    softCoulomb,
    { PML: { velocity: 1.7e-7, length: 7.9e-6 }, ECS: { velocity: 2.1e-9, length: 2.1e-9 } },
  ],
]) {
  validate({ source, name: `The error of each absorber and gauge, for ${name}` }, async (check) => {
    const run = { model, spacing: 0.1, step: 0.01, until: 200, field: rampedWave(0.1, 0.52, (6 * Math.PI) / 0.52) }
    // The lattice's two gauges are equivalent, so one box that nothing leaves serves both.
    const reference = await simulate({ ...run, half: 1100 })
    for (const [absorber, gauges] of Object.entries(computed)) {
      for (const [gauge, expected] of Object.entries(gauges)) {
        const { psi } = await simulate({ ...run, absorber, gauge })
        check(`${absorber}, ${gauge} gauge`, orthogonalShare(psi, reference.psi), 'computed', { below: 3 * expected })
      }
    }
  })
}

validate(
  {
    source,
    name: "A δ well's polarisability",
    erratum: 'Above threshold the printed root gives the imaginary part the wrong sign.',
  },
  async (check) => {
    for (const [angularFrequency, re, im] of [
      [0.2, 1.36711, 0],
      [0.4, 1.99788, 0],
      [0.8, -0.61634, 1.89111],
    ]) {
      const field = rampedWave(1e-6, angularFrequency, 100)
      const {
        series: [dipole],
      } = await simulate(
        { model: deltaWell(0.1), absorber: 'PML', gauge: 'length', spacing: 0.1, field, until: 300 },
        (atom) => [atom.dipole('x')],
      )
      const alpha = polarisability({ dipole, field, angularFrequency, between: [100, 300] })
      check(`Re α(${angularFrequency})`, alpha[0], 'exact', { reference: re, relative: 0.02 })
      if (im) check(`Im α(${angularFrequency})`, alpha[1], 'exact', { reference: im, relative: 0.02 })
    }
  },
)

const bound = (atom) => [atom.population(0)]

validate({ source, name: "A δ well's tunnelling in a static field" }, async (check) => {
  for (const [peak, rate] of [
    [0.1, 1.02029e-3],
    [0.15, 8.308255e-3],
    [0.2, 2.348836e-2],
  ]) {
    const field = (t) => peak * Math.sin((Math.PI * Math.min(t, 40)) / 80) ** 2
    const { series } = await simulate(
      { model: deltaWell(0.05), absorber: 'PML', gauge: 'length', spacing: 0.05, field, until: 140 },
      bound,
    )
    check(`Γ at F = ${peak}`, ionisationRate(series[0], [80, 140]), 'exact', { reference: rate, relative: 0.02 })
  }
})

validate({ source, name: "A δ well's ionisation rate at ω = 0.01" }, async (check) => {
  const between = [50 * Math.PI, 250 * Math.PI]
  const run = {
    model: deltaWell(0.1),
    spacing: 0.1,
    field: (t) => 0.1 * Math.min(1, t / 35) * Math.sin(0.01 * t),
    until: between[1],
  }
  const { series } = await simulate({ ...run, absorber: 'PML', gauge: 'length' }, bound)
  check('PML, length gauge, against the adiabatic rate', ionisationRate(series[0], between), 'exact', {
    reference: 2.956e-4,
    relative: 0.05,
  })
  const stopped = []
  for (const [absorber, gauge] of [
    ['PML', 'velocity'],
    ['ECS', 'velocity'],
    ['ECS', 'length'],
  ])
    stopped.push(
      await simulate({ ...run, absorber, gauge }).then(
        () => false,
        ({ code }) => code === 'diverged',
      ),
    )
  check('of the other three, those stopped as diverging', stopped.filter(Boolean).length, 'published', {
    reference: 3,
    absolute: 0,
  })
})

validate(
  {
    source,
    name: "A δ well's ionisation rate at ω = 0.2",
    erratum: 'Its bound population depends on the gauge; ours is that of the length gauge in both.',
  },
  async (check) => {
    const between = [20 * Math.PI, 40 * Math.PI]
    const run = { model: deltaWell(0.05), spacing: 0.05, field: rampedWave(0.1, 0.2, 35), until: between[1] }
    for (const absorber of ['PML', 'ECS']) {
      for (const gauge of ['velocity', 'length']) {
        const { series } = await simulate({ ...run, absorber, gauge }, bound)
        check(`${absorber}, ${gauge} gauge`, ionisationRate(series[0], between), 'computed', {
          reference: 2.195e-3,
          relative: 0.02,
        })
      }
    }
  },
)
