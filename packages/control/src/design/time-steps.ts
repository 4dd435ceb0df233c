import { PsiluxError } from '@psilux/core'
import type { Timing, Trajectory } from '../dynamics/trajectory.ts'
import type { Device } from './device.ts'

const MOST_STEPS = 2 ** 24

const evenly = (duration: number, rounds: number): Timing => ({ step: duration / rounds, rounds, stepsPerRound: 1 })

/** The coupled run's own steps, or else equal ones of at most `step` that fill the duration. */
export function timingOf({ system, coupling }: Device, duration: number, step: number): Timing {
  const round = coupling?.link.clock.step ?? step
  const rounds = Math.max(1, Math.ceil(duration / round - 1e-6))
  if (rounds > MOST_STEPS) {
    const problem = `The pulse takes ${rounds} steps.`
    throw new PsiluxError({
      code: 'invalid-option',
      problem,
      remedy: 'Check the units of the duration and the step.',
      limit: MOST_STEPS,
    })
  }
  if (!coupling) return evenly(duration, rounds)
  const own = system.matter.clock.step
  return { step: own, rounds, stepsPerRound: Math.round(round / own) }
}

/** What some work gives with twice as many steps. */
export function withHalfSteps<Value>(trajectories: readonly Trajectory[], work: () => Value): Value {
  const timings = trajectories.map(({ timing }) => timing)
  for (const one of trajectories) one.retime(evenly(one.setting.fields.duration, 2 * one.timing.rounds))
  try {
    return work()
  } finally {
    for (const [n, one] of trajectories.entries()) one.retime(timings[n])
  }
}

/** Takes more steps until the final states under some fields are right to a tolerance. It yields after each try. */
export function* refineSteps(trajectory: Trajectory, values: Float64Array, tolerance: number): Generator<void> {
  const { duration, samples } = trajectory.setting.fields
  for (;;) {
    const coarse = trajectory.run(values)
    const fine = withHalfSteps([trajectory], () => trajectory.run(values))
    const squares = coarse.reduce(
      (sum, state, k) => state.reduce((all, part, n) => all + (part - fine[k][n]) ** 2, sum),
      0,
    )
    const excess = ((4 / 3) * Math.sqrt(squares / coarse.length)) / tolerance
    const { rounds } = trajectory.timing
    if (!(excess > 1) || rounds * 8 > MOST_STEPS) return
    // The error is of second order, and whole steps between samples keep it smooth.
    const perSample = Math.ceil((rounds / (samples - 1)) * Math.min(8, 1.05 * Math.sqrt(excess)))
    trajectory.retime(evenly(duration, perSample * (samples - 1)))
    // Once the error is small it follows its order, and needs no second look.
    if (excess < 50 && excess * tolerance < 0.01) return
    yield
  }
}
