// What a gradient costs in forward runs, in the nanotube with and without its 3D field, in CPU time.
import { designPulse, stateTransfer } from 'psilux'
import { nanotubeElectron, nanotubeField } from '../examples/models/nanotube.ts'

const ROUNDS = 7

function seconds(work: () => unknown, repeats: number): number {
  const began = process.cpuUsage()
  for (let n = 0; n < repeats; n++) work()
  return process.cpuUsage(began).user / 1e6 / repeats
}

const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]

for (const isCoupled of [false, true]) {
  await using design = await designPulse({
    units: 'eV-nm-fs',
    threads: 1,
    plugins: [nanotubeElectron({ level: 0 }), ...(isCoupled ? nanotubeField('quick').plugins : [])],
    objective: stateTransfer({ to: 1 }),
    duration: 10,
    step: isCoupled ? undefined : 0.002,
  })
  const fields = { z: design.times.map((time) => 3 * Math.sin(8 * time)) }
  const setUp = seconds(() => design.gradient(fields), 1)
  const repeats = isCoupled ? 1 : 10
  const rounds = Array.from({ length: ROUNDS }, () => [
    seconds(() => design.cost(fields), repeats),
    seconds(() => design.gradient(fields), repeats),
  ])
  const [forward, ratio] = [median(rounds.map(([cost]) => cost)), median(rounds.map(([cost, slope]) => slope / cost))]
  const memory = `${(design.gradient(fields).bytes / 2 ** 20).toFixed(1)} MiB`
  console.log(
    `${isCoupled ? 'with' : 'without'} back-action: set-up ${setUp.toFixed(1)} s, forward run ${forward.toFixed(3)} s`,
  )
  console.log(`  a gradient takes ${ratio.toFixed(1)} forward runs and ${memory}`)
}
