import { NO_ADDRESS_SPACE, PsiluxError, refuse } from '@psilux/core'
import type * as H5 from 'h5wasm/node'
import { refuseFile } from '../importers/source.ts'
import { requireFile } from './source-file.ts'

/** The HDF5 library, which takes a while to load. */
export async function hdf5(): Promise<typeof H5> {
  const h5 = await import('h5wasm/node').catch((cause) => {
    if (!/memory/i.test(String(cause))) throw cause
    return refuse(`HDF5 cannot start. ${NO_ADDRESS_SPACE.problem}`, NO_ADDRESS_SPACE.remedy, 'out-of-memory', { cause })
  })
  // Otherwise HDF5 prints its errors and carries on.
  ;(await h5.ready).activate_throwing_error_handler()
  return h5
}

/** Opens a file for the time that some work takes, and refuses one that HDF5 cannot read. */
export async function readingHdf5<Value>(path: string, work: (file: H5.File) => Value): Promise<Value> {
  requireFile(path)
  const h5 = await hdf5()
  let file: H5.File | undefined
  try {
    file = new h5.File(path, 'r')
    return work(file)
  } catch (error) {
    if (error instanceof PsiluxError) throw error
    const text = error instanceof Error ? error.message : String(error)
    const cause = [...text.matchAll(/in \w+\(\): (.*)/g)].at(-1)?.[1] ?? text.split('\n')[0]
    const problem = `it cannot be read as HDF5 (${cause.slice(0, 100)}).`
    return refuseFile(path, undefined, problem, 'Check that it is the right file, and that it was written to its end.')
  } finally {
    file?.close()
  }
}

/** The value of an attribute, if there is one. */
export const attributeOf = (item: H5.Group | H5.Dataset, name: string): unknown =>
  item.attrs[name]?.json_value ?? undefined

/** An array with the order of its axes reversed. `shape` is the one that it has, with up to three axes. */
export function reversed(values: Float64Array, shape: readonly number[]): Float64Array {
  const [first, middle = 1, last = 1] = shape
  const result = new Float64Array(values.length)
  for (let i = 0, from = 0; i < first; i++) {
    for (let j = 0; j < middle; j++)
      for (let k = 0; k < last; k++) result[(k * middle + j) * first + i] = values[from++]
  }
  return result
}
