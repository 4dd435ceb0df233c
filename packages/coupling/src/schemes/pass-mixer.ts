/**
 * Speeds up the passes of an exchange. The mass that is taken from a point emitter acts back at once, so plain passes
 * would leave up to 0.4 of the error each, however short the step.
 */
import { boxOf, type Engine, type Kernel, kernel, sizeOf, type View } from '@psilux/kernels'
import { AndersonMixer } from '@psilux/numerics'
import type { Felt } from './felt-potential.ts'

const HISTORY = 5

/** Builds the function that follows each failed pass, counted from 1. It replaces what was measured by a better guess. */
export function passMixer(parts: readonly Felt[], engine: Engine): (pass: number) => void {
  const unknowns = parts.flatMap(({ lead, rise, toPhase }) =>
    (rise ? [lead, rise] : [lead]).map(({ assumed, measured }) => ({
      assumed: assumed.flat(),
      measured: measured.flat(),
      toPhase: toPhase || 1,
    })),
  )
  const box = boxOf(unknowns.reduce((size, { assumed }) => size + sizeOf(assumed.box), 0))
  const [phases, misses] = [engine.array(box), engine.array(box)]
  const [collecting, handing]: Kernel[][] = [[], []]
  let first = 0
  for (const { assumed, measured, toPhase } of unknowns) {
    const own = (all: View): View => all.shift(0, first)
    collecting.push(
      kernel(assumed.box, [
        own(phases).set(assumed.times(toPhase)),
        own(misses).set(measured.minus(assumed).times(toPhase)),
      ]),
    )
    handing.push(kernel(assumed.box, [measured.set(own(phases).over(toPhase))]))
    first += sizeOf(assumed.box)
  }
  const [collect, handOut] = [engine.program(collecting), engine.program(handing)]
  const mixer = new AndersonMixer(engine, { box, unknowns: [phases], residuals: [misses], history: HISTORY, mixing: 1 })
  return (pass) => {
    if (pass === 1) mixer.reset()
    collect.run()
    mixer.mix()
    handOut.run()
  }
}
