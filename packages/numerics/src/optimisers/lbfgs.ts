/**
 * Limited-memory BFGS (Liu and Nocedal 1989) within a box, by two-metric projection (Bertsekas 1982): variables that
 * the gradient presses against a bound are held, the quasi-Newton step moves the others, and the line search follows
 * that step's projection on the box until the weak Wolfe conditions hold. The cost falls at every iteration.
 */
import { dot, maxNorm } from '../dense/vectors.ts'
import type { Candidate, Minimiser } from './minimiser.ts'

const SUFFICIENT_DECREASE = 1e-4
const CURVATURE = 0.9
const MOST_TRIALS = 30
/** Without curvature to go by, the first trial moves no variable further than this. */
const FIRST_MOVE = 0.2

/** A cost with its gradient, in variables of order 1. */
export interface SmoothCost {
  /** No variable may exceed this in magnitude. */
  readonly limit: number
  /** The cost at a point, and its gradient. */
  slope(point: readonly number[]): { readonly cost: number; readonly gradient: readonly number[] }
}

interface Trial extends Candidate {
  readonly gradient: readonly number[]
}

interface State extends Trial {
  /** The latest changes of the point and of the gradient, oldest first. */
  readonly pairs: readonly (readonly [move: readonly number[], turn: readonly number[]])[]
}

function descent({ point, gradient, pairs }: State, limit: number): number[] {
  const held: number[] = []
  for (let n = 0; n < point.length; n++) if (Math.abs(point[n]) >= limit && point[n] * gradient[n] < 0) held.push(n)
  const direction = gradient.map((slope) => -slope)
  const add = (factor: number, vector: readonly number[]): void => {
    for (let n = 0; n < direction.length; n++) direction[n] += factor * vector[n]
    for (const n of held) direction[n] = 0
  }
  const freeDot = (a: readonly number[], b: readonly number[]): number =>
    held.reduce((sum, n) => sum - a[n] * b[n], dot(a, b))
  for (const n of held) direction[n] = 0
  const usable = pairs
    .map(([move, turn]) => ({ move, turn, curvature: freeDot(move, turn), weight: 0 }))
    .filter(({ move, turn, curvature }) => curvature > 1e-10 * Math.sqrt(dot(move, move) * dot(turn, turn)))
  for (const pair of usable.toReversed()) {
    pair.weight = dot(pair.move, direction) / pair.curvature
    add(-pair.weight, pair.turn)
  }
  const newest = usable.at(-1)
  const scale = newest ? newest.curvature / freeDot(newest.turn, newest.turn) : FIRST_MOVE / (maxNorm(direction) || 1)
  add(scale - 1, direction)
  for (const { move, turn, curvature, weight } of usable) add(weight - dot(turn, direction) / curvature, move)
  return direction
}

function lineSearch(from: Trial, direction: readonly number[], { limit, slope }: SmoothCost): Trial | undefined {
  const along = ({ point, gradient }: Trial): number =>
    direction.reduce((sum, d, n) => (Math.abs(point[n]) >= limit && d * point[n] > 0 ? sum : sum + d * gradient[n]), 0)
  const first = along(from)
  let low = { length: 0, trial: from, rate: first }
  let high = Number.POSITIVE_INFINITY
  for (let trials = 0, length = 1; trials < MOST_TRIALS && first < 0; trials++) {
    const point = from.point.map((value, n) => Math.min(limit, Math.max(-limit, value + length * direction[n])))
    const promised = point.reduce((sum, value, n) => sum + (value - from.point[n]) * from.gradient[n], 0)
    if (Math.abs(promised) < Number.EPSILON * Math.abs(from.cost)) break
    const trial = { point, ...slope(point) }
    if (trial.cost < low.trial.cost && trial.cost <= from.cost + SUFFICIENT_DECREASE * promised) {
      low = { length, trial, rate: along(trial) }
      if (low.rate >= CURVATURE * first) break
      length = Math.min(4 * length, (length + high) / 2)
      continue
    }
    high = length
    // The lowest point of the parabola through both ends, kept away from them.
    const fall = -low.rate * (high - low.length)
    const share = fall / (2 * (trial.cost - low.trial.cost + fall))
    length = low.length + (high - low.length) * Math.min(0.5, Math.max(0.1, share || 0))
  }
  return low.length > 0 ? low.trial : undefined
}

/** Limited-memory BFGS within a box. It remembers the curvature of its last `memory` steps. */
export function lbfgs(smooth: SmoothCost, memory: number): Minimiser {
  const iterate = (state: State): State | undefined => {
    const next = lineSearch(state, descent(state, smooth.limit), smooth)
    if (!next) return state.pairs.length > 0 ? iterate({ ...state, pairs: [] }) : undefined
    const change = (of: 'point' | 'gradient'): number[] => next[of].map((value, n) => value - state[of][n])
    return { ...next, pairs: [...state.pairs, [change('point'), change('gradient')] as const].slice(-memory) }
  }
  return { start: (point) => ({ point, ...smooth.slope(point), pairs: [] }), iterate }
}
