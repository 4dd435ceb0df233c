/**
 * Where the plateau of a harmonic spectrum ends, from the spectrum alone.
 *
 * The power is summed over two orders, which removes the comb. Its logarithm L(q) is level or sinks slowly along the
 * plateau, and then falls steeply until it meets the noise. So L(q) + sq, for a slope s between the two, has its last
 * prominent maximum at the knee.
 */

/** s, in decades an order, for a cutoff near order 20. The fall widens as the cube root of the order. */
const SLOPE = 0.15
/** The decades by which L + sq must fall behind a knee. */
const PROMINENCE = 1.5
/** The knee is sought this many decades or more above the noise, and from this order on. */
const [CLEARANCE, LOWEST] = [2.5, 4]

export function cutoffOf(orders: Float64Array, power: Float64Array): number | undefined {
  const reach = Math.round(1 / orders[1])
  const levels = Array.from(power.subarray(0, Math.max(0, power.length - reach)), (_, n) =>
    Math.log10(power.subarray(Math.max(0, n - reach), n + reach).reduce((sum, value) => sum + value, 1e-300)),
  )
  const tilted = levels.map((level, n) => level + 1.5 * SLOPE * 20 ** (1 / 3) * orders[n] ** (2 / 3))
  let knee: number | undefined
  let [top, bottom] = [-1, -1]
  for (let n = orders.findIndex((order) => order >= LOWEST); n >= 0 && n < levels.length; n++) {
    // A new candidate starts at a higher point, or where the spectrum has climbed well out of a valley.
    if (top < 0 || tilted[n] > tilted[top] || (knee === top && tilted[n] > tilted[bottom] + PROMINENCE))
      [top, bottom] = [n, n]
    if (tilted[n] < tilted[bottom]) bottom = n
    if (tilted[top] - tilted[bottom] > PROMINENCE && levels[top] - levels[bottom] > CLEARANCE) knee = top
  }
  return knee === undefined || orders[knee] < LOWEST + 1 ? undefined : orders[knee]
}
