import type { Loop } from './loop.ts'
import type { Memory } from './memory.ts'

/** A loop with the arrays and constants that it runs on. */
export interface Stage {
  readonly loop: Loop
  readonly arrays: readonly { readonly memory: Memory; readonly start: number; readonly repeatStride: number }[]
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
  /** What it reads and writes, if it can be part of a sweep. */
  readonly touches?: readonly Touch[]
  /** Whether a sweep must run it in one go, as it must a sum. Otherwise its loop starts with the swept axes. */
  readonly isIndivisible: boolean
}

/** One use of an array by a stage. */
export interface Touch {
  readonly memory: Memory
  readonly writes: boolean
  /** For each swept axis. */
  readonly reaches: readonly Reach[]
}

/** Which of an array's `planes` across an axis are touched: `count` from `first` on, counted from 0. */
export interface Reach {
  readonly planes: number
  readonly first: number
  readonly count: number
  /** Whether the loop takes one at each index. If not, any index may touch any of them. */
  readonly moves: boolean
}
