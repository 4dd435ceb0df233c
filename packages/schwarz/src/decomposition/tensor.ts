import { dot } from '@psilux/numerics'

/** A matrix, by rows. */
export type Table = readonly ArrayLike<number>[]

export const transposed = (table: Table): number[][] =>
  Array.from(table[0], (_, column) => table.map((row) => row[column]))

/** Applies one matrix along each axis of values that have the last axis fastest. */
export function alongAxes(values: Float64Array, tables: readonly Table[]): Float64Array {
  // Each pass takes the last axis and puts its result first, so all end where they began.
  return tables.reduceRight((source, table) => {
    const { length } = table[0]
    const rest = source.length / length
    const target = new Float64Array(table.length * rest)
    for (let line = 0; line < rest; line++) {
      const along = source.subarray(line * length, (line + 1) * length)
      for (let row = 0; row < table.length; row++) target[row * rest + line] = dot(table[row], along)
    }
    return target
  }, values)
}
