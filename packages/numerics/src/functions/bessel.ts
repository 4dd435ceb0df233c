const RESCALE_FROM = 1e200

/** J₀(x), J₁(x), … until they have fallen below a tolerance, by Miller's downward recurrence. */
export function bessels(x: number, tolerance: number): number[] {
  const top = Math.ceil(x + 20 * Math.cbrt(x) + 20)
  const values = new Array<number>(top + 2).fill(0)
  values[top] = 1
  for (let n = top; n > 0; n--) {
    values[n - 1] = ((2 * n) / x) * values[n] - values[n + 1]
    if (Math.abs(values[n - 1]) > RESCALE_FROM) for (let k = n - 1; k <= top; k++) values[k] /= RESCALE_FROM
  }
  const one = values.reduce((sum, value, n) => sum + (n % 2 === 0 ? 2 * value : 0), -values[0])
  const last = values.findLastIndex((value) => Math.abs(value / one) >= tolerance)
  return values.slice(0, last + 1).map((value) => value / one)
}
