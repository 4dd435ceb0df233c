/**
 * Decides which rank runs which cells of a kernel. As a rule the owner of a cell computes it, from its own planes and its
 * ghosts. Whatever lies further off is fetched into a stand-in first, and results that others hold are sent on after.
 */
import { accessOf } from '../access.ts'
import { type Box, extentsOf, loopedAxes, sizeOf, withRange } from '../box.ts'
import type { Kernel } from '../kernel.ts'
import { rewriter, viewsOf } from '../rewrite.ts'
import type { Statement } from '../view.ts'
import { View } from '../view.ts'
import { type Holding, move, standIn } from './move.ts'
import type { Piece, Reach } from './passage.ts'
import { type Course, courseOf, indivisible, ownersOf, type Range } from './spread.ts'
import type { Action, ThisRank } from './this-rank.ts'

/** Work on what a rank holds, or an action in which ranks trade values. */
export type Item = Piece | Action

/** A view as one kernel uses it. */
interface Use {
  readonly view: View
  readonly box: Box
  readonly writes: boolean
  readonly strides: readonly number[]
  /** Undefined for an array that every rank holds whole. */
  readonly course: Course | undefined
}

type SharedUse = Use & { readonly course: Course }

const isShared = (use: Use): use is SharedUse => use.course !== undefined
/** Whether a course stays in one plane, or goes up one plane at a time. */
const isPlain = ({ axis, pace }: Course): boolean => axis === undefined || pace === 1
const ONCE: Range = [0, 1]
const NEVER: Range = [0, 0]
/** It keeps the pieces on its two sides out of one passage. */
const nothing: Action = () => {}

function usesOf({ box, statements }: Kernel): Use[] {
  const use = (view: View, writes: boolean): Use => {
    const { start, strides, repeatStride, memory } = accessOf(view, box)
    if (memory.spread && Math.abs(repeatStride) >= memory.spread.stride)
      throw indivisible('a program moves through the planes of an array as it repeats')
    return {
      view,
      box,
      writes,
      strides,
      course: memory.spread && courseOf(memory.spread, start, strides, extentsOf(box)),
    }
  }
  return [
    ...statements.map(({ target }) => use(target, true)),
    ...viewsOf(statements.map(({ value }) => value)).map((view) => use(view, false)),
  ]
}

const holdingOf = ({ view, box, course }: Use): Holding => ({ view, parts: course && ownersOf(course, box) })

const othersOf = (uses: readonly Use[]): Piece['others'] =>
  uses.filter((use) => !isShared(use)).map(({ view, writes }) => ({ memory: view.memory, writes }))

/** The first and the last plane of a use. */
function endsOf({ course: { plane, axis, pace }, box }: SharedUse): number[] {
  const last = axis === undefined ? plane : plane + pace * (box.hi[axis] - box.lo[axis] - 1)
  return [Math.min(plane, last), Math.max(plane, last)]
}

/** The rank that has all that a kernel uses, out of reach of the others' ghosts. */
function soleRankOf(uses: readonly Use[], ranks: number): number | undefined {
  if (uses.some((use) => use.writes && !isShared(use))) return undefined
  const isWithin = (rank: number, use: SharedUse): boolean => {
    const [[from, to], [first, last]] = [use.course.spread.ownedBy(rank), endsOf(use)]
    const margin = use.writes ? use.course.spread.ghosts : 0
    return first >= from + margin && last < to - margin
  }
  const shared = uses.filter(isShared)
  for (let rank = 0; rank < ranks; rank++) if (shared.every((use) => isWithin(rank, use))) return rank
  return undefined
}

/** Kernels that one rank runs whole, or that every rank does. */
function whole(kernels: readonly Kernel[], uses: readonly Use[], isOwn: boolean): Piece {
  const reaches = uses.filter(isShared).map((use): Reach => {
    const [least, most] = endsOf(use)
    return { memory: use.view.memory, least, most, writes: use.writes }
  })
  const on = (): Kernel[] => {
    const slabs = Symbol('slabs')
    return kernels.map((kernel) => (kernel.slabs ? { ...kernel, slabs } : kernel))
  }
  return { planes: ONCE, own: isOwn ? ONCE : NEVER, kind: 'apart', reaches, others: othersOf(uses), on }
}

/** Whether the ranks that own a leader's cells also hold those of another use. */
function isAtHand({ course, writes }: SharedUse, leader: SharedUse | undefined): boolean {
  const lead = leader?.course
  if (!lead || course.spread.cells !== lead.spread.cells || course.axis !== lead.axis || course.pace !== lead.pace)
    return false
  return Math.abs(course.plane - lead.plane) <= (!writes && isPlain(course) ? course.spread.ghosts : 0)
}

/** The kernels of one unit, as the ranks share them. */
class Division {
  readonly before: Action[] = []
  readonly after: Action[] = []
  readonly piece: Piece
  /** The results that several ranks add to, which must do so in turn. */
  readonly sums: Use[] = []
  /** For each rank, its cells of the leader's kernel. Undefined if all ranks run all cells. */
  readonly parts: readonly Box[] | undefined

  /** The owners of the leader's cells run them. Without a leader, every rank runs all. */
  constructor(
    private readonly thisRank: ThisRank,
    unit: readonly Kernel[],
    private readonly leader: SharedUse | undefined,
  ) {
    this.parts = leader && ownersOf(leader.course, leader.box)
    const placed = unit.map((kernel) => this.place(kernel))
    const uses = placed.flatMap(({ uses }) => uses)
    const { axis, plane } = leader?.course ?? { axis: undefined, plane: 0 }
    const length = leader && axis !== undefined ? leader.box.hi[axis] - leader.box.lo[axis] : 1
    const isPliant =
      leader !== undefined &&
      isPlain(leader.course) &&
      this.before.length + this.after.length + this.sums.length === 0 &&
      !unit[0].slabs
    this.piece = {
      planes: [plane, plane + length],
      own: isPliant ? leader.course.spread.ownedBy(thisRank.transport.rank) : this.ownPlanes(),
      kind: isPliant ? 'pliant' : 'rigid',
      reaches: uses.filter(isShared).map((use): Reach => {
        const shift = use.course.plane - plane
        return { memory: use.view.memory, least: shift, most: shift, writes: use.writes }
      }),
      others: othersOf(uses),
      on: ([from, to]) => {
        const slabs = Symbol('slabs')
        return placed.map(({ kernel: { box, slabs: isBySlab, isProduct }, statements }) => ({
          box: axis === undefined ? box : withRange(box, axis, box.lo[axis] + from - plane, box.lo[axis] + to - plane),
          statements,
          whole: box,
          slabs: isBySlab && slabs,
          isProduct,
        }))
      },
    }
  }

  /** The piece's planes that fall to this rank, counted one for each of the leader's indices. */
  private ownPlanes(): Range {
    const { leader, parts } = this
    if (!leader || !parts) return ONCE
    const part = parts[this.thisRank.transport.rank]
    if (sizeOf(part) === 0) return NEVER
    const { axis, plane } = leader.course
    if (axis === undefined) return [plane, plane + 1]
    const offset = plane - leader.box.lo[axis]
    return [part.lo[axis] + offset, part.hi[axis] + offset]
  }

  /** A kernel's statements on what the ranks hold, and their uses. */
  private place(kernel: Kernel): { kernel: Kernel; statements: Statement[]; uses: Use[] } {
    const { thisRank, leader } = this
    const { box } = kernel
    const parts = leader && ownersOf(leader.course, box)
    const axis = leader?.course.axis
    const uses = usesOf(kernel).map((use, n): Use & { readonly given: View } => {
      const { view, writes, strides } = use
      if (!isShared(use)) {
        if (!writes || !parts || view.memory.isPrivate) return { ...use, given: view }
        if (axis !== undefined && strides[axis] === 0) this.sums.push(use)
        else this.after.push(move(thisRank, box, { view, parts }, { view, parts: undefined }))
        return { ...use, given: view }
      }
      if (isAtHand(use, leader)) return { ...use, given: view }
      if (writes && parts && axis !== undefined && strides[axis] === 0)
        throw indivisible('a kernel sums into a plane while it writes others')
      const own = { view: standIn(thisRank, view, parts?.[thisRank.transport.rank] ?? box), parts }
      if (!writes || kernel.statements[n].kind !== 'set') this.before.push(move(thisRank, box, holdingOf(use), own))
      if (writes) this.after.push(move(thisRank, box, own, holdingOf(use)))
      return { ...use, view: own.view, course: undefined, given: view }
    })
    const rewrite = rewriter((view) => (uses.find(({ given, writes }) => given === view && !writes) as Use).view)
    const statements = kernel.statements.map(({ kind, value }, n) => ({
      kind,
      target: uses[n].view,
      value: rewrite(value),
    }))
    return { kernel, statements, uses }
  }
}

/** The ranks run their cells in turn, and hand the sums on, so that all is added in one order. */
function inTurn(thisRank: ThisRank, { piece, sums, parts = [] }: Division): Item[] {
  const ranks = parts.flatMap((part, rank) => (sizeOf(part) > 0 ? [rank] : []))
  const place = ranks.indexOf(thisRank.transport.rank)
  const handOn = (from: number, to: number | undefined): Action[] =>
    sums.map(({ view, box }) => {
      const only = (rank: number): Box[] => parts.map((_, n) => (n === rank ? box : { lo: box.lo, hi: box.lo }))
      return move(thisRank, box, { view, parts: only(from) }, { view, parts: to === undefined ? undefined : only(to) })
    })
  return [
    // The ghosts are exchanged before any rank waits for its turn, and the planes then run in their order, rims and all.
    { ...piece, own: NEVER, on: () => [] },
    nothing,
    ...(place > 0 ? handOn(ranks[place - 1], ranks[place]) : []),
    { ...piece, reaches: piece.reaches.filter(({ writes }) => writes) },
    nothing,
    ...(place >= 0 && place < ranks.length - 1 ? handOn(ranks[place], ranks[place + 1]) : []),
    ...handOn(ranks[ranks.length - 1], undefined),
  ]
}

/** What the ranks do for one kernel, or for the kernels that run together slab by slab. */
export function divide(thisRank: ThisRank, unit: readonly Kernel[]): Item[] {
  const uses = unit.flatMap(usesOf)
  const shared = uses.filter(isShared)
  if (shared.length === 0) return [whole(unit, uses, true)]
  const sole = soleRankOf(uses, thisRank.transport.size)
  if (sole !== undefined) return [whole(unit, uses, sole === thisRank.transport.rank)]
  const leader =
    shared.find(({ writes }) => writes) ?? shared.find(({ course }) => course.axis !== undefined) ?? shared[0]
  const [{ box, statements, slabs }] = unit
  const { axis } = leader.course
  if (slabs && axis !== undefined && axis !== 0) throw indivisible('a transform runs across the ranks')
  const looped = loopedAxes(box)
  const gathering =
    slabs || axis === undefined ? [] : uses.filter((use) => use.writes && !isShared(use) && use.strides[axis] === 0)
  // Each place takes in its terms in the order of the axes, so an earlier axis that is summed over goes first.
  const outer = looped.find((other) => other < (axis ?? 0) && gathering.some(({ strides }) => strides[other] === 0))
  const isRow = gathering.length > 0 && axis === looped[looped.length - 1]
  if (outer !== undefined && !isRow) {
    return Array.from({ length: box.hi[outer] - box.lo[outer] }, (_, n) => box.lo[outer] + n).flatMap((index) =>
      divide(thisRank, [{ ...unit[0], box: withRange(box, outer, index, index + 1) }]),
    )
  }
  const isCopy =
    !slabs && statements.length === 1 && statements[0].kind === 'set' && statements[0].value instanceof View
  if (isCopy && shared.length === 2 && !isAtHand(shared[1], leader))
    return [move(thisRank, box, holdingOf(uses[1]), holdingOf(uses[0]))]
  // A row is summed several cells at a time, so it cannot be cut.
  const division = new Division(thisRank, unit, isRow ? undefined : leader)
  const alone = isPlain(leader.course) ? [division.piece] : [nothing, division.piece, nothing]
  const work = division.sums.length > 0 ? inTurn(thisRank, division) : alone
  return [...division.before, ...work, ...division.after]
}
