import type { Aim, Verdict } from '@psilux/core'
import { addTo } from '@psilux/numerics'
import type { ControlledSystem } from '../dynamics/controlled-system.ts'
import type { CostateMonitor, Trajectory } from '../dynamics/trajectory.ts'
import type { PulseShaper } from './shaping/shaper.ts'

/** The worst of n costs that cannot be negative is bounded by their norm of this power, within a factor n^(1/power). */
const WORST_POWER = 64
/** That of any others is bounded by w ln Σ exp(cost/w), within w ln n, where w is this share of their scale. */
const WORST_WIDTH = 1e-3

/** How the members' costs make one: their mean, or a smooth bound on the worst of costs with a floor of 0, or without. */
export type Pooling = 'mean' | 'worst error' | 'worst cost'

/** One system of an ensemble, under its own share of the pulse. */
export interface Member {
  readonly system: ControlledSystem
  readonly aim: Aim
  readonly trajectory: Trajectory
  /** The weights add up to 1. */
  readonly weight: number
}

/** The cost as a function of the fields, over an ensemble. */
export class Landscape {
  /** The runs through all members since this was last cleared. */
  evaluations = 0
  /** The factor on each member's costates in the latest gradient. */
  shares: readonly number[] = []

  constructor(
    readonly members: readonly Member[],
    public shaper: PulseShaper,
    private readonly pooling: Pooling,
  ) {}

  /** Each member's verdict on some fields. */
  verdicts(values: Float64Array): Verdict[] {
    this.evaluations++
    return this.members.map(({ aim, trajectory }) => aim.judge(trajectory.run(values)))
  }

  /** The weighted mean of a number for each member. */
  mean(numbers: readonly number[]): number {
    return this.members.reduce((sum, { weight }, n) => sum + weight * numbers[n], 0)
  }

  cost(values: Float64Array): number {
    return this.pool(this.verdicts(values).map(({ cost }) => cost)).cost
  }

  /** The cost and its exact derivative by each value. Each member may have a monitor on its way back. */
  slope(values: Float64Array, monitors?: readonly CostateMonitor[]): { cost: number; gradient: Float64Array } {
    const gradients = this.members.map(() => new Float64Array(values.length))
    const costs: number[] = []
    this.evaluations++
    for (const [n, { aim, trajectory, weight }] of this.members.entries()) {
      const meet = (final: Float64Array[]): Float64Array[] => {
        const { cost, costates } = aim.judge(final)
        costs.push(cost)
        return costates.map((costate) => costate.map((part) => weight * part))
      }
      trajectory.differentiate(values, meet, gradients[n], monitors?.[n])
    }
    const { cost, shares } = this.pool(costs)
    const gradient = new Float64Array(values.length)
    for (const [n, share] of shares.entries()) addTo(gradient, share, gradients[n])
    this.shares = shares
    return { cost, gradient }
  }

  /** The ensemble's cost, and its derivative by each member's, over that member's weight. */
  private pool(costs: readonly number[]): { cost: number; shares: number[] } {
    const worst = Math.max(...costs)
    if (this.pooling === 'mean' || (this.pooling === 'worst error' && worst <= 0))
      return { cost: this.mean(costs), shares: costs.map(() => 1) }
    const total = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0)
    const { length } = costs
    if (this.pooling === 'worst error') {
      const errors = costs.map((one) => Math.max(0, one))
      const cost = worst * total(errors.map((one) => (one / worst) ** WORST_POWER)) ** (1 / WORST_POWER)
      return { cost, shares: errors.map((one) => length * (one / cost) ** (WORST_POWER - 1)) }
    }
    const width = WORST_WIDTH * this.members[0].aim.scale
    const cost = worst + width * Math.log(total(costs.map((one) => Math.exp((one - worst) / width))))
    return { cost, shares: costs.map((one) => length * Math.exp((one - cost) / width)) }
  }
}
