import type { Verdict } from '@psilux/core'

/** A verdict that has more to tell the user than its value. */
export interface DetailedVerdict extends Verdict {
  /** Lists of numbers by name, which the design's result passes on. */
  readonly details?: Readonly<Record<string, readonly number[]>>
}
