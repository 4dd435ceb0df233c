import { type Box, withRange } from '../box.ts'
import { KernelError } from '../errors.ts'
import type { Transport } from './transport.ts'

/** The axis along which ranks may share out an array. Arrays of equal domains are cut at the same places. */
export interface Domain {
  /** Counted from the end, so that it also holds for a block of arrays: −3 for a grid's x. */
  readonly axis: number
  /** The indices from 0 up to this are dealt out evenly. Those beyond go to the first rank and the last. */
  readonly cells: number
}

/** The indices `from ≤ i < to`. */
export type Range = readonly [from: number, to: number]

/** Ghost planes beyond the stencil's let ranks take several steps between exchanges. This many allow eight of Yee's. */
const MOST_GHOSTS = 10

/**
 * How the planes of one array lie among the ranks. Each rank owns some, and holds copies of its neighbours' nearest:
 * ghosts. The planes come first in memory, whatever their axis, and positions count as if the array were whole.
 */
export class Spread {
  /** The ghost planes on each side. */
  readonly ghosts: number
  /** The planes that this rank holds. */
  readonly held: Range
  /** How many ghost planes are up to date, below and above. It is the same on every rank. */
  readonly fresh: [number, number] = [0, 0]

  constructor(
    readonly transport: Transport,
    readonly cells: number,
    /** All planes of the array. */
    readonly planes: Range,
    /** The elements from one plane to the next. */
    readonly stride: number,
    /** The position of the first plane's first element. */
    readonly first: number,
  ) {
    const halo = Math.max(1, -planes[0], planes[1] - cells - 1)
    this.ghosts = Math.max(halo, Math.min(MOST_GHOSTS, Math.floor(cells / transport.size / 6)))
    this.held = this.heldBy(transport.rank, this.ghosts, this.ghosts)
  }

  /** The elements before those that this rank holds. */
  get skipped(): number {
    return (this.held[0] - this.planes[0]) * this.stride
  }

  /** The elements of the whole array. */
  get length(): number {
    return this.first + (this.planes[1] - this.planes[0]) * this.stride
  }

  /** The planes that a rank owns, whether or not the array reaches them. */
  ownedBy(rank: number): Range {
    const { size } = this.transport
    const cut = (part: number): number => Math.floor((this.cells * part) / size)
    return [rank === 0 ? -Infinity : cut(rank), rank === size - 1 ? Infinity : cut(rank + 1)]
  }

  /** The array's planes that a rank owns, with some more below and above. */
  heldBy(rank: number, below: number, above: number): Range {
    const [from, to] = this.ownedBy(rank)
    return common([from - below, to + above], this.planes)
  }

  /** The plane of a position. */
  planeAt(position: number): number {
    return this.planes[0] + Math.floor((position - this.first) / this.stride)
  }

  /** Notes that the ghosts no longer match their owners. */
  spoil(): void {
    this.fresh[0] = 0
    this.fresh[1] = 0
  }
}

/** What two ranges share. If that is nothing, both ends are equal. */
export function common(a: Range, b: Range): Range {
  const from = Math.max(a[0], b[0])
  return [from, Math.max(from, Math.min(a[1], b[1]))]
}

/** Which planes a walk over a box visits: from `plane` on, `pace` further with each index along `axis`. */
export interface Course {
  readonly spread: Spread
  readonly plane: number
  /** Undefined if it stays in one plane. */
  readonly axis: number | undefined
  readonly pace: number
}

/** The error for what ranks cannot share. */
export const indivisible = (problem: string, remedy: string = 'Run it without mpirun, on threads.'): KernelError =>
  new KernelError('unavailable', `It cannot be divided among MPI ranks: ${problem}.`, remedy)

/** The course of a walk from position `start`. Axes of one cell must have the stride 0. */
export function courseOf(
  spread: Spread,
  start: number,
  strides: readonly number[],
  extents: readonly number[],
): Course {
  const across = strides.flatMap((stride, axis) => (Math.abs(stride) >= spread.stride ? [axis] : []))
  const plane = spread.planeAt(start)
  const spans = strides.map((stride, axis) => (across.includes(axis) ? 0 : stride * (extents[axis] - 1)))
  const ends = [Math.min, Math.max].map((end) => spans.reduce((position, span) => position + end(0, span), start))
  const pace = across.length > 0 ? strides[across[0]] / spread.stride : 0
  if (across.length > 1 || !Number.isInteger(pace) || ends.some((end) => spread.planeAt(end) !== plane))
    throw indivisible('a kernel walks askew through the planes of an array')
  return { spread, plane, axis: across[0], pace }
}

/** The cells of a box at which a course lies within some planes. */
export function partOf({ plane, axis, pace }: Course, box: Box, [from, to]: Range): Box {
  if (axis === undefined) return plane >= from && plane < to ? box : { lo: box.lo, hi: box.lo }
  const [first, last] = pace > 0 ? [from, to - 1] : [to - 1, from]
  const steps: Range = [Math.ceil((first - plane) / pace), Math.floor((last - plane) / pace) + 1]
  const [lo, hi] = common(steps, [0, box.hi[axis] - box.lo[axis]])
  return hi > lo ? withRange(box, axis, box.lo[axis] + lo, box.lo[axis] + hi) : { lo: box.lo, hi: box.lo }
}

/** For each rank, the cells of a box at which a course lies in that rank's own planes. */
export function ownersOf(course: Course, box: Box): Box[] {
  const { spread } = course
  return Array.from({ length: spread.transport.size }, (_, rank) => partOf(course, box, spread.ownedBy(rank)))
}
