/** Where a search stands. It is plain data, so that it can be stored as JSON and taken up again to the bit. */
export interface Standing {
  /** The best point so far. */
  readonly point: readonly number[]
  /** Its cost. */
  readonly cost: number
  /** The cost's gradient there, if the search has it. */
  readonly gradient?: readonly number[]
}

/** A way to lower a cost step by step. It keeps nothing between calls but what is in the state. */
export interface Search<State extends Standing = Standing> {
  /** The state at a first guess. */
  start(point: readonly number[]): State | Promise<State>
  /** The next state, whose cost is no higher; undefined if the search can go no further. */
  iterate(state: State): State | undefined | Promise<State | undefined>
}

/** The plain inner product. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n]
  return sum
}

/** The largest magnitude in a list. */
export function largest(values: ArrayLike<number>): number {
  let most = 0
  for (let n = 0; n < values.length; n++) most = Math.max(most, Math.abs(values[n]))
  return most
}

/** The nearest value within ±limit. */
export const clip = (value: number, limit: number): number => Math.min(limit, Math.max(-limit, value))
