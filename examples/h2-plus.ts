import { chebyshevFilter, defineStudy, interpolate, mappedGrid, parameter, schrodinger } from 'psilux'

export default defineStudy({
  title: 'The levels of H₂⁺',
  description:
    'One electron and two bare protons, on a grid that is fine only near them. The energies are electronic, in hartrees, and a degenerate level appears once for each state.',
  parameters: {
    separation: parameter.quantity(2, 'bohr', 'The distance between the protons', { min: 0 }),
    levels: parameter.integer(6, 'How many states to find', { min: 1 }),
    finest: parameter.quantity(0.1, 'bohr', 'The spacing at the protons', { above: 0, max: 0.25 }),
  },
  async run({ parameters: { separation, levels, finest }, compose, output }) {
    const half = separation / 2
    const room = levels <= 6 ? 15 : 6 * Math.sqrt(levels)
    // An odd number of cells across the bond keeps every node off the protons.
    const odd = (count: number): number => 2 * Math.round(count / 2) + 1
    const across = odd(5.4 / finest)
    const electron = schrodinger({
      grid: mappedGrid({
        x: [-room, room],
        y: [-room, room],
        z: [-room - half, room + half],
        cells: [across, across, odd(across * (1 + Math.tanh(half / 2)))],
        finest,
        centres: [{ z: -half }, { z: half }],
      }),
      potential: ({ x, y, z }) => -1 / Math.hypot(x, y, z - half) - 1 / Math.hypot(x, y, z + half),
      initial: { level: levels - 1 },
      eigensolver: chebyshevFilter({ tolerance: 1e-7 }),
    })
    await using sim = await compose({ units: 'atomic', plugins: [electron] })

    const energies = sim.measure(electron.levels(levels))
    const states = energies.map((_, level) => interpolate(sim.measure(electron.eigenstate(level)).re))
    const points = Array.from({ length: 161 }, (_, n) => (n / 80 - 1) * (half + 6))
    output.linePlot({
      title: 'The states along the bond',
      x: { label: 'z', unit: 'bohr' },
      y: { label: 'ψ', unit: 'a.u.' },
      lines: states.map((state, level) => ({
        label: `${level}: ${energies[level].toFixed(4)} hartree`,
        x: points,
        y: points.map((z) => state({ x: 0, y: 0, z })),
      })),
    })
    for (const [level, state] of states.slice(0, 4).entries()) {
      output.mapPlot({
        title: `State ${level} in a plane through the protons`,
        x: { label: 'z', unit: 'bohr', points },
        y: { label: 'x', unit: 'bohr', points },
        colour: { label: 'ψ', unit: 'a.u.' },
        values: points.flatMap((z) => points.map((x) => state({ x, y: 0, z }))),
      })
    }
    return { energies }
  },
})
