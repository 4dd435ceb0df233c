import {
  absorbingPotential,
  defineStudy,
  drive,
  dualPropagation,
  fullMask,
  grid,
  maskMethod,
  parameter,
  passiveMask,
  samplingPoint,
  schrodinger,
  sineSquaredPulse,
  spectral,
  splitOperator,
  surfaceFlux,
} from 'psilux'

/** Both potentials bind their ground state by this much. */
const BINDING = 0.5

/** 1 up to `from`, and 0 from `to` on. */
function taper(distance: number, from: number, to: number): number {
  const s = Math.min(Math.max((distance - from) / (to - from), 0), 1)
  return 1 - 3 * s ** 2 + 2 * s ** 3
}

export default defineStudy({
  title: 'Photoelectrons from a one-dimensional atom',
  description:
    'The ground state in the field A = amplitude · sin²(πt/T) cos ωt, in atomic units. Six methods give the spectrum of the electrons that leave, and agree on it.',
  parameters: {
    potential: parameter.choice(['soft-core', 'poschl-teller'], '−1/√(2 + x²), or the short-ranged −sech²x'),
    method: parameter.choice(['tsurff', 'mask', 'full-mask', 'passive', 'sampling-point', 'dual'], 'The extractor'),
    amplitude: parameter.number(0.05, 'The peak vector potential', { min: 0 }),
    omega: parameter.number(0.8, 'The angular frequency ω', { above: 0 }),
    cycles: parameter.number(20, 'The length T of the pulse, in periods', { min: 1 }),
  },
  async run({ parameters: { potential, method, amplitude, omega, cycles }, compose, output }) {
    // The lines lie at nω − Iₚ − Uₚ, and each is about 2ω/cycles wide on either side.
    const [length, spread, ponderomotive] = [(2 * Math.PI * cycles) / omega, (2 * omega) / cycles, amplitude ** 2 / 4]
    const photons = Math.max(1, Math.ceil((BINDING - 2 * spread) / omega))
    const speedAt = (energy: number): number => Math.sqrt(2 * Math.max(energy - BINDING, 0))
    const maxEnergy = (photons + 3) * omega - BINDING + 3 * spread + 12 * ponderomotive
    const fast = speedAt((photons + 1) * omega + spread + 8 * ponderomotive)
    const spacing = Math.min(0.4, 1.5 / (Math.sqrt(2 * maxEnergy) + amplitude))

    // The potential ends at `free`. A line at the threshold has electrons too slow to wait for.
    const free = Math.max(potential === 'soft-core' ? 60 : 10, (2 * amplitude) / omega)
    const radius = method === 'sampling-point' ? free + fast * length : free
    const isOpen = method === 'tsurff' || method === 'sampling-point'
    const way = radius + (isOpen ? 0 : method === 'mask' ? 30 : 8)
    const slow = Math.max(speedAt(photons * omega - ponderomotive - 1.5 * spread), Math.min(way / 1400, 0.04))
    const wait = (1.5 * way) / slow
    // What absorbs must be wider than the slowest electrons' wavelength.
    const width = isOpen ? Math.min(200, 20 + 10 / slow) : method === 'mask' ? 20 + 30 / slow : 8
    const duration = length + 40 + wait
    const flight = free + fast * duration
    const half = { passive: flight, dual: free + 10 * spacing }[method as string] ?? radius + width + 10 * spacing
    // Transforms are quickest when the number of cells is a small multiple of a power of two.
    const block = 2 ** Math.floor(Math.log2(half / spacing / 4))
    const cells = block * Math.ceil((2 * half) / spacing / block)

    const range = { maxEnergy, points: 2 * Math.ceil(Math.max(500, (fast * duration) / 2)) + 1 }
    const mask = { ...range, radius, width }
    const padding = Math.max(2, flight / half)
    const extractor = {
      tsurff: () => surfaceFlux({ ...range, radius, averageFrom: duration - wait / 10 }),
      mask: () => maskMethod(mask),
      'full-mask': () => fullMask({ ...mask, padding }),
      passive: () => passiveMask(mask),
      'sampling-point': () => samplingPoint({ ...range, radius }),
      dual: () => dualPropagation({ ...mask, padding, interval: 0.3 }),
    }[method]()
    const electron = schrodinger({
      grid: grid({ cells, spacing }),
      walls: 'periodic',
      kinetic: spectral(),
      potential: ({ x }) =>
        potential === 'soft-core' ? -taper(Math.abs(x), free / 2, free) / Math.sqrt(2 + x * x) : -(Math.cosh(x) ** -2),
      propagator: splitOperator(),
      // The step's own error frees a few electrons, which must stay far below the yield.
      step: Math.min(0.6 * spacing ** 2, Math.max(0.025, 0.4 * Math.sqrt(amplitude))),
    })
    const pulse = sineSquaredPulse({
      angularFrequency: omega,
      cycles,
      vectorPotential: amplitude,
      phase: Math.PI * cycles,
    })
    const absorbers = isOpen ? [absorbingPotential({ width, profile: 'transmission-free' })] : []
    await using sim = await compose({ units: 'atomic', plugins: [electron, drive({ pulse }), extractor, ...absorbers] })
    await sim.run({ until: duration })

    const spectrum = sim.measure(extractor.spectrum)
    const { energies, values } = spectrum.byEnergy()
    const { axes, values: density } = spectrum.byMomentum()
    output.table('spectrum', { energy: { unit: 'a.u.', values: energies }, probability: { unit: 'a.u.', values } })
    output.linePlot({
      title: 'The spectrum, with a line for each photon absorbed',
      x: { label: 'Kinetic energy', unit: 'a.u.' },
      y: { label: 'dP/dE', unit: 'a.u.', log: true },
      lines: [{ label: method, x: energies, y: values }],
    })
    output.linePlot({
      title: 'The electrons by momentum',
      x: { label: 'Momentum', unit: 'a.u.' },
      y: { label: 'dP/dp', unit: 'a.u.', log: true },
      lines: [{ label: method, x: axes[0].coordinates, y: density }],
    })
    return {
      yield: spectrum.yield(),
      meanEnergy: spectrum.yield() > 0 ? spectrum.meanEnergy() : null,
      groundStateLoss: 1 - sim.measure(electron.population(0)),
    }
  },
})
