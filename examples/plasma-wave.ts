import {
  defineStudy,
  everyStep,
  fitRingDown,
  grid,
  type Position,
  PsiluxError,
  parameter,
  schrodinger,
  symplecticCoupler,
  volume,
  yee,
} from 'psilux'

const SIDE = 6

export default defineStudy({
  title: 'Waves in a quantum plasma',
  description:
    'A uniform electron gas and its field ring in a periodic box, in units where ħ, m, e, c, ε₀ and the plasma frequency are 1. Light has ω² = 1 + K², and a density wave ω² = 1 + K⁴/4, where K = 2 sin(kΔ/2)/Δ on the lattice.',
  parameters: {
    kind: parameter.choice(['transverse', 'longitudinal'], 'The wave'),
    mode: parameter.integer(1, 'Wavelengths in the box, whose side is 6', { min: 0 }),
    cells: parameter.integer(12, 'Cells along each side', { min: 4, max: 64 }),
  },
  async run({ parameters: { kind, mode, cells }, compose, output }) {
    const isTransverse = kind === 'transverse'
    if (2 * mode > cells) {
      const problem = `Mode ${mode} is finer than ${cells} cells can hold.`
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: `Set cells to ${2 * mode} or more.` })
    }
    if (mode === 0 && !isTransverse) {
      const problem = 'A density wave of mode 0 is no wave.'
      throw new PsiluxError({
        code: 'invalid-option',
        problem,
        remedy: 'Use the transverse kind, which moves the whole gas.',
      })
    }
    const k = (2 * Math.PI * mode) / SIDE
    // Only for choosing the step and the duration.
    const fastest = Math.hypot(1, isTransverse ? k : (k * k) / 2)
    const step = Math.min(0.025, 0.08 / fastest)

    const box = grid({ x: [0, SIDE], y: [0, SIDE], cells })
    const light = yee({ grid: box, walls: 'periodic', step })
    // The gas starts with a weak flow along x: sheared by a vector potential, or squeezed by the phase of ψ.
    const shear = ({ y }: Position): [number, number, number] => [1e-3 * Math.cos(k * y), 0, 0]
    const phase = ({ x }: Position): number => (isTransverse ? 0 : 1e-4 * Math.cos(k * x))
    const gas = schrodinger({
      grid: box,
      walls: 'periodic',
      vectorPotential: isTransverse ? shear : undefined,
      initial: { wavefunction: (at) => [Math.cos(phase(at)), Math.sin(phase(at))] },
      step,
    })
    const link = symplecticCoupler({
      geometry: volume({ density: SIDE ** 2 }),
      selfField: 'hartree',
      order: 4,
      fieldStep: 'implicit',
    })
    await using sim = await compose({ units: 'c=1', plugins: [light, gas, link] })

    const field = output.series(sim, 'field', light.probe('Ex', { x: SIDE / cells / 2 }), everyStep(2))
    const wave = output.frames(sim, 'wave', light.slice('Ex'), everyStep(16))
    const residual = output.series(sim, 'residual', link.gaussResidual, everyStep(16))
    await sim.run({ until: (12 * Math.PI) / fastest })

    output.linePlot({
      title: 'The field at one point',
      x: { label: 'Time' },
      y: { label: 'Ex' },
      lines: [{ label: 'Simulated', x: field.times, y: field.values }],
    })
    output.mapPlot({ title: 'The wave', frames: wave })
    return { frequency: fitRingDown(field).angularFrequency, gaussResidual: Math.max(...residual.values) }
  },
})
