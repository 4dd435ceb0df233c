import { absorbingPotential, chebyshev, compose, grid, runStudy, schrodinger, semiGlobal, spectral } from 'psilux'
import study from '../examples/driven-oscillator.ts'
import { validate } from './case.ts'

const source = 'Kozicki 2023'
const { sin, cos, exp, abs } = Math
const periodic = (half, cells, options, shift = 0) =>
  schrodinger({
    grid: grid({ x: [shift - half, shift + half], cells }),
    walls: 'periodic',
    kinetic: spectral(),
    ...options,
  })
const open = (...plugins) => compose({ units: 'atomic', plugins, backend: 'wasm' })
const ground = (x) => Math.PI ** -0.25 * exp(-(x * x) / 2)
const classical = (force, omega, t) =>
  omega === 1 ? (force * (sin(t) - t * cos(t))) / 2 : (force / (1 - omega ** 2)) * (sin(omega * t) - omega * sin(t))

/** The largest difference from a function with values [re, im]. */
const errorOf = ({ re, im }, exact) =>
  Math.max(
    ...Array.from(re.axes[0].coordinates, (x, n) => Math.hypot(re.values[n] - exact(x)[0], im.values[n] - exact(x)[1])),
  )

validate({ source, name: 'The forced oscillator' }, async (check) => {
  for (const [step, nodes, basis, criterion] of [
    [0.025, 9, 'arnoldi', { below: 1e-12 }],
    [0.1, 9, 'arnoldi', { below: 1e-12 }],
    [0.025, 9, 'chebyshev', { below: 1e-12 }],
    [0.05, 5, 'arnoldi', { below: 2e-11 }],
    [0.05, 3, 'arnoldi', { reference: 2.5e-7, relative: 0.05 }],
    [0.025, 3, 'arnoldi', { reference: 1.6e-8, relative: 0.05 }],
  ]) {
    const particle = periodic(12, 128, {
      potential: ({ x }) => (x * x) / 2,
      drivenPotential: { shape: ({ x }) => -0.5 * x, amplitude: (time) => sin(0.7 * time) },
      initial: { wavefunction: ({ x }) => ground(x) },
      propagator: semiGlobal({ nodes, basis, terms: basis === 'arnoldi' ? 9 : undefined, tolerance: 1e-14 }),
      step,
    })
    await using sim = await open(particle)
    await sim.run({ until: 10 })
    const error = abs(sim.measure(particle.position('x')) - classical(0.5, 0.7, 10))
    check(
      `error of ⟨x⟩ at Δt = ${step}, ${nodes} nodes, ${basis}`,
      error,
      'below' in criterion ? 'exact' : 'computed',
      criterion,
    )
    if (nodes < 9)
      check('its estimate over the error', sim.measure(particle.diagnostic('time error')) / error, 'exact', {
        above: 1,
      })
  }
})

validate({ source, name: '`driven-oscillator`, by every propagator' }, async (check) => {
  for (const [propagator, parameters] of [
    ...study.parameters.propagator.choices.map((name) => [name, {}]),
    ['split-operator', { force: -1.2, frequency: 1, duration: 7.3 }],
    ['semi-global', { force: 2, frequency: 3.1, duration: 4 }],
  ]) {
    const { force, frequency, duration } = { force: 0.5, frequency: 0.7, duration: 10, ...parameters }
    const { results } = await runStudy(study, { parameters: { propagator, ...parameters }, backend: 'wasm' })
    const [reference, absolute] = [classical(force, frequency, duration), propagator === 'semi-global' ? 1e-12 : 1e-5]
    check(`${propagator}, F = ${force}, ω = ${frequency}: ⟨x⟩`, results.meanPosition, 'exact', { reference, absolute })
    check('its norm', results.norm, 'exact', { reference: 1, absolute })
  }
})

const single = ({ x }) => {
  const [energy, coupling] = [0.01 * Math.sign(x) * (1 - exp(-1.6 * abs(x))), 0.005 * exp(-x * x)]
  return [
    [energy, coupling],
    [coupling, -energy],
  ]
}
const dual = ({ x }) => [
  [0, 0.015 * exp(-0.06 * x * x)],
  [0.015 * exp(-0.06 * x * x), 0.05 - 0.1 * exp(-0.28 * x * x)],
]

validate(
  {
    source,
    name: 'Single and dual avoided crossings, by the semi-global and the Chebyshev propagator',
    erratum:
      "The printed packet moves away from the crossing, and the printed length of Chebyshev's series is too short for small steps.",
  },
  async (check) => {
    for (const [potential, half, cells, [momentum, width, start, until], shares] of [
      [single, 32, 512, [15, 0.75, -4, 1200], [0.6768, 0.3232, 0, 0]],
      [single, 32, 512, [8.5, 0.8, -4.15, 4000], [0.908, 0.0596, 0.0047, 0.0278]],
      [dual, 24, 1024, [52, 0.7, -8, 900], [0.9879, 0.0121, 0, 0]],
      [dual, 24, 1024, [30, 0.7, -8, 1500], [0.344, 0.6561, 0, 0]],
    ]) {
      const wavefunction = ({ x }) =>
        [cos, sin].map((part) => part(momentum * (x - start)) * exp(-(((x - start) / width) ** 2) / 2))
      const run = async (propagator, step) => {
        const nucleus = periodic(
          half,
          cells,
          { mass: 2000, potential, initial: { wavefunction }, propagator, step },
          half / cells,
        )
        await using sim = await open(nucleus)
        await sim.run({ until })
        const sides = [
          [0, null],
          [null, 0],
        ]
        return sides.flatMap((x) =>
          [0, 1].map((adiabatic) => sim.measure(nucleus.probability({ adiabatic, within: { x } }))),
        )
      }
      const [local, global] = [await run(semiGlobal({ nodes: 3, terms: 15 }), 1), await run(chebyshev(), 100)]
      for (const [n, name] of ['T₁', 'T₂', 'R₁', 'R₂'].entries())
        check(`${potential.name}, k = ${momentum}: ${name}`, local[n], 'computed', {
          reference: shares[n],
          absolute: 5e-4,
        })
      check(
        'largest gap between the propagators',
        Math.max(...local.map((value, n) => abs(value - global[n]))),
        'exact',
        { below: 1e-10 },
      )
    }
  },
)

validate({ source, name: 'An atom in a strong pulse, with an absorber' }, async (check) => {
  const atom = periodic(240, 768, {
    potential: ({ x }) => 1 - 1 / Math.hypot(x, 1),
    drivenPotential: {
      shape: ({ x }) => -0.1 * x,
      amplitude: (t) => cos(0.06 * (t - 500)) / Math.cosh((t - 500) / 170) ** 2,
    },
    propagator: semiGlobal({ nodes: 5, tolerance: 1e-7, maxError: 1e-4 }),
    step: 0.25,
  })
  await using sim = await open(atom, absorbingPotential({ width: 40, strength: 0.5 }))
  await sim.run({ until: 1000 })
  check('ground level', sim.measure(atom.levels(1))[0], 'computed', { reference: 0.33015888, absolute: 1e-8 })
  check('its final population', sim.measure(atom.population(0)), 'computed', { reference: 0.77316, absolute: 1e-4 })
  check('final norm', sim.measure(atom.norm), 'computed', { reference: 0.8612, absolute: 1e-4 })
})

validate({ source, name: 'A source, and a soliton' }, async (check) => {
  const fed = periodic(10, 64, {
    potential: ({ x }) => (x * x) / 2,
    source: { shape: ({ x }) => ground(x), amplitude: (time) => [cos(1.3 * time), -sin(1.3 * time)] },
    initial: { empty: true },
    propagator: semiGlobal({ nodes: 9 }),
  })
  const soliton = (t) => (x) =>
    [cos, sin].map((part) => part(0.5 * x + 0.375 * t) / Math.cosh(x - 0.5 * t) / Math.SQRT2)
  const moving = periodic(32, 512, {
    nonlinearity: { strength: -2 },
    initial: { wavefunction: ({ x }) => soliton(0)(x) },
    propagator: semiGlobal(),
  })
  const filled = (x) =>
    [sin(1.3 * 2) - sin(0.5 * 2), cos(1.3 * 2) - cos(0.5 * 2)].map((part) => (part * ground(x)) / 0.8)
  for (const [name, particle, exact] of [
    ['driven by a source', fed, filled],
    ['soliton', moving, soliton(2)],
  ]) {
    await using sim = await open(particle)
    await sim.run({ until: 2 })
    check(`largest error of ψ, ${name}`, errorOf(sim.measure(particle.wavefunction()), exact), 'exact', {
      below: 1e-12,
    })
  }
})
