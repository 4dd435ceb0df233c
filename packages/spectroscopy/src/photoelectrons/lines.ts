/** Arrays along one axis of a box with the axes x, y and z. The box may reach beyond the grid. */
import { type Axis, DIRECTIONS } from '@psilux/core'
import { type Box, Complex, ComplexView, type Engine, type Expr, sqrt, total, type View } from '@psilux/kernels'

export function lineOf(engine: Engine, box: Box, direction: number, value: (index: number) => number = () => 0): View {
  return engine
    .array({ lo: [box.lo[direction]], hi: [box.hi[direction]] })
    .fill(([index]) => value(index))
    .arrange(DIRECTIONS.map((d) => (d === direction ? 0 : null)))
}

/** exp(i·angle) along an axis. */
export function phaseLine(engine: Engine, box: Box, direction: number, angle = (_: number): number => 0): ComplexView {
  const [re, im] = [Math.cos, Math.sin].map((part) => lineOf(engine, box, direction, (index) => part(angle(index))))
  return new ComplexView(re, im)
}

/** The box on which a kernel writes a line. */
export const edgeOf = ({ lo, hi }: Box, direction: number): Box => ({
  lo,
  hi: hi.map((end, d) => (d === direction ? end : lo[d] + 1)),
})

export const productOf = (factors: readonly Complex[]): Complex =>
  factors.reduce((product, factor) => product.times(factor), new Complex(1))

/** The distance from the origin. */
export const radiusOn = (engine: Engine, box: Box, axes: readonly Axis[]): Expr =>
  sqrt(total(axes.map((axis) => lineOf(engine, box, axis.direction, (index) => axis.coordinate(index) ** 2))))
