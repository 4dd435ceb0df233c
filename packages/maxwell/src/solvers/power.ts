/** A power that is a sum over some points of a field, and the two ways in which the ledger integrates it. */
import type { Clock, Flow, Grid, PluginContext, Timetable } from '@psilux/core'
import {
  abs,
  type Box,
  boxOf,
  type Expr,
  type Kernel,
  kernel,
  mapViews,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'

/** The share of all that has flowed in and out by which a sum may be off. */
const ERROR = 0.02
/** Planes are skipped only while this many remain, and no nearer than that to a small source. */
const [FEWEST_PLANES, NEAR] = [10, 4]

/** The power per volume on some points. */
export interface Piece {
  readonly box: Box
  readonly power: Expr
  /** True if it may change much from one plane to the next. */
  readonly isSharp?: boolean
}

const sumOf = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b, 0)

export const pointsOf = (pieces: readonly Piece[]): number => sumOf(pieces.map(({ box }) => sizeOf(box)))

/** The axis along which a piece's planes are skipped: the last but one, or else the first. Rows stay whole where they can. */
function skippedAxis({ box }: Piece, { axes }: Grid): number {
  const { direction } = axes[Math.max(0, axes.length - 2)]
  return box.hi[direction] - box.lo[direction] > 1 ? direction : axes[0].direction
}

/** A piece is read on one plane in so many, up to a limit. */
export function strideOf(piece: Piece, grid: Grid, most: number): number {
  const d = skippedAxis(piece, grid)
  const planes = piece.isSharp ? 0 : piece.box.hi[d] - piece.box.lo[d]
  return Math.max(1, Math.min(most, Math.floor(planes / FEWEST_PLANES)))
}

/** Cuts out of a piece the planes that pass near some small sources, whose near fields are too sharp to skip any. */
export function partedAt(piece: Piece, sources: readonly Box[], grid: Grid): Piece[] {
  const d = skippedAxis(piece, grid)
  const { box } = piece
  const isNear = (plane: number): boolean => sources.some(({ lo, hi }) => plane >= lo[d] - NEAR && plane < hi[d] + NEAR)
  const parts: Piece[] = []
  for (let [from, to] = [box.lo[d], box.lo[d] + 1]; from < box.hi[d]; to++) {
    if (to < box.hi[d] && isNear(to) === isNear(from)) continue
    parts.push({ ...piece, box: withRange(box, d, from, to), isSharp: isNear(from) })
    from = to
  }
  return parts
}

/** A piece on one plane in every `stride`, from the one that lies `phase` planes into its box. */
function thinned(piece: Piece, axis: number, stride: number, phase: number): Piece {
  if (stride === 1) return piece
  const { box, power } = piece
  const first = box.lo[axis] + phase
  const planes = Math.ceil((box.hi[axis] - first) / stride)
  const skipping = (view: View): View => {
    // A view with fewer axes is matched to the last ones.
    const own = axis - box.lo.length + view.box.lo.length
    if (own < 0 || view.ignores(own)) return view
    const moved = view.shift(own, first)
    const { strides } = moved.layout
    return moved.with({ strides: strides.with(own, stride * strides[own]), box: withRange(moved.box, own, 0, planes) })
  }
  return { box: withRange(box, axis, 0, planes), power: mapViews(power, skipping).times(stride) }
}

/**
 * Builds the function that measures a power between steps. Its functions of time are those of a timetable of one step. It
 * reads one plane in up to `most`, and which ones changes from step to step, so that all count alike.
 */
export function powerMeter(
  pieces: readonly Piece[],
  most: number,
  timetable: Timetable,
  { grid, clock }: { readonly grid: Grid; readonly clock: Clock },
  { engine }: PluginContext,
): () => number {
  const powers = engine.array(boxOf(Math.max(1, pieces.length)))
  const strides = pieces.map((piece) => strideOf(piece, grid, most))
  const programs = [...new Set(strides)].map((stride) =>
    Array.from({ length: stride }, (_, phase) =>
      engine.program(
        pieces.flatMap((piece, n) => {
          if (strides[n] !== stride) return []
          const { box, power } = thinned(piece, skippedAxis(piece, grid), stride, phase)
          return [kernel(box, [powers.slice(0, n).sum(power)])]
        }),
      ),
    ),
  )
  return () => {
    timetable.load(1)
    const turn = (clock.count * Math.SQRT2) % 1
    for (const phases of programs) phases[Math.floor(turn * phases.length)].run()
    let sum = 0
    for (let n = 0; n < pieces.length; n++) sum += powers.data[n]
    return grid.cellVolume * sum
  }
}

/** Sums that the kernels of a step add to, point by point, so that they need no reduction. */
export class RunningSums {
  /** For each piece, the energy and a second number. */
  private readonly sums: readonly (readonly [energy: View, other: View])[]

  constructor(
    name: string,
    pieces: readonly Piece[],
    private readonly grid: Grid,
    { ledger }: PluginContext,
  ) {
    const array = (label: string, box: Box): View => ledger.store.array(label, box, { domain: grid.domain })
    this.sums = pieces.map(({ box }, n) => [
      array(`${name}, piece ${n}`, box),
      array(`${name}, piece ${n}, beside`, box),
    ])
  }

  /** The kernels that add a power times a duration. The second number is all that has flowed in and out. */
  add(pieces: readonly Piece[], duration: number): Kernel[] {
    return pieces.map(({ box, power }, n) => {
      const [net, gross] = this.sums[n]
      const work = power.times(duration)
      return kernel(box, [net.add(work), gross.add(abs(work))])
    })
  }

  /** What {@link add} has added, which may be off by a further share of that number. */
  added(share: number): Flow {
    return { value: this.total(0), uncertainty: (ERROR + share) * this.total(1) }
  }

  /** The kernels that end a step of the trapezoid rule. The second number is the last step's share. */
  integrate(pieces: readonly Piece[], { step }: Clock): Kernel[] {
    return pieces.map(({ box, power }, n) => {
      const [net, last] = this.sums[n]
      const share = power.times(step)
      return kernel(box, [net.add(share), last.set(share)])
    })
  }

  /** What {@link integrate} has found. */
  integrated(): Flow {
    return { value: this.total(0) - this.total(1) / 2 }
  }

  private total(which: 0 | 1): number {
    return this.grid.cellVolume * sumOf(this.sums.map((pair) => sumOf(pair[which].read())))
  }
}
