/** Where a search stands. It is plain data, so that it can be stored as JSON and taken up again to the bit. */
export interface Candidate {
  /** The best point so far. */
  readonly point: readonly number[]
  /** Its cost. */
  readonly cost: number
  /** The cost's gradient there, if the search has it. */
  readonly gradient?: readonly number[]
  /** The points that a simplex search holds, from the best to the worst. */
  readonly corners?: readonly Candidate[]
}

/** A way to lower a cost step by step. It keeps nothing between calls but what is in the state. */
export interface Minimiser<State extends Candidate = Candidate> {
  /** The state at a first guess. */
  start(point: readonly number[]): State | Promise<State>
  /** The next state, whose cost is no higher; undefined if the search can go no further. */
  iterate(state: State): State | undefined | Promise<State | undefined>
}
