import { type Box, extentsOf, sizeOf } from './box.ts'
import { BYTES, type Memory, type Precision } from './memory.ts'
import { type Domain, indivisible, Spread } from './ranks/spread.ts'
import type { Transport } from './ranks/transport.ts'

/** How an array is laid out. */
export interface ArrayOptions {
  /** Default: `f64`. */
  readonly precision?: Precision
  /** Pads rows so that the cell with this index along the last axis starts a cache line in each. Default: dense rows. */
  readonly alignAt?: number
  /** Lets MPI ranks share the array out: pass a grid's `domain`. Default: each rank holds all of it. */
  readonly domain?: Domain
}

/** Where an array's cells lie, and how many elements this process needs for it. */
export interface Allotment extends Pick<Memory, 'spread'> {
  readonly shape: NonNullable<Memory['shape']>
  readonly length: number
}

/** A domain is shared out if each rank gets this many planes. */
const LEAST_PLANES = 2
/** If they would get fewer, each holds the whole array, up to this many cells. */
const MOST_COPIED = 2 ** 21

/** Lays an array out. */
export function layOut(
  box: Box,
  { precision = 'f64', alignAt, domain }: ArrayOptions,
  transport?: Transport,
): Allotment {
  const extents = extentsOf(box)
  // The rows of a 1D or 2D grid run along its last axis, which trailing axes of one cell do not change.
  const last = Math.max(
    0,
    extents.findLastIndex((extent) => extent > 1),
  )
  const across = domain && extents.length + domain.axis
  const canCut = domain !== undefined && across !== undefined && across >= 0 && across < last && sizeOf(box) > 0
  const isCut = canCut && transport !== undefined && domain.cells >= LEAST_PLANES * transport.size
  if (canCut && transport && !isCut && sizeOf(box) > MOST_COPIED) {
    throw indivisible(
      `${transport.size} ranks would get fewer than ${LEAST_PLANES} each of a grid's ${domain.cells} planes`,
      `Use at most ${Math.floor(domain.cells / LEAST_PLANES)} ranks with more threads each, or make the grid's longest axis its first.`,
    )
  }
  const line = alignAt === undefined ? 1 : 64 / BYTES[precision]
  const first = alignAt === undefined ? 0 : (((box.lo[last] - alignAt) % line) + line) % line
  const fastestFirst = extents.map((_, axis) => axis).reverse()
  const strides = extents.map(() => 1)
  let length = 1
  for (const axis of isCut ? [...fastestFirst.filter((other) => other !== across), across] : fastestFirst) {
    strides[axis] = length
    length *= axis === last ? Math.ceil(extents[axis] / line) * line : extents[axis]
    // Rows or planes a multiple of 2 KiB apart would all share a few cache sets.
    if (line > 1 && length > 0 && length % (32 * line) === 0 && extents[axis] > 1) length += line
  }
  const shape = { first, strides, box, planeStride: canCut && extents[across] > 1 ? strides[across] : undefined }
  const spread = isCut
    ? new Spread(transport, domain.cells, [box.lo[across], box.hi[across]], strides[across], first)
    : undefined
  if (spread) length = (spread.held[1] - spread.held[0]) * spread.stride
  return { shape, spread, length: first > 0 ? length + line : length }
}
