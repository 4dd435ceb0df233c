/**
 * −∇²u = f by fast convolution with the lattice's own Green's function, exact to about 10⁻¹² for the chosen second
 * derivative. Open axes are padded with zeros to twice their length (Hockney and Eastwood 1981). Rows that hold only
 * padding are not transformed, nor are the modes that mirror others, which saves two thirds of the work in 3D.
 */

import { DIRECTIONS, type Grid } from '@psilux/core'
import {
  type Box,
  Complex,
  type ComplexView,
  type Engine,
  type Expr,
  extentsOf,
  type Kernel,
  kernel,
  type Statement,
  Transform,
  type View,
} from '@psilux/kernels'
import { coulombSymbol } from './coulomb-symbol.ts'

/** Where and how Poisson's equation is solved. */
export interface PoissonOptions {
  /** A uniform grid, which gives the axes and their spacings. */
  readonly grid: Grid
  /** The points that hold the source and get the solution. Along a periodic axis, one period. */
  readonly box: Box
  /** Whether each of x, y and z repeats. Along the others, space goes on empty for ever. Default: none does. */
  readonly periodic?: readonly boolean[]
  /**
   * Minus the second derivative's eigenvalue at unit spacing, from the phase per cell: 4 sin²(θ/2) for three points.
   * Default: θ², the continuum's.
   */
  readonly symbol?: (phase: number) => number
}

/** The transform along one axis, with its padded input and what it fills on the way back. */
interface Stage {
  readonly transform: Transform
  readonly input: ComplexView
  readonly output: ComplexView
}

/** The first even length from `least` that has no prime factor above 7, for which a Fourier transform is fast. */
export function fftLength(least: number): number {
  for (let length = least + (least % 2); ; length += 2) {
    let rest = length
    for (const prime of [2, 3, 5, 7]) while (rest % prime === 0) rest /= prime
    if (rest === 1) return length
  }
}

/**
 * Solves −∇²u = f on a grid of one to three axes. With three open axes, u vanishes far away. With none, the mean of f is
 * left out and u has mean zero. Otherwise a point source adds nothing to u at its own place.
 */
export class Poisson {
  private readonly box: Box
  private readonly stages: readonly Stage[]
  private readonly green: View

  /** Allocates the work arrays, and computes the Green’s function. */
  constructor(engine: Engine, { grid, box, periodic = [], symbol = (phase) => phase ** 2 }: PoissonOptions) {
    const extents = extentsOf(box)
    const axes = DIRECTIONS.map((direction) => {
      const axis = grid.axis(direction)
      const isOpen = axis !== undefined && !periodic[direction]
      const period = isOpen ? fftLength(Math.max(2, 2 * extents[direction] - 2)) : extents[direction]
      return { spacing: axis?.spacing ?? 1, isOpen, period }
    })
    const order = grid.axes.map(({ direction }) => direction).reverse()
    const halved = order.length > 1 ? order[0] : -1
    const kept = (d: number): number => (d === halved ? Math.floor(axes[d].period / 2) + 1 : axes[d].period)
    const sized = (extent: (direction: number) => number): Box => ({
      lo: box.lo,
      hi: DIRECTIONS.map((d) => box.lo[d] + extent(d)),
    })
    this.box = box
    this.stages = order.map((along, n) => {
      // The first stage writes all its modes into the second's input, and reads them all from its output.
      const room = sized((d) => (d < along ? extents[d] : n > 1 ? kept(d) : axes[d].period))
      const worked = sized((d) => (d < along ? extents[d] : n > 0 ? kept(d) : axes[d].period))
      const bases = DIRECTIONS.map((d) => (d === along ? ('fourier' as const) : undefined))
      const [input, output] = [0, 1].map(() => engine.complexArray(room, { alignAt: box.lo[order[0]] }))
      return { transform: new Transform(engine, worked, bases), input, output }
    })
    const green = coulombSymbol(axes, symbol)
    const mode = [0, 0, 0]
    this.green = engine.array(sized(kept)).fill((index) => {
      for (let d = 0; d < 3; d++) mode[d] = index[d] - box.lo[d]
      const hasMirror = halved >= 0 && mode[halved] > 0 && 2 * mode[halved] < axes[halved].period
      return (hasMirror ? 2 : 1) * green(mode)
    })
  }

  /** The kernels that hand u to `use` at each point of the box. `use` may write any array. */
  solve(source: Expr, use: (solution: Expr) => Statement[]): Kernel[] {
    const { stages, box } = this
    const early = stages.slice(0, -1)
    const last = stages[early.length]
    const from = (stage: Stage): Complex => (stage === stages[0] ? new Complex(stage.input.re) : stage.input)
    return [
      kernel(box, [stages[0].input.re.set(source)]),
      ...early.flatMap((stage, n) => stage.transform.forward(from(stage), stages[n + 1].input)),
      ...last.transform.filter(from(last), new Complex(this.green), last.output),
      ...early
        .map(({ transform, output }, n) => transform.inverse(stages[n + 1].output, output))
        .reverse()
        .flat(),
      kernel(box, use(stages[0].output.re)),
    ]
  }
}
