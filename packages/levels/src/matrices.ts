import { type Quantity, refuse } from '@psilux/core'
import { type DrivenTerm, type QuantumOperator, requireSpace } from '@psilux/matter'
import { type ComplexMatrix, complex } from '@psilux/numerics'

/** A Hermitian matrix by rows. An entry is a quantity, or `[re, im]`. */
export type LevelMatrix = readonly (readonly (Quantity | readonly [re: Quantity, im: Quantity])[])[]

/** A matrix of energies times a function of time, by rows. A {@link DrivenTerm} takes an operator as well. */
export interface DrivenMatrix extends DrivenTerm {
  /** The matrix at unit amplitude. */
  readonly matrix: LevelMatrix
}

/** The rows of an operator, which must be Hermitian and act on the space of another. */
export function hermitianRows(operator: QuantumOperator, space: QuantumOperator, what: string): ComplexMatrix {
  requireSpace(operator, space, what)
  const roundOff = 1e-12 * operator.norm()
  for (const [row, column, excess] of operator.minus(operator.dagger()).entries())
    if (complex.modulus(excess) > roundOff)
      refuse(
        `${what} is not Hermitian: entry [${row}][${column}] is not the conjugate of [${column}][${row}].`,
        'Fill in both triangles, and give losses as "decay".',
      )
  return operator.toArray()
}
