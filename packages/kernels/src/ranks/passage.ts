/**
 * A passage is a row of kernels that needs one exchange of ghost planes. Early kernels also run on ghosts, as far out as
 * later ones will read (Ding and He 2001), so that several steps can still be tiled in time. While the ghosts travel, each
 * kernel runs on the interior that does not depend on them; the rims follow. Every cell sees the values that it would
 * have seen in one process.
 */
import { sizeOf } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import type { Memory } from '../memory.ts'
import { GhostExchange } from './ghosts.ts'
import { common, type Range, type Spread } from './spread.ts'
import type { Action, ThisRank } from './this-rank.ts'

/** One use of a shared-out array: at its plane p, a piece touches the array's planes from p + `least` to p + `most`. */
export interface Reach {
  readonly memory: Memory
  readonly least: number
  readonly most: number
  readonly writes: boolean
}

/** Kernels that can run plane by plane on what a rank holds. */
export interface Piece {
  /** The planes that it covers on all ranks together, and those of them that fall to this rank. */
  readonly planes: Range
  readonly own: Range
  /** `pliant` may run on ghosts too, and `rigid` may not. `apart` stays clear of all ghosts. */
  readonly kind: 'pliant' | 'rigid' | 'apart'
  readonly reaches: readonly Reach[]
  /** The arrays that are not shared out, and whether it writes them. */
  readonly others: readonly { readonly memory: Memory; readonly writes: boolean }[]
  /** Its kernels on some of its planes. */
  on(planes: Range): Kernel[]
}

const ANYWHERE: Range = [-Infinity, Infinity]
const spreadOf = (memory: Memory): Spread => memory.spread as Spread

/** Pieces gathered from the last to the first. All ranks gather the same. */
export class Passage {
  private readonly members: { readonly piece: Piece; readonly beyond: readonly number[] }[] = []
  /** The ghost planes, below and above, that must be fresh at the start. */
  private readonly needs = new Map<Memory, readonly number[]>()
  /** The arrays that are not shared out, and whether a member writes them. */
  private readonly others = new Map<Memory, boolean>()

  /** Puts a piece in front if the ghosts suffice, and says whether it did. An empty passage takes any. */
  prepend(piece: Piece): boolean {
    // Its rims may run after the interior of a later piece, so they must have no other array in common.
    const clashes = piece.others.some(({ memory, writes }) =>
      writes ? this.others.has(memory) : this.others.get(memory),
    )
    if (piece.reaches.length > 0 && clashes) return false
    const reaches = piece.kind === 'apart' ? [] : piece.reaches
    const offsets = ({ least, most }: Reach): number[] => [-least, most]
    const needOf = ({ memory }: Reach, side: number): number => this.needs.get(memory)?.[side] ?? 0
    const beyond = [0, 1].map((side) =>
      Math.max(0, ...reaches.filter(({ writes }) => writes).map((reach) => needOf(reach, side) - offsets(reach)[side])),
    )
    const depthsOf = (reach: Reach): number[] => offsets(reach).map((offset, side) => offset + beyond[side])
    if (piece.kind === 'rigid' && Math.max(...beyond) > 0) return false
    if (reaches.some((reach) => Math.max(...depthsOf(reach)) > spreadOf(reach.memory).ghosts)) return false
    for (const reach of reaches.filter(({ writes }) => !writes)) {
      this.needs.set(
        reach.memory,
        depthsOf(reach).map((depth, side) => Math.max(depth, needOf(reach, side))),
      )
    }
    for (const { memory, writes } of piece.others) this.others.set(memory, writes || this.others.get(memory) === true)
    this.members.unshift({ piece, beyond })
    return true
  }

  /** Exchanges the ghosts, and runs the pieces. */
  build(thisRank: ThisRank): Action {
    const exchanges = [...this.needs].flatMap(([memory, depths]) =>
      depths.flatMap((depth, side) => (depth > 0 ? [new GhostExchange(memory, side, depth)] : [])),
    )
    const reaches = this.members.flatMap(({ piece }) => piece.reaches)
    const written = [...new Set(reaches.filter(({ writes }) => writes).map(({ memory }) => spreadOf(memory)))]
    const [interior, rims] = this.divide(thisRank.transport.rank).map((kernels) =>
      thisRank.local(kernels.filter(({ box }) => sizeOf(box) > 0)),
    )
    return (repeat) => {
      for (let n = 0; n < exchanges.length; n++) exchanges[n].start()
      interior(repeat)
      thisRank.transport.wait()
      rims(repeat)
      for (let n = 0; n < written.length; n++) written[n].spoil()
    }
  }

  /** The kernels that may run before the ghosts arrive, and the rest. */
  private divide(rank: number): Kernel[][] {
    // For each array, the planes that nothing writes after the wait, and those that nothing touches then.
    const [unwritten, untouched] = [new Map<Memory, Range>(), new Map<Memory, Range>()]
    for (const [memory, depths] of this.needs) {
      const owned = spreadOf(memory).ownedBy(rank)
      const safe: Range = [depths[0] > 0 ? owned[0] : -Infinity, depths[1] > 0 ? owned[1] : Infinity]
      unwritten.set(memory, safe)
      untouched.set(memory, safe)
    }
    const [interior, rims]: Kernel[][] = [[], []]
    for (const { piece, beyond } of this.members) {
      const all = common(piece.planes, [piece.own[0] - beyond[0], piece.own[1] + beyond[1]])
      if (all[1] === all[0]) continue
      const free = piece.reaches.reduce((range: Range, { memory, least, most, writes }) => {
        const [from, to] = (writes ? untouched : unwritten).get(memory) ?? ANYWHERE
        return common(range, [from - least, to - most])
      }, ANYWHERE)
      const clamp = (plane: number): number => Math.min(all[1], Math.max(all[0], plane))
      const [from, to] = free.map(clamp)
      if (to > from) interior.push(...piece.on([from, to]))
      if (from > all[0]) rims.push(...piece.on([all[0], from]))
      if (to < all[1]) rims.push(...piece.on([to, all[1]]))
      for (const { memory, least, most, writes } of piece.reaches) {
        const safe: Range = [from > all[0] ? from + most : -Infinity, to < all[1] ? to + least : Infinity]
        for (const marks of writes ? [unwritten, untouched] : [untouched])
          marks.set(memory, common(marks.get(memory) ?? ANYWHERE, safe))
      }
    }
    return [interior, rims]
  }
}
