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
import { slopeMeter } from '../dynamics/kicks.ts'
import { Shelf } from '../dynamics/shelf.ts'
import { clip, dot, largest, type Search, type Standing } from '../optimisers/search.ts'
import { type DesignMethod, methodContract } from './grape.ts'
import type { Landscape, Member } from './landscape.ts'

/** The first sweep aims to change no variable by more than this. */
const FIRST_MOVE = 0.2
const MOST_RETRIES = 16

interface State extends Standing {
  /** 1/λ; null before the first sweep. */
  readonly gain: number | null
}

/** One member's part in a sweep. */
class Follower {
  private readonly meters: (() => number)[]
  private readonly costates: Shelf
  private readonly bookmark: Shelf
  /** −Im⟨χ|d|ψ_old⟩ by the round at which it was taken. */
  private readonly before = new Map<number, number[]>()
  private wanted = new Set<number>()

  constructor(private readonly member: Member) {
    const { system, trajectory } = member
    this.meters = trajectory.setting.directions.map((direction) =>
      slopeMeter(system, trajectory, system.dipole(direction)),
    )
    this.costates = new Shelf([trajectory.chi.re.data, trajectory.chi.im.data] as Float64Array[])
    this.bookmark = new Shelf(trajectory.state)
  }

  /** Sees the way back, and keeps what is needed at the round nearest to each sample. */
  visit(round: number): void {
    const { setting, timing } = this.member.trajectory
    if (round === timing.rounds) this.wanted = new Set(setting.fields.times.map((_, sample) => this.roundOf(sample)))
    if (!this.wanted.has(round)) return
    this.costates.put(round)
    this.before.set(
      round,
      this.meters.map((meter) => meter()),
    )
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
    this.costates.take(round)
    const weight = (amplitude * fields.interval) / (system.context.units.hbar * (sample === fields.samples - 1 ? 2 : 1))
    for (const [control, meter] of this.meters.entries())
      gradient[control * fields.samples + sample] += weight * (meter() - before[control])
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

function krotovSearch(landscape: Landscape): Search<State> {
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
      const { gradient } = landscape.slope(shaping.apply(state.point), (member, round) =>
        followers[member].visit(round),
      )
      const slopes = shaping.pullBack(state.point, gradient)
      let gain = state.gain ?? FIRST_MOVE / largest(slopes)
      for (let retries = 0; retries < MOST_RETRIES && Number.isFinite(gain); retries++, gain /= 4) {
        const point = sweep(state.point, gradient, gain)
        const cost = landscape.cost(shaping.apply(point))
        if (!(cost < state.cost)) continue
        // A sweep does most when it gains about half of what the gradient alone promises.
        const promised = dot(
          slopes,
          slopes.map((slope, n) => state.point[n] - clip(state.point[n] - gain * slope, limit)),
        )
        const share = (state.cost - cost) / promised
        return { point, cost, gain: gain * (share > 0.5 ? 1.5 : share < 0.25 ? 0.7 : 1) }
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
