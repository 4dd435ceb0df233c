import { brief, type ComplexNumber, refuse } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { checkedDimensions, requireIndex, statesIn } from './dimensions.ts'
import { finiteComplex, Ket } from './ket.ts'
import { operators } from './operators.ts'
import type { QuantumOperator } from './quantum-operator.ts'

/** How much of a state may lie beyond the cut-off of its mode. */
export interface Truncation {
  /** The probability that may be cut off. The rest is normalised. Default: 10⁻⁶. */
  readonly tolerance?: number
}

/** The standard states. A mode of `size` states holds 0 to `size` − 1 quanta. */
export interface StandardStates {
  /** |n⟩: n quanta in a mode, or level n of an atom. With lists, a product such as |1, 0⟩. */
  fock(size: number | readonly number[], n: number | readonly number[]): Ket
  /** |α⟩, with a|α⟩ = α|α⟩. It is refused if the cut-off takes more than the tolerance. */
  coherent(size: number, alpha: number | ComplexNumber, truncation?: Truncation): Ket
  /** The density matrix of a mode in equilibrium, with a mean number of quanta. It is refused likewise. */
  thermal(size: number, meanNumber: number, truncation?: Truncation): QuantumOperator
}

/** The probabilities of 0 to `size` − 1 quanta, normalised, from the logarithms of the first and of each ratio. */
function truncated(
  what: string,
  size: number,
  logFirst: number,
  logRatio: (n: number) => number,
  { tolerance = 1e-6, ...others }: Truncation = {},
): Float64Array {
  checkedDimensions([size])
  if (!(tolerance >= 1e-12 && tolerance < 1) || Object.keys(others).length > 0)
    refuse('The only option of a state is a "tolerance" from 1e-12 to below 1.', 'Give { tolerance: 1e-3 }, say.')
  const shares = new Float64Array(size)
  let [logShare, kept] = [logFirst, 0]
  for (let n = 0; n < size; logShare += logRatio(++n)) {
    shares[n] = Math.exp(logShare)
    kept += shares[n]
  }
  if (1 - kept <= tolerance) return shares.map((share) => share / kept)
  let needed = size
  for (let sum = kept; 1 - sum > tolerance && needed < 1e7; logShare += logRatio(++needed)) sum += Math.exp(logShare)
  return refuse(
    `A mode of ${size} states cuts off ${brief(1 - kept, 2)} of ${what}.`,
    `Give it ${needed} states or more, or allow the loss with { tolerance }.`,
    'invalid-option',
    { value: 1 - kept, limit: tolerance },
  )
}

/** Fock, coherent and thermal states, as in `states.coherent(20, 1.5)`. */
export const states: StandardStates = {
  fock(size, n) {
    const [dimensions, levels] = [checkedDimensions(size), [n].flat()]
    if (levels.length !== dimensions.length)
      refuse(`There are ${levels.length} levels for ${dimensions.length} factors.`, 'Give one level for each factor.')
    for (const [place, level] of levels.entries()) requireIndex(level, dimensions[place], 'state')
    const [re, im] = [new Float64Array(statesIn(dimensions)), new Float64Array(statesIn(dimensions))]
    re[levels.reduce((index, level, place) => index * dimensions[place] + level, 0)] = 1
    return new Ket({ re, im }, dimensions)
  },
  coherent(size, alpha, truncation) {
    const [re, im] = finiteComplex(alpha, 'α')
    const mean = re * re + im * im
    const what = `the coherent state of ${brief(mean)} quanta`
    const shares = truncated(what, size, -mean, (n) => Math.log(mean / n), truncation)
    return new Ket(Array.from(shares, (share, n) => complex.polar(Math.sqrt(share), n * Math.atan2(im, re))))
  },
  thermal(size, mean, truncation) {
    if (!(Number.isFinite(mean) && mean >= 0)) refuse(`${mean} is no mean number of quanta.`, 'Give 0 or more.')
    const what = `the thermal state of ${brief(mean)} quanta`
    return operators.diagonal(truncated(what, size, -Math.log1p(mean), () => Math.log(mean / (1 + mean)), truncation))
  },
}
