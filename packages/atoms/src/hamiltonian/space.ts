import { blockOf, type ComplexNumber } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Statement,
  type View,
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
  sphericalComponent,
} from '../angular/channels.ts'
import type { Model } from '../model.ts'
import type { ElementBasis } from '../radial/element-basis.ts'

/** The axes of a state, counted from the end. */
export const [CHANNEL, FIRST, SECOND] = [-3, -2, -1]

export type Range = readonly [from: number, to: number]

/** What receives an operator's result at each point. */
export type Use = (result: Complex) => Statement[]

/**
 * The states of an atom, by channel and by a coordinate of each electron. A coordinate counts the nodes of the basis,
 * and after them the momenta with which the electron may have left. One electron has a second coordinate of one point.
 */
export class Space {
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
    start: Reach['start'],
    readonly engine: Engine,
  ) {
    const { isLine, electrons, photoelectrons } = model
    this.channels = isLine ? [LINE_CHANNEL] : channelsOf({ ...model, start })
    const { points = 0, maxMomentum = 0 } = photoelectrons ?? {}
    this.momentumStep = maxMomentum / (points - 1 / 2)
    this.momenta = Array.from(
      { length: isLine ? 2 * points : points },
      (_, n) => (n + 1 / 2 - (isLine ? points : 0)) * this.momentumStep,
    )
    this.free = [this.basis.size, this.basis.size + this.momenta.length]
    this.box = boxOf(this.channels.length, this.free[1], electrons === 2 ? this.free[1] : 1)
    // A state, its scratch here and that of the plainest propagator.
    engine.expect(6 * 16 * this.box.hi.reduce((size, extent) => size * extent))
    this.runs = isLine ? [LINE_RUN] : dipoleRuns(this.channels)
    this.share = this.array()
    this.spare = this.array()
  }

  /** A state of zeros. */
  array(): ComplexView {
    return this.engine.complexArray(blockOf(this.box, 1), this.layout)
  }

  /** A part of a state. What is left out is taken whole, and so is the second coordinate of one electron. */
  part({ channels, first, second }: { channels?: Range; first?: Range; second?: Range } = {}): Box {
    const given = [channels, first, this.model.electrons === 2 ? second : undefined]
    const ranges = given.map((range, axis) => range ?? [0, this.box.hi[axis]])
    return blockOf({ lo: ranges.map(([from]) => from), hi: ranges.map(([, to]) => to) }, 1)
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

  /** A uniform vector that kernels see by its spherical components. On a line only that along the line counts. */
  vector(): { component(q: number): Complex; set(x: number, y: number, z: number): void } {
    const { isLine, directions } = this.model
    const parts = [-1, 0, 1].map(() => [this.engine.scalar(), this.engine.scalar()])
    return {
      component: (q) => new Complex(parts[q + 1][0], q === 0 ? 0 : parts[q + 1][1]),
      set(x, y, z) {
        const along = isLine && directions[0] < 2 ? (directions[0] === 0 ? x : y) : z
        for (let q = -1; q <= 1; q++) {
          parts[q + 1][0].data[0] = sphericalComponent(x, y, along, q, 0)
          parts[q + 1][1].data[0] = sphericalComponent(x, y, along, q, 1)
        }
      },
    }
  }

  /** Hands on the whole result. The state is symmetric, so the second electron's share is the first one's mirror image. */
  finish(use: Use): Kernel[] {
    const { share, spare } = this
    if (this.model.electrons === 1) return [kernel(this.part(), use(share))]
    const mirrors = exchangeOf(this.channels).map(({ partner, sign }, channel) => {
      const mirrored = share.map((part) => part.pin(CHANNEL, partner).arrange([0, CHANNEL, SECOND, FIRST]))
      return kernel(this.part({ channels: [channel, channel + 1] }), spare.set(mirrored.times(sign)))
    })
    return [...mirrors, kernel(this.part(), use(share.plus(spare)))]
  }
}

/** The channels that a run writes to. */
export const rangeOf = ({ first, values }: Run): Range => [first, first + values.length]

/** A table of complex constants on two axes, laid along those of a state. */
export function constants(
  engine: Engine,
  box: Box,
  value: (row: number, column: number) => ComplexNumber,
  axes: readonly (number | null)[],
): Complex {
  const [re, im] = [0, 1].map((part) => {
    const view = engine.array(box).fill(([row, column]) => value(row, column)[part])
    return view.read().some((entry) => entry !== 0) ? view.arrange(axes) : 0
  })
  return new Complex(re, im)
}
