/**
 * Finds what a few cells will hold after each of the next repeats of a large program, by running their light cone ahead on
 * copies. Whoever watches them need not stop the program at every repeat, which would cost it its tiles in time. The bits
 * are those of the plain program.
 */
import { boxOf, sizeOf } from '../box.ts'
import { type Kernel, kernel } from '../kernel.ts'
import { DEPTHS } from '../planning/plan.ts'
import type { View } from '../view.ts'
import { lightCone, trace, untiledWork, workOf } from './light-cone.ts'
import { type Builder, patchOf } from './patch.ts'

/** The future of one array. */
export interface Forecast {
  /** How many repeats ahead it looks. */
  readonly depth: number
  /** Its work, as a share of what tiles in time save. */
  readonly cost: number
  /** Looks ahead from the present state, which it leaves as it is. */
  run(): void
  /** Gives the array the values that it will have after so many repeats, from 1 to {@link depth}. */
  show(repeats: number): void
}

/** A forecast is not worth its set-up if it takes more than this share of what it saves. */
const MOST_COST = 0.15

/** `reading` fills `output` after each repeat of `step`. Undefined where it is cheaper to stop, or the kernels are not local. */
export function forecast(
  engine: Builder,
  step: readonly Kernel[],
  reading: readonly Kernel[],
  output: View,
): Forecast | undefined {
  const [depth] = DEPTHS
  const program = trace([...step, ...reading].filter(({ box, statements }) => sizeOf(box) > 0 && statements.length > 0))
  const { whole, penalty } = untiledWork(program, engine.transport?.size ?? 1)
  const saved = depth * whole * penalty
  const cone = output.memory.spread ? undefined : lightCone(program, [output], depth, MOST_COST * saved)
  if (!cone) return undefined
  const patch = patchOf(engine, cone, [output])
  const [{ data }, flat] = [output, output.flat()]
  const kept = engine.array(boxOf(depth, data.length), { precision: output.precision })
  const keep = (repeat: number): Kernel => kernel(flat.box, [kept.slice(0, repeat).set(flat)])
  // Only the loading touches arrays that ranks share out. Each rank runs the cone for itself.
  const load = engine.program(patch.load)
  const ahead = engine.program(patch.repeats.flatMap((own, repeat) => [...own, keep(repeat)]))
  const rows = patch.repeats.map((_, repeat) => kept.data.subarray(repeat * data.length, (repeat + 1) * data.length))
  return {
    depth,
    cost: cone.flat().reduce((work, { box, traced }) => work + workOf(box, traced.accesses), 0) / saved,
    run() {
      load.run()
      ahead.run()
    },
    show: (repeats) => data.set(rows[repeats - 1]),
  }
}
