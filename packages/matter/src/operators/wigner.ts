/**
 * The Wigner function of one mode, with α = (x + ip)/√2 = |α|exp(iθ) and B = 4|α|²:
 *
 *     W = (1/π) Σₙ (−1)ⁿ [ρₙₙ ℓₙ⁰ + 2 Σₖ Re(ρₙ,ₙ₊ₖ exp(ikθ)) ℓₙᵏ],   ℓₙᵏ = √(n!/(n + k)!) B^(k/2) exp(−B/2) Lₙᵏ(B).
 *
 * The Laguerre functions ℓ are at most 1, and their recurrence is stable upwards in n, so any cut-off keeps its digits.
 */
import { optionsOf, parseOptions, refuse, Units } from '@psilux/core'
import { requireRoom } from './dimensions.ts'
import type { QuantumOperator, QuantumState } from './quantum-operator.ts'
import { requireNormalised } from './state-functions.ts'
import { densityOf } from './tensor.ts'

/** Where {@link wigner} samples the phase space. Default: 101 points along each axis, over all that the state fills. */
export interface WignerOptions {
  /** The values of x = (a + a†)/√2. */
  readonly x?: ArrayLike<number>
  /** The values of p = (a − a†)/(i√2). Default: those of x. */
  readonly p?: ArrayLike<number>
}

/** A Wigner function, whose integral over x and p is 1. */
export interface WignerFunction {
  /** The points along x. */
  readonly x: readonly number[]
  /** The points along p. */
  readonly p: readonly number[]
  /** One value for each x and p, with p fastest, as `output.mapPlot` takes them. */
  readonly values: Float64Array
}

const POINTS = 101
const RESCALE = 1e100

const wignerOptions = optionsOf(({ z }) => {
  const points = z
    .preprocess(
      (given) => (ArrayBuffer.isView(given) ? [...(given as Float64Array)] : given),
      z.array(z.number()).min(1),
    )
    .optional()
  return { x: points, p: points }
})

function defaultPoints(rho: QuantumOperator): number[] {
  let highest = rho.size - 1
  for (let tail = rho.at(highest, highest)[0]; tail < 1e-3 && highest > 0; tail += rho.at(highest, highest)[0])
    highest--
  const reach = Math.sqrt(2 * highest + 1) + 2.5
  return Array.from({ length: POINTS }, (_, n) => reach * ((2 * n) / (POINTS - 1) - 1))
}

/** The function that gives the term k of πW at a point. */
function termOf(rho: QuantumOperator, k: number): ((b: number, angle: number) => number) | undefined {
  const entries = Array.from({ length: rho.size - k }, (_, n) => rho.at(n, n + k))
  const count = entries.findLastIndex(([re, im]) => re !== 0 || im !== 0) + 1
  if (count === 0) return undefined
  const [re, im] = [0, 1].map((part) => Float64Array.from(entries, (entry, n) => (n % 2 ? -1 : 1) * entry[part]))
  const roots = Float64Array.from({ length: count + 1 }, (_, n) => Math.sqrt(n * (n + k)))
  let logFactorial = 0
  for (let n = 2; n <= k; n++) logFactorial += Math.log(n)
  return (b, angle) => {
    let logScale = ((k > 0 ? k * Math.log(b) : 0) - b - logFactorial) / 2
    let [before, present, sumRe, sumIm] = [0, 1, 0, 0]
    for (let n = 0; n < count; n++) {
      sumRe += re[n] * present
      sumIm += im[n] * present
      const next = ((2 * n + 1 + k - b) * present - roots[n] * before) / roots[n + 1]
      before = present
      present = next
      if (Math.abs(present) < RESCALE) continue
      ;[before, present, sumRe, sumIm] = [before / RESCALE, present / RESCALE, sumRe / RESCALE, sumIm / RESCALE]
      logScale += Math.log(RESCALE)
    }
    return (k > 0 ? 2 : 1) * (sumRe * Math.cos(k * angle) - sumIm * Math.sin(k * angle)) * Math.exp(logScale)
  }
}

/** The Wigner function of a mode's state. */
export function wigner(state: QuantumState, options?: WignerOptions): WignerFunction {
  const given = parseOptions(wignerOptions, options, new Units('c=1'))
  requireNormalised(state, 'The state')
  if (state.dimensions.length > 1)
    refuse(
      `A Wigner function is of one mode, and the state has the factors ${state.dimensions.join(' × ')}.`,
      'Keep that mode alone with partialTrace(state, { keep }).',
    )
  const rho = densityOf(state)
  const x = given.x ?? defaultPoints(rho)
  const p = given.p ?? x
  requireRoom(x.length * p.length, 'The Wigner function')
  const values = new Float64Array(x.length * p.length)
  for (let k = 0; k < rho.size; k++) {
    const term = termOf(rho, k)
    if (!term) continue
    for (const [i, along] of x.entries())
      for (const [j, across] of p.entries())
        values[i * p.length + j] += term(2 * (along ** 2 + across ** 2), Math.atan2(across, along)) / Math.PI
  }
  return { x, p, values }
}
