// The dielectric box on 128³ cells against Meep in f64, and E-B-A-φ against Yee. Times are the CPU seconds of a step.
import { potentials } from 'psilux'
import { bandwidth } from './harness/bandwidth.ts'
import { python } from './harness/peers.ts'
import { agreement, duration, figures, printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'
import { BOX, dielectricBox } from './models/box.ts'

const [CELLS, WARM_UP, ROUNDS, STEPS] = [128, 16, 3, 64]
const rate = (seconds: number): string => `${figures(CELLS ** 3 / seconds / 1e6)} Mcell/s`
const limit = await bandwidth()

for (const pml of [0, 10]) {
  using meep = python('meep-box.py', 'meep')
  const version = await meep.ask<string>({ ...BOX, cells: CELLS, pml })
  await using native = await dielectricBox({ cells: CELLS, pml })
  await using wasm = await dielectricBox({ cells: CELLS, pml, backend: 'wasm' })
  await using gauged = await dielectricBox({ cells: CELLS, pml, solver: potentials })
  let theirs: number[] = []
  const turns = (steps: number) => ({
    native: () => native.advance(steps),
    gauged: () => gauged.advance(steps),
    wasm: () => wasm.advance(steps),
    async meep() {
      const { seconds, field } = await meep.ask<{ seconds: number; field: number[] }>(steps)
      theirs = field
      return seconds
    },
  })
  await inTurns(1, turns(WARM_UP))
  const times = await inTurns(ROUNDS, turns(STEPS))
  const walls = pml > 0 ? 'PML' : 'no PML'
  for (const [name, box] of [
    ['native', native],
    ['wasm', wasm],
  ] as const) {
    printRow({
      work: `Yee 128³, f64, \`${name}\`, ${walls}`,
      ours: rate(times[name]),
      other: `Meep ${version}: ${rate(times.meep)}`,
      result: times.meep / times[name],
      unit: '×',
      share: (96 * CELLS ** 3) / times[name] / limit,
      // The programs smooth the sphere's surface in different ways.
      check: agreement(box.field(), theirs, 0.03),
    })
  }
  printRow({
    work: `E-B-A-φ 128³, ${walls}`,
    ours: duration(times.gauged),
    other: `our Yee: ${duration(times.native)}`,
    result: times.gauged / times.native,
    unit: '× the time',
    share: (160 * CELLS ** 3) / times.gauged / limit,
    check: agreement(gauged.field(), native.field(), 1e-12),
  })
}
