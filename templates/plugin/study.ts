import { coupler, cpml, defineStudy, everyStep, fitRingDown, grid, parameter, sheet, yee } from 'psilux'
import { myName } from './index.ts'

export default defineStudy({
  title: 'my-name',
  description: 'A sheet of bound charges rings down as it radiates. The units are c = 1, in which ω = 1.',
  parameters: { density: parameter.number(0.1, 'Charges per area', { above: 0, max: 0.5 }) },
  async run({ parameters: { density }, compose, output }) {
    const light = yee({ grid: grid({ x: [-3, 3], spacing: 0.05 }) })
    const matter = myName({ angularFrequency: 1, displacement: 1 })
    const link = coupler({ geometry: sheet({ density }), selfField: 'frozen-background' })
    await using sim = await compose({ units: 'c=1', plugins: [light, matter, link, cpml()] })

    const position = output.series(sim, 'position', matter.position, everyStep(2))
    await sim.run({ until: 50 })
    return { decayRate: fitRingDown(position).decayRate }
  },
})
