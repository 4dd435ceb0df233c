// What the ledger costs: the time and the memory of a run with it, over those of the same run without.
import * as P from 'psilux'
import { definePlugin } from 'psilux/plugin'
import { printRow } from './harness/table.ts'

const ROUNDS = 5
const pulse = (along: 'x' | 'z' = 'z') => P.continuousWave({ frequency: 0.5, rise: 4, along })
const cube = (cells: number) => P.yee({ grid: P.grid({ cells: [cells, cells, cells], spacing: 0.1 }) })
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

/** The plugins, and the time of a round, which is a whole number of the ledger's periods or many of them. */
const CASES: Readonly<Record<string, () => [plugins: P.Plugin[], duration: number]>> = {
  'a dipole in 80³ cells': () => [[cube(80), P.cpml(), P.dipole({ at: {}, moment: pulse() })], 14.64],
  'a plane wave in 80³ cells': () => [[cube(80), P.cpml(), P.planeWave({ direction: 'x', pulse: pulse() })], 14.64],
  'a dipole in 2000 cells': () => [[line(2000), P.cpml(), P.dipole({ at: {}, moment: pulse() })], 5000],
  'a sheet of two levels in 2000 cells': () => [
    [line(2000), emitter(), P.coupler({ geometry: P.sheet({ density: 0.01 }), selfField: 'frozen-background' })],
    5000,
  ],
  'a filling of 20 000 cells': () => [
    [
      line(20_400),
      emitter(),
      P.coupler({
        geometry: P.filling({ inside: P.box({ x: [-1000.03, 1000] }), density: 0.01 }),
        selfField: 'frozen-background',
      }),
    ],
    25.35,
  ],
  'leapfrog on 256² cells': () => [[packet({ propagator: P.leapfrog() })], 2.048],
  'the split operator on 256² cells': () => [[packet({ propagator: P.splitOperator(), kinetic: P.spectral() })], 0.256],
}

const seconds = (): number => Object.values(process.cpuUsage()).reduce((a, b) => a + b) / 1e6

for (const [name, make] of Object.entries(CASES).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  const [plugins, duration] = make()
  const sides = []
  for (const ledger of ['stop', 'off'] as const) {
    let engine!: { readonly bytes: number }
    const scales = definePlugin({ name: 'scales', options: () => ({}), setup: (context) => (engine = context.engine) })
    const sim = await P.compose({ units: 'c=1', threads: 1, ledger, plugins: [...plugins, scales()] })
    sides.push({ sim, engine, least: Infinity })
  }
  for (let round = 1; round <= ROUNDS; round++)
    for (const side of sides) {
      const began = seconds()
      await side.sim.run({ until: round * duration })
      side.least = Math.min(side.least, seconds() - began)
    }
  const [kept, off] = sides
  const row = { ours: 'with the ledger', other: 'without', unit: '×' }
  printRow({ ...row, work: `Time of ${name}`, result: kept.least / off.least })
  printRow({ ...row, work: `Memory of ${name}`, result: kept.engine.bytes / off.engine.bytes })
  for (const { sim } of sides) await sim.dispose()
}
