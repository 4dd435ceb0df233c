import { defineStudy, designPulse, drive, gate, grape, krotov, nLevel, parameter, plotDesign, Units } from 'psilux'

export default defineStudy({
  title: 'An X gate on a transmon',
  description:
    "Optimal control shapes the two quadratures of a microwave pulse so that it swaps the qubit's states and leaves nothing in the third level. The error is measured by replaying the pulse in a simulation.",
  parameters: {
    anharmonicity: parameter.quantity(-300, 'MHz', 'How far the second transition lies from the first'),
    duration: parameter.quantity(10, 'ns', "The pulse's length", { above: 0 }),
    method: parameter.choice(['grape', 'krotov'], 'The optimiser'),
    spread: parameter.number(0, 'The relative error of the amplitude that the gate must bear', { min: 0, max: 0.2 }),
  },
  async run({ parameters: { anharmonicity, duration, method, spread }, compose, optimise, output }) {
    // In the frame that turns with the qubit. The dipoles make 1 V/m drive it at a Rabi frequency of 1 MHz.
    const planck = 2 * Math.PI * new Units('SI').hbar
    const [d01, d12] = [1, Math.SQRT2].map((share) => (share * planck * 1e6) / 2)
    const qubit = [{ amplitudes: [1, 0, 0] }, { amplitudes: [0, 1, 0] }]
    const transmon = nLevel({
      energies: [0, 0, planck * anharmonicity * 1e6],
      dipoles: {
        x: [
          [0, d01, 0],
          [d01, 0, d12],
          [0, d12, 0],
        ],
        y: [
          [0, [0, -d01], 0],
          [[0, d01], 0, [0, -d12]],
          [0, [0, d12], 0],
        ],
      },
      initial: qubit,
      step: `${duration / 50_000} ns`,
    })
    await using design = await designPulse({
      compose,
      units: 'SI',
      plugins: [transmon],
      objective: gate({
        unitary: [
          [0, 1],
          [1, 0],
        ],
        states: qubit,
      }),
      duration: `${duration} ns`,
      goal: spread > 0 ? 1e-5 : 1e-7,
      method: { grape, krotov }[method](),
      constraints: { rise: `${duration / 5} ns` },
      ensemble: (spread > 0 ? [-1, -0.5, 0, 0.5, 1] : [0]).map((share) => ({ amplitude: 1 + share * spread })),
    })
    const { pulse, times, fields, values, costs } = await optimise(design)

    await using sim = await compose({ units: 'SI', plugins: [transmon, drive({ pulse })] })
    await sim.run({ until: `${duration} ns` })
    const [fromZero, fromOne] = [0, 1].map((state) => sim.measure(transmon.amplitudes(state)))
    const trace = [0, 1].map((part) => fromZero[1][part] + fromOne[0][part])

    output.csv('pulse', {
      time_ns: times.map((time) => time * 1e9),
      rabi_x_MHz: fields.x ?? [],
      rabi_y_MHz: fields.y ?? [],
    })
    output.table('convergence', { cost: { values: costs } })
    const populations = { '|0⟩': qubit[0], '|1⟩': qubit[1], '|2⟩': { amplitudes: [0, 0, 1] } }
    plotDesign(output, design, { time: 'ns', field: 'V/m', frequency: 'MHz', populations })

    return {
      error: 1 - Math.hypot(...trace) ** 2 / 4,
      leakage: Math.hypot(...fromZero[2], ...fromOne[2]) ** 2 / 2,
      worstDesignedError: 1 - Math.min(...values),
      iterations: costs.length - 1,
    }
  },
})
