// Memory, set-up and ten times the cells, for the dielectric box with PML. Memory is the command's peak, Node's included.
import { psiluxRun } from './harness/command.ts'
import { figures, printRow } from './harness/table.ts'
import { inTurns, median } from './harness/timing.ts'
import { dielectricBox } from './models/box.ts'

const [SMALL, LARGE] = [128, 276]

const oneStep = (cells: number) => psiluxRun('dielectric-box', { cells, steps: 1 })

// The first run fills the cache of compiled code.
await oneStep(256)
const runs = [await oneStep(256), await oneStep(256), await oneStep(256)]
const peak = Math.max(...runs.map(({ peakBytes }) => peakBytes))
printRow({
  work: 'Memory, `dielectric-box` 256³',
  ours: `${figures(peak / 2 ** 30)} GiB`,
  result: peak / 256 ** 3,
  unit: ' bytes a cell',
})
const setUp = median(runs.map(({ timings }) => timings.composeSeconds))
printRow({ work: 'Set-up, `dielectric-box` 256³', ours: '', result: setUp, unit: ' s' })

function printGrowth(what: string, small: number, large: number, unit: string): void {
  const [few, many] = [small / SMALL ** 3, large / LARGE ** 3]
  printRow({
    work: `${what} per cell, ${LARGE}³`,
    ours: `${figures(many)} ${unit}`,
    other: `${SMALL}³: ${figures(few)} ${unit}`,
    result: many / few,
    unit: '×',
  })
}

// A child's peak starts from its parent's size, so these come before this process grows.
printGrowth('Memory', (await oneStep(SMALL)).peakBytes, (await oneStep(LARGE)).peakBytes, 'bytes')

await using small = await dielectricBox({ cells: SMALL, pml: 10 })
await using large = await dielectricBox({ cells: LARGE, pml: 10 })
const turns = { small: () => small.advance(32), large: () => large.advance(32) }
await inTurns(1, turns)
const times = await inTurns(3, turns)
printGrowth('Time', 1e9 * times.small, 1e9 * times.large, 'ns')
