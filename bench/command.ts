// The command as a user meets it, on the wall clock, with a warm cache.
import { psiluxRun } from './harness/command.ts'
import { printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'

const FIRST_STEPS = {
  'nanotube-control': { duration: 0.01 },
  'examples/nanotube-control.ts': { duration: 0.01 },
  'dielectric-box': { cells: 16, pml: 4, steps: 1 },
}

for (const [example, parameters] of Object.entries(FIRST_STEPS)) {
  await psiluxRun(example, parameters)
  const { seconds } = await inTurns(7, { seconds: async () => (await psiluxRun(example, parameters)).steppedSeconds })
  printRow({
    work: `\`psilux run\` to the first step, \`${example}\``,
    ours: '',
    result: seconds,
    unit: ' s',
  })
}

const { seconds, results } = await psiluxRun('nanotube-control')
printRow({
  work: '`psilux run nanotube-control`',
  ours: '',
  result: seconds,
  unit: ' s',
  check: { text: `population ${results.finalPopulation.toFixed(4)}`, holds: results.finalPopulation > 0.999 },
})
