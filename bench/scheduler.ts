// The scheduler's own cost per tick, with systems that do nothing.
import { compose, everyStep } from 'psilux'
import { definePlugin } from 'psilux/plugin'

const TICKS = 2e6

const idle = definePlugin({
  name: 'idle',
  options: ({ z }) => ({ step: z.number() }),
  setup: ({ clock }, { step }) => clock({ step: { given: step, preferred: step }, advance() {} }),
  measurables: (define) => ({
    count: define({ name: 'count', dimension: 'dimensionless', bind: (own) => () => own.count }),
  }),
})

async function microseconds(observed: boolean): Promise<number> {
  const fast = idle({ step: 1 })
  await using sim = await compose({ units: 'c=1', plugins: [fast, idle({ step: 4 })] })
  if (observed) sim.observe(fast.count, everyStep()).subscribe(() => {})
  const began = performance.now()
  await sim.run({ until: TICKS })
  return (1000 * (performance.now() - began)) / TICKS
}

for (const observed of [false, true]) {
  const runs: number[] = []
  for (let run = 0; run < 5; run++) runs.push(await microseconds(observed))
  const median = runs.toSorted((a, b) => a - b)[2]
  console.log(`two rates, ${observed ? 'an observer at every tick' : 'no observer'}: ${median.toFixed(3)} µs per tick`)
}
