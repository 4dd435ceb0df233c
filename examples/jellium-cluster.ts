import { absorptionSpectrum, defineStudy, everyStep, grid, interpolate, kohnSham, parameter } from 'psilux'

export default defineStudy({
  title: 'A metal cluster as a jellium sphere',
  description:
    'Electrons in a ball of positive charge fill shells, by density-functional theory. A weak static field gives the polarisability in bohr³, and a kick the absorption spectrum, whose plasmon lies below the classical one.',
  parameters: {
    electrons: parameter.integer(8, 'The number of valence electrons', { min: 1 }),
    rs: parameter.quantity(4, 'bohr', 'The Wigner–Seitz radius; 4 is sodium', { min: 1, max: 10 }),
    functional: parameter.choice(['lda', 'pbe'], 'Exchange and correlation'),
    periods: parameter.integer(8, 'The periods of the classical plasmon to follow; 0 leaves the spectrum out', {
      min: 0,
    }),
  },
  async run({ parameters: { electrons, rs, functional, periods }, compose, output }) {
    const radius = rs * Math.cbrt(electrons)
    const spacing = rs / 3
    const cells = 2 * Math.ceil((radius + 7 + 1.25 * rs) / spacing)
    const sphere = {
      grid: grid({ cells: [cells, cells, cells], spacing }),
      jellium: { charge: electrons, rs },
      functional,
    }

    const field = 2e-3 / rs ** 2
    const polarised = kohnSham({ ...sphere, potential: ({ z }) => field * z })
    await using held = await compose({ units: 'atomic', plugins: [polarised] })
    const polarizability = held.measure(polarised.dipole('z')) / field

    const kick = 1e-3
    const cluster = kohnSham({ ...sphere, kick: { z: kick }, step: Math.min(0.22 * spacing ** 2, 1) })
    await using sim = await compose({ units: 'atomic', plugins: [cluster] })
    const ev = (energy: number): number => sim.units.convert(energy, 'eV')
    const { levels, occupations } = sim.measure(cluster.groundState)
    const radii = Array.from({ length: cells / 2 }, (_, n) => n * spacing)
    const [density, potential] = [cluster.density(), cluster.potential].map((what) => {
      const at = interpolate(sim.measure(what))
      return radii.map((x) => at({ x, y: 0, z: 0 }))
    })
    output.linePlot({
      title: 'The electrons spill out of the jellium',
      x: { label: 'Radius', unit: 'bohr' },
      y: { label: "Density over the jellium's" },
      lines: [
        { label: 'Electrons', x: radii, y: density.map((value) => (value * 4 * Math.PI * rs ** 3) / 3) },
        { label: 'Jellium', x: [0, radius, radius * 1.0001, radii[radii.length - 1]], y: [1, 1, 0, 0] },
      ],
    })
    output.linePlot({
      title: 'The Kohn–Sham potential and its shells',
      x: { label: 'Radius', unit: 'bohr' },
      y: { label: 'Energy', unit: 'eV' },
      lines: [
        { label: 'Potential', x: radii, y: potential.map(ev) },
        ...levels
          .map(ev)
          .filter((level, n, all) => !(level - all[n - 1] < 0.02))
          .map((level) => ({ label: `${level.toFixed(2)} eV`, x: [0, radius], y: [level, level] })),
      ],
    })
    const ground = { levelsEv: levels.map(ev), occupations, polarizability }
    if (periods === 0) return ground

    const classical = rs ** -1.5
    const dipole = output.series(sim, 'dipole', cluster.dipole('z'), everyStep(4))
    await sim.run({ until: (periods * 2 * Math.PI) / classical })
    const { energies, crossSections, lines } = absorptionSpectrum({
      dipole,
      kick,
      units: sim.units,
      upTo: 2 * classical,
    })
    output.linePlot({
      title: 'The absorption spectrum',
      x: { label: 'Photon energy', unit: 'eV' },
      y: { label: 'Cross-section', unit: 'bohr²' },
      lines: [{ label: 'After a kick', x: energies.map(ev), y: crossSections }],
    })
    const main = lines.reduce((best, line) => (line.strength > best.strength ? line : best))
    return { ...ground, plasmonEv: ev(main.energy), plasmonStrength: main.strength }
  },
})
