import { DIRECTIONS, type FieldSystem, type Ranges, refuse, type Stagger } from '@psilux/core'
import { type Box, type Engine, type Kernel, kernel, type View } from '@psilux/kernels'
import { footprint, requireClear } from '../lattice/footprint.ts'

/**
 * A cut through one component. Along an axis with a coordinate it is interpolated linearly. Along the others it holds the
 * lattice's own points: those within a range, or else all outside the absorbers.
 */
export class Section {
  /** The lattice points that it needs, to be filled first. */
  readonly source: View
  /** Its values, with the single index 0 along each interpolated axis. */
  readonly result: View
  /** The kernels that make the one from the other. */
  readonly kernels: readonly Kernel[]

  constructor(field: FieldSystem, ranges: Ranges, stagger: Stagger, engine: Engine) {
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
    const layout = { domain: isFixed(grid.axes[0].direction) ? undefined : grid.domain }
    this.source = engine.array(
      spanning((d) => [around.box.lo[d], around.box.hi[d]]),
      layout,
    )
    if (grid.axes.every(({ direction }) => !isFixed(direction))) {
      this.result = this.source
      this.kernels = []
      return
    }
    this.result = engine.array(
      spanning(() => [0, 1]),
      layout,
    )
    const pinning = (view: View, pinned: (direction: number) => boolean): View =>
      DIRECTIONS.filter(pinned).reduce((rest, d) => rest.pin(d, view.box.lo[d]), view)
    const weights = pinning(engine.array(around.box).fill(around.weight), (d) => !isFixed(d))
    this.kernels = [kernel(this.source.box, [pinning(this.result, isFixed).sum(this.source.times(weights))])]
  }
}

/** Some point of the lattice, which takes the whole weight along an axis that is not interpolated. */
function nearest({ grid }: FieldSystem, direction: number, stagger: Stagger): [number, number] {
  const coordinate = grid.axis(direction)?.coordinate(stagger[direction]) ?? 0
  return [coordinate, coordinate]
}
