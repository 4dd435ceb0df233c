/** ĵₗ(x) = x jₗ(x), the free radial waves, by Miller's downward recurrence. */

const RESCALE_FROM = 1e100

/** ĵ₋₁(x) = cos x, ĵ₀(x), … up to an order, for x > 0. */
export function riccatiBessels(x: number, order: number): number[] {
  const top = Math.ceil(Math.max(order, x) + 20 * Math.cbrt(x) + 20)
  const values = new Array<number>(top + 3).fill(0)
  values[top + 1] = 1
  for (let l = top; l >= 0; l--) {
    values[l] = ((2 * l + 1) / x) * values[l + 1] - values[l + 2]
    if (Math.abs(values[l]) > RESCALE_FROM) for (let k = l; k < values.length; k++) values[k] /= RESCALE_FROM
  }
  const one = values[0] * Math.cos(x) + values[1] * Math.sin(x)
  return values.slice(0, order + 2).map((value) => value / one)
}
