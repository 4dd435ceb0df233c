import type { Measurable, Plugin, Time, UnitSystem } from '@psilux/core'
import { conclude, type Finding } from './findings.ts'
import { stateChecks } from './state.ts'
import { type CheckOptions, checkedOptions } from './trial.ts'

/** The options of {@link checkPlugins}. */
export interface CheckPluginsOptions extends CheckOptions {
  /** The unit system. */
  readonly units: UnitSystem
  /** A small simulation, in which all that the plugins do is still going on at 40% to 70% of the run. */
  readonly plugins: readonly Plugin[]
  /** What to compare at its end. Leave out what is zero but for round-off. */
  readonly measure: readonly Measurable<unknown>[]
  /** How long it runs: ten steps of its slowest system, or more. */
  readonly until: Time
}

/**
 * Checks any plugins: that a run ends with the same bits after a rollback, when resumed, and when observed, and with the
 * same numbers on every back end. The other checks all include these.
 */
export async function checkPlugins(options: CheckPluginsOptions): Promise<Finding[]> {
  const settings = checkedOptions(
    ({ z }) => ({
      units: z.string(),
      plugins: z.array(z.unknown()),
      measure: z.array(z.unknown()).min(1),
      until: z.union([z.number(), z.string()]),
    }),
    options,
  )
  return conclude(stateChecks(options, settings))
}
