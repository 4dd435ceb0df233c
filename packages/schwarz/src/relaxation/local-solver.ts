/**
 * The inverse of each box's Galerkin matrix 1 + τ(H̃ − σ), where
 *
 *     H̃ = κ∫∇v·∇w + ∫(V − iW)vw + κμ∮vw,   κ = ħ²/2m,
 *
 * by Gauss and Jordan's elimination. The matrix has a positive Hermitian part, so it needs no pivots.
 */
import type { ComplexNumber } from '@psilux/core'
import { abs, boxOf, Complex, type Engine, expr, ifLess, kernel, type Program } from '@psilux/kernels'
import { dot } from '@psilux/numerics'
import type { Decomposition } from '../decomposition/decomposition.ts'
import { pairsOf } from '../decomposition/strip.ts'
import { alongAxes } from '../decomposition/tensor.ts'
import type { Stretching } from './absorption.ts'
import { type Allocate, type Coefficients, onAxes } from './coefficients.ts'

/** The numbers in the matrix above. */
export interface LocalProblem {
  readonly tau: ComplexNumber
  readonly shift: number
  readonly kappa: number
  readonly robin: ComplexNumber
  /** V on the points of each whole box, and −W if anything absorbs. */
  readonly potentials: readonly (readonly Float64Array[])[]
  /** How the coordinate along the grid's a-th axis is stretched at a point. */
  stretching(a: number, x: number): Stretching
}

/** The program that inverts a matrix in place, when it is repeated once for each row. */
function elimination(matrix: Coefficients, size: number, engine: Engine, allocate: Allocate): Program {
  const indices = engine.array(boxOf(size)).fill(([n]) => n)
  const isPivot = engine.array(boxOf(size))
  const [row, column] = [allocate(size), allocate(size)]
  const pivot = matrix.map((part) => part.sweep(0).sweep(1).arrange([]))
  const [offset, others] = [indices.minus(indices.sweep(0)), isPivot.negate().plus(1)]
  const line = (axis: number): Complex => matrix.map((part) => part.sweep(axis).arrange([1 - axis])).times(others)
  const reciprocal = pivot.conjugate().times(expr(1).over(pivot.abs2()))
  const kept = others.times(onAxes(2, 0)(isPivot).negate().plus(1))
  return engine.program([
    kernel(boxOf(size), [isPivot.set(ifLess(abs(offset), 0.5, 1, 0))]),
    kernel(boxOf(size), [
      ...row.set(line(0).plus(new Complex(isPivot)).times(reciprocal)),
      ...column.set(line(1).minus(new Complex(isPivot))),
    ]),
    kernel(boxOf(size, size), matrix.set(matrix.times(kept).minus(column.map(onAxes(2, 0)).times(row)))),
  ])
}

/** Writes the inverses, box by box, into an array over boxes, rows and columns. */
export function invert(
  inverses: Coefficients,
  decomposition: Decomposition,
  problem: LocalProblem,
  engine: Engine,
  allocate: Allocate,
): void {
  const { size, unknowns, subdomains, strips } = decomposition
  const { tau, shift, kappa, robin, potentials, stretching } = problem
  const axes = [...strips.keys()]
  const rank = 2 * axes.length
  const pairs = boxOf(...new Array(rank).fill(size))
  const matrix = allocate(unknowns, unknowns)
  // The axes of `pairs` count a row and a column of each side in turn, which is how the integrals come.
  const paired = matrix.reshaped(...pairs.hi).map((part) => part.arrange(axes.flatMap((a) => [a, axes.length + a])))
  const identity = engine.array(boxOf(size, size)).fill(([row, column]) => Number(row === column))
  const kinetic = axes.map(() => allocate(size, size))
  const identityBut = (left?: number): Complex =>
    axes.reduce(
      (product, a) => (a === left ? product : product.times(onAxes(rank, 2 * a, 2 * a + 1)(identity))),
      new Complex(1),
    )
  const hamiltonian = axes.reduce(
    (sum, a) => sum.plus(kinetic[a].map(onAxes(rank, 2 * a, 2 * a + 1)).times(identityBut(a))),
    paired.minus(identityBut().times(shift)),
  )
  const assemble = engine.program([
    kernel(pairs, paired.set(identityBut().plus(hamiltonian.times(new Complex(...tau))))),
  ])
  const eliminate = elimination(matrix, unknowns, engine, allocate)
  for (const [n, { whole, strips: sides }] of subdomains.entries()) {
    const products = whole.map(({ values, weights }) => pairsOf(values, weights))
    const [re, im = re.map(() => 0)] = potentials.map((part) => alongAxes(part[n], products))
    paired.write([re, im])
    for (const [a, { points, values, slopes, weights }] of whole.entries()) {
      const faces = pairsOf(
        sides[a].ends.map((end) => sides[a].at(end)),
        [1, 1],
      )
      const stretches = points.map((x) => stretching(a, x))
      const [slopeBySlope, slopeByValue] = [pairsOf(slopes, weights), pairsOf(slopes, weights, values)]
      const entries = (part: number): number[] => {
        const [factor, slope] = (['factor', 'slope'] as const).map((key) => stretches.map((at) => at[key][part]))
        return faces.map(
          ([low, high], k) =>
            kappa * (dot(slopeBySlope[k], factor) + dot(slopeByValue[k], slope) + robin[part] * (low + high)),
        )
      }
      kinetic[a].write([0, 1].map(entries))
    }
    assemble.run()
    eliminate.run(unknowns)
    inverses.map((part) => part.slice(0, n)).write(matrix.parts.map((part) => part.read()))
  }
}
