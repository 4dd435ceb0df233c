/** A step that the user gives may suit the plain stencil, and be a little too long for one that reaches higher energies. */
import type { Propagator } from '@psilux/core'
import { sqrt } from '@psilux/kernels'

/** A propagator that takes a given step in two halves, if it exceeds the limit by no more than a factor. */
export function halvingBeyondLimit(propagator: Propagator, given: number, factor: number): Propagator {
  return {
    ...propagator,
    steps(hamiltonian) {
      const { preferred, limit } = propagator.steps(hamiltonian)
      const isHalved = limit !== undefined && given > limit && given <= factor * limit
      return { preferred, limit: isHalved ? given : limit }
    },
    build(propagation, context) {
      const { hamiltonian, step, mask } = propagation
      const { limit = Infinity } = propagator.steps(hamiltonian)
      if (given <= limit || Math.abs(step) <= limit) return propagator.build(propagation, context)
      const { units } = context
      context.warn(
        `The step of ${units.format(given, 'time')} is taken in two halves, since this grid's stencil is stable up to ${units.format(limit, 'time')}. A step below that is quicker.`,
      )
      const half = propagator.build({ ...propagation, step: step / 2, mask: mask && sqrt(mask) }, context)
      return {
        own: half.own,
        diagnostics: half.diagnostics,
        frequency: half.frequency?.bind(half),
        step(time) {
          half.step(time)
          half.step(time + step / 2)
        },
      }
    },
  }
}
