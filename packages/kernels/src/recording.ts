/**
 * Lets a program set values aside at each repeat, to be worked into other arrays many repeats at a time. The program keeps
 * its tiles in time, and the work on the block can be a matrix product. Whatever touches those other arrays finds them up to
 * date, so the rows in between are no state of their own.
 */
import type { Box } from './box.ts'
import { KernelError } from './errors.ts'
import type { ArrayOptions } from './layout.ts'
import type { Memory } from './memory.ts'
import type { View } from './view.ts'

/** An array with a row for each repeat. */
export interface RecordedArray {
  /** For a program's kernels to set, at every repeat: the first row that is free. */
  readonly next: View
  /** All rows, along a further first axis, for the folding to read. It must not `sweep` them. */
  readonly rows: View
}

/** Rows that a program fills as it repeats, and that are folded into results when they are full or the results are needed. */
export interface Recording {
  /** A new array of rows on a box. */
  array(box: Box, options?: ArrayOptions): RecordedArray
  /** Names arrays that the folding changes, before any program uses them. Reading or writing one first folds what is pending. */
  feeds(...results: readonly View[]): void
  /** Folds what is pending now, for results that JavaScript holds as typed arrays. */
  settle(): void
}

/** The engine's side of a {@link Recording}. */
export class Recorder implements Recording {
  /** The rows that await folding. */
  filled = 0
  /** During a run: the row that repeat 0 has, or would have had, so pointers may start before their arrays. */
  rowOfFirstRepeat = 0
  readonly results: View[] = []

  constructor(
    readonly capacity: number,
    private readonly fold: (rows: number) => void,
    private readonly allocate: (box: Box, options?: ArrayOptions) => View,
    /** Whether it is folded at the end of every run. */
    readonly isEager: boolean = false,
  ) {
    if (!(Number.isInteger(capacity) && capacity > 0))
      throw new KernelError(
        'invalid-kernel',
        `A recording cannot have ${capacity} rows.`,
        'Give a positive whole number.',
      )
  }

  array(box: Box, options?: ArrayOptions): RecordedArray {
    const rows = this.allocate({ lo: [0, ...box.lo], hi: [this.capacity, ...box.hi] }, options)
    recorders.set(rows.memory, this)
    return { rows, next: rows.slice(0, 0).with({ repeatStride: rows.layout.strides[0] }) }
  }

  feeds(...results: readonly View[]): void {
    this.results.push(...results)
    // It is not enumerable, since memory crosses to worker threads and functions cannot.
    for (const { memory } of results) Object.defineProperty(memory, 'settle', { value: () => this.settle() })
  }

  settle(): void {
    const rows = this.filled
    this.filled = 0
    if (rows > 0) this.fold(rows)
  }
}

const recorders = new WeakMap<Memory, Recorder>()

/** The recording whose next row an access walks, if it does. */
export const recorderOf = (memory: Memory, repeatStride: number): Recorder | undefined =>
  repeatStride === 0 ? undefined : recorders.get(memory)
