import { defineStudy, every, firstCrossing, localControl, parameter, spectrum } from 'psilux'
import { nanotubeElectron, nanotubeField } from './models/nanotube.ts'

export default defineStudy({
  title: 'Switching an electron in a nanotube',
  description:
    'Feedback designs a pulse that lifts an electron from its ground state to level 1, while the electron feels the 3D field that its own motion makes.',
  parameters: {
    gain: parameter.quantity(130, 'eV/nm^2', 'Feedback gain'),
    seed: parameter.number(1e-4, 'Initial population of level 1', { min: 0, max: 1 }),
    selfField: parameter.choice(['maxwell', 'none'], 'Whether the electron is coupled to its own field'),
    size: parameter.choice(['quick', 'paper'], "The field's grid: 20×20×32 cells, or 50×50×120 (long)"),
    duration: parameter.quantity(15, 'fs', 'Simulated time', { min: 0.01 }),
  },
  async run({ parameters: { gain, seed, selfField, size, duration }, compose, output }) {
    const electron = nanotubeElectron({ populations: [1 - seed, seed] })
    const control = localControl({ on: electron, target: 1, gain })
    const field = selfField === 'maxwell' ? nanotubeField(size) : undefined
    await using sim = await compose({ units: 'eV-nm-fs', plugins: [electron, control, ...(field?.plugins ?? [])] })

    const populations = [0, 1, 2].map((level) =>
      output.series(sim, `population${level}`, electron.population(level), every('0.01 fs')),
    )
    const density = output.frames(sim, 'density', electron.density(), every('0.04 fs'))
    const slice = field && output.frames(sim, 'selfField', field.light.slice('Ez', { y: 0 }), every('0.1 fs'))
    await sim.run({ until: duration })

    const pulse = sim.measure(control.pulse)
    const { angularFrequencies, amplitudes } = spectrum(pulse)
    const energies = angularFrequencies.map((omega) => omega * sim.units.hbar).filter((energy) => energy < 30)
    const time = { label: 'Time', unit: 'fs' }
    output.table('pulse', { time: { unit: 'fs', values: pulse.times }, field: { unit: 'V/nm', values: pulse.values } })
    output.linePlot({
      title: 'Populations',
      x: time,
      y: { label: 'Population' },
      lines: populations.map(({ times, values }, level) => ({ label: `Level ${level}`, x: times, y: values })),
    })
    output.linePlot({
      title: 'The designed pulse',
      x: time,
      y: { label: 'Field', unit: 'V/nm' },
      lines: [{ label: 'Control field', x: pulse.times, y: pulse.values }],
    })
    output.linePlot({
      title: "The pulse's spectrum",
      x: { label: 'Photon energy', unit: 'eV' },
      y: { label: 'Amplitude', unit: 'V fs/nm' },
      lines: [{ label: 'Control field', x: energies, y: amplitudes.slice(0, energies.length) }],
    })
    output.mapPlot({ title: "The electron's density", frames: density })
    if (slice) output.mapPlot({ title: "The electron's own field in the plane y = 0", frames: slice })

    return {
      levelsEv: sim.measure(electron.levels(3)),
      halfTimeFs: firstCrossing(populations[1], 0.5) ?? null,
      transferTimeFs: firstCrossing(populations[1], 0.99) ?? null,
      finalPopulation: sim.measure(electron.population(1)),
      peakFieldVPerNm: pulse.values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0),
    }
  },
})
