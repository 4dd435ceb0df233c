/** Numbered copies of a state's arrays, to return to. A copy is allocated when it is first saved, and then kept. */
export class Checkpoints {
  /** The numbers in one copy. */
  readonly size: number
  private readonly copies: Float64Array[][] = []

  constructor(private readonly arrays: readonly Float64Array[]) {
    this.size = arrays.reduce((sum, { length }) => sum + length, 0)
  }

  /** The numbers in all copies. */
  get stored(): number {
    return this.size * this.copies.length
  }

  save(checkpoint: number = 0): void {
    const { arrays } = this
    this.copies[checkpoint] ??= arrays.map(({ length }) => new Float64Array(length))
    for (let n = 0; n < arrays.length; n++) this.copies[checkpoint][n].set(arrays[n])
  }

  restore(checkpoint: number = 0): void {
    const { arrays } = this
    for (let n = 0; n < arrays.length; n++) arrays[n].set(this.copies[checkpoint][n])
  }
}
