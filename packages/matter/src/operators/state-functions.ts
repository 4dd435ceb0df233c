import { brief, optionsOf, parseOptions, refuse, Units } from '@psilux/core'
import { zeroSquare } from '@psilux/numerics'
import { requireIndex, requireRoom, sharedDimensions, statesIn } from './dimensions.ts'
import { Ket } from './ket.ts'
import { QuantumOperator, type QuantumState } from './quantum-operator.ts'
import { fromDense } from './sparse.ts'
import { densityOf } from './tensor.ts'

/** Refuses what is not a ket of norm 1, or a Hermitian matrix of trace 1. */
export function requireNormalised(state: QuantumState, what: string): void {
  const weight = state instanceof Ket ? state.norm() ** 2 : densityOf(state).trace()[0]
  if (!(state instanceof Ket) && state.minus(state.dagger()).norm() > 1e-9)
    refuse(`${what} is not Hermitian, so it is no density matrix.`, 'Give a ket or a density matrix.')
  if (Math.abs(weight - 1) > 1e-6)
    refuse(
      `${what} has a total probability of ${brief(weight)}.`,
      'Call normalised() on a ket, or divide a matrix by its trace.',
    )
}

const keptFactors = optionsOf(({ z, list }) => ({
  keep: list(z.number()).refine(
    (places) => places.length > 0 && new Set(places).size === places.length,
    'Name one factor or more, each once',
  ),
}))

/** The state of the factors that are kept, counted from 0 and in the order given, with all others traced out. */
export function partialTrace(
  state: QuantumState,
  options: { readonly keep: number | readonly number[] },
): QuantumOperator {
  const { keep } = parseOptions(keptFactors, options, new Units('c=1'))
  const { dimensions, size } = state instanceof Ket ? state : densityOf(state)
  if (dimensions.length === 1 && keep.some((place) => place > 0))
    refuse('The state does not know the factors of its space.', 'Name them with withDimensions([…]).')
  for (const place of keep) requireIndex(place, dimensions.length, 'factor')
  const indexAmong = (places: readonly number[]): Int32Array => {
    const strides = places.map((place) => statesIn(dimensions.slice(place + 1)))
    return Int32Array.from({ length: size }, (_, whole) =>
      places.reduce(
        (index, place, n) => index * dimensions[place] + (Math.floor(whole / strides[n]) % dimensions[place]),
        0,
      ),
    )
  }
  const [kept, traced] = [keep, [...dimensions.keys()].filter((place) => !keep.includes(place))].map(indexAmong)
  const left = keep.map((place) => dimensions[place])
  if (!(state instanceof Ket)) {
    const entries = [...state.entries()].filter(([row, column]) => traced[row] === traced[column])
    const { sparse } = QuantumOperator.fromEntries(
      left,
      entries.map(([row, column, value]) => [kept[row], kept[column], value] as const),
    )
    return new QuantumOperator(sparse, left, state.unit)
  }
  const count = statesIn(left)
  requireRoom(count ** 2, 'The reduced state')
  const byPair = new Int32Array(size)
  for (let whole = 0; whole < size; whole++) byPair[traced[whole] * count + kept[whole]] = whole
  const [{ re, im }, reduced] = [state, zeroSquare(count)]
  for (let row = 0; row < size; row++)
    for (let k = 0; k < count; k++) {
      const [column, place] = [byPair[traced[row] * count + k], kept[row] * count + k]
      reduced.re[place] += re[row] * re[column] + im[row] * im[column]
      reduced.im[place] += im[row] * re[column] - re[row] * im[column]
    }
  return new QuantumOperator(fromDense(reduced), left)
}

/** The eigenvalues of a positive matrix that stand above round-off, with their kets. */
function supportOf(matrix: QuantumOperator): { weight: number; ket: Ket }[] {
  const { values, states } = matrix.times(0.5).plusAdjoint().eigenstates()
  if (values[0] < -1e-6)
    refuse(`A state has the eigenvalue ${brief(values[0])}.`, 'Give a ket, or a density matrix that is positive.')
  const roundOff = 4 * Number.EPSILON * Math.sqrt(matrix.size) * Math.max(...values)
  return values.map((weight, n) => ({ weight, ket: states[n] })).filter(({ weight }) => weight > roundOff)
}

/** The fidelity (tr √(√ρ σ √ρ))² of two states, which is |⟨ψ|φ⟩|² for kets. QuTiP's `fidelity` is its square root. */
export function fidelity(first: QuantumState, second: QuantumState): number {
  requireNormalised(first, 'The first state')
  requireNormalised(second, 'The second state')
  sharedDimensions(first.dimensions, second.dimensions, 'A fidelity')
  if (second instanceof Ket)
    return first instanceof Ket ? Math.hypot(...first.overlap(second)) ** 2 : first.expectation(second)[0]
  if (first instanceof Ket) return fidelity(second, first)
  const [left, right] = [first, second].map((matrix) =>
    supportOf(matrix).map(({ weight, ket }) => ket.times(Math.sqrt(weight))),
  )
  // The singular values s of √ρ√σ are found as the eigenvalues ±s of a Hermitian matrix, so that small ones keep their digits.
  const entries = left.flatMap((bra, j) => right.map((ket, k) => [j, left.length + k, bra.overlap(ket)] as const))
  const { values } = QuantumOperator.fromEntries(left.length + right.length, entries)
    .plusAdjoint()
    .eigenstates()
  return values.reduce((sum, value) => sum + Math.abs(value) / 2, 0) ** 2
}
