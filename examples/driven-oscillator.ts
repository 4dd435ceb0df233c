import {
  crankNicolson,
  defineStudy,
  everyStep,
  grid,
  leapfrog,
  parallelTransport,
  parameter,
  partitionedRungeKutta,
  rungeKutta,
  schrodinger,
  semiGlobal,
  spectral,
  splitOperator,
} from 'psilux'

/** Each propagator with its order, and the angle by which a step may turn the grid's highest level. */
const SCHEMES = {
  'split-operator': [splitOperator(), 2, 3],
  'split-operator-4': [splitOperator({ order: 4 }), 4, 3],
  'split-operator-6': [splitOperator({ order: 6 }), 6, 3],
  'crank-nicolson': [crankNicolson(), 2, 4],
  'crank-nicolson-4': [crankNicolson({ order: 4 }), 4, 4],
  'runge-kutta': [rungeKutta(), 4, 1],
  'runge-kutta-3': [rungeKutta({ order: 3 }), 3, 0.1],
  leapfrog: [leapfrog(), 2, 1.5],
  symplectic: [partitionedRungeKutta(), 3, 3],
  'symplectic-5': [partitionedRungeKutta({ stages: 5 }), 4, 2],
  'semi-global': [semiGlobal({ nodes: 9, tolerance: 1e-14 }), 9, 5],
  'parallel-transport': [parallelTransport(), 2, 4],
} as const

const names = Object.keys(SCHEMES) as [keyof typeof SCHEMES, ...(keyof typeof SCHEMES)[]]

export default defineStudy({
  title: 'A forced oscillator, by any propagator',
  description:
    'H = p²/2 + x²/2 − F x sin ωt in atomic units, from the ground state. The mean position follows the classical path exactly, so the gap between them is the error of the propagator.',
  parameters: {
    propagator: parameter.choice(names, 'The time-stepping scheme'),
    force: parameter.number(0.5, "The force's amplitude F"),
    frequency: parameter.number(0.7, 'Its angular frequency ω', { min: 0 }),
    duration: parameter.number(10, 'The time to reach', { above: 0 }),
    dt: parameter.number(0, 'The time step, shortened to end on the duration; 0 picks an accurate one', { min: 0 }),
  },
  async run({ parameters: { propagator: name, force, frequency, duration, dt }, compose, output }) {
    // The packet stays within this radius of phase space, and its tails within the reach.
    const swing = (detuning: number): number => Math.min(duration, 2 / Math.abs(detuning))
    const radius = (Math.abs(force) * (swing(1 - frequency) + swing(1 + frequency))) / 2
    const reach = radius + 7.5
    const [propagator, order, angle] = SCHEMES[name]
    const pace = Math.max(1, frequency) + radius + radius ** 2 / 2
    const accurate = Math.max((1e-3 / (duration * pace)) ** (1 / order) / pace, duration / 1e6)
    const steps = Math.ceil(duration / (dt || Math.min(accurate, angle / (reach * (reach + Math.abs(force))))) - 1e-9)

    const particle = schrodinger({
      grid: grid({ x: [-reach, reach], cells: 16 * Math.ceil(reach ** 2 / (8 * Math.PI)) }),
      walls: 'periodic',
      kinetic: spectral(),
      potential: ({ x }) => x ** 2 / 2,
      drivenPotential: { shape: ({ x }) => -force * x, amplitude: (time) => Math.sin(frequency * time) },
      initial: { wavefunction: ({ x }) => Math.exp(-(x ** 2) / 2) },
      propagator,
      step: duration / steps,
    })
    await using sim = await compose({ units: 'atomic', plugins: [particle] })
    const { times, values } = output.series(sim, 'position', particle.position('x'), everyStep(Math.ceil(steps / 500)))
    const density = output.frames(sim, 'density', particle.density(), everyStep(Math.ceil(steps / 200)))
    await sim.run({ until: duration })

    // Written so that it holds at resonance too.
    const beat = (time: number): number =>
      frequency === 1 ? time / 2 : Math.sin(((frequency - 1) * time) / 2) / (frequency - 1)
    const exact = times.map(
      (time) => (force * (Math.sin(time) - 2 * Math.cos(((frequency + 1) * time) / 2) * beat(time))) / (1 + frequency),
    )
    const x = { label: 'Time', unit: 'a.u.' }
    output.linePlot({
      title: 'The mean position',
      x,
      y: { label: '⟨x⟩', unit: 'a.u.' },
      lines: [
        { label: 'Simulated', x: times, y: values },
        { label: 'Exact', x: times, y: exact },
      ],
    })
    output.linePlot({
      title: `Its error, after ${sim.measure(particle.diagnostic('products'))} products with H in ${steps} steps`,
      x,
      y: { label: 'Simulated − exact', unit: 'a.u.' },
      lines: [{ label: name, x: times, y: values.map((value, n) => value - exact[n]) }],
    })
    output.mapPlot({ title: 'The density', frames: density })
    return { meanPosition: sim.measure(particle.position('x')), norm: sim.measure(particle.norm) }
  },
})
