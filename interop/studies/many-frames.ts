import { defineStudy, everyStep, grid, yee } from 'psilux'

export default defineStudy({
  title: 'Many frames',
  async run({ compose, output }) {
    const light = yee({ grid: grid({ x: [0, 16], spacing: 1 }), step: 0.5 })
    await using sim = await compose({ units: 'c=1', plugins: [light] })
    output.frames(sim, 'Ez', light.slice('Ez'), everyStep())
    const outsideHeap: number[] = []
    for (const frames of [1000, 5000]) {
      await sim.run({ until: frames / 2 })
      globalThis.gc?.()
      outsideHeap.push(process.memoryUsage().external / 2 ** 20)
    }
    return { outsideHeap }
  },
})
