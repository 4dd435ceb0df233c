/** Derivatives and values of expressions, found while kernels are built. */
import { Constant, type Expr, expr, type Operand, Operation } from './expression.ts'
import { ifLess } from './functions.ts'
import { View } from './view.ts'

const VALUES: Readonly<Record<Operation['operator'], (...operands: number[]) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  exp: Math.exp,
  log: Math.log,
  ifLess: (a, b, below, otherwise) => (a < b ? below : a >= b ? otherwise : Number.NaN),
  gather: () => Number.NaN,
  scatter: () => Number.NaN,
}

/** The chain rule, from an operation and the derivatives of its operands. */
const SLOPES: Readonly<Record<Operation['operator'], (node: Operation, slopes: readonly Expr[]) => Expr>> = {
  add: (_, [a, b]) => a.plus(b),
  subtract: (_, [a, b]) => a.minus(b),
  multiply: ({ operands }, [a, b]) => a.times(operands[1]).plus(operands[0].times(b)),
  divide: (node, [a, b]) => a.minus(node.times(b)).over(node.operands[1]),
  negate: (_, [a]) => a.negate(),
  abs: ({ operands }, [a]) => ifLess(operands[0], 0, a.negate(), a),
  sqrt: (node, [a]) => a.over(node.times(2)),
  floor: () => expr(0),
  exp: (node, [a]) => a.times(node),
  log: ({ operands }, [a]) => a.over(operands[0]),
  ifLess: ({ operands }, [, , below, otherwise]) => ifLess(operands[0], operands[1], below, otherwise),
  gather: () => expr(0),
  scatter: (_, [a]) => a,
}

/** Works out a result for each node once, from those of its operands. `known` holds the nodes that are settled. */
function bottomUp<Result>(
  root: Expr,
  known: Map<Expr, Result>,
  combine: (node: Expr, operands: Result[]) => Result,
): Result {
  if (!known.has(root)) {
    const operands = root instanceof Operation ? root.operands.map((one) => bottomUp(one, known, combine)) : []
    known.set(root, combine(root, operands))
  }
  return known.get(root) as Result
}

/** The derivative of an expression by a view or another expression within it, which is told apart by identity. */
export function partialDerivative(value: Operand, by: Expr): Expr {
  const none = expr(0)
  return bottomUp(expr(value), new Map([[by, expr(1)]]), (node, slopes) =>
    node instanceof Operation && slopes.some((slope) => slope !== none) ? SLOPES[node.operator](node, slopes) : none,
  )
}

/** The number that an expression comes to, given those of some parts of it. It is NaN if it reads any other view. */
export function evaluate(value: Operand, given: ReadonlyMap<Expr, number> = new Map()): number {
  return bottomUp(expr(value), new Map(given), (node, operands) => {
    if (node instanceof Operation) return VALUES[node.operator](...operands)
    return node instanceof Constant ? node.value : Number.NaN
  })
}

/** The same formula, with something else in place of each view that it reads. */
export function mapViews(value: Operand, replace: (view: View) => Expr): Expr {
  return bottomUp(expr(value), new Map<Expr, Expr>(), (node, operands) => {
    if (node instanceof Operation) return new Operation(node.operator, operands)
    return node instanceof View ? replace(node) : node
  })
}
