import { refuse } from '@psilux/core'
import type { Candidate, Minimiser } from '@psilux/numerics'
import type { Timing, Trajectory } from '../dynamics/trajectory.ts'
import type { Device } from './device.ts'
import type { Landscape } from './landscape.ts'

const MOST_STEPS = 2 ** 24
/** New steps are this much shorter than they need be, so that they last. */
const MARGIN = 1.2
const MOST_CATCHING_UP = 200

const evenly = (duration: number, exchanges: number): Timing => ({
  step: duration / exchanges,
  exchanges,
  stepsPerExchange: 1,
})

/** The coupled run's own steps, or else equal ones of at most `step` that fill the duration. */
export function timingOf({ system, coupling }: Device, duration: number, step: number): Timing {
  const period = coupling?.link.clock.step ?? step
  const exchanges = Math.max(1, Math.ceil(duration / period - 1e-6))
  if (exchanges > MOST_STEPS)
    refuse(`The pulse takes ${exchanges} steps.`, 'Check the units of the duration and the step.', 'invalid-option', {
      limit: MOST_STEPS,
    })
  if (!coupling) return evenly(duration, exchanges)
  const own = system.matter.clock.step
  return { step: own, exchanges, stepsPerExchange: Math.round(period / own) }
}

/** What some work gives with twice as many steps. */
export function withHalfSteps<Value>(trajectories: readonly Trajectory[], work: () => Value): Value {
  const timings = trajectories.map(({ timing }) => timing)
  for (const one of trajectories) one.retime(evenly(one.experiment.fields.duration, 2 * one.timing.exchanges))
  try {
    return work()
  } finally {
    for (const [n, one] of trajectories.entries()) one.retime(timings[n])
  }
}

/** Takes more steps if the final states under some fields miss a tolerance, and says whether it did. */
function refine(trajectory: Trajectory, values: Float64Array, tolerance: number): boolean {
  const { duration, samples } = trajectory.experiment.fields
  const { exchanges } = trajectory.timing
  const coarse = trajectory.run(values)
  const fine = withHalfSteps([trajectory], () => trajectory.run(values))
  const squares = coarse.reduce(
    (sum, state, k) => state.reduce((all, part, n) => all + (part - fine[k][n]) ** 2, sum),
    0,
  )
  const error = (4 / 3) * Math.sqrt(squares / coarse.length)
  if (!(error > tolerance) || exchanges * 16 > MOST_STEPS) return false
  // The error is of second order, and whole steps between samples keep it smooth.
  const perSample = Math.ceil((exchanges / (samples - 1)) * Math.min(8, MARGIN * Math.sqrt(error / tolerance)))
  trajectory.retime(evenly(duration, perSample * (samples - 1)))
  if (error > Math.min(0.01, 30 * tolerance)) refine(trajectory, values, tolerance)
  return true
}

/** The state of a search, with the steps for which its cost holds. */
export interface SearchState extends Candidate {
  /** The steps of each trajectory, under the name that stored states have. */
  readonly rounds: readonly number[]
  readonly iteration: number
  /** Whether its variables are those of a strict band. In a state without this they are sine modes'. */
  readonly isStrict?: boolean
}

/**
 * A search that chooses its time steps: at the start, whenever the count of iterations has quadrupled, and at the goal,
 * since a pulse may grow stronger on the way. New steps shift the cost a little, so that iteration goes on until the
 * cost is below the one before.
 */
export class RefiningSearch implements Minimiser<SearchState> {
  constructor(
    private readonly inner: Minimiser,
    /** Those whose steps are free. */
    private readonly trajectories: readonly Trajectory[],
    private readonly landscape: Landscape,
    /** The error allowed in a final state. */
    private readonly tolerance: number,
    private readonly goal: number | undefined,
  ) {}

  async start(point: readonly number[]): Promise<SearchState> {
    this.refine(point)
    return this.withSteps(await this.inner.start(point), 0)
  }

  async iterate(state: SearchState): Promise<SearchState | undefined> {
    const iteration = state.iteration + 1
    let next = await this.inner.iterate(state)
    if (!next) return undefined
    const isDue =
      (iteration > 4 && Number.isInteger(Math.log2(iteration) / 2)) || next.cost <= (this.goal ?? Number.NaN)
    if (!isDue || !this.refine(next.point)) return this.withSteps(next, iteration)
    next = await this.inner.start(next.point)
    for (let more = 0; more < MOST_CATCHING_UP && next.cost >= state.cost; more++) {
      const better: Candidate | undefined = await this.inner.iterate(next)
      if (!better) break
      next = better
    }
    return this.withSteps(next, iteration)
  }

  /** Takes up the steps of a stored state. */
  adopt({ rounds: steps }: SearchState): void {
    for (const [n, one] of this.trajectories.entries()) one.retime(evenly(one.experiment.fields.duration, steps[n]))
  }

  private refine(point: readonly number[]): boolean {
    const values = this.landscape.shaper.apply(point)
    return this.trajectories.filter((one) => refine(one, values, this.tolerance)).length > 0
  }

  private withSteps(state: Candidate, iteration: number): SearchState {
    const rounds = this.trajectories.map(({ timing }) => timing.exchanges)
    return { ...state, iteration, rounds, isStrict: !this.landscape.shaper.hasSineBand }
  }
}
