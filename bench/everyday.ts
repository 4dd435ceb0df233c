// Field problems with the monitors and walls of everyday work, against Meep on one core and on two threads against one.
// Times are those of the same span of simulated time: CPU seconds against Meep, and seconds on the wall clock for threads.
import { arithmeticPeak, bandwidth } from './harness/bandwidth.ts'
import { python } from './harness/peers.ts'
import { agreement, duration, printRow } from './harness/table.ts'
import { cpuSeconds, inTurns, median, wallSeconds } from './harness/timing.ts'
import { everyday, type PROBLEMS, SHARED } from './models/everyday.ts'

const [WARM_UP, ROUNDS, SPAN] = [10, 3, 70]

interface Work {
  readonly title: string
  /** The numbers that make up E and H, and the multiplications that one step adds to Fourier sums. */
  readonly fields: number
  readonly products: number
  /** The programs smooth surfaces in different ways and take different steps, at seven to twenty cells to a wavelength. */
  readonly tolerance: number
  readonly onTwoThreads?: boolean
}

const [CUBE, PILLAR, RING] = [6 * 96 ** 3, 6 * 64 * 64 * 200, 3 * 1000 ** 2]
const [BOX_POINTS, PLANES_POINTS] = [24 * 56 * 57, 8 * 64 * 65]
const WORKS: Readonly<Record<keyof typeof PROBLEMS, Work>> = {
  spectrum: {
    title: 'Sphere in 96³, flux box at 100 frequencies',
    fields: CUBE,
    products: 200 * BOX_POINTS,
    tolerance: 0.1,
    onTwoThreads: true,
  },
  metal: {
    title: 'The same with three poles',
    fields: CUBE,
    products: 200 * BOX_POINTS,
    // Meep does not smooth a medium with poles. With smoothing: false our spectrum moves by a fifth.
    tolerance: 0.3,
    onTwoThreads: true,
  },
  metasurface: {
    title: 'Pillar in 64² × 200, periodic walls, two flux planes',
    fields: PILLAR,
    products: 200 * PLANES_POINTS,
    tolerance: 0.1,
    onTwoThreads: true,
  },
  plane: {
    title: 'Ring in 1000², flux lines',
    fields: RING,
    products: 200 * 8 * 61,
    tolerance: 0.1,
    onTwoThreads: true,
  },
  bloch: { title: 'The pillar between Bloch walls', fields: 2 * PILLAR, products: 400 * PLANES_POINTS, tolerance: 0.1 },
  fourier: {
    title: 'The sphere, E on a plane at 21 frequencies',
    fields: CUBE,
    products: 42 * 3 * 73 ** 2,
    tolerance: 0.1,
  },
  far: { title: 'The sphere, far field at 21 frequencies', fields: CUBE, products: 42 * BOX_POINTS, tolerance: 0.1 },
  probe: { title: 'The sphere, a probe at every step', fields: CUBE, products: 0, tolerance: 0.1 },
}
/** The additions and multiplications that update one number of a field in vacuum. */
const OPERATIONS = 7

const [bytesPerSecond, operationsPerSecond] = [await bandwidth(), await arithmeticPeak()]
const only = new RegExp(process.env.ONLY ?? '')

for (const [name, work] of Object.entries(WORKS) as [keyof typeof PROBLEMS, Work][]) {
  if (!only.test(name)) continue
  using meep = python('meep-everyday.py', 'meep')
  const version = await meep.ask<string>({ ...SHARED, name })
  await using one = await everyday(name, 1)
  await using two = work.onTwoThreads ? await everyday(name, 2) : undefined
  const step = (await one.sim.run({ until: 0.01 })).time
  let until = WARM_UP
  const wall: number[] = []
  const turns = {
    async one() {
      let seconds = 0
      wall.push(
        await wallSeconds(async () => {
          seconds = await cpuSeconds(() => one.sim.run({ until }))
        }),
      )
      return seconds
    },
    two: () => wallSeconds(() => two?.sim.run({ until })),
    async meep() {
      const seconds = await meep.ask<number>(until)
      until += SPAN
      return seconds
    },
  }
  await inTurns(1, turns)
  const times = await inTurns(ROUNDS, turns)
  const [answer, steps] = [one.answer(), SPAN / step]
  printRow({
    work: work.title,
    ours: duration(times.one),
    other: `Meep ${version}: ${duration(times.meep)}`,
    result: times.meep / times.one,
    unit: '×',
    share: (16 * work.fields * steps) / times.one / bytesPerSecond,
    arithmetic: ((OPERATIONS * work.fields + 2 * work.products) * steps) / times.one / operationsPerSecond,
    check: agreement(answer, await meep.ask<number[]>('answer'), work.tolerance),
  })
  if (!two) continue
  const alone = median(wall.slice(1))
  printRow({
    work: `${work.title}, two threads`,
    ours: duration(times.two),
    other: `one: ${duration(alone)}`,
    result: alone / times.two,
    unit: '×',
    check: agreement(two.answer(), answer, 0),
  })
}
