/** A few boxes that hold all the cells of a filling and few others, found by halving the box round them for as long as that pays. */
import { type Box, extentsOf, sizeOf } from '@psilux/kernels'
import { nodesOf, type OccupiedCell } from '../arrangement.ts'

/** What it costs a kernel to start a row and a box, counted in cells. */
const [ROW_COST, BOX_COST] = [8, 64]
/** A box also counts as this share of all cells, which keeps them few. */
const BOX_SHARE = 1 / 64
/** A box that is filled this far is left whole. */
const WELL_FILLED = 0.7

export function coverOf(cells: readonly OccupiedCell[]): Box[] {
  const rowAxis = Math.max(
    0,
    extentsOf(nodesOf(cells)).findLastIndex((extent) => extent > 1),
  )
  const costOf = (boxes: readonly Box[]): number =>
    boxes.reduce(
      (sum, box) => sum + sizeOf(box) * (1 + ROW_COST / extentsOf(box)[rowAxis]) + BOX_COST + BOX_SHARE * cells.length,
      0,
    )
  const cover = (part: readonly OccupiedCell[]): Box[] => {
    const box = nodesOf(part)
    if (part.length >= WELL_FILLED * sizeOf(box) || sizeOf(box) - part.length <= BOX_COST) return [box]
    // Rows are cut last, since short ones are slow.
    const lengths = extentsOf(box).map((extent, axis) => (extent - 1) / (axis === rowAxis ? 2 : 1))
    const axis = lengths.indexOf(Math.max(...lengths))
    const middle = Math.floor((box.lo[axis] + box.hi[axis]) / 2)
    const halves = [true, false].flatMap((isLow) => cover(part.filter(({ node }) => node[axis] < middle === isLow)))
    return costOf(halves) < costOf([box]) ? halves : [box]
  }
  return cover(cells)
}
