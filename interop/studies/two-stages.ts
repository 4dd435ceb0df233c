import {
  coupler,
  cpml,
  defineStudy,
  dipole,
  every,
  everyStep,
  flux,
  gaussianPulse,
  grid,
  nLevel,
  parameter,
  sheet,
  yee,
} from 'psilux'

/** Two coupled simulations at unequal rates, each in several runs. The second depends on what the first measured. */
export default defineStudy({
  title: 'Two stages',
  parameters: { laps: parameter.integer(3, 'The runs of each stage') },
  async run({ parameters: { laps }, compose, output }) {
    const found: number[] = []
    for (const stage of [0, 1]) {
      const media = [{ inside: ({ x }: { x: number }) => x > 1, lorentz: { strength: 1, resonance: 2, damping: 0.1 } }]
      const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.1 }), media, step: 0.05 })
      const dipoles = {
        z: [
          [0, 1],
          [1, 0],
        ],
      }
      const atoms = nLevel({ energies: [0, 1 + (found[0] ?? 0)], dipoles, step: 0.1 })
      const link = coupler({ geometry: sheet({ density: 0.05 }), selfField: 'corrected' })
      const source = dipole({ along: 'z', at: { x: -1 }, moment: gaussianPulse({ angularFrequency: 1, width: 2 }) })
      const passed = flux({ through: { x: 0.5 }, frequencies: [0.15] })
      await using sim = await compose({ units: 'c=1', plugins: [light, atoms, link, source, passed, cpml()] })
      output.series(sim, `population${stage}`, atoms.population(1), everyStep())
      output.frames(sim, `field${stage}`, light.slice('Ez'), every(10))
      for (let lap = 1; lap <= laps; lap++) await sim.run({ until: 7 * lap })
      found.push(sim.measure(atoms.population(1)), sim.measure(passed.spectrum)[0])
    }
    output.csv('found', { found })
    return { found }
  },
})
