/** A stage in one repeat, on the indices from `lo` up to `hi` along its loop's first two axes. */
export interface Part {
  readonly stage: number
  readonly repeat: number
  readonly lo: readonly number[]
  readonly hi: readonly number[]
}

/** A part as a job runs it: its loop's index 0 lies at `start` along the job's two axes. */
export interface Task extends Part {
  readonly start: readonly number[]
}

/** Tasks run on one stretch after another of the first axis, within one range of the second. */
export interface Job {
  readonly tasks: readonly Task[]
  readonly along: readonly [from: number, to: number, by: number]
  readonly across: readonly [from: number, to: number]
}

/** Each thread's jobs in one round. No thread depends on another, and all end before the next round begins. */
export type Round = readonly (readonly Job[])[]
