// What the ledger costs, in two ways. Its readings and samples are timed within a run, which resolves 0.1%. That leaves out
// the sums within a step and the breaks between batches, so runs with and without it also take many short turns.
import * as P from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { Books } from '../packages/core/src/ledger/books.ts'
import { printRow } from './harness/table.ts'

/** The turns that each run takes before the timing, side by side, and with the ledger's visits timed. */
const [WARM_UP, TURNS, TIMED_TURNS] = [1, Number(process.argv[3] ?? 24), 4]
const pulse = (along: 'x' | 'z' = 'z') => P.continuousWave({ frequency: 0.5, rise: 4, along })
const cube = (cells: number, media: P.Medium[] = []) =>
  P.yee({ grid: P.grid({ cells: [cells, cells, cells], spacing: 0.1 }), media })
const line = (cells: number) => P.yee({ grid: P.grid({ cells, spacing: 0.1 }) })
const emitter = () =>
  P.nLevel({
    energies: [0, 1],
    dipoles: {
      z: [
        [0, 0.1],
        [0.1, 0],
      ],
    },
    initial: { populations: [0.5, 0.5] },
  })
const packet = (options: Partial<P.SchrodingerOptions>) =>
  P.schrodinger({
    grid: P.grid({ cells: [256, 256], spacing: 0.1 }),
    initial: { wavefunction: ({ x, y }) => Math.exp(-x * x - y * y) },
    step: 1e-3,
    ...options,
  })

const open = (...more: P.Plugin[]) => [P.cpml(), ...more]
const dipole = () => P.dipole({ at: {}, moment: pulse() })
const wave = () => P.planeWave({ direction: 'x', pulse: pulse() })
const laser = (along: 'x' | 'z', angularFrequency: number) =>
  P.drive({ pulse: P.continuousWave({ angularFrequency, amplitude: 0.01, rise: 10, along }) })
const metal = { inside: P.sphere({ radius: 1.5 }), drude: { plasma: 5, damping: 0.5 } }
const sheet = () => P.coupler({ geometry: P.sheet({ density: 0.01 }), selfField: 'frozen-background' })
const filling = () =>
  P.coupler({
    geometry: P.filling({ inside: P.box({ x: [-1000.03, 1000] }), density: 0.01 }),
    selfField: 'frozen-background',
  })
const mask = () => P.waveMask({ width: 2, rate: 1 })
const spectral = () => ({ propagator: P.splitOperator(), kinetic: P.spectral() })

/** The plugins, the time of a turn, which holds a whole number of the ledger's readings or many, and the units. */
const CASES: Readonly<Record<string, () => [plugins: P.Plugin[], duration: number, units?: 'atomic']>> = {
  'a dipole in 80³ cells': () => [[cube(80), ...open(dipole())], 14.64],
  'a plane wave in 80³ cells': () => [[cube(80), ...open(wave())], 14.64],
  'a plane wave on a metal sphere in 80³ cells': () => [[cube(80, [metal]), ...open(wave())], 14.2],
  'a dipole in 400² cells': () => [
    [P.yee({ grid: P.grid({ cells: [400, 400], spacing: 0.1 }) }), ...open(dipole())],
    35.84,
  ],
  'a dipole in 2000 cells': () => [[line(2000), ...open(dipole())], 20_000],
  'a sheet of two levels in 2000 cells': () => [[line(2000), emitter(), sheet()], 5000],
  'a filling of 20 000 cells': () => [[line(20_400), emitter(), filling()], 25.35],
  'leapfrog on 256² cells': () => [[packet({ propagator: P.leapfrog() })], 1.024],
  'a drive and a mask under leapfrog': () => [
    [packet({ propagator: P.leapfrog(), gauge: 'length' }), laser('x', 1), mask()],
    0.512,
  ],
  'a drive and a mask under the split operator': () => [[packet(spectral()), laser('x', 1), mask()], 0.256],
  'two driven levels': () => [[emitter(), laser('z', 1)], 5000],
  'a driven atom': () => [[P.atom({}), laser('z', 0.2)], 500, 'atomic'],
}

const seconds = (): number => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6

/** What a look at the clock takes. */
const glance = (-seconds() + Array.from({ length: 1e4 }, seconds)[1e4 - 1]) / 1e4

/** The time that the ledger has spent on its visits. */
let visiting = 0
const { visit } = Books.prototype
let isTimed = false
Books.prototype.visit = function (root) {
  const began = isTimed ? seconds() : 0
  visit.call(this, root)
  if (isTimed) visiting += seconds() - began - glance
}

for (const [name, make] of Object.entries(CASES).filter(([name]) => new RegExp(process.argv[2] ?? '').test(name))) {
  const [, duration, units = 'c=1'] = make()
  const sides = []
  for (const ledger of ['stop', 'off'] as const) {
    let engine!: { readonly bytes: number }
    const scales = definePlugin({ name: 'scales', options: () => ({}), setup: (context) => (engine = context.engine) })
    const sim = await P.compose({ units, threads: 1, ledger, plugins: [...make()[0], scales()] })
    await sim.run({ until: WARM_UP * duration })
    sides.push({ sim, engine, times: [] as number[] })
  }
  const [kept, off] = sides
  for (let turn = 1; turn <= TURNS; turn++)
    for (const side of turn % 2 ? sides : sides.toReversed()) {
      const began = seconds()
      await side.sim.run({ until: (WARM_UP + turn) * duration })
      side.times.push(seconds() - began)
    }
  const ratios = kept.times.map((time, turn) => time / off.times[turn]).toSorted((a, b) => a - b)
  const began = seconds()
  ;[visiting, isTimed] = [0, true]
  await kept.sim.run({ until: (WARM_UP + TURNS + TIMED_TURNS) * duration })
  isTimed = false
  const share = visiting / (seconds() - began - visiting)
  const row = { ours: 'with the ledger', other: 'without', unit: '%' }
  const median = Math.sqrt(ratios[TURNS / 2 - 1] * ratios[TURNS / 2])
  printRow({ ...row, work: `Readings and samples of ${name}`, result: 100 * share })
  printRow({ ...row, work: `Added time of ${name}`, result: 100 * (median - 1) })
  printRow({ ...row, work: `Added memory of ${name}`, result: 100 * (kept.engine.bytes / off.engine.bytes - 1) })
  for (const { sim } of sides) await sim.dispose()
}
