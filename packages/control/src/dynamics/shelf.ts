/** Numbered copies of some arrays. A place is allocated when it is first used, and then kept. */
export class Shelf {
  /** The numbers in one copy. */
  readonly width: number
  private readonly copies: Float64Array[][] = []

  constructor(private readonly arrays: readonly Float64Array[]) {
    this.width = arrays.reduce((sum, { length }) => sum + length, 0)
  }

  /** The numbers in all copies. */
  get stored(): number {
    return this.width * this.copies.length
  }

  /** Copies the arrays to a place. */
  put(place: number): void {
    const { arrays } = this
    this.copies[place] ??= arrays.map(({ length }) => new Float64Array(length))
    for (let n = 0; n < arrays.length; n++) this.copies[place][n].set(arrays[n])
  }

  /** Copies a place back to the arrays. */
  take(place: number): void {
    const { arrays } = this
    for (let n = 0; n < arrays.length; n++) arrays[n].set(this.copies[place][n])
  }
}
