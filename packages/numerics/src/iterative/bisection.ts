/** Enough to reach round-off, unless the point lies very near zero. */
const HALVINGS = 70

/**
 * The point between two ends at which a condition stops holding, by bisection: the last number found at which it still
 * holds, or `low` if there is none. The ends themselves are never tried.
 */
export function bisect(holds: (at: number) => boolean, low: number, high: number): number {
  let [below, above] = [low, high]
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (below + above) / 2
    if (holds(middle)) below = middle
    else above = middle
  }
  return below
}
