import { defineStudy, dispersionCurves, grid, parameter, type WaveguideMode, waveguideModes } from 'psilux'

const WANTED = 6
/** TE and TM share frequencies, and in a square so do their mirror images. Six frequencies never take more modes. */
const MODES = 16

export default defineStudy({
  title: 'The modes of a rectangular metal guide',
  description:
    'The compact symplectic scheme rings a cross-section, with c = 1, and finds its TE and TM modes. Exactly, εω² = β² + (mπ/width)² + (nπ/height)².',
  parameters: {
    width: parameter.number(2, 'The side along x', { above: 0 }),
    height: parameter.number(1, 'The side along y', { above: 0 }),
    epsilon: parameter.number(1, 'The relative permittivity of the filling', { min: 1 }),
    beta: parameter.number(10, 'The propagation constant', { min: 0 }),
  },
  async run({ parameters: { width, height, epsilon, beta }, compose, output }) {
    // Six half waves along the long side, or three along the short one, get ten cells each.
    const halfWave = Math.max(width / 6, height / 6, Math.min(width, height) / 3)
    const section = (perHalfWave: number) => ({
      units: 'c=1' as const,
      compose,
      grid: grid({
        x: [0, width],
        y: [0, height],
        cells: [width, height].map((side) => Math.max(2, Math.round((perHalfWave * side) / halfWave))),
      }),
      media: [{ epsilon }],
    })
    const isFlat = Math.max(width / height, height / width) > WANTED + 1
    const modes = await waveguideModes({ ...section(10), beta, count: isFlat ? WANTED : MODES })

    const cutoff = ({ angularFrequency }: WaveguideMode): number => epsilon * angularFrequency ** 2 - beta ** 2
    const distinct = modes
      .filter((mode, n) => n === 0 || cutoff(mode) - cutoff(modes[n - 1]) > 2e-4 * Math.abs(cutoff(mode)))
      .slice(0, WANTED)

    const betas = Array.from({ length: 7 }, (_, n) => (n * Math.PI) / (6 * halfWave))
    const curves = await dispersionCurves({ ...section(5), betas, count: 5 })
    output.linePlot({
      title: 'The dispersion of the lowest modes',
      x: { label: 'β' },
      y: { label: 'ω' },
      lines: [
        ...curves.angularFrequencies.map((y, n) => ({ label: `Mode ${n}`, x: betas, y })),
        { label: 'Light line', x: betas, y: betas.map((value) => value / Math.sqrt(epsilon)) },
      ],
    })
    for (const mode of distinct) {
      const { axes, values } = mode.profile('Hz', 'imaginary')
      const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
      output.mapPlot({
        title: `The TE mode at ω = ${mode.angularFrequency.toPrecision(6)}`,
        x: { label: 'x', points: axes[0].coordinates },
        y: { label: 'y', points: axes[1].coordinates },
        colour: { label: 'H_z over its peak' },
        values: values.map((value) => value / peak),
      })
    }
    return {
      frequencies: distinct.map(({ angularFrequency }) => angularFrequency),
      effectiveIndices: distinct.map(({ effectiveIndex }) => effectiveIndex),
    }
  },
})
