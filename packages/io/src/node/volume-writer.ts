import type * as H5 from 'h5wasm/node'

/** An array of up to this many numbers is written in one piece. */
const WHOLE = 2 ** 17
/** A larger one is gathered in blocks of whole planes of about this many numbers, and stored in chunks of up to `WHOLE`. */
const BLOCK = 2 ** 21

/** Stores an array that arrives in slabs along its first axis, with its axes reversed. It holds one block of planes at most. */
export class VolumeWriter {
  private readonly plane: number
  /** The planes in a block. */
  private readonly width: number
  private readonly block: Float64Array
  private stored: H5.Dataset | undefined
  private planes = 0

  /** `create` makes the dataset. */
  constructor(
    private readonly shape: readonly number[],
    private readonly create: (options: Omit<Parameters<H5.Group['create_dataset']>[0], 'name'>) => H5.Dataset,
  ) {
    this.plane = shape.slice(1).reduce((a, b) => a * b, 1)
    const blocks = Math.ceil(shape[0] / Math.max(1, Math.floor(BLOCK / this.plane)))
    this.width = Math.ceil(shape[0] / blocks)
    this.block = new Float64Array(this.width * this.plane)
  }

  get isComplete(): boolean {
    return this.planes === this.shape[0]
  }

  append(slab: Float64Array): void {
    const { plane, width, block } = this
    const [length, middle = 1, last = 1] = this.shape
    if (slab.length % plane !== 0 || this.planes + slab.length / plane > length)
      throw new Error(`${slab.length} values are not further planes of a frame of ${this.shape.join(' × ')}`)
    for (let from = 0; from < slab.length; from += plane) {
      const column = this.planes % width
      const first = this.planes - column
      const columns = Math.min(width, length - first)
      for (let j = 0; j < middle; j++) {
        for (let k = 0; k < last; k++) block[(k * middle + j) * columns + column] = slab[from + j * last + k]
      }
      this.planes++
      if (column === columns - 1) this.write(first, block.subarray(0, columns * plane))
    }
  }

  private write(first: number, data: Float64Array): void {
    const shape = this.shape.toReversed()
    if (first === 0 && this.isComplete && data.length <= WHOLE) {
      this.create({ data, dtype: '<d', shape })
      return
    }
    const across = shape.slice(0, -1)
    if (!this.stored) {
      const chunks = [...across, this.width]
      while (chunks.reduce((a, b) => a * b) > WHOLE) {
        const axis = chunks.findIndex((extent) => extent > 1)
        chunks[axis] = Math.ceil(chunks[axis] / 2)
      }
      this.stored = this.create({
        data: new Float64Array(0),
        dtype: '<d',
        shape: [...across, 0],
        maxshape: shape,
        chunks,
      })
      this.stored.resize(shape)
    }
    this.stored.write_slice([...across.map((): [] => []), [first, this.planes]], data)
  }
}
