import { atom, defineStudy, drive, every, PsiluxError, parameter, sineSquaredPulse } from 'psilux'

const LIGHT_SPEED = 137.035999

/** The cross-section of a hydrogen-like ground state (Stobbe 1930), for the plot only. */
function stobbe(charge: number, omega: number): number {
  const eta = Math.sqrt((2 * omega) / charge ** 2 - 1)
  const coulomb = Math.exp((-4 * Math.atan(eta)) / eta) / (1 - Math.exp((-2 * Math.PI) / eta))
  return ((512 * Math.PI ** 2) / (3 * LIGHT_SPEED * charge ** 2)) * (charge ** 2 / (2 * omega)) ** 4 * coulomb
}

export default defineStudy({
  title: 'One photon ionises a hydrogen-like atom',
  description:
    'A weak pulse acts on the ground state, in partial waves and atomic units. The cross-section at a frequency is the number of electrons per unit of energy over the number of photons per area that could have freed them, so it does not depend on the length of the pulse.',
  parameters: {
    charge: parameter.number(1, 'The charge of the nucleus', { above: 0 }),
    omega: parameter.number(1.5, 'The photon energy, above charge²/2', { above: 0 }),
    cycles: parameter.number(20, 'The length of the sin² pulse', { min: 1 }),
  },
  async run({ parameters: { charge, omega, cycles }, compose, output }) {
    const excess = omega - charge ** 2 / 2
    if (excess < 0.005 * charge ** 2) {
      const problem = `A photon of ${omega} does not exceed the threshold of ${charge ** 2 / 2} by 1%.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Raise omega, or lower the charge.' })
    }
    // The potential must fade out over many wavelengths, and where it is weak, or it would reflect the electron.
    const speed = Math.sqrt(2 * excess)
    const radius = Math.max(20 / charge, 30 / speed, (5 * charge) / speed ** 2)
    const [duration, width] = [(2 * Math.PI * cycles) / omega, omega / cycles]
    const maxEnergy = excess + 5 * width
    const slowest = Math.sqrt(2 * Math.max(excess / 4, excess - 3 * width))
    const amplitude = 0.002 * charge * Math.min(1, Math.sqrt(20 / cycles))
    const averageFrom = duration + (2 * radius) / slowest

    const ion = atom({
      nuclearCharge: charge,
      radius,
      taper: radius / 2,
      maxL: 2,
      elements: { nodes: 10 },
      photoelectrons: {
        maxEnergy,
        points: Math.ceil(Math.max((10 * maxEnergy) / width, (20 * Math.sqrt(2 * maxEnergy)) / speed)),
        averageFrom,
      },
    })
    const pulse = sineSquaredPulse({ angularFrequency: omega, cycles, vectorPotential: amplitude, phase: -Math.PI / 2 })
    await using sim = await compose({ units: 'atomic', plugins: [ion, drive({ pulse })] })
    const until = averageFrom + radius / slowest
    output.series(sim, 'norm', ion.norm, every(until / 200))
    await sim.run({ until })

    /** The photons per area and unit of energy, cω|A(ω)|²/4π², for A = A₀ cos²(πt/T) sin ω₀t. */
    const photons = (frequency: number): number => {
      const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x))
      const window = (x: number): number => (duration / 2) * (sinc(x) + (sinc(x - 1) + sinc(x + 1)) / 2)
      const transform = (amplitude / 2) * (window((frequency - omega) / width) - window((frequency + omega) / width))
      return (LIGHT_SPEED * frequency * transform ** 2) / (4 * Math.PI ** 2)
    }
    const [ground] = sim.measure(ion.levels(1))
    const spectrum = sim.measure(ion.photoelectrons)
    const crossSection = (frequency: number): number =>
      spectrum.byEnergy({ energies: [frequency + ground] }).values[0] / photons(frequency)

    const { energies, values } = spectrum.byEnergy()
    output.table('spectrum', { energy: { unit: 'a.u.', values: energies }, density: { unit: 'a.u.', values } })
    output.linePlot({
      title: 'The photoelectrons',
      x: { label: 'Kinetic energy', unit: 'a.u.' },
      y: { label: 'dP/dE', unit: 'a.u.', log: true },
      lines: [{ label: 'All directions', x: energies, y: values }],
    })
    const band = Array.from({ length: 41 }, (_, n) => omega + Math.min(width, excess / 2) * (n / 20 - 1))
    output.linePlot({
      title: 'The cross-section across the band of the pulse',
      x: { label: 'Photon energy', unit: 'a.u.' },
      y: { label: 'σ', unit: 'a.u.' },
      lines: [
        { label: 'Simulated', x: band, y: band.map(crossSection) },
        { label: 'Exact', x: band, y: band.map((frequency) => stobbe(charge, frequency)) },
      ],
    })
    output.polarPlot({
      title: 'Their directions, from the polarisation',
      radius: { label: 'dP/dΩ', unit: '1/sr' },
      lines: [{ label: 'All energies', ...spectrum.byAngle() }],
    })
    return {
      crossSection: crossSection(omega),
      anisotropy: spectrum.anisotropy(),
      crossSectionOverPulse: sim.measure(ion.crossSection(1)),
      yield: spectrum.yield(),
      groundEnergy: ground,
    }
  },
})
