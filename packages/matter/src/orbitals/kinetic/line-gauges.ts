/**
 * Along the lines of one axis, any vector potential can be gauged away. With g the product of the edges' phases from the
 * start of its line, a hop's phase is Uᵢⱼ = gᵢ* gⱼ, and that axis's part of the kinetic energy is
 *
 *     (Tψ)ᵢ = gᵢ* Σⱼ Tᵢⱼ (gψ)ⱼ.
 *
 * This is exact, and takes two complex products however wide the stencil is. gψ is stored for one orbital at a time, so
 * that it stays in the cache. Round a ring g does not repeat, so it is continued into the halo.
 */
import { type Axis, blockOf, orbitalsOf } from '@psilux/core'
import {
  abs,
  type Box,
  Complex,
  type ComplexView,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  type View,
  withRange,
} from '@psilux/kernels'
import type { VectorPotential } from '../hamiltonians/vector-potential.ts'
import type { Motion } from './kinetic.ts'

/** A program is shared among threads only if one of its kernels has this many cells. */
const THREADED_FROM = 32_768

/** The same statement for a later orbital: a sum over all orbitals goes on, rather than starts again. */
function continued(statement: Statement, { lo }: Box): Statement {
  const { kind, target, value } = statement
  return kind === 'sum' && !target.layout.strides.at(-lo.length) ? target.add(value) : statement
}

export class LineGauges {
  /** Makes g follow the vector potential. Most steps ask twice for the same one, which costs only a comparison. */
  readonly refresh: () => void
  /** g, by axis. */
  private readonly phases: ReadonlyMap<Axis, ComplexView>
  private readonly scratch = new Map<string, ComplexView>()

  constructor(
    private readonly motion: Motion,
    private readonly field: VectorPotential,
    private readonly reach: number,
  ) {
    const { space } = motion
    const { engine } = space.context
    const { axes } = space.grid
    this.phases = new Map(axes.map((axis) => [axis, engine.complexArray(this.storage(axis), space.layout)]))
    const angles = [0, 1].map(() => engine.array(this.lines(axes), space.layout))
    const integrate = engine.program(axes.flatMap((axis) => this.integrate(axis, angles)))
    const change = engine.scalar()
    const compare = engine.program(
      axes.map((axis) => {
        const [potential, last] = [field.along(axis), engine.array(field.edges(axis), space.layout)]
        return kernel(last.box, [change.add(abs(potential.minus(last))), last.set(potential)])
      }),
    )
    let isSet = false
    this.refresh = () => {
      change.data[0] = 0
      compare.run()
      if (!isSet || change.data[0] !== 0) integrate.run()
      isSet = true
    }
  }

  /** g along an axis. */
  phase(axis: Axis): ComplexView {
    return this.phases.get(axis) as ComplexView
  }

  /**
   * The kernels that carry out statements on a box of a block, whose halo is up to date. The statements get gψ for each
   * of the axes, and may read it along that axis.
   */
  over(psi: ComplexView, box: Box, axes: readonly Axis[], use: (gauged: ComplexView[]) => Statement[]): Kernel[] {
    const { space } = this.motion
    const orbitals = orbitalsOf(psi)
    const lines = blockOf(blockOf(this.lines(axes), space.components), orbitals)
    const isForThreads =
      space.context.engine.threads > 1 && sizeOf(lines) >= THREADED_FROM && sizeOf(space.box) < THREADED_FROM
    const gauged = axes.map((axis) =>
      isForThreads ? this.room(axis, orbitals) : this.room(axis, 1).map((part) => part.pin(0, 0)),
    )
    const turns = axes.flatMap((axis, n) => gauged[n].set(psi.times(this.phase(axis))))
    const first = use(gauged)
    const later = first.map((statement) => continued(statement, box))
    const each = Array.from({ length: orbitals }, (_, orbital) => [
      ...(isForThreads ? [] : [kernel(withRange(lines, 0, orbital, orbital + 1), turns)]),
      kernel(withRange(box, 0, orbital, orbital + 1), orbital === 0 ? first : later),
    ])
    return [...(isForThreads ? [kernel(lines, turns)] : []), ...each.flat()]
  }

  /** Room for gψ. It stays zero beyond walls. */
  private room(axis: Axis, orbitals: number): ComplexView {
    const { context, components, layout } = this.motion.space
    const key = `${orbitals} along ${axis.name}`
    const room =
      this.scratch.get(key) ??
      context.engine.complexArray(blockOf(blockOf(this.storage(axis), components), orbitals), layout)
    this.scratch.set(key, room)
    return room
  }

  /** The nodes that hops along some axes can end on. */
  private lines(axes: readonly Axis[]): Box {
    const { space } = this.motion
    return axes
      .filter((axis) => space.walls(axis) === 'periodic')
      .reduce((box, { direction, cells }) => withRange(box, direction, -this.reach, cells + this.reach), space.nodes)
  }

  /** The box of an array that is read along one axis, and so needs no halo beyond the other axes' walls. */
  private storage({ direction }: Axis): Box {
    const { grid, padded } = this.motion.space
    return withRange(this.lines(grid.axes), direction, padded.lo[direction], padded.hi[direction])
  }

  /** Sums the edges' angles along each line. Every pass doubles the stretch that a node has summed, so all nodes work at once. */
  private integrate(axis: Axis, [angle, spare]: readonly View[]): Kernel[] {
    const { space, charge } = this.motion
    const { direction, cells, spacing } = axis
    const lines = this.lines([axis])
    const [start, end] = [lines.lo[direction], lines.hi[direction]]
    const part = (from: number, to: number): Box =>
      withRange(lines, direction, Math.max(from, start), Math.min(to, end))
    const toAngle = (-charge * spacing) / space.context.units.hbar
    const fromEdgeBehind = (period: number): Kernel => {
      const potential = this.field.along(axis, (edges) => edges.shift(direction, -1 - period))
      return kernel(part(Math.max(start, period) + 1, period + cells + 1), [angle.set(potential.times(toAngle))])
    }
    const periods = space.walls(axis) === 'periodic' ? [-cells, 0, cells] : [0]
    const kernels = [kernel(part(start, start + 1), [angle.set(0)]), ...periods.map(fromEdgeBehind)]
    for (let stretch = 1; start + stretch + 1 < end; stretch *= 2) {
      kernels.push(
        kernel(part(start, start + stretch), [spare.set(angle)]),
        kernel(part(start + stretch, end), [spare.set(angle.plus(angle.shift(direction, -stretch)))]),
      )
      ;[angle, spare] = [spare, angle]
    }
    return [...kernels, kernel(lines, this.phase(axis).set(Complex.phase(angle)))]
  }
}
