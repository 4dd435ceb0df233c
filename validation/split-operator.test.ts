import { at, compose, everyStep, grid, schrodinger, spectral, splitOperator } from 'psilux'
import { validate } from './case.ts'

const { PI, SQRT2, sin, cos, exp, abs } = Math

/** Both papers halve the kinetic factor, on a periodic grid. */
const packet = (options, order = 2) =>
  schrodinger({
    walls: 'periodic',
    kinetic: spectral(),
    propagator: splitOperator({ order, outer: 'kinetic' }),
    ...options,
  })
const open = (particle, units = 'atomic') => compose({ units, plugins: [particle], backend: 'wasm' })
/** An axis whose two ends are both nodes. */
const closed = (from, to, nodes) => [from, to + (to - from) / (nodes - 1)]

validate(
  {
    source: 'Dion, Hashemloo and Rahali',
    name: 'Vibrations of CO in a laser pulse',
    erratum: 'The global error is of second order, not third, and the potential belongs at mid-step.',
  },
  async (check) => {
    const [mass, depth, range, bond, length] = [12498.1, 0.4076, 1.230211, 2.1322214, 41341.37]
    const after = [0.406076, 0.54876, 0.045086, 7.744e-5]
    for (const [step, reference] of [
      [4, 2.4e-3],
      [2, 6e-4],
      [1, 1.5e-4],
    ]) {
      const molecule = packet({
        grid: grid({ x: closed(1.6, 2.9, 64), cells: 64 }),
        mass,
        potential: ({ x }) => depth * (1 - exp(-range * (x - bond))) ** 2,
        drivenPotential: {
          shape: ({ x }) => 1.69e-3 * (-0.1466 - 0.948 * (x - bond)),
          amplitude: (time) => sin((PI * time) / length) ** 2 * cos(9.8864e-3 * time),
          start: 0,
          end: length,
        },
        step,
      })
      await using sim = await open(molecule)
      const midway = sim.record(molecule.population(1), at(20_000)).values
      await sim.run({ until: 42_000 })
      const error = Math.max(...after.map((value, level) => abs(sim.measure(molecule.population(level)) - value)))
      check(`largest error of a final population at Δt = ${step}`, error, 'computed', { reference, relative: 0.05 })
      if (step > 1) continue
      check('population of level 1 at t = 20000', midway[0], 'computed', { reference: 0.184567, absolute: 2e-4 })
      for (const [level, energy] of sim.measure(molecule.levels(3)).entries()) {
        const harmonic = (level + 0.5) * range * Math.sqrt((2 * depth) / mass)
        check(`level ${level}`, energy, 'exact', { reference: harmonic - harmonic ** 2 / (4 * depth), absolute: 2e-12 })
      }
    }
  },
)

validate({ source: 'Dion, Hashemloo and Rahali', name: 'Ba⁺ in a Paul trap, in SI units' }, async (check) => {
  const trap = { x: [1, 20e-9, 73.42e-9, 1e-27], y: [1, 10e-9, 73.42e-9, 0], z: [-2, 20e-9, 51.92e-9, 0] }
  async function run(axes, { half, nodes, step, until }) {
    const sum = (term) => (position) => axes.reduce((total, axis) => total + term(position[axis], trap[axis]), 0)
    const envelope = sum((u, [, centre, width]) => -(((u - centre) / width) ** 2))
    const phase = sum((u, [, centre, , momentum]) => (momentum * (u - centre)) / 1.054571817e-34)
    const ion = packet({
      grid: grid({
        ...Object.fromEntries(axes.map((axis) => [axis, closed(-half, half, nodes)])),
        spacing: (2 * half) / (nodes - 1),
      }),
      mass: 2.28997005e-25,
      drivenPotential: {
        shape: sum((u, [curvature]) => (1.602176634e-19 * 200 * curvature * u * u) / (4 * 1.6e-3 ** 2)),
        amplitude: (time) => cos(2 * PI * 18e6 * time),
      },
      initial: {
        wavefunction: (position) => [cos, sin].map((part) => part(phase(position)) * exp(envelope(position))),
      },
      step,
    })
    await using sim = await open(ion, 'SI')
    await sim.run({ until })
    return axes.map((axis) => [1e9 * sim.measure(ion.position(axis)), 1e9 * Math.sqrt(sim.measure(ion.variance(axis)))])
  }
  for (const [step, references] of [
    [2, { x: [21.31967, 36.71021], y: [9.98615, 36.71021], z: [19.889, 25.95691] }],
    [1, { x: [21.07197, 36.71024], y: [9.99097, 36.71024], z: [19.92754, 25.95827] }],
  ]) {
    for (const [axis, [mean, spread]] of Object.entries(references)) {
      const [values] = await run([axis], { half: 0.5e-6, nodes: 128, step: step * 1e-9, until: 37e-6 })
      check(`⟨${axis}⟩ at ${step} ns (nm)`, values[0], 'computed', { reference: mean, absolute: 1e-3 })
      check(`spread of ${axis} at ${step} ns (nm)`, values[1], 'computed', { reference: spread, absolute: 1e-3 })
    }
  }
  const short = { half: 0.25e-6, nodes: 32, step: 2e-9, until: 4e-8 }
  const [whole, gaps] = [await run(['x', 'y', 'z'], short), []]
  for (const [n, axis] of ['x', 'y', 'z'].entries())
    gaps.push(...(await run([axis], short))[0].map((value, k) => abs(value - whole[n][k])))
  check('a 3D run against three in 1D (nm)', Math.max(...gaps), 'exact', { below: 1e-10 })
})

/** The centre, momentum and action of the exact packet under V = x² + force·x sin t. */
function classical(force) {
  const position = (t) => force * (sin(SQRT2 * t) / SQRT2 - sin(t))
  const momentum = (t) => force * (cos(SQRT2 * t) - cos(t))
  // By the equation of motion, the action is qp/2 − ½∫q·force·sin t dt.
  const work = (t) =>
    force ** 2 *
    ((sin((SQRT2 - 1) * t) / (SQRT2 - 1) - sin((SQRT2 + 1) * t) / (SQRT2 + 1)) / (2 * SQRT2) - t / 2 + sin(2 * t) / 4)
  return (t) => [position(t), momentum(t), (position(t) * momentum(t) - work(t)) / 2 - t / SQRT2]
}

validate(
  {
    source: 'Bandrauk and Shen 1991',
    name: 'A static and a driven oscillator to t = 600',
    erratum:
      'The triple composition is of fourth order, not third, if the potential is taken at the middle of each part. The printed initial state is not the ground state.',
  },
  async (check) => {
    for (const [force, order, step, amplitude, phase] of [
      [0, 2, 0.03, 1.05e-4, 3.183e-2],
      [0, 2, 0.08, 7.5e-4, 0.2266],
      [0, 4, 0.03, 5.8e-8, 9.1e-5],
      [0, 4, 0.08, 2.9e-6, 4.61e-3],
      [1, 2, 0.01, 2.95e-3, 7.29e-3],
      [1, 2, 0.03, 2.64e-2, 6.56e-2],
      [1, 4, 0.01, 9.4e-7, 2.24e-6],
      [1, 4, 0.03, 7.5e-5, 1.82e-4],
    ]) {
      const ground = (x) => (SQRT2 / PI) ** 0.25 * exp(-(x * x) / SQRT2)
      const options = {
        grid: grid({ x: [-7 * PI, 7 * PI], cells: 256 }),
        potential: ({ x }) => x * x,
        drivenPotential: force ? { shape: ({ x }) => x, amplitude: sin } : [],
        initial: { wavefunction: ({ x }) => ground(x) },
        step,
      }
      const particle = packet(options, order)
      await using sim = await open(particle)
      const worst = { amplitude: 0, phase: 0 }
      sim
        .observe(particle.wavefunction(), everyStep(Math.round(0.24 / step)))
        .subscribe(({ time, value: { re, im } }) => {
          const [centre, momentum, action] = classical(force)(time)
          let [real, imaginary] = [0, 0]
          for (const [n, x] of re.axes[0].coordinates.entries()) {
            if (abs(x - centre) > 6) continue
            const [size, turn, a, b] = [
              ground(x - centre),
              momentum * (x - centre) + action,
              re.values[n],
              im.values[n],
            ]
            real += size * (a * cos(turn) + b * sin(turn))
            imaginary += size * (b * cos(turn) - a * sin(turn))
            worst.amplitude = Math.max(worst.amplitude, abs(Math.hypot(a, b) - size))
          }
          worst.phase = Math.max(worst.phase, abs(Math.atan2(imaginary, real)))
        })
      await sim.run({ until: 600 })
      const label = `${force ? 'driven' : 'static'}, order ${order}, Δt = ${step}`
      check(`${label}: amplitude error`, worst.amplitude, 'computed', { reference: amplitude, relative: 0.1 })
      check(`${label}: phase error`, worst.phase, 'computed', { reference: phase, relative: 0.02 })
      check(`${label}: drift of the norm`, abs(sim.measure(particle.norm) - 1), 'exact', { below: 1e-10 })
    }
  },
)
