// GRAPE against QuTiP's, in turns: the same matrices, duration, intervals, guess, L-BFGS memory and goal. Times are CPU
// seconds, from the matrices to the finished pulse. NumPy checks our pulse. It needs QuTiP 4 for the Python in PYTHON, or
// else /usr/bin/python3.
import { execFileSync } from 'node:child_process'
import { python } from './harness/peers.ts'
import { duration, printRow } from './harness/table.ts'
import { inTurns, median } from './harness/timing.ts'
import { design, guessOf, MEMORY, PROBLEMS, type Problem } from './models/gates.ts'

/** The CPU time of a solve, and that of its whole process so far. */
interface Times {
  readonly seconds: number
  readonly processSeconds: number
}

interface Answer extends Times {
  readonly error: number
  readonly version: string
}

/** Node compiles JavaScript while it runs, which counts as CPU time, so short solves need many to warm up. */
const CASES = [
  { problem: PROBLEMS[0], intervals: 100, warmUps: 200, rounds: 31 },
  { problem: PROBLEMS[0], intervals: 1000, warmUps: 3, rounds: 5 },
  { problem: PROBLEMS[1], intervals: 100, warmUps: 3, rounds: 5 },
]
const FRESH_PROCESSES = 9

function requestOf(problem: Problem, intervals: number): unknown {
  const middles = Array.from({ length: intervals }, (_, k) => ((k + 0.5) * problem.duration) / intervals)
  return { ...problem, memory: MEMORY, guess: [0, 1].map((control) => middles.map(guessOf(problem, control))) }
}

if (process.argv[2] === 'once') {
  const { seconds } = await design(CASES[0].problem, CASES[0].intervals)
  const { user, system } = process.cpuUsage()
  console.log(JSON.stringify({ seconds, processSeconds: (user + system) / 1e6 }))
  process.exit()
}

const firsts: Record<'ours' | 'theirs', Times[]> = { ours: [], theirs: [] }
for (let round = 0; round < FRESH_PROCESSES; round++) {
  firsts.ours.push(JSON.parse(execFileSync(process.execPath, [process.argv[1], 'once'], { encoding: 'utf8' })))
  using fresh = python('qutip-grape.py')
  firsts.theirs.push(await fresh.ask<Answer>(requestOf(CASES[0].problem, CASES[0].intervals)))
}

using peer = python('qutip-grape.py')
for (const [n, { problem, intervals, warmUps, rounds }] of CASES.entries()) {
  const solve = (): Promise<Answer> => peer.ask<Answer>(requestOf(problem, intervals))
  const turns = {
    ours: async () => (await design(problem, intervals)).seconds,
    theirs: async () => (await solve()).seconds,
  }
  await inTurns(warmUps, turns)
  const times = await inTurns(rounds, turns)
  const { error, version } = await solve()
  const checked = await peer.ask<number>({ ...problem, fields: (await design(problem, intervals)).fields })
  const print = (which: string, ours: number, theirs: number): void =>
    printRow({
      work: `GRAPE, ${problem.name}, ${intervals} intervals, ${which}`,
      ours: duration(ours),
      other: `QuTiP ${version}: ${duration(theirs)}`,
      result: theirs / ours,
      unit: '×',
      check: {
        text: `errors ${checked.toExponential(0)}, ${error.toExponential(0)}`,
        holds: Math.max(checked, error) <= problem.goal,
      },
    })
  const printFirst = (which: string, of: keyof Times): void =>
    print(which, median(firsts.ours.map((one) => one[of])), median(firsts.theirs.map((one) => one[of])))
  if (n === 0) {
    printFirst("a process's first solve", 'seconds')
    printFirst('the same with its start and imports', 'processSeconds')
  }
  print(`after ${warmUps} solves`, times.ours, times.theirs)
}
