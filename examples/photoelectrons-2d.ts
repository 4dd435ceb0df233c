import {
  absorbingPotential,
  circularDichroism,
  defineStudy,
  drive,
  grid,
  type PhotoelectronSpectrum,
  type Position,
  parameter,
  schrodinger,
  sineSquaredPulse,
  spectral,
  splitOperator,
  surfaceFlux,
} from 'psilux'

/** The run waits for no electron slower than this. */
const SLOWEST = 0.2

export default defineStudy({
  title: 'Photoelectrons from a flat molecule in circular light',
  description:
    'One electron in two unlike wells along x, in atomic units. Each photon that it absorbs makes a ring of momenta, and the two helicities give mirror images.',
  parameters: {
    separation: parameter.number(2, 'The distance between the wells', { min: 0 }),
    amplitude: parameter.number(0.15, 'The peak vector potential', { above: 0 }),
    omega: parameter.number(0.9, 'The angular frequency', { above: 0 }),
    cycles: parameter.number(10, 'The length of the pulse, in periods', { min: 2 }),
  },
  async run({ parameters: { separation, amplitude, omega, cycles }, compose, output }) {
    const well = ({ x, y }: Position, at: number): number => -Math.exp(-((x - at) ** 2 + y * y) / 2)
    const molecule = (cells: number, spacing: number) =>
      schrodinger({
        grid: grid({ cells: [cells, cells], spacing }),
        walls: 'periodic',
        kinetic: spectral(),
        potential: (position) => well(position, -separation / 2) + 0.7 * well(position, separation / 2),
        propagator: splitOperator(),
        step: spacing ** 2 / 5,
      })
    const resting = molecule(16 * Math.ceil(3 + separation / 8), 0.6)
    await using rest = await compose({ units: 'atomic', plugins: [resting] })
    const binding = -rest.measure(resting.levels(1))[0]

    const [length, spread] = [(2 * Math.PI * cycles) / omega, (2 * omega) / cycles]
    const first = omega * Math.ceil(binding / omega) - binding
    const slow = Math.max(SLOWEST, Math.sqrt(2 * Math.max(0, first - spread - amplitude ** 2 / 2)))
    const maxEnergy = first + 2.5 * omega + 3 * amplitude ** 2
    const spacing = Math.min(0.6, 1.6 / (Math.sqrt(2 * maxEnergy) + amplitude))
    const [radius, width] = [Math.max(10 + separation / 2, (2 * amplitude) / omega), 8 + 3 / slow]
    const electron = molecule(16 * Math.ceil((radius + 8 * spacing + width) / spacing / 8), spacing)
    const flux = surfaceFlux({ radius, maxEnergy, points: 2 * Math.ceil((5 * maxEnergy) / spread) + 1 })
    const spectra: PhotoelectronSpectrum[] = []
    for (const ellipticity of [1, -1]) {
      const light = { angularFrequency: omega, cycles, vectorPotential: amplitude, ellipticity }
      const pulse = sineSquaredPulse({ ...light, along: 'x', across: 'y' })
      const absorber = absorbingPotential({ width, profile: 'transmission-free' })
      await using sim = await compose({ units: 'atomic', plugins: [electron, drive({ pulse }), flux, absorber] })
      await sim.run({ until: length + (2 * radius) / slow })
      spectra.push(sim.measure(flux.spectrum))
    }

    const [plus, minus] = spectra
    const { axes, values } = plus.byMomentum()
    const [x, y] = axes.map(({ name, coordinates }) => ({ label: `p_${name}`, unit: 'a.u.', points: coordinates }))
    output.mapPlot({
      title: 'The momenta, in anticlockwise light',
      x,
      y,
      colour: { label: 'Density', unit: 'a.u.', log: true },
      values,
    })
    output.polarPlot({
      title: 'The directions',
      radius: { label: 'Electrons per radian' },
      lines: [
        { label: 'Anticlockwise', ...plus.byAngle() },
        { label: 'Clockwise', ...minus.byAngle() },
      ],
    })
    const { energies, values: perEnergy } = plus.byEnergy()
    output.linePlot({
      title: 'The spectrum',
      x: { label: 'Kinetic energy', unit: 'a.u.' },
      y: { label: 'dP/dE', unit: 'a.u.', log: true },
      lines: [{ label: 'All directions', x: energies, y: perEnergy }],
    })
    return {
      bindingEnergy: binding,
      yield: plus.yield(),
      firstLine: plus.meanEnergy({ to: first + omega / 2 }),
      largestDichroism: Math.max(...circularDichroism(plus, minus).values),
    }
  },
})
