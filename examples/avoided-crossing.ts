import { defineStudy, every, grid, parameter, schrodinger, spectral, splitOperator } from 'psilux'

const MASS = 2000
/** The two diabatic levels tend to ± this energy. */
const ASYMPTOTE = 0.01

export default defineStudy({
  title: 'A wave packet meets an avoided crossing',
  description: "A nucleus passes Tully's single crossing (1990), and leaves on both electronic surfaces. Atomic units.",
  parameters: {
    momentum: parameter.number(15, 'Initial momentum', { above: 0 }),
    width: parameter.number(0.75, 'The a of the packet exp(−(R − R₀)²/2a²)', { above: 0 }),
    start: parameter.number(-4, 'Its centre R₀', { below: 0 }),
    duration: parameter.number(1200, 'How long to run', { above: 0 }),
  },
  async run({ parameters: { momentum, width, start, duration }, compose, output }) {
    // The grid holds the fastest part of the packet, in momentum and in how far it gets either way.
    const fastest = Math.sqrt((momentum + 4 / width) ** 2 + 4 * MASS * ASYMPTOTE)
    const spacing = Math.min(0.125, Math.PI / (1.3 * fastest))
    const reach = Math.abs(start) + 6 * width + (fastest * duration) / MASS
    const cells = 2 ** Math.ceil(Math.log2((2 * reach) / spacing))
    const nucleus = schrodinger({
      grid: grid({ x: [-reach, reach], cells }),
      walls: 'periodic',
      kinetic: spectral(),
      mass: MASS,
      potential: ({ x }) => {
        const level = ASYMPTOTE * Math.sign(x) * (1 - Math.exp(-1.6 * Math.abs(x)))
        const coupling = 0.005 * Math.exp(-x * x)
        return [
          [level, coupling],
          [coupling, -level],
        ]
      },
      initial: {
        wavefunction: ({ x }) => {
          const envelope = Math.exp(-((x - start) ** 2) / (2 * width ** 2))
          return [envelope * Math.cos(momentum * (x - start)), envelope * Math.sin(momentum * (x - start))]
        },
        diabatic: 0,
      },
      propagator: splitOperator(),
      // In one step, even that part moves by a small share of the crossing's width.
      step: duration / (200 * Math.ceil((duration * fastest) / (200 * 0.01 * MASS))),
    })
    await using sim = await compose({ units: 'atomic', plugins: [nucleus] })

    const surfaces = ['lower', 'upper'].map((name, adiabatic) => ({
      name,
      adiabatic,
      population: output.series(sim, name, nucleus.probability({ adiabatic }), every(duration / 200)),
      density: output.frames(sim, `${name}Density`, nucleus.density({ adiabatic }), every(duration / 100)),
    }))
    await sim.run({ until: duration })

    output.linePlot({
      title: 'The population of each adiabatic surface',
      x: { label: 'Time', unit: 'a.u.' },
      y: { label: 'Population' },
      lines: surfaces.map(({ name, population }) => ({ label: name, x: population.times, y: population.values })),
    })
    output.linePlot({
      title: 'The adiabatic surfaces',
      x: { label: 'R', unit: 'a.u.', range: [-6, 6] },
      y: { label: 'Energy', unit: 'a.u.' },
      lines: surfaces.map(({ name, adiabatic }) => {
        const { axes, values } = sim.measure(nucleus.surface(adiabatic))
        return { label: name, x: axes[0].coordinates, y: values }
      }),
    })
    for (const { name, density } of surfaces)
      output.mapPlot({ title: `Density on the ${name} surface`, frames: density })
    return {
      transmitted: surfaces.map(({ adiabatic }) =>
        sim.measure(nucleus.probability({ adiabatic, within: { x: [0, null] } })),
      ),
      reflected: surfaces.map(({ adiabatic }) =>
        sim.measure(nucleus.probability({ adiabatic, within: { x: [null, 0] } })),
      ),
    }
  },
})
