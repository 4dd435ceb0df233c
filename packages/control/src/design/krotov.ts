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
import { Checkpoints } from '../dynamics/checkpoints.ts'
import { type CostateMonitor, partsOf } from '../dynamics/trajectory.ts'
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

/** One member of the ensemble during a sweep, with the costates that it had under the old pulse. */
class SweptMember {
  private readonly meters: (() => number)[]
  private readonly costates: Checkpoints
  private readonly trialStart: Checkpoints
  /** By exchange: the checkpoint of χ, and −Im⟨χ|d|ψ_old⟩. */
  private readonly old = new Map<number, { readonly checkpoint: number; readonly slopes: number[] }>()

  constructor(private readonly member: Member) {
    const { trajectory } = member
    this.meters = trajectory.experiment.couplings.map((coupling) => trajectory.slopeMeter(coupling))
    this.costates = new Checkpoints(partsOf(trajectory.chi))
    this.trialStart = new Checkpoints(trajectory.state)
  }

  /** Stops on the way back at the exchange nearest to each sample. */
  monitor(): CostateMonitor {
    const exchanges = new Set(
      this.member.trajectory.experiment.fields.times.map((_, sample) => this.exchangeOf(sample)),
    )
    this.old.clear()
    return { exchanges, measure: (exchange) => this.measure(exchange) }
  }

  private measure(exchange: number): void {
    this.costates.save(this.old.size)
    this.old.set(exchange, { checkpoint: this.old.size, slopes: this.meters.map((meter) => meter()) })
  }

  /** Adds to the gradient at a sample what the changes of the earlier ones have made of it, times the member's `share`. */
  correct(sample: number, gradient: Float64Array, share: number): void {
    const { trajectory, system } = this.member
    const { fields, amplitude } = trajectory.experiment
    const { step, stepsPerExchange } = trajectory.timing
    const exchange = this.exchangeOf(sample)
    const old = this.old.get(exchange)
    if (!old) return
    // Steps that this sample will change are taken on trial.
    trajectory.advance(Math.floor(((sample - 1) * fields.interval) / (step * stepsPerExchange)))
    const settled = trajectory.exchange
    this.trialStart.save()
    trajectory.advance(exchange)
    this.costates.restore(old.checkpoint)
    const weight =
      (share * amplitude * fields.interval) / (system.context.units.hbar * (sample === fields.samples - 1 ? 2 : 1))
    for (const [control, meter] of this.meters.entries())
      gradient[control * fields.samples + sample] += weight * (meter() - old.slopes[control])
    this.trialStart.restore()
    trajectory.exchange = settled
  }

  private exchangeOf(sample: number): number {
    const { experiment, timing } = this.member.trajectory
    return Math.min(
      timing.exchanges,
      Math.round((sample * experiment.fields.interval) / (timing.step * timing.stepsPerExchange)),
    )
  }
}

function krotovSearch(landscape: Landscape): Minimiser<State> {
  const { members } = landscape
  const { limit, fields } = landscape.shaper
  const swept = members.map((member) => new SweptMember(member))
  const sweep = (point: readonly number[], exact: Float64Array, gain: number): number[] => {
    const { values, pullBack } = landscape.shaper.shape(point)
    const [change, gradient] = [landscape.shaper.preview(point), exact.slice()]
    for (const { trajectory } of members) trajectory.start(values)
    for (let sample = 0; sample < fields.samples; sample++) {
      for (const [n, member] of swept.entries()) member.correct(sample, gradient, landscape.shares[n])
      for (let control = 0, at = sample; control < fields.controls; control++, at += fields.samples)
        values[at] += change(control, sample, gain * gradient[at])
    }
    landscape.evaluations++
    return pullBack(gradient).map((slope, n) => clip(point[n] - gain * slope, limit))
  }
  return {
    start: (point) => ({ point, cost: landscape.cost(landscape.shaper.apply(point)), gain: null }),
    iterate(state) {
      const { shaper } = landscape
      const { values, pullBack } = shaper.shape(state.point)
      const { gradient } = landscape.slope(
        values,
        swept.map((one) => one.monitor()),
      )
      const slopes = pullBack(gradient)
      let gain = state.gain ?? FIRST_MOVE / maxNorm(slopes)
      for (let retries = 0; retries < MOST_RETRIES && Number.isFinite(gain); retries++, gain /= 4) {
        const point = sweep(state.point, gradient, gain)
        const cost = landscape.cost(shaper.apply(point))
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
  create: (): DesignMethod => ({ summary: "Krotov's method", isSequential: true, search: krotovSearch }),
})
