/**
 * The Liouvillian 𝓛ρ = −Gρ − ρG† + ΣγLρL† as a sparse real matrix. It acts on Hermitian matrices that are packed as R = Re + Im,
 * where a term cρₖₗ becomes Re c Rₖₗ + Im c Rₗₖ.
 */
import type { SparseEntries } from '@psilux/numerics'
import { operators } from '../operators/operators.ts'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import type { OpenSystem } from './master-equation.ts'

/** The entries of 𝓛, or undefined if there could be more than `most`. */
export function liouvillianEntries(
  drift: QuantumOperator,
  jumps: readonly Pick<OpenSystem['jumps'][number], 'operator' | 'rate'>[],
  most: number,
): SparseEntries | undefined {
  const { size } = drift
  const one = operators.identity(size)
  // Each term is weight × left ρ right†.
  const terms = [
    { weight: -1, left: drift, right: one },
    { weight: -1, left: one, right: drift },
    ...jumps.map(({ operator, rate }) => ({ weight: rate, left: operator, right: operator })),
  ]
  const bound = terms.reduce((sum, { left, right }) => sum + 2 * left.sparse.re.length * right.sparse.re.length, 0)
  if (bound > most) return undefined
  const [rows, columns, values] = [new Int32Array(bound), new Int32Array(bound), new Float64Array(bound)]
  let count = 0
  const add = (row: number, column: number, value: number): void => {
    if (value === 0) return
    rows[count] = row
    columns[count] = column
    values[count++] = value
  }
  for (const { weight, left, right } of terms) {
    const { starts, columns: from, re, im } = right.sparse
    for (const [i, k, [leftRe, leftIm]] of left.entries())
      for (let j = 0; j < size; j++)
        for (let n = starts[j]; n < starts[j + 1]; n++) {
          add(i * size + j, k * size + from[n], weight * (leftRe * re[n] + leftIm * im[n]))
          add(i * size + j, from[n] * size + k, weight * (leftIm * re[n] - leftRe * im[n]))
        }
  }
  return {
    size: size ** 2,
    rows: rows.subarray(0, count),
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
  }
}
