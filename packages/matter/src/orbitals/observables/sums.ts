import type { Hamiltonian, Level } from '@psilux/core'
import { blockOf, orbitalsOf } from '@psilux/core'
import {
  type Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Operand,
  type Statement,
} from '@psilux/kernels'

/** Kernels that hand an operator's result to `use`. */
export type Applied = (use: (result: Complex) => Statement[]) => Kernel[]

/** A function that measures the sums of some values, over the points that the kernels visit. It reuses its array. */
export function summed(
  engine: Engine,
  applied: Applied,
  values: (result: Complex) => readonly Operand[],
): () => ArrayLike<number> {
  const sums = engine.array({ lo: [0], hi: [4] })
  const program = engine.program(applied((result) => values(result).map((value, n) => sums.slice(0, n).sum(value))))
  return () => {
    program.run()
    return sums.data
  }
}

/** The identity on a block. */
export const identity =
  ({ box }: Hamiltonian, psi: ComplexView): Applied =>
  (use) => [kernel(blockOf(box, orbitalsOf(psi)), use(psi))]

/** One orbital of a block, as a block of one. */
export const orbitalOf = (psi: ComplexView, orbital: number): ComplexView =>
  psi.map((part) => {
    const { lo, hi } = part.box
    return part.shift(0, orbital).with({ box: { lo, hi: hi.with(0, 1) } })
  })

/** A function that measures ⟨n|ψ⟩ and ⟨n|r|ψ⟩ of a block of one, where `moved` hands over rψ. */
export function projection(
  engine: Engine,
  { weight }: Hamiltonian,
  { state }: Level,
  psi: ComplexView,
  moved: Applied,
): () => ArrayLike<number> {
  const bra = state.conjugate().times(weight)
  return summed(engine, moved, (result) => [bra.times(psi), bra.times(result)].flatMap(({ re, im }) => [re, im]))
}
