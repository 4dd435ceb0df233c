import {
  absorbingPotential,
  coupler,
  cpml,
  defineStudy,
  drive,
  everyStep,
  fourierField,
  grid,
  harmonicSpectrum,
  PsiluxError,
  parameter,
  planeWave,
  point,
  rungeKutta,
  schrodinger,
  sineSquaredPulse,
  sphere,
  stencil,
  Units,
  yee,
} from 'psilux'

const units = new Units('atomic')
const nm = units.value('1 nm', 'length')
/** The cells of the absorber, and those between it and the sphere or the last atom. */
const [LAYERS, GAP] = [6, 6]
const BINDING = 0.5
/** A Drude model of gold. */
const GOLD = { epsilon: 9.5, drude: { plasma: '1.36e16 rad/s', damping: '1.05e14 rad/s' } } as const

/** |E/E₀| on the axis of polarisation of a sphere that is far smaller than the wavelength. */
function quasiStatic(omega: number, radiusOverDistance: number): number {
  const [plasma, damping] = [GOLD.drude.plasma, GOLD.drude.damping].map((rate) =>
    units.value(rate, 'angular frequency'),
  )
  const free = plasma ** 2 / (omega ** 2 + damping ** 2)
  const [re, im] = [GOLD.epsilon - free, (free * damping) / omega]
  const [dipole, size] = [2 * radiusOverDistance ** 3, (re + 2) ** 2 + im ** 2]
  return Math.hypot(1 + dipole * (1 - (3 * (re + 2)) / size), (dipole * 3 * im) / size)
}

export default defineStudy({
  title: 'High harmonics from atoms beside a gold nanoparticle',
  description:
    "A pulse meets a Drude sphere, and soft-core atoms on its axis of polarisation feel the local field. Closer in, they emit far more harmonics than a free atom. Each feels the field at its nucleus, and is too weak to act back on it. The sphere's staircase converges only at first order in the cell size.",
  parameters: {
    radius: parameter.quantity(10, 'nm', "The sphere's radius", { above: 0 }),
    distances: parameter.numbers([3, 5, 7, 10], "The atoms' distances from its surface, in nm", { above: 0 }),
    wavelength: parameter.quantity(800, 'nm', 'The wavelength of the light', { above: 0 }),
    intensity: parameter.quantity(2e13, 'W/cm^2', 'Its peak intensity, far from the sphere', { above: 0 }),
    cycles: parameter.integer(6, 'The length of the pulse, in periods', { min: 3 }),
    resolution: parameter.integer(8, 'The cells in one radius', { min: 4 }),
  },
  async run({ parameters: { radius, distances, wavelength, intensity, cycles, resolution }, compose, output }) {
    const spacing = radius / resolution
    if (Math.min(...distances) < spacing) {
      const problem = `An atom lies within one cell, ${spacing} nm, of the surface, where the grid does not resolve the field.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Move it out, or raise the resolution.' })
    }
    const omega = (2 * Math.PI * units.c) / (wavelength * nm)
    const peak = Math.sqrt((2 * units.value(`${intensity} W/cm^2`, 'intensity')) / (units.epsilon0 * units.c))
    const duration = (2 * Math.PI * cycles) / omega
    const pulse = sineSquaredPulse({ angularFrequency: omega, cycles, vectorPotential: peak / omega, along: 'x' })
    const side = (resolution + GAP + LAYERS) * spacing * nm
    const beyond = Math.ceil(Math.max(...distances) / spacing) * spacing * nm
    const light = yee({
      grid: grid({ x: [-side, side + beyond], y: [-side, side], z: [-side, side], spacing: spacing * nm }),
      media: [{ inside: sphere({ radius: radius * nm }), ...GOLD }],
    })
    const nearField = fourierField({ component: 'Ex', at: { y: 0 }, wavelengths: wavelength * nm })

    // The strongest field sizes the atoms' grids. The last atom is free.
    const expected = distances.map((distance) => quasiStatic(omega, radius / (radius + distance)))
    const strongest = peak * Math.max(1, ...expected)
    const cutoff = BINDING + (3.17 * strongest ** 2) / (4 * omega ** 2)
    const cell = Math.min(0.4, 0.8 / Math.sqrt(2 * cutoff))
    const atoms = [...distances, Infinity].map(() =>
      schrodinger({
        grid: grid({ cells: 2 * Math.ceil(((1.5 * strongest) / omega ** 2 + 50) / cell), spacing: cell }),
        kinetic: stencil({ order: 4 }),
        potential: ({ x }) => -1 / Math.sqrt(2 + x * x),
        propagator: rungeKutta(),
      }),
    )
    const places = distances.map((distance) => ({ x: (radius + distance) * nm }))
    const plugins = [
      ...[light, planeWave({ direction: 'z', pulse }), cpml({ layers: LAYERS, shift: 0.08 }), nearField],
      ...atoms.flatMap((atom) => [atom, absorbingPotential({ on: atom, width: 30, strength: 1 })]),
      coupler({ matter: atoms.slice(0, -1), geometry: places.map((at) => point({ at })), selfField: 'none' }),
      drive({ on: atoms[distances.length], pulse }),
    ]
    await using sim = await compose({ units: 'atomic', plugins })
    const momenta = atoms.map((atom, n) => output.series(sim, `momentum ${n}`, atom.momentum('x'), everyStep(4)))
    await sim.run({ until: duration + (2 * side) / units.c })

    // At its carrier, the transform of the incident field is E₀T/4.
    const { axes, values } = sim.measure(nearField.amplitude('modulus'))
    const gain = values.map((value) => value / ((peak * duration) / 4))
    const [xs, zs] = axes.map(({ coordinates }) => coordinates.map((coordinate) => coordinate / nm))
    const middle = zs.findIndex((z) => Math.abs(z) < spacing / 4)
    const enhancement = distances.map((distance) => {
      const index = (radius + distance - xs[0]) / spacing
      const [below, above] = [0, 1].map((n) => gain[(Math.floor(index) + n) * zs.length + middle])
      return below + (above - below) * (index % 1)
    })
    const [first, maxOrder] = [Math.ceil(BINDING / omega), Math.ceil((1.5 * cutoff) / omega + 10)]
    const spectra = momenta.map((series) => harmonicSpectrum(series, { fundamental: omega, maxOrder, derivatives: 1 }))
    const yields = spectra.map((spectrum) => spectrum.yield(first, maxOrder - 1))
    const relativeYield = distances.map((_, n) => yields[n] / yields[distances.length])

    const x = { label: 'Distance from the surface', unit: 'nm' }
    output.linePlot({
      title: `The yield of harmonics from order ${first} on`,
      x,
      y: { label: "Yield over a free atom's", log: true },
      lines: [{ label: 'Simulated', x: distances, y: relativeYield }],
    })
    output.linePlot({
      title: 'The spectra',
      x: { label: 'Harmonic order' },
      y: { label: 'Power', unit: 'a.u.', log: true },
      lines: spectra.map(({ orders, values: y }, n) => ({
        label: n < distances.length ? `${distances[n]} nm` : 'Free',
        x: orders,
        y,
      })),
    })
    output.linePlot({
      title: 'The local field',
      x,
      y: { label: '|E/E₀|' },
      lines: [
        { label: 'Simulated', x: distances, y: enhancement },
        { label: 'Quasi-static', x: distances, y: expected },
      ],
    })
    output.mapPlot({
      title: 'The near field: total round the sphere, and scattered at the edges',
      x: { label: 'x', unit: 'nm', points: xs },
      y: { label: 'z', unit: 'nm', points: zs },
      colour: { label: '|E_x/E₀|' },
      values: gain,
    })
    return { relativeYield, fieldEnhancement: enhancement, quasiStaticEnhancement: expected }
  },
})
