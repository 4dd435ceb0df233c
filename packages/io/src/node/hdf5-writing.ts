/**
 * Writes attributes and whole arrays. h5wasm's classes build the description of each anew, which costs time and leaves
 * garbage that only a full collection frees: kilobytes for every frame. Here each description is built once.
 */
import type * as H5 from 'h5wasm/node'
import type { Attributes } from '../recording/sink.ts'

type Description = Parameters<typeof H5.Module.create_attribute>[4]

const descriptions = new Map<string, Description>()

function describe(h5: typeof H5, type: string, extents: readonly number[]): Description {
  const key = `${type} ${extents}`
  if (!descriptions.has(key)) {
    const shape = extents.map(BigInt)
    descriptions.set(key, { ...h5.dtype_to_metadata(type), shape, maxshape: shape })
  }
  return descriptions.get(key) as Description
}

/** Copies data into HDF5's memory for the time of a call. */
function lend({ Module }: typeof H5, data: ArrayBufferView, call: (pointer: bigint) => void): void {
  const pointer = Module._malloc(data.byteLength)
  if (pointer === 0) throw new Error('HDF5 has no memory left')
  try {
    Module.HEAPU8.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), pointer)
    call(BigInt(pointer))
  } finally {
    Module._free(pointer)
  }
}

/** A value of a fixed size: its type, its shape, and its bytes. */
function encode(
  value: number | Float64Array | { ascii: string | string[] } | { uint32: number },
): [type: string, shape: number[], data: ArrayBufferView] {
  if (typeof value === 'number') return ['<d', [], Float64Array.of(value)]
  if (value instanceof Float64Array) return ['<d', [value.length], value]
  if ('uint32' in value) return ['<I', [], Uint32Array.of(value.uint32)]
  const texts = typeof value.ascii === 'string' ? [value.ascii] : value.ascii
  const size = Math.max(...texts.map((text) => text.length)) + 1
  const data = Buffer.from(texts.map((text) => text.padEnd(size, '\0')).join(''), 'ascii')
  return [`A${size}`, typeof value.ascii === 'string' ? [] : [texts.length], data]
}

/** Gives a group or a dataset attributes. */
export function annotate(h5: typeof H5, { file_id, path }: H5.Group | H5.Dataset, attributes: Attributes): void {
  const { Module } = h5
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'string') {
      Module.create_vlen_str_attribute(file_id, path, name, [value], describe(h5, 'S', []))
    } else if (Array.isArray(value)) {
      Module.create_vlen_str_attribute(file_id, path, name, value, describe(h5, 'S', [value.length]))
    } else {
      const [type, shape, data] = encode(value as Exclude<typeof value, readonly string[]>)
      lend(h5, data, (pointer) => Module.create_attribute(file_id, path, name, pointer, describe(h5, type, shape)))
    }
  }
}

/** Stores an array in one piece, in a group that exists. */
export function storeWhole(
  h5: typeof H5,
  { file_id }: H5.File,
  path: string,
  shape: readonly number[],
  data: Float64Array,
): H5.Dataset {
  lend(h5, data, (pointer) => h5.Module.create_dataset(file_id, path, pointer, describe(h5, '<d', shape)))
  return new h5.Dataset(file_id, path)
}
