import type { Aim, Verdict } from '@psilux/core'
import type { ControlledSystem } from '../dynamics/controlled-system.ts'
import type { CostateMonitor, Trajectory } from '../dynamics/trajectory.ts'
import type { PulseShaper } from './constraints.ts'

/** One system of an ensemble, under its own share of the pulse. */
export interface Member {
  readonly system: ControlledSystem
  readonly aim: Aim
  readonly trajectory: Trajectory
  /** The weights add up to 1. */
  readonly weight: number
}

/** The cost as a function of the fields: the weighted mean over an ensemble. */
export class Landscape {
  /** The runs through all members since this was last cleared. */
  evaluations = 0

  constructor(
    readonly members: readonly Member[],
    readonly shaper: PulseShaper,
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
    return this.mean(this.verdicts(values).map(({ cost }) => cost))
  }

  /** The cost and its exact derivative by each value. Each member may have a monitor on its way back. */
  slope(values: Float64Array, monitors?: readonly CostateMonitor[]): { cost: number; gradient: Float64Array } {
    const gradient = new Float64Array(values.length)
    const costs: number[] = []
    this.evaluations++
    for (const [n, { aim, trajectory, weight }] of this.members.entries()) {
      const meet = (final: Float64Array[]): Float64Array[] => {
        const { cost, costates } = aim.judge(final)
        costs.push(cost)
        return costates.map((costate) => costate.map((part) => weight * part))
      }
      trajectory.differentiate(values, meet, gradient, monitors?.[n])
    }
    return { cost: this.mean(costs), gradient }
  }
}
