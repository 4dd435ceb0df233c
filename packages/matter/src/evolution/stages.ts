import type { Propagation, Stepper } from '@psilux/core'
import type { ComplexView, Engine, Kernel } from '@psilux/kernels'
import { focusOn } from './rate.ts'

/** A part of an explicit step, under the Hamiltonian of one time and one state. */
export interface Stage {
  /** The time since the step's start. */
  readonly delay: number
  readonly state: ComplexView
  readonly kernels: readonly Kernel[]
}

/** Runs stages in turn, which take so many products in all. Where nothing changes between them, they are one program. */
export function stepperOf(
  stages: readonly Stage[],
  products: number,
  propagation: Propagation,
  engine: Engine,
): Stepper {
  const { hamiltonian, source, tally } = propagation
  if (!hamiltonian.lacks.static && !hamiltonian.lacks.linear && !source) {
    const whole = engine.program(stages.flatMap(({ kernels }) => kernels))
    const repeat = (steps: number): void => {
      whole.run(steps)
      tally(steps * products)
    }
    return { step: () => repeat(1), repeat }
  }
  const parts = stages.map(({ delay, state, kernels }) => ({
    delay,
    focus: focusOn(propagation, state),
    program: engine.program(kernels),
  }))
  return {
    step(time) {
      for (const { delay, focus, program } of parts) {
        focus(time + delay)
        program.run()
      }
      tally(products)
    },
  }
}
