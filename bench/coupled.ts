// A field with a small quantum system in it, against the same field alone. Times are the CPU seconds of one pass.
import { type Coupler, compose, coupler, everyStep, nLevel, point, type Simulation } from 'psilux'
import { nanotubeElectron, nanotubeField } from '../examples/models/nanotube.ts'
import { stepping } from './harness/stepping.ts'
import { duration, printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'
import { BOX, dielectricBox } from './models/box.ts'

const ROUNDS = 5

interface Contest {
  readonly work: string
  readonly coupled: Simulation
  readonly alone: Simulation
  readonly link: Coupler
  /** The length of an exchange, and how many make a turn. */
  readonly step: number
  readonly exchanges: number
}

async function compare({ work, coupled, alone, link, step, exchanges }: Contest): Promise<void> {
  const [both, field] = [stepping(coupled, step), stepping(alone, step)]
  const { values } = coupled.record(link.exchange, everyStep())
  const meanPasses = (): number => values.slice(-exchanges).reduce((sum, { passes }) => sum + passes, 0) / exchanges
  const turns = {
    coupled: async () => (await both(exchanges)) / meanPasses(),
    alone: () => field(exchanges),
  }
  await inTurns(2, turns)
  const times = await inTurns(ROUNDS, turns)
  printRow({
    work,
    ours: duration(times.coupled),
    other: `the field alone: ${duration(times.alone)}`,
    result: times.coupled / times.alone,
    unit: '× the time',
    goal: { atMost: 1.2 },
  })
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
  await compare({
    work: `Coupled run, nanotube, \`size=${size}\``,
    coupled,
    alone,
    link: link as Coupler,
    step: 0.002,
    exchanges,
  })
}

for (const steps of [8, 1]) {
  const step = steps * BOX.step
  const atom = nLevel({
    energies: [0, 0.02],
    dipoles: {
      z: [
        [0, 1],
        [1, 0],
      ],
    },
    initial: { populations: [0.5, 0.5] },
    step,
  })
  const link = coupler({
    geometry: point({ at: { x: 35 }, count: 1e-4 }),
    selfField: 'frozen-background',
    tolerance: 1e-2,
  })
  await using coupled = await dielectricBox({ cells: 128, pml: 10, more: [atom, link] })
  await using alone = await dielectricBox({ cells: 128, pml: 10 })
  const work = `Coupled run, an atom in Yee 128³, an exchange every ${steps > 1 ? `${steps} steps` : 'step'}`
  await compare({ work, coupled: coupled.sim, alone: alone.sim, link, step, exchanges: 32 / steps })
}
