import { type ComplexNumber, refuse } from '@psilux/core'
import { checkedDimensions, requireIndex, sharedDimensions, statesIn } from './dimensions.ts'
import { finiteComplex, Ket } from './ket.ts'
import { QuantumOperator } from './quantum-operator.ts'
import { buildRows } from './sparse.ts'
import { outerProduct, tensor } from './tensor.ts'

/** The components of an angular momentum in units of ħ, on the states m = j, j − 1, …, −j. */
export interface SpinOperators {
  /** Jx */
  readonly x: QuantumOperator
  /** Jy */
  readonly y: QuantumOperator
  /** Jz */
  readonly z: QuantumOperator
  /** Jx + iJy */
  readonly raising: QuantumOperator
  /** Jx − iJy */
  readonly lowering: QuantumOperator
}

/** The standard operators. A mode of `size` states holds 0 to `size` − 1 quanta. */
export interface StandardOperators {
  /** The identity on a space of so many states, or with these factors. */
  identity(dimensions: number | readonly number[]): QuantumOperator
  /** Zero, from which a sum can start. */
  zero(dimensions: number | readonly number[]): QuantumOperator
  /** The operator with these entries on its diagonal. */
  diagonal(entries: ArrayLike<number | ComplexNumber>): QuantumOperator
  /** a, with a|n⟩ = √n |n − 1⟩. On two states it is an atom's σ = |0⟩⟨1|. */
  annihilation(size: number): QuantumOperator
  /** a† */
  creation(size: number): QuantumOperator
  /** a†a */
  number(size: number): QuantumOperator
  /** exp(αa† − α*a), of the truncated a. */
  displacement(size: number, alpha: number | ComplexNumber): QuantumOperator
  /** exp((ζ*a² − ζa†²)/2), of the truncated a. */
  squeezing(size: number, zeta: number | ComplexNumber): QuantumOperator
  /** An angular momentum j, whole or half. State 0 has m = j. */
  spin(j: number): SpinOperators
  /** Pauli's matrix along an axis. σz is +1 on state 0. */
  pauli(axis: 'x' | 'y' | 'z'): QuantumOperator
  /** |to⟩⟨from| among so many levels. */
  transition(size: number, to: number, from: number): QuantumOperator
  /** |level⟩⟨level| among so many levels. */
  projector(size: number, level: number): QuantumOperator
  /** |ket⟩⟨ket|, or |ket⟩⟨bra|. */
  projector(ket: Ket, bra?: Ket): QuantumOperator
  /** An operator on the factor `place` of a space, counted from 0, with the identity on the others. */
  embed(operator: QuantumOperator, place: number, dimensions: readonly number[]): QuantumOperator
}

/** The operator whose entry in each row lies `offset` columns right of the diagonal. */
function band(given: number | readonly number[], offset: number, entry: (row: number) => number): QuantumOperator {
  const dimensions = checkedDimensions(given)
  const size = statesIn(dimensions)
  const rows = buildRows(size, (row, add) => {
    if (row + offset < size) add(row + offset, entry(row), 0)
  })
  return new QuantumOperator(rows, dimensions)
}

/** exp(G − G†), which is unitary. */
const generatedBy = (generator: QuantumOperator): QuantumOperator => generator.minus(generator.dagger()).exponential()

/** Ladder, spin and projection operators, as in `const a = operators.annihilation(10)`. */
export const operators: StandardOperators = {
  identity: (dimensions) => band(dimensions, 0, () => 1),
  zero: (dimensions) => band(dimensions, 0, () => 0),
  diagonal: (entries) =>
    QuantumOperator.fromEntries(
      entries.length,
      Array.from(entries, (entry, n) => [n, n, entry] as const),
    ),
  annihilation: (size) => band([size], 1, (row) => Math.sqrt(row + 1)),
  creation: (size) => operators.annihilation(size).dagger(),
  number: (size) => band([size], 0, (row) => row),
  displacement: (size, alpha) => generatedBy(operators.creation(size).times(finiteComplex(alpha, 'α'))),
  squeezing: (size, zeta) => generatedBy(operators.creation(size).power(2).times(finiteComplex(zeta, 'ζ')).times(-0.5)),
  spin(j) {
    if (!Number.isInteger(2 * j) || j < 0) refuse(`There is no spin ${j}.`, 'Give 0, 0.5, 1, 1.5 and so on.')
    const raising = band(2 * j + 1, 1, (row) => Math.sqrt((row + 1) * (2 * j - row)))
    return {
      x: raising.times(0.5).plusAdjoint(),
      y: raising.times([0, -0.5]).plusAdjoint(),
      z: band(2 * j + 1, 0, (row) => j - row),
      raising,
      lowering: raising.dagger(),
    }
  },
  pauli(axis) {
    if (!['x', 'y', 'z'].includes(axis)) refuse(`There is no Pauli matrix "${axis}".`, "Give 'x', 'y' or 'z'.")
    return operators.spin(0.5)[axis].times(2)
  },
  transition: (size, to, from) => QuantumOperator.fromEntries(size, [[to, from, 1]]),
  projector(first: number | Ket, second?: number | Ket) {
    if (first instanceof Ket) return outerProduct(first, (second ?? first) as Ket)
    return operators.transition(first, second as number, second as number)
  },
  embed(operator, place, dimensions) {
    requireIndex(place, checkedDimensions(dimensions).length, 'factor')
    sharedDimensions(operator.dimensions, [dimensions[place]], `Embedding at place ${place}`)
    const factors = dimensions.map((size, n) => (n === place ? operator : operators.identity(size)))
    return tensor(...factors).withDimensions(dimensions)
  },
}
