/** The means of sparse Hermitian operators in the terms of a series, noted as the terms pass. */
import type { View } from '@psilux/kernels'
import type { QuantumOperator } from '../operators/quantum-operator.ts'

interface Followed {
  readonly operator: QuantumOperator
  /** The operator's packed entries, and their places in a matrix. */
  readonly entries: Float64Array
  places?: Int32Array
  means: Float64Array
}

function placesOf({ size, sparse: { starts, columns } }: QuantumOperator, rowStride: number): Int32Array {
  const places = columns.slice()
  for (let row = 0; row < size; row++) for (let n = starts[row]; n < starts[row + 1]; n++) places[n] += row * rowStride
  return places
}

export class FollowedMeans {
  private readonly followed = new Map<QuantumOperator, Followed>()

  /** Follows an operator from the next term on. True if it did not already. */
  follow(operator: QuantumOperator): boolean {
    if (this.followed.has(operator)) return false
    const { re, im } = operator.sparse
    this.followed.set(operator, { operator, entries: re.map((part, n) => part + im[n]), means: new Float64Array(0) })
    return true
  }

  /** The means of a followed operator, by term and then by matrix. */
  of(operator: QuantumOperator): Float64Array {
    return (this.followed.get(operator) as Followed).means
  }

  /** Notes a term's packed matrices. All terms are laid out alike. */
  note(term: number, { data, layout, box }: View): void {
    const count = box.hi[0]
    for (const followed of this.followed.values()) {
      if (followed.means.length < (term + 1) * count) {
        const longer = new Float64Array(2 * (term + 1) * count)
        longer.set(followed.means)
        followed.means = longer
      }
      followed.places ??= placesOf(followed.operator, layout.strides[1])
      const { entries, places, means } = followed
      for (let matrix = 0; matrix < count; matrix++) {
        const first = layout.offset + matrix * layout.strides[0]
        let sum = 0
        for (let n = 0; n < entries.length; n++) sum += entries[n] * data[first + places[n]]
        means[term * count + matrix] = sum
      }
    }
  }
}
