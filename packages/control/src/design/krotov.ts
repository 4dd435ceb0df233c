/**
 * Krotov's method, to first order (Reich, Ndong and Koch 2012). The costate χ goes back under the old pulse. Then the
 * samples are changed one after another, each by
 *
 *     ΔE(t) = (S(t)/λ) Im⟨χ_old(t)|d|ψ_new(t)⟩,
 *
 * with a state that has already felt the earlier changes. The part of this that ψ_old would give is replaced by the
 * exact gradient. Continuous, linear dynamics then improves for any λ. Samples, constraints that tie them together and
 * back-action each need a large enough one, so λ adapts, and a sweep that does not improve is made again with a larger.
 */
import { definePart, type Part } from '@psilux/core'
import { type Candidate, dot, type Minimiser, maxNorm } from '@psilux/numerics'
import { Shelf } from '../dynamics/shelf.ts'
import { partsOf, type Visitor } from '../dynamics/trajectory.ts'
import { type DesignMethod, methodContract } from './grape.ts'
import type { Landscape, Member } from './landscape.ts'

/** The nearest value within ±limit. */
const clip = (value: number, limit: number): number => Math.min(limit, Math.max(-limit, value))

/** The first sweep aims to change no variable by more than this. */
const FIRST_MOVE = 0.2
const MOST_RETRIES = 16

interface State extends Candidate {
  /** 1/λ; null before the first sweep. */
  readonly gain: number | null
}

/** One member's part in a sweep. */
class Follower {
  private readonly meters: (() => number)[]
  private readonly costates: Shelf
  private readonly bookmark: Shelf
  /** By round: where χ is shelved, and −Im⟨χ|d|ψ_old⟩. */
  private readonly before = new Map<number, { readonly place: number; readonly slopes: number[] }>()

  constructor(private readonly member: Member) {
    const { trajectory } = member
    this.meters = trajectory.setting.directions.map((direction) => trajectory.slopeMeter(direction))
    this.costates = new Shelf(partsOf(trajectory.chi))
    this.bookmark = new Shelf(trajectory.state)
  }

  /** Stops on the way back at the round nearest to each sample. */
  visitor(): Visitor {
    const rounds = new Set(this.member.trajectory.setting.fields.times.map((_, sample) => this.roundOf(sample)))
    this.before.clear()
    return { rounds, visit: (round) => this.visit(round) }
  }

  private visit(round: number): void {
    this.costates.put(this.before.size)
    this.before.set(round, { place: this.before.size, slopes: this.meters.map((meter) => meter()) })
  }

  /** Adds to the gradient at a sample what the changes of the earlier ones have made of it. */
  correct(sample: number, gradient: Float64Array): void {
    const { trajectory, system } = this.member
    const { fields, amplitude } = trajectory.setting
    const { step, stepsPerRound } = trajectory.timing
    const round = this.roundOf(sample)
    const before = this.before.get(round)
    if (!before) return
    // Steps that this sample will change are taken on trial.
    trajectory.advance(Math.floor(((sample - 1) * fields.interval) / (step * stepsPerRound)))
    const settled = trajectory.round
    this.bookmark.put(0)
    trajectory.advance(round)
    this.costates.take(before.place)
    const weight = (amplitude * fields.interval) / (system.context.units.hbar * (sample === fields.samples - 1 ? 2 : 1))
    for (const [control, meter] of this.meters.entries())
      gradient[control * fields.samples + sample] += weight * (meter() - before.slopes[control])
    this.bookmark.take(0)
    trajectory.round = settled
  }

  private roundOf(sample: number): number {
    const { setting, timing } = this.member.trajectory
    return Math.min(
      timing.rounds,
      Math.round((sample * setting.fields.interval) / (timing.step * timing.stepsPerRound)),
    )
  }
}

function krotovSearch(landscape: Landscape): Minimiser<State> {
  const { shaping, members } = landscape
  const { envelope, limit } = shaping
  const followers = members.map((member) => new Follower(member))
  const sweep = (point: readonly number[], exact: Float64Array, gain: number): number[] => {
    const [values, gradient] = [shaping.apply(point), exact.slice()]
    for (const { trajectory } of members) trajectory.start(values)
    for (const [sample, shape] of envelope.entries()) {
      for (const follower of followers) follower.correct(sample, gradient)
      for (let at = sample; at < values.length; at += envelope.length)
        values[at] += shape * (clip(point[at] - gain * shape * gradient[at], limit) - point[at])
    }
    landscape.evaluations++
    return shaping.pullBack(point, gradient).map((slope, n) => clip(point[n] - gain * slope, limit))
  }
  return {
    start: (point) => ({ point, cost: landscape.cost(shaping.apply(point)), gain: null }),
    iterate(state) {
      const { gradient } = landscape.slope(
        shaping.apply(state.point),
        followers.map((one) => one.visitor()),
      )
      const slopes = shaping.pullBack(state.point, gradient)
      let gain = state.gain ?? FIRST_MOVE / maxNorm(slopes)
      for (let retries = 0; retries < MOST_RETRIES && Number.isFinite(gain); retries++, gain /= 4) {
        const point = sweep(state.point, gradient, gain)
        const cost = landscape.cost(shaping.apply(point))
        if (!(cost < state.cost)) continue
        // A sweep does most when it gains about a quarter of what the gradient alone promises.
        const promised = dot(
          slopes,
          slopes.map((slope, n) => state.point[n] - clip(state.point[n] - gain * slope, limit)),
        )
        const share = (state.cost - cost) / promised
        return { point, cost, gain: gain * (share > 0.3 ? 1.5 : share < 0.15 ? 0.7 : 1) }
      }
      return undefined
    },
  }
}

/** Krotov's method: changes the samples in the order of time, and improves the pulse at every iteration. */
export const krotov: () => Part<DesignMethod> = definePart({
  name: 'krotov',
  fills: methodContract,
  options: () => ({}),
  create: (): DesignMethod => ({ summary: "Krotov's method", search: krotovSearch }),
})
