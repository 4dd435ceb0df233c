import type { Memory } from '../memory.ts'
import { common, type Range, type Spread } from './spread.ts'
import { bytesOf } from './transport.ts'

interface Parcel {
  readonly peer: number
  readonly planes: Uint8Array
  /** What is sent, so that the planes may change meanwhile. */
  readonly copy: Uint8Array
}

const copies = new WeakMap<Memory, Map<string, Uint8Array>>()

/** An array is never in two exchanges at once, so all its exchanges with one peer share their room. */
function roomFor(memory: Memory, key: string, most: number, bytes: number): Uint8Array {
  const rooms = copies.get(memory) ?? new Map<string, Uint8Array>()
  const room = rooms.get(key) ?? new Uint8Array(new SharedArrayBuffer(most))
  copies.set(memory, rooms.set(key, room))
  return room.subarray(0, bytes)
}

/** Brings the ghost planes on one side of an array up to date. */
export class GhostExchange {
  private readonly spread: Spread
  private readonly incoming: Omit<Parcel, 'copy'>[] = []
  private readonly outgoing: Parcel[] = []

  /** `side` is 0 for the planes below a rank's own, and 1 for those above. */
  constructor(
    memory: Memory,
    private readonly side: number,
    private readonly depth: number,
  ) {
    const spread = memory.spread as Spread
    const { rank, size } = spread.transport
    const wanted = (by: number): Range => spread.heldBy(by, side === 0 ? depth : 0, side === 1 ? depth : 0)
    const bytes = ([from, to]: Range): Uint8Array => {
      const at = (plane: number): number => spread.first + (plane - spread.held[0]) * spread.stride
      return bytesOf(memory.data.subarray(at(from), at(to)))
    }
    for (let peer = 0; peer < size; peer++) {
      if (peer === rank) continue
      const [theirs, ours] = [common(wanted(rank), spread.ownedBy(peer)), common(wanted(peer), spread.ownedBy(rank))]
      if (theirs[1] > theirs[0]) this.incoming.push({ peer, planes: bytes(theirs) })
      if (ours[1] === ours[0]) continue
      const planes = bytes(ours)
      const most = spread.ghosts * spread.stride * memory.data.BYTES_PER_ELEMENT
      this.outgoing.push({ peer, planes, copy: roomFor(memory, `${side} ${peer}`, most, planes.length) })
    }
    this.spread = spread
  }

  /** Starts the messages, unless the planes are fresh. They have arrived once the transport has been waited for. */
  start(): void {
    const { spread, incoming, outgoing } = this
    if (spread.fresh[this.side] >= this.depth) return
    spread.fresh[this.side] = this.depth
    for (let n = 0; n < incoming.length; n++) spread.transport.receive(incoming[n].peer, incoming[n].planes)
    for (let n = 0; n < outgoing.length; n++) {
      outgoing[n].copy.set(outgoing[n].planes)
      spread.transport.send(outgoing[n].peer, outgoing[n].copy)
    }
  }
}
