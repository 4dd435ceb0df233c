import { createHash } from 'node:crypto'
import { defineStudy, everyStep, parameter } from 'psilux'
import { CASES } from './cases.ts'

const numbersOf = (value) =>
  typeof value === 'number' ? [value] : typeof value === 'object' ? Object.values(value ?? {}).flatMap(numbersOf) : []

export default defineStudy({
  title: 'Digests of simulations',
  parameters: { only: parameter.text('', 'A pattern for the cases to run') },
  async run({ parameters: { only }, compose }) {
    const results = {}
    for (const [name, make] of Object.entries(CASES).filter(([name]) => new RegExp(only).test(name))) {
      const { plugins, until, measure, record = [], units = 'c=1' } = make()
      await using sim = await compose({ units, plugins })
      const series = new Map(record.map((measurable) => [measurable, sim.record(measurable, everyStep())]))
      await sim.run({ until })
      results[name] = [...measure, ...record].map((measurable) => {
        const numbers = Float64Array.from(numbersOf(series.get(measurable)?.values ?? sim.measure(measurable)))
        if (!numbers.every(Number.isFinite) || numbers.every((number) => number === 0))
          throw new Error(`${name}: ${measurable.name} is void`)
        return createHash('sha1').update(numbers).digest('hex').slice(0, 8)
      })
    }
    return results
  },
})
