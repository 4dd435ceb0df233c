// The dielectric box on 192³ cells, on two MPI ranks against one. Times are those of a step on the wall clock.
import { timedBox } from './harness/ranks.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'

const fields: (readonly number[])[] = []
const turn = (ranks: number) => (): number => {
  const { tiled, field } = timedBox(ranks)
  fields[ranks] = field
  return tiled
}
const times = await inTurns(3, { one: turn(1), two: turn(2) })
printRow({
  work: 'Two MPI ranks, Yee 192³, PML',
  ours: duration(times.two),
  other: `one: ${duration(times.one)}`,
  result: times.one / times.two,
  unit: '×',
  check: agreement(fields[2], fields[1], 0),
})
