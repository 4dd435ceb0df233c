import type { ComplexNumber, Dimension, OptionKit, Quantity, Schema } from '@psilux/core'
import { oneOf } from './operator-units.ts'
import { QuantumOperator } from './quantum-operator.ts'

/** An operator, or its matrix by rows. An entry is a quantity, or `[re, im]`. */
export type OperatorLike = QuantumOperator | readonly (readonly (Quantity | readonly [re: Quantity, im: Quantity])[])[]

/** The schema of an {@link OperatorLike} whose entries have a dimension. It gives bare numbers in the simulation's units. */
export function operatorSchema(kit: OptionKit, dimension: Dimension): Schema<QuantumOperator, OperatorLike> {
  const { z } = kit
  const rows = z
    .array(z.array(kit.complex(dimension)), { error: 'Give an operator, or a matrix as a list of rows' })
    .refine(
      (matrix) => matrix.length > 0 && matrix.every(({ length }) => length === matrix.length),
      'Give a square matrix, with one row and one column for each level',
    )
    .transform((matrix: ComplexNumber[][]) => new QuantumOperator(matrix))
  const operator = z
    .custom<QuantumOperator>()
    .transform((given) => ({ given, unit: given.unit ? oneOf(given.unit, dimension) : 1 }))
    .pipe(z.object({ given: z.custom<QuantumOperator>(), unit: kit.quantity(dimension) }))
    .transform(({ given, unit }) =>
      given.unit ? new QuantumOperator(given.sparse, given.dimensions).times(unit) : given,
    )
  return kit.either((given) => given instanceof QuantumOperator, operator, rows) as never
}
