/** Bessel functions of all orders at one argument, by Miller's downward recurrence fᵥ₋₁ = (2ν/x)fᵥ − fᵥ₊₁. */

const RESCALE_FROM = 1e100

/** A multiple of Jᵥ(x) for ν = 0, 1, …, well past x. */
function downward(x: number): number[] {
  const top = Math.ceil(x + 20 * Math.cbrt(x) + 20)
  const values = new Array<number>(top + 2).fill(0)
  values[top] = 1
  for (let n = top; n > 0; n--) {
    values[n - 1] = ((2 * n) / x) * values[n] - values[n + 1]
    const size = Math.abs(values[n - 1])
    if (size > RESCALE_FROM) for (let k = n - 1; k <= top; k++) values[k] /= size
  }
  return values
}

/** J₀(x), J₁(x), … for x ≥ 0, until they have fallen below a tolerance. */
export function besselJ(x: number, tolerance: number): number[] {
  if (x < 1 / RESCALE_FROM) return [1]
  const values = downward(x)
  const one = values.reduce((sum, value, n) => sum + (n % 2 === 0 ? 2 * value : 0), -values[0])
  const last = values.findLastIndex((value) => Math.abs(value / one) >= tolerance)
  return values.slice(0, last + 1).map((value) => value / one)
}
