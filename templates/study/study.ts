import {
  defineStudy,
  drive,
  every,
  grid,
  parameter,
  rungeKutta,
  schrodinger,
  sineSquaredPulse,
  stencil,
  Units,
} from 'psilux'

export default defineStudy({
  title: 'my-name',
  description: 'A resonant pulse shakes an electron in a harmonic well.',
  parameters: {
    quantum: parameter.quantity(1, 'eV', 'The distance between the levels, ħω', { above: 0 }),
    amplitude: parameter.quantity(0.5, 'V/nm', "The pulse's peak field"),
    cycles: parameter.integer(4, "The pulse's length", { min: 2 }),
  },
  async run({ parameters: { quantum, amplitude, cycles }, compose, output }) {
    // Bare numbers are in the units that compose is given: here eV, nm and fs.
    const { hbar, electronMass: mass } = new Units('eV-nm-fs')
    const omega = quantum / hbar
    const period = (2 * Math.PI) / omega
    const width = Math.sqrt(hbar / (mass * omega))
    const swing = Math.abs(amplitude * cycles * period) / (4 * mass * omega)
    const reach = swing + 6 * width

    const electron = schrodinger({
      grid: grid({ z: [-reach, reach], cells: Math.ceil((reach / width) ** 2) + 16 }),
      kinetic: stencil({ order: 8 }),
      potential: ({ z }) => (mass * (omega * z) ** 2) / 2,
      propagator: rungeKutta(),
    })
    const laser = drive({ pulse: sineSquaredPulse({ amplitude, angularFrequency: omega, cycles }) })
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [electron, laser] })

    output.series(sim, 'position', electron.position('z'), every(period / 40))
    output.frames(sim, 'density', electron.density({ along: 'z' }), every(period / 20))
    const before = sim.measure(electron.energy)
    await sim.run({ until: (cycles + 1) * period })
    return { absorbed: sim.measure(electron.energy) - before }
  },
})
