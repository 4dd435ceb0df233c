import { box, cpml, defineStudy, densityMatrix, every, grid, measureEnvironment, parameter, yee } from 'psilux'

export default defineStudy({
  title: 'An emitter and a cavity trade one photon',
  description:
    'An excited emitter lies between two Bragg mirrors, in 1D with c = ħ = ε₀ = 1 and its line at ω = 1. A few lossy modes are fitted to the response that the solver measures, with no Markov approximation.',
  parameters: {
    index: parameter.number(3, "The layers' refractive index", { min: 1, max: 10 }),
    periods: parameter.integer(2, 'The layers in each mirror', { min: 0, max: 12 }),
    rate: parameter.number(0.002, "The emitter's rate of decay without the mirrors", { min: 1e-7, max: 0.05 }),
    times: parameter.numbers([25, 50, 100, 150], 'When to report', { min: 0 }),
  },
  async run({ parameters: { index, periods, rate, times }, compose, output }) {
    const quarter = Math.PI / 2
    const period = quarter + quarter / index
    const layers = Array.from({ length: periods }, (_, n) => [quarter + n * period, (n + 1) * period]).flatMap(
      ([from, to]) => [box({ x: [from, to] }), box({ x: [-to, -from] })],
    )
    // The lattice detunes the cavity as the square of the spacing, which must stay far below the coupling.
    const spacing = quarter / Math.ceil(40 * index * Math.max(1, 0.002 / rate) ** 0.25)
    const half = (Math.ceil((periods * period + quarter) / spacing) + 30) * spacing

    const environment = await measureEnvironment({
      compose,
      units: 'c=1',
      structure: [
        yee({
          grid: grid({ x: [-half, half], spacing }),
          media: periods > 0 ? [{ inside: layers, epsilon: index ** 2 }] : [],
        }),
        cpml({ layers: 20 }),
      ],
      emitters: { along: 'z', angularFrequency: 1, rate },
      band: [0.2, 1.8],
    })
    const model = environment.model({ light: 'modes', tolerance: 0.005 })
    const system = densityMatrix({ ...model.equation, initial: model.state(1), step: 0.01 })
    await using sim = await compose({ units: 'c=1', plugins: [system] })
    const end = Math.max(...times, 1)
    const excited = system.expectation(model.population())
    const emitter = output.series(sim, 'excited', excited, every(end / 300))
    const photons = output.series(sim, 'photons', system.expectation(model.photons), every(end / 300))
    const found = new Map<number, number>()
    for (const time of [...new Set([...times, end])].sort((a, b) => a - b)) {
      await sim.run({ until: time })
      found.set(time, sim.measure(excited))
    }

    output.linePlot({
      title: 'The excitation',
      x: { label: 'Time' },
      y: { label: 'Population' },
      lines: [
        { label: 'Emitter', x: emitter.times, y: emitter.values },
        { label: 'Photons in the modes', x: photons.times, y: photons.values },
      ],
    })
    const frequencies = Array.from({ length: 601 }, (_, n) => 0.85 + n / 2000)
    output.linePlot({
      title: 'The spectral density',
      x: { label: 'Angular frequency' },
      y: { label: 'J', log: true },
      lines: [
        { label: 'Measured', x: frequencies, y: frequencies.map((omega) => environment.spectralDensity(omega)[0][0]) },
        { label: 'The modes', x: frequencies, y: frequencies.map((omega) => model.spectralDensity(omega)[0][0]) },
      ],
    })
    return {
      excited: times.map((time) => found.get(time) as number),
      modes: model.modes.length,
      fitError: model.error,
    }
  },
})
