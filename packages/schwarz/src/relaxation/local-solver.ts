/**
 * The inverse of each box's Galerkin matrix 1 + τ(H̃ − σ), where
 *
 *     H̃ = κ∫∇v·∇w + ∫Vvw + κμ∮vw,   κ = ħ²/2m,
 *
 * by Gauss and Jordan's elimination. The matrix has a positive Hermitian part, so it needs no pivots.
 */
import type { ComplexNumber } from '@psilux/core'
import { abs, boxOf, Complex, type Engine, expr, ifLess, kernel, type Program } from '@psilux/kernels'
import { complex, dot } from '@psilux/numerics'
import type { Decomposition } from '../decomposition/decomposition.ts'
import { pairsOf } from '../decomposition/strip.ts'
import { alongAxes } from '../decomposition/tensor.ts'
import { type Allocate, laid, type Numbers } from './numbers.ts'

/** The numbers in the matrix above. */
export interface LocalProblem {
  readonly tau: ComplexNumber
  readonly shift: number
  readonly kappa: number
  readonly robin: ComplexNumber
  /** V on the points of each whole box. */
  readonly potentials: readonly Float64Array[]
}

/** The program that inverts a matrix in place, when it is repeated once for each row. */
function elimination(matrix: Numbers, size: number, engine: Engine, allocate: Allocate): Program {
  const indices = engine.array(boxOf(size)).fill(([n]) => n)
  const isPivot = engine.array(boxOf(size))
  const [row, column] = [allocate(size), allocate(size)]
  const pivot = matrix.map((part) => part.sweep(0).sweep(1).arrange([]))
  const [offset, others] = [indices.minus(indices.sweep(0)), isPivot.negate().plus(1)]
  const line = (axis: number): Complex => matrix.map((part) => part.sweep(axis).arrange([1 - axis])).times(others)
  const reciprocal = pivot.conjugate().times(expr(1).over(pivot.abs2()))
  const kept = others.times(laid(2, 0)(isPivot).negate().plus(1))
  return engine.program([
    kernel(boxOf(size), [isPivot.set(ifLess(abs(offset), 0.5, 1, 0))]),
    kernel(boxOf(size), [
      ...row.set(line(0).plus(new Complex(isPivot)).times(reciprocal)),
      ...column.set(line(1).minus(new Complex(isPivot))),
    ]),
    kernel(boxOf(size, size), matrix.set(matrix.times(kept).minus(column.map(laid(2, 0)).times(row)))),
  ])
}

/** Writes the inverses, box by box, into an array over boxes, rows and columns. */
export function invert(
  inverses: Numbers,
  decomposition: Decomposition,
  problem: LocalProblem,
  engine: Engine,
  allocate: Allocate,
): void {
  const { size, unknowns, subdomains, strips } = decomposition
  const { tau, shift, kappa, robin, potentials } = problem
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
      (product, a) => (a === left ? product : product.times(laid(rank, 2 * a, 2 * a + 1)(identity))),
      new Complex(1),
    )
  const hamiltonian = axes.reduce(
    (sum, a) => sum.plus(kinetic[a].map(laid(rank, 2 * a, 2 * a + 1)).times(identityBut(a))),
    new Complex(paired.re).minus(identityBut().times(shift)),
  )
  const assemble = engine.program([
    kernel(pairs, paired.set(identityBut().plus(hamiltonian.times(new Complex(...tau))))),
  ])
  const eliminate = elimination(matrix, unknowns, engine, allocate)
  for (const [n, { whole, strips: sides }] of subdomains.entries()) {
    paired.parts[0].write(
      alongAxes(
        potentials[n],
        whole.map(({ values, weights }) => pairsOf(values, weights)),
      ),
    )
    for (const [a, { slopes, weights }] of whole.entries()) {
      const faces = pairsOf(
        sides[a].ends.map((end) => sides[a].at(end)),
        [1, 1],
      )
      const ones = weights.map(() => 1)
      const entries = pairsOf(slopes, weights).map((pair, k) =>
        complex.scaled(complex.plus([dot(pair, ones), 0], complex.scaled(robin, faces[k][0] + faces[k][1])), kappa),
      )
      kinetic[a].write([0, 1].map((part) => entries.map((entry) => entry[part])))
    }
    assemble.run()
    eliminate.run(unknowns)
    inverses.map((part) => part.slice(0, n)).write(matrix.parts.map((part) => part.read()))
  }
}
