// The dielectric box on 128³ cells against openEMS in f32. Times are the CPU seconds of a step, over a whole run.
import { bandwidth } from './harness/bandwidth.ts'
import { python } from './harness/peers.ts'
import { agreement, figures, printRow } from './harness/table.ts'
import { inTurns } from './harness/timing.ts'
import { BOX, dielectricBox } from './models/box.ts'

const [CELLS, ROUNDS, STEPS, WARM_UP] = [128, 3, 200, 16]
const rate = (seconds: number): string => `${figures(CELLS ** 3 / seconds / 1e6)} Mcell/s`
const limit = await bandwidth()
using peer = python('openems-box.py')

for (const pml of [0, 10]) {
  const fields = { ours: [] as number[], theirs: [] as number[] }
  const times = await inTurns(ROUNDS, {
    async ours() {
      await using box = await dielectricBox({ cells: CELLS, pml, precision: 'f32' })
      await box.advance(WARM_UP)
      const seconds = await box.advance(STEPS - WARM_UP)
      fields.ours = box.field()
      return seconds
    },
    async theirs() {
      // It adds the signal of the step's start, where a centred current takes that of the middle.
      const request = { ...BOX, cells: CELLS, pml, steps: STEPS + 4, readAt: (STEPS + 0.5) * BOX.step }
      const { seconds, field } = await peer.ask<{ seconds: number; field: number[] }>(request)
      fields.theirs = field
      return seconds
    },
  })
  printRow({
    work: `Yee 128³, f32, \`native\`, ${pml > 0 ? 'PML' : 'no PML'}`,
    ours: rate(times.ours),
    other: `openEMS: ${rate(times.theirs)}`,
    result: times.theirs / times.ours,
    unit: '×',
    share: (48 * CELLS ** 3) / times.ours / limit,
    // The programs smooth the sphere's surface in different ways.
    check: agreement(fields.ours, fields.theirs, 0.05),
  })
}
