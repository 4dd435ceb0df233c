import { refuse } from '@psilux/core'
import { checkedDimensions, requireRoom } from './dimensions.ts'
import { Ket } from './ket.ts'
import { unitProduct } from './operator-units.ts'
import { QuantumOperator, type QuantumState } from './quantum-operator.ts'
import { buildRows, kronecker } from './sparse.ts'

/** |ket⟩⟨bra| */
export function outerProduct(ket: Ket, bra: Ket): QuantumOperator {
  ket.overlap(bra)
  const occupied = ({ re, im }: Ket): number[] => [...re.keys()].filter((n) => re[n] !== 0 || im[n] !== 0)
  const columns = occupied(bra)
  requireRoom(occupied(ket).length * columns.length, 'The matrix of a ket')
  const rows = buildRows(ket.size, (row, add) => {
    const [x, y] = [ket.re[row], ket.im[row]]
    if (x !== 0 || y !== 0)
      for (const column of columns)
        add(column, x * bra.re[column] + y * bra.im[column], y * bra.re[column] - x * bra.im[column])
  })
  return new QuantumOperator(rows, ket.dimensions)
}

/** A state as a density matrix. */
export function densityOf(state: QuantumState): QuantumOperator {
  if (state instanceof QuantumOperator) return state
  if (state instanceof Ket) return outerProduct(state, state)
  return refuse('A state is a ket or a density matrix.', 'Make one with "states", new Ket() or new QuantumOperator().')
}

function ketProduct(a: Ket, b: Ket): Ket {
  const dimensions = checkedDimensions([...a.dimensions, ...b.dimensions])
  const [re, im] = [new Float64Array(a.size * b.size), new Float64Array(a.size * b.size)]
  for (let j = 0, n = 0; j < a.size; j++)
    for (let k = 0; k < b.size; k++, n++) {
      re[n] = a.re[j] * b.re[k] - a.im[j] * b.im[k]
      im[n] = a.re[j] * b.im[k] + a.im[j] * b.re[k]
    }
  return new Ket({ re, im }, dimensions)
}

const operatorProduct = (a: QuantumOperator, b: QuantumOperator): QuantumOperator =>
  new QuantumOperator(kronecker(a.sparse, b.sparse), [...a.dimensions, ...b.dimensions], unitProduct(a.unit, b.unit))

/** The tensor product of kets. The last factor's index runs fastest, as in NumPy's `kron`. */
export function tensor(...factors: readonly Ket[]): Ket
/** The tensor product of operators. A ket among them stands for its density matrix. */
export function tensor(...factors: readonly QuantumState[]): QuantumOperator
export function tensor(...factors: readonly QuantumState[]): QuantumState {
  if (factors.length === 0 || factors.some(Array.isArray))
    refuse('A tensor product takes its factors one by one.', 'Write tensor(a, b), or tensor(...list).')
  return factors.every((factor) => factor instanceof Ket)
    ? factors.reduce(ketProduct)
    : factors.map(densityOf).reduce(operatorProduct)
}
