import type { AxisName, Part, Pulse } from '@psilux/core'
import type { OptimisationResult } from '../optimisers/optimisation.ts'

/** The field at each sample, for each axis that has a control. */
export type ControlFields = Readonly<Partial<Record<AxisName, readonly number[]>>>

/** What a design finds, in the simulation's units. */
export interface DesignedPulse extends OptimisationResult {
  /** The objective's value, a fidelity or an expectation. In an ensemble it is the weighted mean. */
  readonly value: number
  /** The same for each member of the ensemble. */
  readonly values: readonly number[]
  /** When each sample is taken. */
  readonly times: readonly number[]
  /** The field there. It is linear in between. */
  readonly fields: ControlFields
  /** The same as a pulse, for `drive` or as another design's guess. */
  readonly pulse: Part<Pulse>
}
