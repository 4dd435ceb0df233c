import { brief, type OptionKit, refuse, type Schema } from '@psilux/core'
import { Ket } from './ket.ts'
import { QuantumOperator, type QuantumState } from './quantum-operator.ts'

/** How far a given state may be from unit trace, and from being positive. */
const TOLERANCE = 1e-9

/** Whether Cholesky's factors exist once the tolerance is added to the diagonal. Empty rows take no part. */
function isPositive(matrix: QuantumOperator): boolean {
  const entries = [...matrix.entries()]
  if (entries.every(([row, column]) => row === column)) return entries.every(([, , [value]]) => value > -TOLERANCE)
  const places = new Map([...new Set(entries.map(([row]) => row))].map((row, place) => [row, place]))
  const { size } = places
  const [re, im] = [new Float64Array(size * size), new Float64Array(size * size)]
  for (const [row, column, value] of entries) {
    const place = (places.get(row) as number) * size + (places.get(column) as number)
    ;[re[place], im[place]] = value
  }
  for (let row = 0; row < size; row++)
    for (let column = 0; column <= row; column++) {
      const [own, other] = [row * size, column * size]
      let [x, y] = [re[own + column], im[own + column]]
      for (let k = 0; k < column; k++) {
        x -= re[own + k] * re[other + k] + im[own + k] * im[other + k]
        y -= im[own + k] * re[other + k] - re[own + k] * im[other + k]
      }
      if (column === row && !(x > -TOLERANCE)) return false
      re[own + column] = column === row ? Math.sqrt(x + TOLERANCE) : x / re[other + column]
      im[own + column] = column === row ? 0 : y / re[other + column]
    }
  return true
}

function checkedState(state: QuantumOperator): QuantumOperator {
  const remedy = 'Give a ket, or a density matrix such as states.thermal() makes.'
  if (state.unit) refuse(`The initial state has the unit ${state.unit}.`, remedy)
  if (!state.isHermitian()) refuse('The initial state is not Hermitian.', remedy)
  const [trace] = state.trace()
  if (Math.abs(trace - 1) > TOLERANCE)
    refuse(`The initial state has the trace ${brief(trace, 10)}.`, 'Divide it by that.')
  const symmetric = state.plusAdjoint().times(0.5 / trace)
  return isPositive(symmetric) ? symmetric : refuse('The initial state has a negative eigenvalue.', remedy)
}

/** The schema of an initial state. It normalises a ket, and requires of a matrix that it be a density matrix. */
export const stateSchema = ({ z }: OptionKit): Schema<QuantumState, QuantumState> =>
  z
    .custom<QuantumState>(
      (given) => given instanceof Ket || given instanceof QuantumOperator,
      'Give a ket or a density matrix, such as states.fock(2, 0)',
    )
    .transform((state) => (state instanceof Ket ? state.normalised() : checkedState(state)))
