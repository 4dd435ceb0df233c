import type { FieldSplitting, FieldSystem } from '@psilux/core'

/** How a coupler takes its field and its matter through time. */
export interface Timing {
  /** The time after which the pattern repeats: an exchange, or under a splitting one step of the field. */
  readonly period: number
  /** The field's steps in that time. */
  readonly fieldSteps: number
  /** Without it, the matter feels the mean potential and deposits once in each period. */
  readonly splitting?: Pick<FieldSplitting, 'drifts' | 'kicks' | 'implicit'>
  /** Whether the mean potential is known before the period's deposit is, as in a single leapfrog step. */
  readonly isExplicit: boolean
}

export function timingOf(field: FieldSystem, exchange: number, splitting: Timing['splitting']): Timing {
  const period = splitting ? field.clock.step : exchange
  const fieldSteps = Math.round(period / field.clock.step)
  return { period, fieldSteps, splitting, isExplicit: fieldSteps === 1 && field.placement('Hx').timeOffset !== 0 }
}

/** Each deposit's share of the period, and the time at which it acts, in periods. */
export function depositsOf({ splitting }: Timing): { share: number; time: number }[] {
  if (!splitting) return [{ share: 1, time: 0.5 }]
  const { drifts, kicks } = splitting
  return kicks
    .map((share, stage) => ({ share, time: drifts.slice(0, stage + 1).reduce((a, b) => a + b) }))
    .filter(({ share }) => share !== 0)
}
