/**
 * The interior of a field, whose energy the ledger counts, and what leaves it. Each point counts with the share w of its
 * cell that lies inside. By the lattice's own Poynting theorem, the power that leaves across an axis is
 *
 *     Σ (wⱼ − wᵢ) Dⱼᵢ (Eᵢ × Hⱼ)·n,
 *
 * where D is the matrix of the differences along it, and H is brought to the time of E. It holds for any stencil, staggered
 * or not.
 */
import { type Axis, DIRECTIONS, type PluginContext } from '@psilux/core'
import { type Box, type Expr, expr, intersect, sizeOf, total, type View, withRange } from '@psilux/kernels'
import { Differences, sumOf } from '../lattice/differences.ts'
import type { Media } from '../media/media.ts'
import { referenceOf } from '../media/medium.ts'
import type { Piece } from './power.ts'
import type { Driven, SourcePiece } from './source-work.ts'

/** The low (0) or the high (1) face across an axis. */
export interface Face {
  readonly axis: Axis
  readonly side: number
  /** True if the derivatives beyond it are stretched, and a near field can lie there. */
  readonly isStretched: boolean
}

/** Powers per volume on a box, each on the points of one component of E. */
export interface Heat {
  readonly box: Box
  readonly terms: readonly (readonly [direction: number, power: Expr])[]
}

export class Interior {
  private readonly nodes: Box

  constructor(
    private readonly solver: Driven & { readonly media: Media },
    private readonly context: PluginContext,
  ) {
    this.nodes = solver.interior
  }

  /** The power that crosses a face, outwards. */
  flux(face: Face): Piece[] {
    const { solver, nodes } = this
    const { direction: d, cells } = face.axis
    const [at, reach] = [this.nodeOf(face), solver.stencil.length]
    const isStaggered = solver.magneticStagger((d + 1) % 3)[d] > 0
    const [first, end] = [Math.max(0, at - reach), Math.min(cells, at + reach) + (isStaggered ? 0 : 1)]
    const planes = Array.from({ length: end - first }, (_, n) => first + n)
    const piece = (from: number, ofH: readonly number[]): Piece => {
      const box = withRange(nodes, d, from, from + 1)
      return { box, power: total(ofH.map((plane) => this.crossing(face, box, plane))) }
    }
    // A kernel may read only as far from its points as a step does.
    return isStaggered && reach === 1 ? [piece(at, planes)] : planes.map((plane) => piece(plane, [plane]))
  }

  /** The part of a source's power that goes straight into what lies beyond a face. A corner belongs to its first axis. */
  beyond(face: Face, { box, power, stagger, shifts }: SourcePiece): Piece[] {
    const { axis, side } = face
    const d = axis.direction
    const at = this.nodeOf(face) - shifts[d]
    const last = at + (stagger[d] > 0 ? 0 : 1)
    const part = intersect(box, side === 0 ? withRange(box, d, box.lo[d], last) : withRange(box, d, at, box.hi[d]))
    if (!(part.hi[d] > part.lo[d])) return []
    const offsets = DIRECTIONS.map((n) => stagger[n] + shifts[n])
    const earlier = this.solver.grid.axes.filter(({ direction }) => direction < d && this.isCut(direction))
    const outside = this.line(axis, part, (n) => 1 - this.behind(face, n + offsets[d]))
    return [{ box: part, power: power.times(outside).times(this.shares(earlier, part, offsets, true)) }]
  }

  /** The part of some heat that is made inside. */
  within({ box: whole, terms }: Heat): Piece[] {
    const { solver } = this
    const box = intersect(whole, this.nodes)
    if (sizeOf(box) === 0 || terms.length === 0) return []
    const weights = DIRECTIONS.map((d) => this.shares(solver.grid.axes, box, solver.electricStagger(d)))
    return [{ box, power: total(terms.map(([d, power]) => power.times(weights[d]))) }]
  }

  /** The part of the flux that belongs to H on one plane, for a kernel on a plane nearby. */
  private crossing(face: Face, box: Box, plane: number): Expr {
    const { solver } = this
    const { direction: d, spacing } = face.axis
    const [a, b] = [(d + 1) % 3, (d + 2) % 3]
    const [stagger, offset] = [solver.magneticStagger(a)[d], plane - box.lo[d]]
    const neighbours = solver.stencil.flatMap((weight, m) =>
      [m + 1, stagger > 0 ? -m : -m - 1].flatMap((by) => {
        const fall = this.behind(face, plane + stagger) - this.behind(face, plane + by)
        return fall === 0 ? [] : [{ by: by + offset, factor: ((by > 0 ? weight : -weight) * fall) / spacing }]
      }),
    )
    const others = solver.grid.axes.filter((other) => other !== face.axis)
    const product = (ofE: number, ofH: number): Expr => {
      const magnetic = this.presentMagnetic(ofH, face, box, plane)
      const parts = solver
        .stored('electric', ofE)
        .map((e, part) => total(neighbours.map(({ by, factor }) => e.shift(d, by).times(factor))).times(magnetic[part]))
      return total(parts).times(this.shares(others, box, solver.electricStagger(ofE)))
    }
    return product(a, b).minus(product(b, a))
  }

  private nodeOf({ axis: { direction }, side }: Omit<Face, 'isStretched'>): number {
    return side === 0 ? this.nodes.lo[direction] : this.nodes.hi[direction] - 1
  }

  private isCut(direction: number): boolean {
    return this.solver.walls[direction][0] !== 'periodic'
  }

  /** The share of a point's cell that lies on the inner side of a face. */
  private behind(face: Omit<Face, 'isStretched'>, position: number): number {
    return (1 + Math.sign(position - this.nodeOf(face)) * (face.side === 0 ? 1 : -1)) / 2
  }

  /** The share of each point's cell that lies inside along some axes. With `ignoresWalls`, a point on a wall counts whole. */
  private shares(axes: readonly Axis[], box: Box, offsets: ArrayLike<number>, ignoresWalls = false): Expr {
    const along = (axis: Axis): Expr =>
      this.line(axis, box, (n) => {
        const position = n + offsets[axis.direction]
        if (!this.isCut(axis.direction)) return Number(position < axis.cells)
        const inside = (side: number): number =>
          ignoresWalls && this.nodeOf({ axis, side }) === side * axis.cells ? 1 : this.behind({ axis, side }, position)
        return inside(0) * inside(1)
      })
    return axes.reduce((all, axis) => all.times(along(axis)), expr(1))
  }

  /** Values along one axis of a box. */
  private line({ direction }: Axis, { lo, hi }: Box, value: (index: number) => number): Expr {
    const values = Array.from({ length: hi[direction] - lo[direction] }, (_, n) => value(lo[direction] + n))
    if (values.every((one) => one === values[0])) return expr(values[0])
    const line = this.context.engine.array({ lo: [lo[direction]], hi: [hi[direction]] }).write(values)
    return line.arrange(DIRECTIONS.map((d) => (d === direction ? 0 : null)))
  }

  /** The parts of one component of H on a plane, at the time of E. */
  private presentMagnetic(direction: number, face: Face, box: Box, plane: number): readonly Expr[] {
    const { solver } = this
    const across = face.axis.direction
    const parts = solver.stored('magnetic', direction).map((h) => h.shift(across, plane - box.lo[across]))
    const lag = -solver.placement('Hx').timeOffset * solver.clock.step
    if (lag === 0) return parts
    const differences = new Differences(solver.grid, solver.stencil.length === 1 ? 2 : 4)
    const fall = (on: number, part: number): Expr => {
      const offset = on - box.lo[across]
      const electric = DIRECTIONS.map((d): View => solver.stored('electric', d)[part].shift(across, offset))
      const gain = this.inversePermeability(direction, box, across, offset).times(lag / this.context.units.mu0)
      return sumOf(differences.curl(electric, direction, 'edges')).times(gain)
    }
    // In a layer the plain curl is not the rate of H, and is not 0 for a static field. So the rate is continued from inside.
    const [inwards, last] = face.side === 0 ? [1, this.nodeOf(face)] : [-1, this.nodeOf(face) - 1]
    const depth = (last - plane) * inwards
    return parts.map((h, part) =>
      depth > 0 && face.isStretched
        ? h.minus(fall(last, part).times(depth + 1)).plus(fall(last + inwards, part).times(depth))
        : h.minus(fall(plane, part)),
    )
  }

  private inversePermeability(direction: number, box: Box, across: number, offset: number): Expr {
    const { media, grid } = this.solver
    const background = referenceOf(media.background, 'magnetic')
    if (media.materials.every(({ mu }) => mu === background)) return expr(1 / background)
    const stagger = this.solver.magneticStagger(direction)
    const array = this.context.engine.array(box, { domain: grid.domain })
    return array.fill((index) => {
      const { x, y, z } = grid.position(index.with(across, index[across] + offset), stagger)
      return 1 / (media.at([x, y, z])?.mu ?? background)
    }, array.held())
  }
}
