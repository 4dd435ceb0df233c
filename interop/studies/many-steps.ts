import { continuousWave, coupler, defineStudy, dipole, every, everyStep, grid, nLevel, sheet, yee } from 'psilux'
import { map } from 'rxjs'

const [STEP, STEPS] = [0.05, 1e6]

export default defineStudy({
  title: 'A million coupled steps, observed',
  async run({ compose, output }) {
    const light = yee({ grid: grid({ cells: 20, spacing: 0.1 }), media: [{ conductivity: 0.1 }], step: STEP })
    const dipoles = {
      z: [
        [0, 1],
        [1, 0],
      ],
    }
    const atoms = nLevel({ energies: [0, 1], dipoles, step: 4 * STEP })
    const link = coupler({ geometry: sheet({ density: 0.01 }), selfField: 'corrected' })
    const source = dipole({
      along: 'z',
      at: { x: 0.3 },
      moment: continuousWave({ amplitude: 0.01, angularFrequency: 1 }),
    })
    await using sim = await compose({ units: 'c=1', plugins: [light, atoms, link, source] })

    let seen = 0
    for (const measurable of [light.probe('Ez'), atoms.population(1)])
      sim
        .observe(measurable, everyStep())
        .pipe(map(({ value }) => value))
        .subscribe(() => seen++)
    output.frames(sim, 'field', light.slice('Ez'), every(100))
    const [heap, resident]: number[][] = [[], []]
    sim.observe(light.energy, every((STEP * STEPS) / 10)).subscribe(() => {
      globalThis.gc?.()
      const { heapUsed, external, rss } = process.memoryUsage()
      heap.push((heapUsed + external) / 2 ** 20)
      resident.push(rss / 2 ** 20)
    })
    await sim.run({ until: STEP * STEPS })
    return { seen, heap, resident }
  },
})
