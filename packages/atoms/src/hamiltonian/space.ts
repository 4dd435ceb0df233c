import { blockOf, type ComplexNumber, DIRECTIONS } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Statement,
  sizeOf,
  View,
  withRange,
} from '@psilux/kernels'
import {
  type Channel,
  channelsOf,
  dipoleRuns,
  exchangeOf,
  LINE_CHANNEL,
  LINE_RUN,
  type Reach,
  type Run,
  span,
  sphericalComponent,
} from '../angular/channels.ts'
import type { Model } from '../model.ts'
import type { ElementBasis } from '../radial/element-basis.ts'

/** The axes of a state, counted from the end. */
export const [CHANNEL, FIRST, SECOND] = [-3, -2, -1]

export type Range = readonly [from: number, to: number]

/** What receives an operator's result at each point. */
export type Use = (result: Complex) => Statement[]

/** The kernels that add a term of an operator to the first electron's share, for the atoms of a space. */
export type Term = (psi: ComplexView, on: Space) => Kernel[]

/** A vector for each atom. On a line only the component along the line counts. */
export interface UniformVector {
  /** As kernels see it, by its spherical components. */
  component(q: number): Complex
  /** The same by its Cartesian ones. */
  along(direction: number): View
  set(value: (direction: number, atom: number) => number, factor?: number): void
}

/**
 * The states of an atom, by channel and by a coordinate of each electron. A coordinate counts the nodes of the basis,
 * and after them the momenta with which the electron may have left. One electron has a second coordinate of one point.
 */
export class Space {
  /** The atoms of the block that it stands for. */
  readonly atoms: Range = [0, 1]
  /** The number of atoms in the block. */
  readonly count: number = 1
  readonly channels: readonly Channel[]
  readonly runs: readonly Run[]
  /** Signed on a line. The amplitude of each is held so that its square is the probability of its bin. */
  readonly momenta: readonly number[]
  readonly momentumStep: number
  readonly box: Box
  readonly layout = { alignAt: 0 }
  /** The points of a coordinate at which the electron has left. */
  readonly free: Range
  /** Scratch for the first electron's share of an operator's result. */
  readonly share: ComplexView
  /** More scratch, which is free again once that share is complete. */
  readonly spare: ComplexView

  constructor(
    readonly model: Model,
    readonly basis: ElementBasis,
    starts: Reach['starts'],
    readonly engine: Engine,
  ) {
    const { isLine, electrons, photoelectrons } = model
    this.channels = isLine ? [LINE_CHANNEL] : channelsOf({ ...model, starts })
    const { points = 0, maxMomentum = 0 } = photoelectrons ?? {}
    this.momentumStep = maxMomentum / (points - 1 / 2)
    this.momenta = Array.from(
      { length: isLine ? 2 * points : points },
      (_, n) => (n + 1 / 2 - (isLine ? points : 0)) * this.momentumStep,
    )
    this.free = [this.basis.size, this.basis.size + this.momenta.length]
    this.box = boxOf(this.channels.length, this.free[1], electrons === 2 ? this.free[1] : 1)
    // A state, its scratch here and that of the plainest propagator.
    engine.expect(6 * 16 * sizeOf(this.box))
    this.runs = isLine ? [LINE_RUN] : dipoleRuns(this.channels)
    this.share = this.array()
    this.spare = this.array()
  }

  /** The same for a block of so many atoms. */
  forAtoms(count: number): Space {
    if (count === this.count) return this
    this.engine.expect(6 * 16 * count * sizeOf(this.box))
    const space: Space = Object.assign(Object.create(this), { count, atoms: [0, count] })
    return Object.assign(space, { share: space.array(), spare: space.array() })
  }

  /** The same for one orbital of a block, with the scratch of the first. */
  only(orbital: number): Space {
    const [share, spare] = [this.share, this.spare].map((scratch) => scratch.map((part) => part.pin(0, 0)))
    return Object.assign(Object.create(this), { atoms: [orbital, orbital + 1], share, spare })
  }

  /** The same for each of its atoms. */
  each(): Space[] {
    return span(this.atoms[0], this.atoms[1] - 1).map((atom) => this.only(atom))
  }

  /** A block of zeros. */
  array(): ComplexView {
    return this.engine.complexArray(blockOf(this.box, this.count), this.layout)
  }

  /** A part of a state. What is left out is taken whole, and so is the second coordinate of one electron. */
  part({ channels, first, second }: { channels?: Range; first?: Range; second?: Range } = {}): Box {
    const given = [channels, first, this.model.electrons === 2 ? second : undefined]
    const ranges = given.map((range, axis) => range ?? [0, this.box.hi[axis]])
    const all = [this.atoms, ...ranges]
    return { lo: all.map(([from]) => from), hi: all.map(([, to]) => to) }
  }

  /** A box of any atom, moved to the first of these. */
  own(box: Box): Box {
    return withRange(box, 0, this.atoms[0], this.atoms[0] + 1)
  }

  /** Constants by channel and by the first coordinate. Their imaginary part costs nothing if it is zero. */
  table(channels: Range, first: Range, value: (channel: number, point: number) => ComplexNumber): Complex {
    const box = { lo: [channels[0], first[0]], hi: [channels[1], first[1]] }
    return constants(this.engine, box, value, [0, 1, null])
  }

  /** A real function of one coordinate. */
  line(axis: number, value: (point: number) => number): View {
    const line = this.engine.array(boxOf(this.free[1])).fill(([point]) => value(point))
    return line.arrange(axis === FIRST ? [0, null] : [0])
  }

  /** A complex function of the first coordinate. */
  complexLine(value: (point: number) => ComplexNumber): Complex {
    const box = { lo: [0, 0], hi: [1, this.free[1]] }
    const { re, im } = constants(this.engine, box, (_, point) => value(point), [0, 1, null])
    return new Complex(pinned(re, 0), pinned(im, 0))
  }

  /** A real function of the channel. */
  byChannel([from, to]: Range, value: (channel: number) => number): View {
    return this.engine
      .array({ lo: [from], hi: [to] })
      .fill(([channel]) => value(channel))
      .arrange([0, null, null])
  }

  /** A number for each atom. */
  perAtom(): View {
    return this.engine.array(boxOf(this.count))
  }

  /** Such numbers along a block's first axis. */
  spread(perAtom: View): View {
    return (this.count > 1 ? perAtom : perAtom.pin(0, 0)).arrange([0, null, null, null])
  }

  /** A spherical component of the unit vector along a direction. A line's own direction counts as z. */
  axisComponent(direction: number, q: number): ComplexNumber {
    const { isLine, directions } = this.model
    if (isLine) return [Number(direction === directions[0]), 0]
    const [x, y, z] = [0, 0, 0].with(direction, 1)
    return [sphericalComponent(x, y, z, q, 0), sphericalComponent(x, y, z, q, 1)]
  }

  vector(): UniformVector {
    const parts = DIRECTIONS.map(() => this.perAtom())
    const along = (direction: number): View => this.spread(parts[direction])
    const [first, last] = this.atoms
    return {
      along,
      component: (q) => {
        const [re, im] = [0, 1].map((part) =>
          DIRECTIONS.flatMap((d) =>
            this.axisComponent(d, q)[part] ? along(d).times(this.axisComponent(d, q)[part]) : [],
          ),
        )
        return new Complex(re[0] ?? 0, im[0] ?? 0)
      },
      set(value, factor = 1) {
        for (const direction of DIRECTIONS)
          for (let atom = first; atom < last; atom++) parts[direction].data[atom] = factor * value(direction, atom)
      },
    }
  }

  /** Writes a state with its electrons swapped, times a factor, into the spare array. */
  mirror(state: ComplexView, factor: ComplexNumber = [1, 0]): Kernel[] {
    return exchangeOf(this.channels).map(({ partner, sign }, channel) => {
      const mirrored = state.map((part) => part.pin(CHANNEL, partner).arrange([0, CHANNEL, SECOND, FIRST]))
      const signed = new Complex(sign * factor[0], sign * factor[1])
      return kernel(this.part({ channels: [channel, channel + 1] }), this.spare.set(mirrored.times(signed)))
    })
  }

  /** Hands on the whole result. The state is symmetric, so the second electron's share is the first one's mirror image. */
  finish(use: Use): Kernel[] {
    const { share, spare } = this
    if (this.model.electrons === 1) return [kernel(this.part(), use(share))]
    return [...this.mirror(share), kernel(this.part(), use(share.plus(spare)))]
  }
}

/** The channels that a run writes to. */
export const rangeOf = ({ first, values }: Run): Range => [first, first + values.length]

/** One row of a part of such {@link constants}, which may be zero throughout. */
const pinned = (table: Expr, row: number): Expr => (table instanceof View ? table.pin(0, row) : table)

/** A table of complex constants on two axes, laid along those of a state. */
export function constants(
  engine: Engine,
  box: Box,
  value: (row: number, column: number) => ComplexNumber,
  axes: readonly (number | null)[],
): Complex {
  const [rows, columns] = [0, 1].map((axis) => span(box.lo[axis], box.hi[axis] - 1))
  const values = rows.flatMap((row) => columns.map((column) => value(row, column)))
  const [re, im] = [0, 1].map((part) => {
    const entries = values.map((entry) => entry[part])
    return entries.some((entry) => entry !== 0) ? engine.array(box).write(entries).arrange(axes) : 0
  })
  return new Complex(re, im)
}
