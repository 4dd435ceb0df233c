import { type Box, extentsOf, forEachCell, withRange } from '@psilux/kernels'

/** Checkpoints are cut by this number, so it is part of their format. */
const MOST_CELLS = 65_536

/** A box as a row of small ones which, packed one after another, are the whole box packed. */
export function piecesOf(box: Box): Box[] {
  const extents = extentsOf(box)
  const cellsAfter = (axis: number): number => extents.slice(axis + 1).reduce((cells, extent) => cells * extent, 1)
  if (cellsAfter(-1) <= MOST_CELLS) return [box]
  const cut = extents.findIndex((_, axis) => cellsAfter(axis) <= MOST_CELLS)
  const thickness = Math.floor(MOST_CELLS / cellsAfter(cut))
  const pieces: Box[] = []
  forEachCell({ lo: box.lo.slice(0, cut), hi: box.hi.slice(0, cut) }, (index) => {
    const row = index.reduce((part, at, axis) => withRange(part, axis, at, at + 1), box)
    for (let from = box.lo[cut]; from < box.hi[cut]; from += thickness)
      pieces.push(withRange(row, cut, from, Math.min(box.hi[cut], from + thickness)))
  })
  return pieces
}
