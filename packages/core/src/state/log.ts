/** A growing record of one number per entry. Its length is declared state, so a rollback takes entries back. */
export class Log {
  private entries = new Float64Array(1024)

  /** @internal */
  constructor(private readonly counter: Float64Array) {}

  /** The number of entries. */
  get length(): number {
    return this.counter[0]
  }

  /** Adds an entry. Room doubles when it runs out, so a run allocates a handful of times. */
  push(value: number): void {
    if (this.length === this.entries.length) {
      const larger = new Float64Array(2 * this.length)
      larger.set(this.entries)
      this.entries = larger
    }
    this.entries[this.counter[0]++] = value
  }

  /** An entry. */
  at(index: number): number {
    return this.entries[index]
  }

  /** @internal */
  replace(entries: Float64Array): void {
    this.counter[0] = 0
    for (const entry of entries) this.push(entry)
  }

  /** A copy of all entries. */
  read(): Float64Array {
    return this.entries.slice(0, this.length)
  }
}
