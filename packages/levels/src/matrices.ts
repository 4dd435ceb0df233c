import { type Dimension, parseOptions, type Quantity, refuse, type Units } from '@psilux/core'
import { type DrivenTerm, type OperatorLike, operatorSchema, QuantumOperator } from '@psilux/matter'
import { type ComplexMatrix, complex } from '@psilux/numerics'

/** A Hermitian matrix by rows. An entry is a quantity, or `[re, im]`. */
export type LevelMatrix = readonly (readonly (Quantity | readonly [re: Quantity, im: Quantity])[])[]

/** A matrix of energies times a function of time, by rows. A {@link DrivenTerm} takes an operator as well. */
export interface DrivenMatrix extends DrivenTerm {
  /** The matrix at unit amplitude. */
  readonly matrix: LevelMatrix
}

/** Throws unless an operator acts on the space of another. */
export function requireSpace(operator: QuantumOperator, space: QuantumOperator, what: string): void {
  const { size } = space
  if (operator.size !== size)
    refuse(`${what} is not a ${size} × ${size} matrix.`, 'Give one row and one column for each level.')
  // This refuses factors in another order.
  space.plus(operator)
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

/** An operator that is to be measured. One with a unit is an energy, and any other is plain numbers. */
export interface Observable {
  readonly name: string
  readonly key: unknown
  readonly dimension: Dimension
  resolve(units: Units): QuantumOperator
}

/** From the arguments of `expectation`: an operator, with or without a name before it. */
export function observableOf(first: string | OperatorLike, second?: OperatorLike): Observable {
  const [name, matrix] = typeof first === 'string' ? [first, second] : ['expectation', first]
  const dimension = matrix instanceof QuantumOperator && matrix.unit ? 'energy' : 'dimensionless'
  return {
    name,
    key: matrix,
    dimension,
    resolve: (units) => parseOptions((kit) => ({ matrix: operatorSchema(kit, dimension) }), { matrix }, units).matrix,
  }
}
