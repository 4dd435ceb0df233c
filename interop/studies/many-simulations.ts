import { defineStudy, everyStep, grid, parameter, yee } from 'psilux'

export default defineStudy({
  title: 'Many simulations in one process',
  parameters: { count: parameter.integer(200, 'How many') },
  async run({ parameters: { count }, compose }) {
    const resident: number[] = []
    for (let n = 0; n < count; n++) {
      const light = yee({ grid: grid({ cells: 50_000, spacing: 1 + n / count }) })
      // Starting a thread costs more than all else here, so only every fifth has two.
      await using sim = await compose({ units: 'c=1', plugins: [light], threads: n % 5 === 0 ? 2 : 1 })
      sim.observe(light.probe('Ez'), everyStep()).subscribe()
      await sim.run({ until: 2 })
      resident.push(process.memoryUsage.rss() / 2 ** 20)
    }
    return { resident }
  },
})
