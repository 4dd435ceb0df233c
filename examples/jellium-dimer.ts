import {
  coupler,
  cpml,
  defineStudy,
  everyStep,
  grid,
  kohnSham,
  parameter,
  planeWave,
  sineSquaredPulse,
  Units,
  volume,
  yee,
} from 'psilux'

/** Two sodium clusters of eight atoms, in atomic units. */
const [ELECTRONS, RS, RADIUS, VACUUM] = [8, 4, 8, 10]
const LAYERS = 6

export default defineStudy({
  title: 'Light in the gap of a jellium dimer',
  description:
    'A pulse travels along x and is polarised along the axis z of two jellium spheres, whose plasmon concentrates its field in the gap. Beyond the electric dipole, the electrons also move along x at twice the frequency. It takes about ten minutes.',
  parameters: {
    gap: parameter.quantity(0.5, 'nm', 'The distance between the surfaces', { min: 0 }),
    level: parameter.choice(
      ['electric-dipole', 'magnetic-dipole', 'electric-quadrupole', 'minimal'],
      'The coupling level',
    ),
    feedback: parameter.boolean(true, "Whether the electrons' current acts back on the light"),
    energy: parameter.quantity(2.6, 'eV', 'The photon energy', { above: 0 }),
    cycles: parameter.number(10, "The pulse's length", { min: 2 }),
    amplitude: parameter.quantity(0.0514, 'V/nm', 'Its peak field', { above: 0 }),
    spacing: parameter.quantity(1, 'bohr', "The electrons' grid; the light's is four times as coarse", {
      above: 0,
      max: 2,
    }),
    margin: parameter.integer(6, "The light's cells between the electrons' grid and the absorber", { min: 5 }),
  },
  async run({ parameters: { gap, level, feedback, energy, cycles, amplitude, spacing, margin }, compose, output }) {
    const units = new Units('atomic')
    const centre = RADIUS + units.value(`${gap} nm`, 'length') / 2
    const halves = [0, 0, centre].map((offset) => Math.ceil((offset + RADIUS + VACUUM) / spacing))
    const dimer = kohnSham({
      grid: grid({ cells: halves.map((half) => 2 * half), spacing }),
      jellium: [-centre, centre].map((z) => ({ charge: ELECTRONS, rs: RS, at: { z } })),
      groundState: { tolerance: 1e-10 },
      step: 0.2 * spacing ** 2,
    })
    const cells = halves.map((half) => 2 * (Math.ceil(half / 4) + margin + LAYERS))
    const light = yee({ grid: grid({ cells, spacing: 4 * spacing }) })
    const duration = (cycles * 2 * Math.PI) / units.value(`${energy} eV`, 'energy')
    // It is timed at the gap, and so must start late enough to enter the box first.
    const start = (4 * spacing * cells[0]) / units.c
    const pulse = sineSquaredPulse({
      energy: `${energy} eV`,
      amplitude: `${amplitude} V/nm`,
      duration,
      start,
      along: 'z',
    })
    await using sim = await compose({
      units: 'atomic',
      plugins: [
        light,
        dimer,
        cpml({ layers: LAYERS }),
        planeWave({ direction: 'x', pulse, origin: {} }),
        coupler({ geometry: volume(), level, selfField: feedback ? 'corrected' : 'none' }),
      ],
    })

    const [along, across] = (['z', 'x'] as const).map((axis) =>
      output.series(sim, `dipole ${axis}`, dimer.dipole(axis), everyStep(2)),
    )
    const induced = output.series(sim, 'field in the gap', dimer.electrostaticField('z'), everyStep(2))
    await sim.run({ until: start + duration })

    // The light's grid is too coarse for the gap, so the near field is taken from the electrons' own.
    const [{ waveform }] = pulse.resolve(units).terms
    const incident = induced.times.map((time) => waveform.value(time))
    const total = incident.map((field, n) => field + induced.values[n])
    const x = induced.times.map((time) => units.convert(time, 'fs'))
    const time = { label: 'Time', unit: 'fs' }
    output.linePlot({
      title: 'The field in the middle of the gap',
      x: time,
      y: { label: 'E_z', unit: 'V/nm' },
      lines: [
        { label: 'With the dimer', x, y: total.map((field) => units.convert(field, 'V/nm')) },
        { label: 'The pulse alone', x, y: incident.map((field) => units.convert(field, 'V/nm')) },
      ],
    })
    for (const [title, { values }] of [
      ['The dipole along the axis', along],
      ['The dipole along the beam', across],
    ] as const)
      output.linePlot({ title, x: time, y: { label: 'Dipole', unit: 'a.u.' }, lines: [{ label: level, x, y: values }] })
    const peak = (values: readonly number[]): number =>
      values.reduce((most, value) => Math.max(most, Math.abs(value)), 0)
    return {
      fieldEnhancement: peak(total) / peak(incident),
      peakDipole: peak(along.values),
      peakDipoleAlongBeam: peak(across.values),
    }
  },
})
