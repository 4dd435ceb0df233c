import { blockOf } from '@psilux/core'
import { type ArrayOptions, type Box, ComplexView, type Engine, kernel, type Program, type View } from '@psilux/kernels'

/** The box of some arrays, and how they are laid out. */
export interface Shape {
  readonly box: Box
  readonly layout?: ArrayOptions
}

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
  private readonly copies: { readonly save: Program; readonly load: Program }[] = []

  /** `allocate` makes the array that holds the entries, in the store if they last from step to step. */
  constructor(
    engine: Engine,
    { box, layout }: Shape,
    count: number,
    allocate: (box: Box) => View = (all) => engine.array(all, layout),
  ) {
    this.entry = engine.array(box, layout)
    this.all = allocate(blockOf(box, count))
    this.each = this.all.sweep(0).arrange(box.lo.map((_, axis) => axis + 1))
    const { entry } = this
    for (let index = 0; index < count; index++) {
      const slot = this.all.slice(0, index)
      const [save, load] = [slot.set(entry), entry.set(slot)].map((copy) => engine.program([kernel(box, [copy])]))
      this.copies.push({ save, load })
    }
  }

  /** Copies the staging array into an entry. */
  save(index: number): void {
    this.copies[index].save.run()
  }

  /** Copies an entry into the staging array. */
  load(index: number): void {
    this.copies[index].load.run()
  }
}

/** A {@link Stack} of complex arrays. */
export class ComplexStack {
  readonly entry: ComplexView
  readonly all: ComplexView
  readonly each: ComplexView
  private readonly parts: readonly Stack[]

  constructor(engine: Engine, shape: Shape, count: number, allocate?: (part: string, box: Box) => View) {
    const [re, im] = ['Re', 'Im'].map(
      (part) => new Stack(engine, shape, count, allocate && ((all) => allocate(part, all))),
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
