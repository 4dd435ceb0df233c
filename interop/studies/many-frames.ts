import { at, defineStudy, everyStep, grid, yee } from 'psilux'

export default defineStudy({
  title: 'Many frames',
  async run({ compose, output }) {
    const light = yee({ grid: grid({ x: [0, 16], spacing: 1 }), step: 0.5 })
    await using sim = await compose({ units: 'c=1', plugins: [light] })
    output.frames(sim, 'Ez', light.slice('Ez'), everyStep())
    const used: number[] = []
    sim.observe(light.probe('Ez', { x: 8 }), at(1000, 3000)).subscribe(() => {
      globalThis.gc?.()
      const { heapUsed, external } = process.memoryUsage()
      used.push((heapUsed + external) / 2 ** 20)
    })
    await sim.run({ until: 3000 })
    return { used }
  },
})
