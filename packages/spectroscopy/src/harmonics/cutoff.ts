/**
 * Where the plateau of a harmonic spectrum ends, from the spectrum alone.
 *
 * The power is averaged under a triangle two orders wide on each side, which removes the comb. Its logarithm L(q) is level or sinks slowly along the
 * plateau, and then falls steeply until it meets the noise. So L(q) + sq, for a slope s between the two, has its last
 * prominent maximum at the knee. The cutoff is the mean order round that maximum, weighted by the tilted amplitude, so
 * that it moves smoothly from one harmonic to the next and no single resonance decides it.
 */

/** s, in decades an order, for a cutoff near order 20. The fall widens as the cube root of the order. */
const SLOPE = 0.175
/** The decades by which L + sq must fall behind a knee. */
const PROMINENCE = 1.5
/** The knee is sought this many decades or more above the noise, and from this order on. */
const [CLEARANCE, LOWEST] = [2.5, 4]

export function cutoffOf(orders: Float64Array, power: Float64Array): number | undefined {
  const reach = Math.round(2 / orders[1])
  const levels = Array.from(power.subarray(0, Math.max(0, power.length - reach)), (_, n) => {
    let sum = 1e-300
    for (let by = Math.max(-n, -reach); by < reach; by++) sum += (reach - Math.abs(by)) * power[n + by]
    return Math.log10(sum)
  })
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
  if (knee === undefined || orders[knee] < LOWEST + 1) return undefined
  let [moment, weight] = [0, 0]
  for (const [n, level] of tilted.entries()) {
    if (orders[n] < LOWEST || Math.abs(orders[n] - orders[knee]) > 3 * Math.cbrt(orders[knee])) continue
    const amplitude = 10 ** ((level - tilted[knee]) / 2)
    moment += amplitude * orders[n]
    weight += amplitude
  }
  return moment / weight
}
