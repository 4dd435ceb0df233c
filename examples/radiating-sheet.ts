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
  riemannSilberstein,
  schrodinger,
  sheet,
  symplecticCoupler,
  Units,
  yee,
} from 'psilux'

const SOLVERS = { potentials, yee, 'riemann-silberstein': riemannSilberstein }
const COUPLERS = { 'predictor-corrector': coupler, symplectic: symplecticCoupler }

export default defineStudy({
  title: 'A sheet of oscillating electrons radiates',
  description:
    'Electrons in a harmonic well start displaced, and lose their energy to the plane waves that they emit. The exact rate is nq²/2ε₀mc.',
  parameters: {
    density: parameter.quantity(1e20, 'm^-2', 'Electrons per area', { above: 0 }),
    quantum: parameter.quantity(2, 'eV', "The well's level spacing", { above: 0 }),
    maxwell: parameter.choice(['potentials', 'yee', 'riemann-silberstein'], 'The field solver'),
    coupler: parameter.choice(
      ['predictor-corrector', 'symplectic'],
      'The coupling scheme; symplectic needs a Yee lattice',
    ),
  },
  async run({ parameters: { density, quantum, maxwell, coupler: scheme }, compose, output }) {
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

    // On the nodes a current is spread over a few cells, which light must cross long before the sheet decays.
    const crossing = Math.min(period / 400, maxwell === 'riemann-silberstein' ? 2.5e-4 / expected : Infinity)
    const light = SOLVERS[maxwell]({ grid: grid({ cells: 120, spacing: c * crossing }) })
    const electron = schrodinger({
      grid: grid({ z: [-7 * width, 7 * width], cells: 420 }),
      potential: ({ z }) => (mass * omega ** 2 * z ** 2) / 2,
      initial: { wavefunction: ({ z }) => Math.exp(-((z / width - 0.01) ** 2) / 2) },
      step: period / 800,
    })
    const link = COUPLERS[scheme]({ geometry: sheet({ density: `${density} m^-2` }), selfField: 'frozen-background' })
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
