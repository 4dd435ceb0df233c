/** The sparse matrices of SciPy's save_npz: by rows, columns or blocks, by coordinates, or by diagonals. */
import type { ComplexNumber } from '@psilux/core'
import { QuantumOperator } from '@psilux/matter'
import type { NumpyArray } from './npy.ts'
import { quote, refuseFile } from './source.ts'

type Entry = [row: number, column: number, value: ComplexNumber]

/** The operator that the arrays of an archive describe in a format. */
export function sparseOperator(name: string, format: string, arrays: ReadonlyMap<string, NumpyArray>): QuantumOperator {
  const refuse = (problem: string): never =>
    refuseFile(name, undefined, problem, 'Save a square matrix again with scipy.sparse.save_npz().')
  const member = (key: string): NumpyArray => arrays.get(key) ?? refuse(`the sparse matrix lacks "${key}".`)
  const [data, [size, width, ...more]] = [member('data'), member('shape').re]
  if (size !== width || more.length > 0) refuse(`its shape, (${member('shape').re.join(', ')}), is not square.`)
  const valueAt = (n: number): ComplexNumber => [data.re[n], data.im[n]]

  function* compressed(): Generator<Entry> {
    const [starts, indices] = [member('indptr').re, member('indices').re]
    const [, high = 1, wide = 1] = data.shape
    const isWhole =
      (starts.length - 1) * high === size && starts[0] === 0 && starts[starts.length - 1] <= indices.length
    if (!isWhole || starts.some((start, n) => start < starts[n - 1])) refuse('its "indptr" does not fit its shape.')
    for (let line = 0; line < starts.length - 1; line++)
      for (let n = starts[line]; n < starts[line + 1]; n++)
        for (let k = 0; k < high * wide; k++) {
          const [along, across] = [line * high + Math.floor(k / wide), indices[n] * wide + (k % wide)]
          yield format === 'csc' ? [across, along, valueAt(n)] : [along, across, valueAt(n * high * wide + k)]
        }
  }
  function* listed(): Generator<Entry> {
    const count = data.re.length
    const both = arrays.get('coords')?.re
    const [rows, columns] = both
      ? [both.subarray(0, count), both.subarray(count)]
      : [member('row').re, member('col').re]
    for (let n = 0; n < count; n++) yield [rows[n], columns[n], valueAt(n)]
  }
  function* diagonals(): Generator<Entry> {
    const length = data.shape[1]
    for (const [n, offset] of member('offsets').re.entries())
      for (let column = Math.max(0, offset); column < Math.min(length, size, size + offset); column++)
        yield [column - offset, column, valueAt(n * length + column)]
  }
  const readers = new Map(
    Object.entries({ csr: compressed, csc: compressed, bsr: compressed, coo: listed, dia: diagonals }),
  )
  const entries = readers.get(format) ?? refuse(`its sparse format, ${quote(format)}, is unknown.`)
  return QuantumOperator.fromEntries(size, entries())
}
