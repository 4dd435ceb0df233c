// The scaling model of docs/clusters.md, from costs measured here and a network that is assumed.
import { timedBox } from './harness/ranks.ts'
import { duration, figures } from './harness/table.ts'

const NETWORK = { latency: 2e-6, bytesPerSecond: 0.4e9 }
/** The arrays whose ghost planes travel, and the most steps between exchanges. */
const [ARRAYS, MOST_STEPS] = [6, 8]

const { tiled, single, setUp } = timedBox(2)
const [tiledCell, singleCell] = [tiled, single].map((step) => (2 * step) / 192 ** 3)
const setUpCell = setUp / 192 ** 3
console.log(`A cell's step takes ${figures(tiledCell * 1e9)} ns in tiles and ${figures(singleCell * 1e9)} ns alone.`)
console.log(`Set-up takes ${figures(setUpCell * 1e9)} ns for each cell of the whole grid.\n`)

function step(planes: number, area: number, ranks: number): number {
  const own = Math.ceil(planes / ranks)
  const steps = Math.max(1, Math.min(MOST_STEPS, Math.floor(planes / ranks / 6)))
  const cell = tiledCell + ((singleCell - tiledCell) * (MOST_STEPS / steps - 1)) / (MOST_STEPS - 1)
  const interior = cell * area * Math.max(0, own - steps - 1)
  const travel = (2 * ARRAYS * 8 * area) / NETWORK.bytesPerSecond + (2 * ARRAYS * NETWORK.latency) / steps
  const agreeing = (2 * NETWORK.latency * Math.log2(ranks)) / MOST_STEPS
  return cell * area * (own + steps - 1) + Math.max(0, travel - interior) + agreeing
}

function cells(planes: number, area: number, ranks: number): string[] {
  const seconds = step(planes, area, ranks)
  return [duration(seconds), `${Math.round((100 * tiledCell * planes * area) / (ranks * seconds))}%`]
}

console.log('| Ranks | 2048³: a step | Efficiency | 100 × 256² a rank: a step | Efficiency | Its set-up |')
console.log('| --- | --- | --- | --- | --- | --- |')
for (const ranks of [10, 30, 100, 300, 1000]) {
  const row = [...cells(2048, 2048 ** 2, ranks), ...cells(100 * ranks, 256 ** 2, ranks)]
  console.log(`| ${[ranks, ...row, duration(setUpCell * 100 * ranks * 256 ** 2)].join(' | ')} |`)
}
