/** The heat that a response makes, over ε₀: the field's work E·j, less the rise of the energy that its variables hold. */
import { type Expr, evaluate, expr, ifLess, partialDerivative, total } from '@psilux/kernels'
import type { Cell, Dynamics } from './dynamics.ts'

/** What is left of a sum by less than this share of its terms is round-off. */
const ROUND_OFF = 1e-12

function heatAt({ response, names }: Dynamics, direction: number, variables: readonly Expr[], field: Expr): Expr[] {
  const state = Object.fromEntries(names.map((name, n) => [name, variables[n]]))
  const { current = 0, energy = 0, rates = {} } = response.equations?.({ direction, field, state }) ?? {}
  const rises = names.map((name, n) => partialDerivative(energy, variables[n]).times(rates[name]))
  return [field.times(current), ...rises.map((rise) => rise.negate())]
}

/** Per volume of a cell. A linear response's is a quadratic form, which is found in numbers since most of it cancels. */
export function heatOf(dynamics: Dynamics, { direction, share, state, field }: Cell): Expr {
  const divisor = ifLess(0, share, share, 1)
  if (!dynamics.isLinear) {
    const own = state.map((one) => one.over(divisor))
    return total(heatAt(dynamics, direction, own, field.over(divisor))).times(share)
  }
  const values = [field, ...state]
  const unknowns = values.map(() => expr(Number.NaN))
  const atRest = new Map(unknowns.map((one) => [one, 0]))
  const parts = heatAt(dynamics, direction, unknowns.slice(1), unknowns[0])
  const terms = unknowns.flatMap((first, i) =>
    unknowns.slice(0, i + 1).flatMap((second, j) => {
      const sizes = parts.map((part) => evaluate(partialDerivative(partialDerivative(part, first), second), atRest))
      const sum = sizes.reduce((a, b) => a + b)
      if (!(Math.abs(sum) > ROUND_OFF * Math.max(...sizes.map(Math.abs)))) return []
      return [values[i].times(i === j ? sum / 2 : sum).times(values[j])]
    }),
  )
  return terms.length > 0 ? total(terms).over(divisor) : expr(0)
}
