// Coupled runs on default options, against their parts run apart. Times are the CPU seconds of one whole exchange.
import {
  type Coupler,
  compose,
  coupler,
  cpml,
  everyStep,
  grid,
  kohnSham,
  nLevel,
  type Plugin,
  point,
  type Simulation,
  volume,
  yee,
} from 'psilux'
import { nanotubeElectron, nanotubeField } from '../examples/models/nanotube.ts'
import { stepping } from './harness/stepping.ts'
import { duration, printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'
import { BOX, dielectricBox } from './models/box.ts'

const ROUNDS = 5

interface Contest {
  readonly work: string
  readonly coupled: Simulation
  /** What it is held against, and the name of that. */
  readonly apart: readonly Simulation[]
  readonly against: string
  readonly link: Coupler
  /** The length of an exchange, and how many make a turn. */
  readonly step: number
  readonly exchanges: number
}

async function compare({ work, coupled, apart, against, link, step, exchanges }: Contest): Promise<void> {
  const [both, ...parts] = [coupled, ...apart].map((sim) => stepping(sim, step))
  // Watching each exchange would keep the field from taking several in one call.
  const { values } = coupled.record(link.exchange, everyStep(exchanges))
  const turns = {
    coupled: () => both(exchanges),
    async apart() {
      let seconds = 0
      for (const part of parts) seconds += await part(exchanges)
      return seconds
    },
  }
  await inTurns(2, turns)
  const times = await inTurns(ROUNDS, turns)
  const passes = Math.max(...values.slice(-ROUNDS).map((exchange) => exchange.passes))
  printRow({
    work: `Coupled run, ${work}`,
    ours: `${duration(times.coupled)}, ${passes} pass${passes === 1 ? '' : 'es'}`,
    other: `${against}: ${duration(times.apart)}`,
    result: times.coupled / times.apart,
    unit: '× the time',
  })
}

const ALONE = 'the field alone'

for (const [name, steps, places] of [
  ['an emitter', 1, [{ x: 35 }]],
  ['an emitter that takes 8 steps as one', 8, [{ x: 35 }]],
  ['100 emitters', 1, Array.from({ length: 100 }, (_, n) => ({ x: 35, y: 2 * (n % 10), z: 2 * Math.floor(n / 10) }))],
] as const) {
  const step = steps * BOX.step
  const emitters = nLevel({
    energies: [0, 0.2],
    dipoles: {
      z: [
        [0, 0.1],
        [0.1, 0],
      ],
    },
    initial: places.map(() => ({ populations: [0.5, 0.5] })),
    step: steps > 1 ? step : undefined,
  })
  const link = coupler({ geometry: point({ at: places }), selfField: 'corrected' })
  await using coupled = await dielectricBox({ cells: 128, pml: 10, more: [emitters, link] })
  await using alone = await dielectricBox({ cells: 128, pml: 10 })
  const contest = { coupled: coupled.sim, apart: [alone.sim], against: ALONE, link, step, exchanges: 32 / steps }
  await compare({ work: `Yee 128³ with ${name}`, ...contest })
}

{
  const step = 0.5
  const cluster = kohnSham({
    grid: grid({ cells: [20, 20, 20], spacing: 1.5 }),
    jellium: { charge: 8, rs: 4 },
    kick: { z: 0.01 },
    step,
  })
  const field = [yee({ grid: grid({ cells: [26, 26, 26], spacing: 6 }) }), cpml({ layers: 6 })]
  const link = coupler({ geometry: volume(), selfField: 'corrected' })
  const composed = (...plugins: Plugin[]): Promise<Simulation> => compose({ units: 'atomic', plugins, threads: 1 })
  await using coupled = await composed(cluster, ...field, link)
  await using matter = await composed(cluster)
  await using light = await composed(...field)
  const contest = { coupled, apart: [matter, light], against: 'matter and field apart', link, step, exchanges: 64 }
  await compare({ work: 'Kohn–Sham Na₈ on 20³ cells in Yee 26³', ...contest })
}

for (const [size, exchanges] of [
  ['quick', 512],
  ['paper', 4],
] as const) {
  const { plugins } = nanotubeField(size)
  const [light, absorber, link] = plugins
  const electron = nanotubeElectron({ populations: [0.5, 0.5] })
  await using coupled = await compose({ units: 'eV-nm-fs', plugins: [electron, ...plugins], threads: 1 })
  // Another clock of the electron's step gives the field the step that it has in the coupled run.
  await using alone = await compose({ units: 'eV-nm-fs', plugins: [light, absorber, electron], threads: 1 })
  const contest = { coupled, apart: [alone], against: ALONE, link: link as Coupler, step: 0.002, exchanges }
  await compare({ work: `nanotube, \`size=${size}\``, ...contest })
}
