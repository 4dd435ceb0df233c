import { boxOf, Complex, type ComplexView, type Engine, kernel, type Program } from '@psilux/kernels'
import type { ComplexStack } from '@psilux/numerics'
import type { Table } from './interpolation.ts'

/** Makes each entry of one stack a weighted sum of the entries of another. */
export class Combination {
  /** By the entry that is read, then the one that is written. */
  readonly weights: ComplexView
  private readonly clear: Program
  private readonly sum: Program

  constructor(engine: Engine, from: ComplexStack, into: ComplexStack) {
    const { box } = into.all.re
    this.weights = engine.complexArray(boxOf(from.all.re.box.hi[0], box.hi[0]))
    const weight = this.weights.map((part) => part.sweep(0).arrange(box.lo.map((_, axis) => (axis === 0 ? 1 : null))))
    this.clear = engine.program([kernel(box, into.all.set(new Complex(0)))])
    this.sum = engine.program([kernel(box, into.all.add(from.each.times(weight)))])
  }

  /** Takes real weights, with a row for each entry that is written. */
  with(table: Table): this {
    this.weights.re.fill(([read, written]) => table[written][read])
    return this
  }

  /** Writes the sums over the first so many entries. */
  set(count: number): void {
    this.clear.run()
    this.add(count)
  }

  /** Adds them to what is there. */
  add(count: number): void {
    this.sum.run(count)
  }
}
