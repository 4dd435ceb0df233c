import { type Hamiltonian, type PluginContext, type Propagator, roundStep, type StepWish } from '@psilux/core'
import { rungeKuttaLimit } from '../propagators/runge-kutta.ts'
import { accurateStep } from './accurate-step.ts'
import type { Evolving } from './evolving.ts'
import { resolvingStep } from './pulse-watch.ts'
import { stepsBelow } from './stability.ts'
import { STRIDE_START } from './strides.ts'

/**
 * The step that matter asks of its clock, and the longest stride of its propagator, if that may stride over shorter steps
 * of the clock. It may only if all that acts on the matter `isForeseen`.
 */
export function chooseStep(
  system: Evolving,
  propagator: Propagator,
  hamiltonian: Hamiltonian,
  given: number | undefined,
  isForeseen: boolean,
  { units, store }: PluginContext,
): { wish: StepWish; longest?: number } {
  const resolving = resolvingStep(system, given, units)
  const { preferred, limit, ofClock } = propagator.steps(hamiltonian)
  const cautious = system.caution ? roundStep(system.caution * preferred) : preferred
  const accurate = given === undefined ? accurateStep({ preferred: cautious, limit }, propagator, system) : cautious
  const longest = Math.min(accurate, resolving)
  const wish = { given, limit, isExact: system.isExact, preferred: longest }
  if (!propagator.takesStrides || !isForeseen) return { wish }
  const resolved = system.clockResolves?.()
  const fine = resolved ? stepsBelow(units.hbar * rungeKuttaLimit(4, resolved)).preferred : ofClock
  if (fine === undefined || store.isMissing(`Re ${STRIDE_START}`)) return { wish }
  return { wish: { ...wish, preferred: Math.min(longest, fine) }, longest: given ?? longest }
}
