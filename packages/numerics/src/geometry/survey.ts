/**
 * Where a function of position holds. It is tried at all nodes and at the middles of all cells, and closely along some rows.
 * Films and tips that those points miss are then followed from node to node.
 */
import { type Axis, DIRECTIONS, type Grid, NODES, type Solid, type Stagger } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'

/** The sides of the surface, as bits. */
const [INSIDE, OUTSIDE] = [1, 2]
const BOTH = INSIDE | OUTSIDE
const MIDDLES: Stagger = [0.5, 0.5, 0.5]
/** On a grid of one, two and three axes: the trials per cell of a close search, and the cells between its rows. */
const CLOSE_TRIALS = [1024, 32, 32]
const ROW_DISTANCE = [1, 24, 12]
/** The trials per cell along a line through a cut cell in three dimensions, if nothing is thin. */
const FEW_TRIALS = 4
/** A tip may stand out of the bounds by this many cells. */
const TIP = 0.99

export class Survey {
  /** The function, with bounds that hold its tips. */
  readonly solid: Solid
  /** How often per cell the function must be tried along a line. */
  readonly trials: number
  /** A cell beyond the points that were found inside. Solvers size their state by these, so short tips leave them alone. */
  readonly lo = DIRECTIONS.map(() => Infinity)
  readonly hi = DIRECTIONS.map(() => -Infinity)
  private readonly axes: readonly (Axis | undefined)[]
  private readonly strides: readonly number[]
  /** By node, the sides that were met within a cell of it. */
  private readonly sides: Uint8Array
  private readonly closeTrials: number
  private readonly point = [0.5, 0.5, 0.5]

  /** The distance is infinite, with the sign of a solid's. */
  constructor(
    private readonly distance: Solid['distance'],
    private readonly grid: Grid,
    private readonly periodic: readonly Axis[],
  ) {
    const { lo, hi } = this
    this.axes = DIRECTIONS.map((d) => grid.axis(d))
    const [, rows, columns] = grid.points().hi
    this.strides = [rows * columns, columns, 1]
    this.closeTrials = CLOSE_TRIALS[grid.axes.length - 1]
    this.sides = this.tryLattice(NODES)
    const fromMiddles = this.tryLattice(MIDDLES)
    for (let place = 0; place < fromMiddles.length; place++) this.sides[place] |= fromMiddles[place]
    const missed = grid.axes.flatMap((axis) => this.searchRows(axis))
    this.trials = missed.length > 0 || grid.axes.length < 3 ? this.closeTrials : FEW_TRIALS
    this.follow(missed)
    for (const { direction: d, min, max } of periodic)
      if (lo[d] < min || hi[d] > max) [lo[d], hi[d]] = [-Infinity, Infinity]
    const tips = this.axes.map((axis) => TIP * (axis?.spacing ?? 0))
    this.solid = { lo: lo.map((end, d) => end - tips[d]), hi: hi.map((end, d) => end + tips[d]), distance }
  }

  /** For a node or a point midway between nodes: 0 if the surface may cut its cell, and otherwise the distance. */
  clearance(point: readonly number[]): number {
    const met = this.sidesRound(point, 0, 0)
    return met === INSIDE ? -Infinity : met === OUTSIDE ? Infinity : 0
  }

  private sidesRound(point: readonly number[], d: number, place: number): number {
    if (d === 3) return this.sides[place]
    const axis = this.axes[d]
    const index = axis ? Math.max(0, Math.min(axis.cells, axis.indexAt(point[d]))) : 0
    const below = this.sidesRound(point, d + 1, place + Math.floor(index) * this.strides[d])
    if (Number.isInteger(index)) return below
    return below | this.sidesRound(point, d + 1, place + Math.ceil(index) * this.strides[d])
  }

  private placeOf(node: readonly number[]): number {
    return node[0] * this.strides[0] + node[1] * this.strides[1] + node[2]
  }

  /** The side at an index plus an offset. A point inside widens the bounds: always, or only if it lies beyond any tip. */
  private sideAt(index: readonly number[], offset: readonly number[], widens: 'always' | 'if beyond'): number {
    const { point, axes, lo, hi } = this
    for (let d = 0; d < 3; d++) point[d] = axes[d]?.coordinate(index[d] + offset[d]) ?? 0
    if (this.distance(point[0], point[1], point[2]) > 0) return OUTSIDE
    for (let d = 0; d < 3; d++) {
      const spacing = axes[d]?.spacing ?? 0
      if (widens === 'always' || point[d] < lo[d] - TIP * spacing) lo[d] = Math.min(lo[d], point[d] - spacing)
      if (widens === 'always' || point[d] > hi[d] + TIP * spacing) hi[d] = Math.max(hi[d], point[d] + spacing)
    }
    return INSIDE
  }

  /** By node, the sides of the lattice's points within a cell of it. */
  private tryLattice(stagger: Stagger): Uint8Array {
    const sides = new Uint8Array(this.grid.points().hi[0] * this.strides[0])
    forEachCell(this.grid.points(stagger), (index) => {
      sides[this.placeOf(index)] = this.sideAt(index, stagger, 'always')
    })
    for (const axis of this.grid.axes) {
      const before = sides.slice()
      const stride = this.strides[axis.direction]
      const length = axis.cells * stride
      const isPeriodic = this.periodic.includes(axis)
      for (let slab = 0; slab < sides.length; slab += length + stride) {
        for (let place = slab + stride; place < slab + length + stride; place++) {
          sides[place] |= before[place - stride]
          if (stagger === NODES) sides[place - stride] |= before[place]
        }
        for (let place = slab; isPeriodic && place < slab + stride; place++) {
          sides[place] |= sides[place + length]
          sides[place + length] = sides[place]
        }
      }
    }
    return sides
  }

  /** The sides along an axis, within some cells of a node. */
  private searchLine(node: readonly number[], axis: Axis, reach: number, trials: number): number {
    const { direction: d, cells } = axis
    const isPeriodic = this.periodic.includes(axis)
    const offset = [0, 0, 0]
    let met = 0
    for (let trial = -reach * trials; trial < reach * trials; trial++) {
      offset[d] = (trial + 0.5) / trials
      const index = node[d] + offset[d]
      if (isPeriodic || (index > 0 && index < cells)) met |= this.sideAt(node, offset, 'if beyond')
    }
    return met
  }

  /** The nodes of some rows near which there is a side that the lattices missed. */
  private searchRows(axis: Axis): number[][] {
    const apart = ROW_DISTANCE[this.grid.axes.length - 1]
    const counts = this.axes.map((other) => (other === axis ? axis.cells + 1 : Math.ceil((other?.cells ?? 1) / apart)))
    const missed: number[][] = []
    forEachCell({ lo: [0, 0, 0], hi: counts }, (row) => {
      const node = this.axes.map((other, d) =>
        other === axis ? row[d] : Math.floor(((row[d] + 0.5) * (other?.cells ?? 0)) / counts[d]),
      )
      const known = this.sides[this.placeOf(node)]
      if (known !== BOTH && this.searchLine(node, axis, 0.5, this.closeTrials) !== known) missed.push(node)
    })
    return missed
  }

  /** Follows the surfaces on from the nodes that they are known to pass, and from some more, into films and tips. */
  private follow(missed: readonly (readonly number[])[]): void {
    const { grid, sides, strides } = this
    const waiting = [...missed]
    const visited = new Uint8Array(sides.length)
    const queueNeighbours = (node: readonly number[]): void => {
      for (const axis of grid.axes) {
        const { direction: d, cells } = axis
        const across = node[d] % cells === 0 && this.periodic.includes(axis) ? cells - node[d] : -1
        for (const index of [node[d] - 1, node[d] + 1, across]) {
          const place = this.placeOf(node) + (index - node[d]) * strides[d]
          if (index < 0 || index > cells || visited[place] || sides[place] === BOTH) continue
          visited[place] = 1
          waiting.push(node.with(d, index))
        }
      }
    }
    forEachCell(grid.points(), (node) => {
      if (sides[this.placeOf(node)] === BOTH) queueNeighbours(node)
    })
    const trials = Math.min(this.closeTrials, 2 * this.trials)
    for (const node of waiting) {
      const place = this.placeOf(node)
      for (const axis of grid.axes) sides[place] |= this.searchLine(node, axis, 1, trials)
      if (sides[place] === BOTH) queueNeighbours(node)
      // The last of a tip may lie beside those lines. In space it costs too much to look there.
      if (grid.axes.length < 3) sides[place] = BOTH
    }
  }
}
