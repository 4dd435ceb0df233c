import {
  coupler,
  cpml,
  defineStudy,
  everyStep,
  fitRingDown,
  grid,
  PsiluxError,
  parameter,
  potentials,
  schrodinger,
  sheet,
  Units,
} from 'psilux'

export default defineStudy({
  title: 'A sheet of oscillating electrons radiates',
  description:
    'Electrons in a harmonic well start displaced, and lose their energy to the plane waves that they emit. The exact rate is nq²/2ε₀mc.',
  parameters: {
    density: parameter.quantity(1e20, 'm^-2', 'Electrons per area', { above: 0 }),
    quantum: parameter.quantity(2, 'eV', "The well's level spacing", { above: 0 }),
    maxwell: parameter.choice(['potentials'], 'The field solver'),
    coupler: parameter.choice(['predictor-corrector'], 'The coupling scheme'),
  },
  async run({ parameters: { density, quantum }, compose, output }) {
    const units = new Units('eV-nm-fs')
    const { c, hbar, epsilon0, electronMass: mass } = units
    const omega = quantum / hbar
    const period = (2 * Math.PI) / omega
    const width = Math.sqrt(hbar / (mass * omega))
    // Only for choosing the duration, and for the comparison in the plot.
    const expected = units.value(`${density} m^-2`, 'areal density') / (2 * epsilon0 * mass * c)
    if (expected > 1.9 * omega) {
      const remedy = `Keep the density under ${((1.9 * omega * density) / expected).toPrecision(3)} m^-2, or raise the quantum.`
      throw new PsiluxError({
        code: 'invalid-option',
        problem: 'So dense a sheet creeps to rest without oscillating.',
        remedy,
      })
    }

    const light = potentials({ grid: grid({ cells: 120, spacing: (c * period) / 400 }) })
    const electron = schrodinger({
      grid: grid({ z: [-7 * width, 7 * width], cells: 420 }),
      potential: ({ z }) => (mass * omega ** 2 * z ** 2) / 2,
      initial: { wavefunction: ({ z }) => Math.exp(-((z / width - 0.01) ** 2) / 2) },
      step: period / 800,
    })
    const link = coupler({ geometry: sheet({ density: `${density} m^-2` }), selfField: 'frozen-background' })
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [light, electron, link, cpml({ layers: 20 })] })

    const position = output.series(sim, 'position', electron.position('z'), everyStep(8))
    const field = output.frames(sim, 'field', light.slice('Ez'), everyStep(32))
    await sim.run({ until: Math.min(10 * period, 8 / expected) })

    const { times, values } = position
    output.linePlot({
      title: 'The mean position',
      x: { label: 'Time', unit: 'fs' },
      y: { label: '⟨z⟩', unit: 'nm' },
      lines: [
        { label: 'Simulated', x: times, y: values },
        { label: 'Exact decay', x: times, y: times.map((time) => values[0] * Math.exp((-expected * time) / 2)) },
      ],
    })
    output.mapPlot({ title: 'The emitted field', frames: field })
    const { decayRate, angularFrequency } = fitRingDown(position)
    return { decayRatePerFs: decayRate, frequencyRadPerFs: angularFrequency }
  },
})
