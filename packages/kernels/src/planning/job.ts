/** A stage as a job runs it: at `start` along the job's two axes. */
export interface Task {
  readonly stage: number
  readonly repeat: number
  readonly start: readonly number[]
}

/** Tasks run on one stretch after another of the first axis, within one range of the second. */
export interface Job {
  readonly tasks: readonly Task[]
  readonly along: readonly [from: number, to: number, by: number]
  readonly across: readonly [from: number, to: number]
}

/** The jobs of one round, by thread. They are independent, and all end before the next round begins. */
export type Round = readonly (Job | undefined)[]
