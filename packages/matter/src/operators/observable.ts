import { type Dimension, parseOptions, refuse, type Units } from '@psilux/core'
import { sharedDimensions } from './dimensions.ts'
import { QuantumOperator, type QuantumState } from './quantum-operator.ts'
import { type OperatorLike, operatorSchema } from './schemas.ts'

/** An operator of more entries is known by its checksum. */
const LONGEST_KEY = 1000

/** Throws unless a ket or an operator belongs to the space of another operator. */
export function requireSpace(operator: QuantumState, space: QuantumOperator, what: string): void {
  const { size } = space
  if (operator.size !== size && operator instanceof QuantumOperator)
    refuse(`${what} is not a ${size} × ${size} matrix.`, 'Give one row and one column for each level.')
  sharedDimensions(operator.dimensions, space.dimensions, what)
}

/** An operator that is to be measured. One with a unit is an energy, and any other is plain numbers. */
export interface MeasuredOperator {
  /** Its label. */
  readonly name: string
  /** What tells it from others, as a measurable's `key`. */
  readonly key: unknown
  /** The dimension of its mean. */
  readonly dimension: Dimension
  /** It in bare numbers, once it is known to act on the space of another operator. */
  resolve(units: Units, space: QuantumOperator): QuantumOperator
}

/** From the arguments of `expectation`: an operator, with or without a name before it. */
export function observableOf(first: string | OperatorLike, second?: OperatorLike): MeasuredOperator {
  const [name, matrix] = typeof first === 'string' ? [first, second] : ['expectation', first]
  const dimension = matrix instanceof QuantumOperator && matrix.unit ? 'energy' : 'dimensionless'
  return {
    name,
    key: matrix instanceof QuantumOperator && matrix.sparse.re.length > LONGEST_KEY ? matrix.fingerprint : matrix,
    dimension,
    resolve(units, space) {
      const operator = parseOptions((kit) => ({ matrix: operatorSchema(kit, dimension) }), { matrix }, units).matrix
      requireSpace(operator, space, `"${name}"`)
      return operator
    },
  }
}
