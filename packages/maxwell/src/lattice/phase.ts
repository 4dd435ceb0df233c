import type { DerivativeAbsorber, Field } from '@psilux/core'
import { type Box, type Expr, type Kernel, kernel } from '@psilux/kernels'
import { sumOf, type Term } from './differences.ts'

/** field ← base + gain × Σ terms */
export interface Update {
  readonly field: Field
  readonly base: Expr
  readonly gain: Expr
  readonly terms: readonly Term[]
}

/** The kernels of updates that do not read each other's results: one sweep for all, then the absorbers' amendments. */
export function phase(updates: readonly Update[], box: Box, absorbers: readonly DerivativeAbsorber[]): Kernel[] {
  const sweep = updates.map(({ field, base, gain, terms }) => field.view.set(base.plus(gain.times(sumOf(terms)))))
  const derivatives = updates.flatMap(({ field, gain, terms }) =>
    terms.map(({ axis, stagger, sign, value }) => ({
      name: `∂${axis.name} in ${field.name}`,
      axis,
      stagger,
      value,
      amend: (extra: Expr) =>
        field.view.set(sign > 0 ? field.view.plus(gain.times(extra)) : field.view.minus(gain.times(extra))),
    })),
  )
  const { precision } = updates[0].field.view.memory
  return [kernel(box, sweep), ...absorbers.flatMap((absorber) => absorber.stretch(derivatives, box, precision))]
}
