import type { Loop } from './loop.ts'
import type { Memory } from './memory.ts'

/** A loop with the arrays and constants that it runs on. */
export interface Stage {
  readonly loop: Loop
  readonly arrays: readonly { readonly memory: Memory; readonly start: number }[]
  readonly constants: readonly number[]
  readonly cells: number
  /** Whether threads may share out the first axis: no two of its indices write to the same place. */
  readonly divisible: boolean
  readonly repeats: number
  readonly slabs?: symbol
  /** What is added to the program's repeat. */
  readonly delay: number
  /** The box's first index along the loop's first two axes. */
  readonly origin: readonly number[]
  /** What it reads and writes, if its loop starts with the axes along which the program may be swept. */
  readonly touches?: readonly Touch[]
}

/** One use of an array by a stage. */
export interface Touch {
  readonly memory: Memory
  readonly writes: boolean
  /** Along each swept axis, the array's index less the loop's; undefined if they do not move together. */
  readonly shifts: readonly number[] | undefined
}
