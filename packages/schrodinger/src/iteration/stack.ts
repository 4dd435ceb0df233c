import { blockOf } from '@psilux/core'
import { type Box, ComplexView, type Engine, sizeOf, type View } from '@psilux/kernels'

/**
 * A numbered row of arrays on one box. A program's addresses are fixed, so it reaches one entry through a staging array,
 * and the first n entries by being repeated n times. However long the row, few kernels are compiled.
 */
export class Stack {
  /** The staging array. */
  readonly entry: View
  /** All entries, along an axis in front. */
  readonly all: View
  /** The entry whose number is the program's repeat. */
  readonly each: View
  private readonly slots: readonly ArrayLike<number>[]

  /** `allocate` makes the dense array that holds the entries, in the store if they last from step to step. */
  constructor(engine: Engine, box: Box, count: number, allocate: (box: Box) => View = (all) => engine.array(all)) {
    const size = sizeOf(box)
    this.entry = engine.array(box)
    this.all = allocate(blockOf(box, count))
    this.each = this.all.sweep(0).arrange(box.lo.map((_, axis) => axis + 1))
    this.slots = Array.from({ length: count }, (_, n) => this.all.data.subarray(n * size, (n + 1) * size))
  }

  /** Copies the staging array into an entry. */
  save(index: number): void {
    this.all.data.set(this.entry.data, index * this.entry.data.length)
  }

  /** Copies an entry into the staging array. */
  load(index: number): void {
    this.entry.data.set(this.slots[index])
  }
}

/** A {@link Stack} of complex arrays. */
export class ComplexStack {
  readonly entry: ComplexView
  readonly all: ComplexView
  readonly each: ComplexView
  private readonly parts: readonly Stack[]

  constructor(engine: Engine, box: Box, count: number, allocate?: (part: string, box: Box) => View) {
    const [re, im] = ['Re', 'Im'].map(
      (part) => new Stack(engine, box, count, allocate && ((all) => allocate(part, all))),
    )
    this.parts = [re, im]
    this.entry = new ComplexView(re.entry, im.entry)
    this.all = new ComplexView(re.all, im.all)
    this.each = new ComplexView(re.each, im.each)
  }

  save(index: number): void {
    for (const part of this.parts) part.save(index)
  }

  load(index: number): void {
    for (const part of this.parts) part.load(index)
  }
}
