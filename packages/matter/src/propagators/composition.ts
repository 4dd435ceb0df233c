/**
 * Any symmetric step of second order becomes one of higher order when it is taken several times, forwards and backwards,
 * with these shares of the whole (Bandrauk and Shen 1991; Yoshida 1990).
 */

/** The orders that composition offers. */
export type ComposedOrder = 2 | 4 | 6

/** The shares before the middle one. Those after it mirror them, and all add up to 1. */
const OUTER: Readonly<Record<ComposedOrder, readonly number[]>> = {
  2: [],
  4: [1 / (2 - Math.cbrt(2))],
  6: [0.7845136104775573, 0.23557321335935813, -1.177679984178871],
}

/** A part of a step. Its middle lies within the step, even where its ends do not. */
export interface Substep {
  readonly duration: number
  /** The time from the step's start to its own middle. */
  readonly middle: number
}

/** The parts of a step, in order. */
export function substeps(order: ComposedOrder, step: number): Substep[] {
  const outer = OUTER[order]
  const shares = [...outer, outer.reduce((rest, share) => rest - 2 * share, 1), ...outer.toReversed()]
  let done = 0
  return shares.map((share) => {
    done += share
    return { duration: share * step, middle: (done - share / 2) * step }
  })
}
