import { DIRECTIONS, type FieldSystem, type Ranges, refuse, type Stagger } from '@psilux/core'
import { type Box, type Expr, forEachCell, total, type View } from '@psilux/kernels'
import { footprint, requireClear } from '../lattice/footprint.ts'

/**
 * A cut through one component. Along an axis with a coordinate it is interpolated linearly. Along the others it holds the
 * lattice's own points: those within a range, or else all outside the absorbers.
 */
export class Section {
  /** The lattice points that it needs. */
  readonly needed: Box
  /** Its own points, with the single index 0 along each interpolated axis. */
  readonly box: Box
  /** The axes along which it is interpolated. */
  private readonly across: readonly number[]
  /** The points round it along those, with their weights. */
  private readonly corners: { readonly index: readonly number[]; readonly weight: number }[] = []

  constructor(field: FieldSystem, ranges: Ranges, stagger: Stagger) {
    const { grid, interior } = field
    const whole = DIRECTIONS.map(
      (d) =>
        ranges[d] ??
        ([interior.lo[d], interior.hi[d] - 1].map((node) => grid.axis(d)?.coordinate(node) ?? 0) as [number, number]),
    )
    requireClear(field, whole, 'The monitor')
    const isFixed = (d: number): boolean => whole[d][0] === whole[d][1]
    const around = footprint(
      field,
      whole.map(([from], d) => (isFixed(d) ? [from, from] : nearest(field, d, stagger))),
      stagger,
    )
    const spanning = (across: (direction: number) => readonly [number, number]): Box =>
      grid.box((axis) => {
        const d = axis.direction
        if (isFixed(d)) return across(d)
        const [from, to] = whole[d].map((end) => axis.indexAt(end) - stagger[d])
        if (Math.floor(to) < from)
          refuse(
            `The monitor's range along ${axis.name} holds no point of the grid.`,
            'Widen it, or give one coordinate.',
          )
        return [Math.ceil(from), Math.floor(to) + 1]
      })
    this.needed = spanning((d) => [around.box.lo[d], around.box.hi[d]])
    this.box = spanning(() => [0, 1])
    this.across = grid.axes.map(({ direction }) => direction).filter(isFixed)
    forEachCell(around.box, (index) => this.corners.push({ index: [...index], weight: around.weight(index) }))
  }

  /** Whether it holds the lattice's own points along every axis. */
  get isPlain(): boolean {
    return this.across.length === 0
  }

  /** Its value, given the component on the points that it needs. */
  of(source: View): Expr {
    if (this.isPlain) return source
    return total(
      this.corners.map(({ index, weight }) =>
        this.across.reduce((view, d) => view.pin(d, index[d]), source).times(weight),
      ),
    )
  }
}

/** Some point of the lattice, which takes the whole weight along an axis that is not interpolated. */
function nearest({ grid }: FieldSystem, direction: number, stagger: Stagger): [number, number] {
  const coordinate = grid.axis(direction)?.coordinate(stagger[direction]) ?? 0
  return [coordinate, coordinate]
}
