import { type Expr, Operation } from './expression.ts'
import { View } from './view.ts'

/** The distinct views that some expressions read. */
export function viewsOf(values: readonly Expr[]): View[] {
  const seen = new Set<Expr>()
  const visit = (node: Expr): void => {
    if (seen.has(node)) return
    seen.add(node)
    if (node instanceof Operation) node.operands.forEach(visit)
  }
  values.forEach(visit)
  return [...seen].filter((node) => node instanceof View)
}

/** A function that gives the same expression on other views. Each view is changed once. */
export function rewriter(change: (view: View) => View): (value: Expr) => Expr {
  const done = new Map<Expr, Expr>()
  const visit = (node: Expr): Expr => {
    const result =
      done.get(node) ??
      (node instanceof View
        ? change(node)
        : node instanceof Operation
          ? new Operation(node.operator, node.operands.map(visit))
          : node)
    done.set(node, result)
    return result
  }
  return visit
}
