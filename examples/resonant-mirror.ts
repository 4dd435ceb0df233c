import {
  coupler,
  cpml,
  defineStudy,
  everyStep,
  flux,
  gaussianPulse,
  grid,
  parameter,
  planeWave,
  schrodinger,
  sheet,
  stencil,
  Units,
  yee,
} from 'psilux'

export default defineStudy({
  title: 'One sheet of electrons is a mirror',
  description:
    'A weak pulse meets a sheet of harmonically bound electrons, in atomic units. At their resonance what they radiate cancels the pulse behind them, and all of it comes back.',
  parameters: {
    omega0: parameter.number(0.5, "The well's angular frequency", { above: 0 }),
    density: parameter.number(0.436199, 'Electrons per square bohr', { above: 0 }),
    frequencies: parameter.numbers([0.48, 0.5, 0.52], 'The angular frequencies at which to report', { above: 0 }),
  },
  async run({ parameters: { omega0, density, frequencies }, compose, output }) {
    const { c } = new Units('atomic')
    // Only for choosing the step and the duration, and for the comparison in the plot.
    const linewidth = (2 * Math.PI * density) / c
    const top = Math.max(...frequencies, omega0 + Math.min(omega0, 4 * linewidth))
    // A step shifts the resonance by ω₀³Δt²/12, which must be far less than its width.
    const step = Math.min(0.1 / Math.max(top, linewidth), Math.sqrt((0.02 * linewidth) / omega0 ** 3))
    const spacing = 1.25 * c * step
    const size = 1 / Math.sqrt(omega0)

    const light = yee({ grid: grid({ cells: 80, spacing }), step })
    const electron = schrodinger({
      grid: grid({ z: [-6 * size, 6 * size], cells: 48 }),
      kinetic: stencil({ order: 8 }),
      potential: ({ z }) => (omega0 * z) ** 2 / 2,
      step,
    })
    const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background' })
    const wave = planeWave({
      direction: 'x',
      pulse: gaussianPulse({ amplitude: 1e-3 * omega0 ** 1.5, width: 1.5 / top, along: 'z' }),
      within: { x: [-10 * spacing, 10 * spacing] },
    })
    const lowest = Math.max(top / 200, Math.min(...frequencies, omega0 - 4 * linewidth))
    const curve = Array.from({ length: 200 }, (_, n) => lowest + ((top - lowest) * n) / 199)
    const all = { frequencies: [...frequencies, ...curve].map((omega) => omega / (2 * Math.PI)) }
    const reflected = flux({ through: { x: -15 * spacing }, ...all })
    await using sim = await compose({
      units: 'atomic',
      plugins: [light, electron, link, wave, reflected, cpml({ layers: 20 })],
    })

    const position = output.series(sim, 'position', electron.position('z'), everyStep(Math.ceil(0.3 / (top * step))))
    // A very dense sheet creeps back to rest, and so takes longer again.
    await sim.run({ until: 18 / top + 8 / Math.min(linewidth / 2, omega0 ** 2 / linewidth) })

    const incident = sim.measure(wave.intensity(all))
    const reflectance = sim.measure(reflected.spectrum).map((energy, n) => -energy / incident[n])
    const exact = (omega: number): number => 1 / (1 + ((omega0 ** 2 - omega ** 2) / (linewidth * omega)) ** 2)
    output.linePlot({
      title: 'The reflectance',
      x: { label: 'Angular frequency', unit: 'a.u.' },
      y: { label: 'Share of the power' },
      lines: [
        { label: 'Simulated', x: curve, y: reflectance.slice(frequencies.length) },
        { label: 'Exact', x: curve, y: curve.map(exact) },
      ],
    })
    output.linePlot({
      title: 'The electrons ring long after the pulse',
      x: { label: 'Time', unit: 'a.u.' },
      y: { label: '⟨z⟩', unit: 'bohr' },
      lines: [{ label: 'Simulated', x: position.times, y: position.values }],
    })
    return { reflectance: reflectance.slice(0, frequencies.length) }
  },
})
