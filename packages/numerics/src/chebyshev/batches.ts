/** A polynomial in H is quickest on a few orbitals at a time, which then stay in cache for all its products. */
import { type Hamiltonian, orbitalsOf } from '@psilux/core'
import { type ComplexView, sizeOf, type View, withRange } from '@psilux/kernels'

/** Fewer points than this would not keep several threads busy. */
const LEAST_POINTS = 65_536

/** A block as equal parts, of which each repeat of a program takes the next. */
export interface Batches {
  readonly count: number
  /** The present part. */
  readonly batch: ComplexView
  /** The same part of an array that has one number for each orbital, laid along a block's first axis. */
  byOrbital(values: View): View
  /** So many of the parts: from the `first`, and each `by` beyond the last. */
  some(count: number, first: number, by: number): Batches
}

/** Divides a block, unless its orbitals feel different Hamiltonians. */
export function batchesOf(psi: ComplexView, { box, lacks }: Hamiltonian): Batches {
  const orbitals = orbitalsOf(psi)
  let size = lacks.shared ? orbitals : Math.min(orbitals, Math.ceil(LEAST_POINTS / sizeOf(box)))
  while (orbitals % size !== 0) size++
  const some = (count: number, first: number, by: number): Batches => {
    const inTurn = (view: View): View => {
      if (size === orbitals) return view
      const repeatStride = by * size * view.layout.strides[0]
      return view.shift(0, first * size).with({ box: withRange(view.box, 0, 0, size), repeatStride, repeats: count })
    }
    const byOrbital = (values: View): View => inTurn(values).arrange([0, ...box.lo.map(() => null)])
    return { count, batch: psi.map(inTurn), byOrbital, some }
  }
  return some(orbitals / size, 0, 1)
}
