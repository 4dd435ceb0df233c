import { defineStudy, grid, type Position, PsiluxError, parameter, polynomialBasis, schwarz } from 'psilux'

/** The search ends when a step changes the state by less than this. The energy's error goes as its square. */
const SETTLED = 3e-5
const MOST_STEPS = 5000
/** Setting a box up costs the sixth power of its basis's size. */
const MOST_SIZE = 90

export default defineStudy({
  title: 'Two electrons, box by box',
  description:
    'Two electrons on a line with two soft protons, between hard walls. The plane of their coordinates is cut into boxes, which relax in imaginary time and exchange only what lies on their faces. Energies are electronic, in hartrees.',
  parameters: {
    separation: parameter.quantity(0.2, 'bohr', 'The distance between the nuclei', { min: 0 }),
    softening: parameter.quantity(0.6, 'bohr', 'η in 1/√(x² + η²), for attraction and repulsion', { above: 0 }),
    halfWidth: parameter.quantity(4, 'bohr', 'The distance from the middle to the walls', { above: 0 }),
    subdomains: parameter.integer(3, 'The boxes along each side', { min: 1 }),
  },
  async run({ parameters: { separation, softening, halfWidth, subdomains }, compose, output }) {
    const coulomb = (distance: number): number => 1 / Math.hypot(distance, softening)
    const nuclei = (x: number): number => -coulomb(x - separation / 2) - coulomb(x + separation / 2)
    const potential = ({ x, y }: Position): number => nuclei(x) + nuclei(y) + coulomb(x - y)
    // Polynomials of degree n hold wavenumbers up to about 2n over the side, and the state has them up to a few over η.
    const side = (2 * halfWidth) / subdomains
    const size = Math.ceil(5 + side * Math.max(1.2 / softening, 1.7 / Math.sqrt(softening)))
    if (size > MOST_SIZE) {
      throw new PsiluxError({
        code: 'invalid-option',
        problem: `Boxes this large need ${size}² polynomials each at this softening, which would take hours.`,
        remedy: `Set subdomains to ${Math.ceil((subdomains * size) / 25)}.`,
      })
    }
    const orbital = (x: number): number =>
      Math.cos((Math.PI * x) / (2 * halfWidth)) *
      Math.exp(-Math.hypot(1, Math.abs(x) - Math.min(separation / 2, halfWidth)))

    const energies: number[] = []
    const histories = []
    for (const exchange of ['symmetric', 'antisymmetric'] as const) {
      const electrons = schwarz({
        grid: grid({ x: [-halfWidth, halfWidth], y: [-halfWidth, halfWidth], cells: [120, 120] }),
        subdomains,
        basis: polynomialBasis({ size }),
        potential,
        exchange,
        initial: {
          wavefunction: ({ x, y }) => (exchange === 'symmetric' ? 1 + (x - y) ** 2 : x - y) * orbital(x) * orbital(y),
        },
        time: 'imaginary',
        step: 10,
        window: 2,
        tolerance: 1e-6,
      })
      await using sim = await compose({ units: 'atomic', plugins: [electrons] })
      await sim.run({ until: 10 })
      const residuals = sim.measure(electrons.residuals)
      histories.push({ label: exchange, x: residuals.map((_, n) => n + 1), y: residuals })
      while (sim.measure(electrons.change) > SETTLED) {
        if (sim.time > 10 * MOST_STEPS) {
          throw new PsiluxError({
            code: 'not-converged',
            problem: `The ${exchange} state still changes after ${MOST_STEPS} steps: another level lies very near.`,
            remedy: 'Bring the nuclei or the walls closer.',
          })
        }
        await sim.run({ until: sim.time + 40 })
      }
      energies.push(sim.measure(electrons.energy))
      const { axes, values } = sim.measure(electrons.wavefunction()).re
      output.mapPlot({
        title: `The lowest ${exchange} state`,
        x: { label: 'x₁', unit: 'bohr', points: axes[0].coordinates },
        y: { label: 'x₂', unit: 'bohr', points: axes[1].coordinates },
        colour: { label: 'ψ', unit: 'a.u.' },
        values,
      })
    }
    if (subdomains > 1) {
      output.linePlot({
        title: 'How the boxes come to agree in the first window',
        x: { label: 'Sweep' },
        y: { label: 'Residual', log: true },
        lines: histories,
      })
    }
    return { symmetricEnergy: energies[0], antisymmetricEnergy: energies[1] }
  },
})
