import {
  crankNicolson,
  defineStudy,
  designPulse,
  drive,
  grape,
  krotov,
  parameter,
  plotDesign,
  splitOperator,
  stateTransfer,
} from 'psilux'
import { nanotubeElectron, nanotubeField } from './models/nanotube.ts'

export default defineStudy({
  title: 'An optimal pulse for the nanotube',
  description:
    'Optimal control designs a pulse that lifts an electron from its ground state to a chosen level, if need be through the 3D field that its own motion makes. The fidelity is measured by replaying the pulse in a simulation.',
  parameters: {
    target: parameter.integer(1, 'The level to reach', { min: 1, max: 12 }),
    duration: parameter.quantity(10, 'fs', "The pulse's length", { min: 0.1 }),
    method: parameter.choice(['grape', 'krotov'], 'The optimiser'),
    selfField: parameter.choice(['none', 'maxwell'], 'Whether the electron is coupled to its own field'),
  },
  async run({ parameters: { target, duration, method, selfField }, compose, optimise, output }) {
    // Only the replay uses the propagator: the design takes steps of its own.
    const isCoupled = selfField === 'maxwell'
    const electron = nanotubeElectron({ level: 0 }, (isCoupled ? crankNicolson : splitOperator)({ order: 4 }))
    const plugins = [electron, ...(isCoupled ? nanotubeField('quick').plugins : [])]
    await using design = await designPulse({
      compose,
      units: 'eV-nm-fs',
      plugins,
      objective: stateTransfer({ to: target }),
      duration,
      method: { grape, krotov }[method](),
      constraints: { rise: duration / 10 },
      goal: 1e-6,
    })
    const { pulse, times, fields, value, costs } = await optimise(design)

    await using sim = await compose({ units: 'eV-nm-fs', plugins: [...plugins, drive({ pulse })] })
    await sim.run({ until: duration })

    const field = fields.z ?? []
    const levels = Array.from({ length: target + 2 }, (_, level) => [`Level ${level}`, level])
    output.csv('pulse', { time_fs: times, field_V_per_nm: field })
    output.table('pulse', { time: { unit: 'fs', values: times }, field: { unit: 'V/nm', values: field } })
    output.table('convergence', { cost: { values: costs } })
    plotDesign(output, design, { time: 'fs', field: 'V/nm', frequency: 'eV', populations: Object.fromEntries(levels) })

    return {
      fidelity: sim.measure(electron.population(target)),
      designedFidelity: value,
      iterations: costs.length - 1,
      peakFieldVPerNm: field.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
    }
  },
})
