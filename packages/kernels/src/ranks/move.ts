import { type Box, boxOf, extentsOf, intersect, sizeOf } from '../box.ts'
import { type Kernel, kernel } from '../kernel.ts'
import type { View } from '../view.ts'
import type { Action, ThisRank } from './this-rank.ts'
import { bytesOf } from './transport.ts'

/** A view, and for each rank the cells of a box at which it has the values or wants them. */
export interface Holding {
  readonly view: View
  /** Undefined if every rank has, or wants, the whole box. */
  readonly parts: readonly Box[] | undefined
}

/** A part of a box, one cell thick along the axes that a view ignores. */
function distinct(part: Box, view: View): Box {
  if (sizeOf(part) === 0) return part
  return { lo: part.lo, hi: part.hi.map((hi, axis) => (view.ignores(axis - part.lo.length) ? part.lo[axis] + 1 : hi)) }
}

const rooms = new WeakMap<ThisRank, Map<string, View>>()

/**
 * An array of this rank's own, to take the place of a view on a part of a box. Those of one name and size are the same
 * array, which suits what is needed only during one action.
 */
export function standIn(thisRank: ThisRank, view: View, part: Box, name?: string): View {
  const [extents, { precision }] = [extentsOf(distinct(part, view)), view.memory]
  const [known, key] = [rooms.get(thisRank) ?? new Map<string, View>(), `${name} ${precision} ${extents}`]
  const room = known.get(key) ?? thisRank.array(boxOf(...extents), precision)
  if (name !== undefined) rooms.set(thisRank, known.set(key, room))
  const strides = room.layout.strides.map((stride, axis) => (view.ignores(axis - extents.length) ? 0 : stride || 1))
  const offset = strides.reduce((start, stride, axis) => start - stride * part.lo[axis], 0)
  return room.with({ offset, strides, box: part })
}

/** Each rank lays what it has into zeros, and the ranks merge those. */
function toAll(thisRank: ThisRank, box: Box, source: View, had: Box, target: View): Action {
  const room = standIn(thisRank, source, box, 'all')
  const pack = thisRank.local([kernel(distinct(had, source), [room.set(source)])])
  const unpack = thisRank.local([kernel(distinct(box, target), [target.set(room)])])
  const bytes = bytesOf(room.data)
  return (repeat) => {
    bytes.fill(0)
    pack(repeat)
    thisRank.transport.merge(bytes)
    unpack(repeat)
  }
}

/** Copies values from the ranks that have them to those that want them. The target ignores no more axes than the source. */
export function move(thisRank: ThisRank, box: Box, from: Holding, to: Holding): Action {
  const { transport } = thisRank
  const had = from.parts?.[transport.rank] ?? box
  if (from.parts && !to.parts) return toAll(thisRank, box, from.view, had, to.view)
  const wanted = to.parts?.[transport.rank] ?? box
  const parcels = (
    parts: readonly Box[] | undefined,
    own: Box,
    way: string,
  ): { peer: number; part: Box; room: View; bytes: Uint8Array }[] =>
    (from.parts && parts ? parts : []).flatMap((other, peer) => {
      const part = intersect(own, other)
      if (peer === transport.rank || sizeOf(part) === 0) return []
      const room = standIn(thisRank, from.view, part, `${way} ${peer}`)
      return [{ peer, part, room, bytes: bytesOf(room.data) }]
    })
  const [outgoing, incoming] = [parcels(to.parts, had, 'to'), parcels(from.parts, wanted, 'from')]
  const store = (part: Box, source: View): Kernel => kernel(distinct(part, to.view), [to.view.set(source)])
  const pack = thisRank.local(
    outgoing.map(({ part, room }) => kernel(distinct(part, from.view), [room.set(from.view)])),
  )
  const keep = thisRank.local(from.view === to.view ? [] : [store(intersect(had, wanted), from.view)])
  const unpack = thisRank.local(incoming.map(({ part, room }) => store(part, room)))
  return (repeat) => {
    pack(repeat)
    for (let n = 0; n < incoming.length; n++) transport.receive(incoming[n].peer, incoming[n].bytes)
    for (let n = 0; n < outgoing.length; n++) transport.send(outgoing[n].peer, outgoing[n].bytes)
    keep(repeat)
    transport.wait()
    unpack(repeat)
    to.view.memory.spread?.spoil()
  }
}
