import { defineStudy, everyStep, nLevel, parallelTransport, parameter } from 'psilux'

export default defineStudy({
  title: 'A Landau–Zener passage, by parallel transport',
  description:
    'iε ∂ψ/∂t = [[t − ½, δ], [δ, ½ − t]]ψ for t from 0 to 1, from the lower level. An endless sweep would leave exp(−πδ²/ε) in the upper one.',
  parameters: {
    epsilon: parameter.number(0.002, 'ε: the smaller, the slower the sweep', { above: 0 }),
    delta: parameter.number(0.05, 'δ: half the gap at the crossing'),
    integrator: parameter.choice(
      ['runge-kutta', 'implicit-midpoint', 'hamiltonian-midpoint', 'crank-nicolson'],
      'The integrator within the gauge',
    ),
  },
  async run({ parameters: { epsilon, delta, integrator }, compose, output }) {
    // With ħ = 1, the simulation's time is t/ε. A step turns the widest gap by a small angle.
    const duration = 1 / epsilon
    const gap = 2 * Math.hypot(0.5, delta)
    const steps = Math.max(1000, Math.ceil((duration * gap) / (integrator === 'runge-kutta' ? 0.05 : 0.02)))
    const levels = nLevel({
      hamiltonian: [
        [0, delta],
        [delta, 0],
      ],
      driven: {
        matrix: [
          [1, 0],
          [0, -1],
        ],
        amplitude: (time) => epsilon * time - 0.5,
        peak: 0.5,
      },
      initial: { adiabatic: 0 },
      propagator: parallelTransport({ integrator }),
      step: duration / steps,
    })
    await using sim = await compose({ units: 'atomic', plugins: [levels] })
    const upper = levels.adiabaticPopulation(1)
    const { times, values } = output.series(sim, 'upper', upper, everyStep(Math.ceil(steps / 1000)))
    await sim.run({ until: duration })

    const endless = Math.exp((-Math.PI * delta ** 2) / epsilon)
    output.linePlot({
      title: 'The population of the upper level',
      x: { label: 't' },
      y: { label: 'Population' },
      lines: [
        { label: 'Simulated', x: times.map((time) => epsilon * time), y: values },
        { label: 'After an endless sweep', x: [0, 1], y: [endless, endless] },
      ],
    })
    return { upperPopulation: sim.measure(upper) }
  },
})
