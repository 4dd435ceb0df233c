import { cpml, defineStudy, densityMatrix, every, grid, measureEnvironment, parameter, yee } from 'psilux'

const LAYERS = 10

export default defineStudy({
  title: 'A chain of emitters decays together',
  description:
    'Excited emitters in vacuum, with their dipoles across the chain, share the light that they emit. Their cooperative rates and their exchange come from the 3D solver. Lengths are in wavelengths.',
  parameters: {
    count: parameter.integer(4, 'The number of emitters', { min: 1, max: 10 }),
    spacing: parameter.number(0.2, 'Between neighbours, in wavelengths', { min: 0.02, max: 2 }),
    times: parameter.numbers([0.2, 0.5, 1], 'When to report, in lifetimes', { min: 0 }),
  },
  async run({ parameters: { count, spacing, times }, compose, output }) {
    const length = (count - 1) * spacing
    const cell = length < 1.5 ? 1 / 30 : 1 / 20
    const reach = (room: number): number => (Math.ceil(room / cell) + LAYERS) * cell
    // Light between the ends needs room for its first Fresnel zone, or it would graze the absorbers.
    const [along, across] = [reach(length / 2 + 0.25), reach(Math.max(0.25, 0.4 * Math.sqrt(length)))]
    const rate = 1e-7
    const box = grid({ x: [-along, along], y: [-across, across], z: [-across, across], spacing: cell })

    const environment = await measureEnvironment({
      compose,
      units: 'c=1',
      structure: [yee({ grid: box }), cpml({ layers: LAYERS })],
      emitters: Array.from({ length: count }, (_, n) => ({
        at: { x: n * spacing - length / 2 },
        along: 'z',
        wavelength: 1,
        rate,
      })),
    })
    const model = environment.model()
    // Steps are exact at any length, so they need only end on the times that are asked for.
    const fits = (step: number): boolean =>
      times.every((time) => Math.abs(time / step - Math.round(time / step)) < 1e-6)
    const step = ([1e-3, 1e-4].find(fits) ?? 1e-5) / rate
    const chain = densityMatrix({ ...model.equation, initial: model.state(1), step })
    await using sim = await compose({ units: 'c=1', plugins: [chain] })
    const excited = chain.expectation(model.excitation)
    const end = Math.max(...times, 1)
    const decay = output.series(sim, 'excitation', excited, every(end / rate / 50))
    const found = new Map<number, number>()
    for (const time of [...new Set([...times, end])].sort((a, b) => a - b)) {
      await sim.run({ until: time / rate })
      found.set(time, sim.measure(excited))
    }

    const lifetimes = decay.times.map((time) => time * rate)
    output.linePlot({
      title: 'The excitation',
      x: { label: 'Time in lifetimes' },
      y: { label: 'Excited emitters' },
      lines: [
        { label: 'The chain', x: lifetimes, y: decay.values },
        { label: 'Each by itself', x: lifetimes, y: lifetimes.map((time) => count * Math.exp(-time)) },
      ],
    })
    const [rates, exchange] = [environment.rates, environment.exchange].map(([row]) => row.map((value) => value / rate))
    const distances = rates.map((_, n) => n * spacing)
    output.linePlot({
      title: 'What the first emitter shares with each',
      x: { label: 'Distance in wavelengths' },
      y: { label: 'In vacuum rates' },
      lines: [
        { label: 'Cooperative rate', x: distances, y: rates },
        { label: 'Exchange', x: distances, y: exchange },
      ],
    })
    return { excitation: times.map((time) => found.get(time) as number), rates, exchange }
  },
})
