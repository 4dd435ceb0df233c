import { cpml, defineStudy, densityMatrix, every, grid, measureEnvironment, parameter, yee } from 'psilux'

const LAYERS = 12

export default defineStudy({
  title: 'An emitter over a mirror',
  description:
    'An excited emitter decays by itself, faster or slower for the echo from a perfect mirror. Its rate and its shift come from one run of the 3D solver. Lengths are in wavelengths.',
  parameters: {
    height: parameter.number(0.3, 'The height over the mirror, in wavelengths', { min: 0.001, max: 10 }),
    orientation: parameter.choice(['parallel', 'normal'], 'The dipole, against the mirror'),
  },
  async run({ parameters: { height, orientation }, compose, output }) {
    const omega = 2 * Math.PI
    const spacing = height < 0.5 ? 1 / 40 : 1 / 24
    // The echo needs room for its first Fresnel zone, or it would graze the absorbers.
    const half = (Math.ceil(Math.max(0.3, 0.6 * Math.sqrt(height)) / spacing) + LAYERS) * spacing
    const top = (Math.ceil((height + 0.3) / spacing) + LAYERS) * spacing
    // The line is narrow even against the shift, which grows as the inverse cube of the height.
    const vacuumRate = 1e-5 * Math.min(1, (omega * height) ** 3)

    const environment = await measureEnvironment({
      compose,
      units: 'c=1',
      structure: [
        yee({ grid: grid({ x: [-half, half], y: [-half, half], z: [0, top], spacing }) }),
        cpml({ layers: LAYERS, along: ['x', 'y', '+z'] }),
      ],
      emitters: { at: { z: height }, along: orientation === 'normal' ? 'z' : 'x', wavelength: 1, rate: vacuumRate },
    })
    const model = environment.model()
    const lifetime = 1 / vacuumRate
    const emitter = densityMatrix({ ...model.equation, initial: model.state(1), step: lifetime / 100 })
    await using sim = await compose({ units: 'c=1', plugins: [emitter] })
    const excited = emitter.expectation(model.population())
    const decay = output.series(sim, 'excited', excited, every(lifetime / 50))
    await sim.run({ until: lifetime })
    const afterLifetime = sim.measure(excited)
    await sim.run({ until: 4 * lifetime })

    const lifetimes = decay.times.map((time) => time / lifetime)
    output.linePlot({
      title: 'The decay',
      x: { label: 'Time in vacuum lifetimes' },
      y: { label: 'Excited population' },
      lines: [
        { label: 'Over the mirror', x: lifetimes, y: decay.values },
        { label: 'In vacuum', x: lifetimes, y: lifetimes.map((time) => Math.exp(-time)) },
      ],
    })
    const ratios = Array.from({ length: 99 }, (_, n) => 0.51 + n / 100)
    const imageDipole = (x: number): number =>
      orientation === 'normal'
        ? 1 + (3 * (Math.sin(x) - x * Math.cos(x))) / x ** 3
        : 1 - (1.5 * ((x * x - 1) * Math.sin(x) + x * Math.cos(x))) / x ** 3
    output.linePlot({
      title: 'The same run gives the rate at other frequencies',
      x: { label: 'Height in wavelengths' },
      y: { label: 'Purcell factor' },
      lines: [
        { label: 'Simulated', y: ratios.map((ratio) => environment.purcell(ratio * omega)[0]) },
        { label: 'Image dipole', y: ratios.map((ratio) => imageDipole(2 * ratio * omega * height)) },
      ].map((line) => ({ ...line, x: ratios.map((ratio) => ratio * height) })),
    })
    const [{ purcell, shift }] = environment.transitions
    return { rate: purcell, shift: shift / vacuumRate, excited: afterLifetime }
  },
})
