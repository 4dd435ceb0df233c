import { type ArrayOptions, type Box, type Engine, kernel, type Program, type View } from '@psilux/kernels'
import { dot } from '../dense/vectors.ts'

/** All that a Krylov method needs to know of its real vectors. */
export interface VectorSpace<Vector> {
  /** A new vector of zeros. */
  zero(): Vector
  /** The inner product. */
  dot(a: Vector, b: Vector): number
  /** y ← a·x + b·y */
  combine(a: number, x: Vector, b: number, y: Vector): void
}

/** A linear operator A, which writes Ax into `image`. */
export type LinearOperator<Vector> = (x: Vector, image: Vector) => void

/** The space of plain arrays of one length. */
export const plainVectors = (length: number): VectorSpace<Float64Array> => ({
  zero: () => new Float64Array(length),
  dot,
  combine(a, x, b, y) {
    for (let n = 0; n < length; n++) y[n] = a * x[n] + b * y[n]
  },
})

/** The space of an engine's arrays on a box. It works in kernels, so threads and ranks share the work. */
export function engineVectors(engine: Engine, box: Box, layout?: ArrayOptions): VectorSpace<View> {
  const [first, second, sum] = [engine.scalar(), engine.scalar(), engine.scalar()]
  /** A program's addresses are fixed, so each pair of arrays gets its own. */
  const byPair = (statement: (x: View, y: View) => ReturnType<View['set']>): ((x: View, y: View) => void) => {
    const programs = new Map<View, Map<View, Program>>()
    return (x, y) => {
      const known = programs.get(x) ?? new Map<View, Program>()
      const program = known.get(y) ?? engine.program([kernel(box, [statement(x, y)])])
      programs.set(x, known.set(y, program))
      program.run()
    }
  }
  const multiply = byPair((x, y) => sum.sum(x.times(y)))
  const combine = byPair((x, y) => y.set(x.times(first).plus(y.times(second))))
  return {
    zero: () => engine.array(box, layout),
    dot(a, b) {
      multiply(a, b)
      return sum.data[0]
    },
    combine(a, x, b, y) {
      first.data[0] = a
      second.data[0] = b
      combine(x, y)
    },
  }
}
