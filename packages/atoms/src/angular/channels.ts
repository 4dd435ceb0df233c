/**
 * The partial waves |l₁ l₂ L M⟩ of two electrons. One electron has l₂ = 0, and electrons on a line have a single
 * channel. Only those that light along the allowed axes can reach from the initial state are kept.
 */
import type { ComplexNumber } from '@psilux/core'
import { clebschGordan, gaunt, signOf } from './harmonics.ts'

export interface Channel {
  readonly l1: number
  readonly l2: number
  readonly L: number
  readonly M: number
}

/** ⟨to|C_1q|from⟩ of the first electron, for consecutive channels `to` from `first` on, with from = to + offset. */
export interface Run {
  readonly q: number
  readonly offset: number
  readonly first: number
  readonly values: number[]
}

/** What decides the channels. */
export interface Reach {
  readonly electrons: 1 | 2
  readonly maxL: number
  readonly maxTotalL: number
  readonly directions: readonly number[]
  /** The angular momentum that each atom starts with. */
  readonly starts: readonly { readonly l: number; readonly m: number }[]
}

const NEGLIGIBLE = 1e-12

/** The whole numbers between two, both included. */
export const span = (from: number, to: number): number[] =>
  Array.from({ length: Math.max(0, to - from + 1) }, (_, n) => from + n)

export const LINE_CHANNEL: Channel = { l1: 0, l2: 0, L: 0, M: 0 }
export const LINE_RUN: Run = { q: 0, offset: 0, first: 0, values: [1] }

/** Channels of equal L, M and parity, which the atom itself mixes, are neighbours. */
export function channelsOf({ electrons, maxL, maxTotalL, directions, starts }: Reach): Channel[] {
  const isReached = ({ l1, l2, L, M }: Channel): boolean =>
    starts.some(({ l, m }) => {
      if (!directions.includes(2)) return (l1 + l2 + M - l - m) % 2 === 0
      return directions.length > 1 || (M === m && (l1 + l2 + L) % 2 === 0)
    })
  const parity = ({ l1, l2 }: Channel): number => (l1 + l2) % 2
  return span(0, maxL)
    .flatMap((l1) =>
      span(0, electrons === 2 ? maxL : 0).flatMap((l2) =>
        span(Math.abs(l1 - l2), Math.min(l1 + l2, maxTotalL)).flatMap((L) =>
          span(-L, L).map((M) => ({ l1, l2, L, M })),
        ),
      ),
    )
    .filter(isReached)
    .sort((a, b) => a.M - b.M || a.L - b.L || parity(a) - parity(b))
}

/** Consecutive channels in which the first electron's angular momentum starts at `l`, and changes by `rise` in each. */
export interface Progression {
  readonly channels: readonly [from: number, to: number]
  readonly l: number
  readonly rise: number
}

/** All channels as such stretches, so that kernels can walk through tables by l. */
export function progressionsOf(channels: readonly Channel[]): Progression[] {
  const found: Progression[] = []
  for (let from = 0, to = 0; from < channels.length; from = to) {
    const l = channels[from].l1
    const rise = Math.max(0, (channels[from + 1]?.l1 ?? l) - l)
    while (channels[to]?.l1 === l + rise * (to - from)) to++
    found.push({ channels: [from, to], l, rise })
  }
  return found
}

/** Whether two channels have one symmetry. */
export const isSameSector = (a: Channel, b: Channel): boolean =>
  a.L === b.L && a.M === b.M && (a.l1 + a.l2 + b.l1 + b.l2) % 2 === 0

/** The share of |l₁ M−m₂⟩|l₂ m₂⟩ in a channel. */
export const shareOf = ({ l1, l2, L, M }: Channel, m2: number): number => clebschGordan(l1, M - m2, l2, m2, L)

/** ⟨to| C_λp(1) C_μq(2) |from⟩ */
function productElement(to: Channel, from: Channel, [lambda, p]: number[], [mu, q]: number[]): number {
  let sum = 0
  for (let m2 = -from.l2; m2 <= from.l2; m2++) {
    const angular = gaunt(to.l1, from.l1, from.M - m2, lambda, p) * gaunt(to.l2, from.l2, m2, mu, q)
    if (angular !== 0) sum += shareOf(to, m2 + q) * shareOf(from, m2) * angular
  }
  return sum
}

/** The matrices of the first electron's unit vector, in spherical components. */
export function dipoleRuns(channels: readonly Channel[]): Run[] {
  const runs: Run[] = []
  const open = new Map<string, Run>()
  for (const [a, to] of channels.entries()) {
    for (const [b, from] of channels.entries()) {
      const q = to.M - from.M
      if (to.l2 !== from.l2 || Math.abs(to.l1 - from.l1) !== 1 || Math.abs(q) > 1) continue
      const value = productElement(to, from, [1, q], [0, 0])
      if (Math.abs(value) < NEGLIGIBLE) continue
      const key = `${q} ${b - a}`
      const run = open.get(key)
      if (run && run.first + run.values.length === a) run.values.push(value)
      else open.set(key, runs[runs.push({ q, offset: b - a, first: a, values: [value] }) - 1])
    }
  }
  return runs
}

/** The a_q in v·n = Σ a_q C_1q: the real or the imaginary part. */
export const sphericalComponent = (x: number, y: number, z: number, q: number, part: 0 | 1): number =>
  q === 0 ? (part === 0 ? z : 0) : Math.SQRT1_2 * (part === 0 ? -q * x : y)

/** ⟨to|P_λ(cos θ₁₂)|from⟩ for each λ at which it is not zero, within one sector. */
export function multipoles(to: Channel, from: Channel): [lambda: number, value: number][] {
  return span(Math.abs(to.l1 - from.l1), to.l1 + from.l1)
    .map((lambda): [number, number] => [
      lambda,
      span(-lambda, lambda).reduce(
        (sum, q) => sum + signOf(q) * productElement(to, from, [lambda, q], [lambda, -q]),
        0,
      ),
    ])
    .filter(([, value]) => Math.abs(value) > NEGLIGIBLE)
}

/** The channel that swapping the electrons turns each into, and the sign that it gains. */
export function exchangeOf(channels: readonly Channel[]): { partner: number; sign: number }[] {
  return channels.map(({ l1, l2, L, M }) => ({
    partner: channels.findIndex((other) => other.l1 === l2 && other.l2 === l1 && other.L === L && other.M === M),
    sign: signOf(l1 + l2 - L),
  }))
}

/** (−i)ˡ */
export const quarterTurns = (l: number): ComplexNumber => [[1, 0, -1, 0][l % 4], [0, -1, 0, 1][l % 4]]
