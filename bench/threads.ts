// The dielectric box on 192³ cells, on two threads against one. Times are those of a step on the wall clock.
import { agreement, duration, printRow } from './harness/table.ts'
import { inTurns, wallSeconds } from './harness/timing.ts'
import { dielectricBox } from './models/box.ts'

const [WARM_UP, ROUNDS, STEPS] = [16, 5, 32]

await using one = await dielectricBox({ cells: 192, pml: 10, threads: 1, clock: wallSeconds })
await using two = await dielectricBox({ cells: 192, pml: 10, threads: 2, clock: wallSeconds })
const turns = (steps: number) => ({ one: () => one.advance(steps), two: () => two.advance(steps) })
await inTurns(1, turns(WARM_UP))
const times = await inTurns(ROUNDS, turns(STEPS))
printRow({
  work: 'Two threads, Yee 192³, PML',
  ours: duration(times.two),
  other: `one: ${duration(times.one)}`,
  result: times.one / times.two,
  unit: '×',
  check: agreement(two.field(), one.field(), 0),
})
