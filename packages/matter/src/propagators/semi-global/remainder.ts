/**
 * The remainder of the exponential series after M terms, for a small Hessenberg matrix A:
 *
 *     y(x) = M! Σₖ xᴹ⁺ᵏAᵏe₁/(M + k)!,   which solves y′ = Ay + Mxᴹ⁻¹e₁ from y(0) = 0.
 *
 * The closed form cancels for small A, and the series for large A. The equation is therefore integrated by Taylor
 * series over pieces short enough for neither to matter.
 */

/** The norm of A times the length of a piece, and the terms that then reach round-off. */
const REACH = 2
const TERMS = 24

export class Remainder {
  /** A by columns of `capacity` rows, with real and imaginary parts side by side. */
  private readonly matrix: Float64Array
  /** y at each of the last times asked for, laid out likewise. */
  readonly values: Float64Array
  private readonly sum: Float64Array
  private readonly term: Float64Array
  private readonly next: Float64Array

  constructor(
    private readonly order: number,
    readonly capacity: number,
    mostTimes: number,
  ) {
    this.matrix = new Float64Array(2 * capacity * capacity)
    this.values = new Float64Array(2 * capacity * mostTimes)
    ;[this.sum, this.term, this.next] = [0, 1, 2].map(() => new Float64Array(2 * capacity))
  }

  /** Sets an entry of A. */
  set(row: number, column: number, re: number, im: number): void {
    const at = 2 * (this.capacity * column + row)
    this.matrix[at] = re
    this.matrix[at + 1] = im
  }

  /** The modulus of a component of y, at the first of the last times asked for. */
  modulus(row: number): number {
    return Math.hypot(this.values[2 * row], this.values[2 * row + 1])
  }

  /** Finds y for the leading block of A of a size. */
  solve(size: number, times: readonly number[]): void {
    const { order, capacity, values, sum, term } = this
    let end = 0
    for (const time of times) end = Math.max(end, time)
    const pieces = Math.max(1, Math.ceil((end * this.norm(size)) / REACH))
    const length = end / pieces
    values.fill(0)
    sum.fill(0)
    for (let piece = 0; piece < pieces; piece++) {
      term.set(sum)
      sum.fill(0)
      let binomial = 1
      for (let power = 0; power <= order + TERMS; power++) {
        for (let n = 0; n < 2 * size; n++) sum[n] += term[n]
        for (let at = 0; at < times.length; at++) {
          const place = times[at] / length
          if (Math.min(pieces - 1, Math.floor(place)) !== piece) continue
          const factor = (place - piece) ** power
          for (let n = 0; n < 2 * size; n++) values[2 * capacity * at + n] += factor * term[n]
        }
        this.multiply(size, length / (power + 1))
        if (power >= order) continue
        binomial *= (order - power) / (power + 1)
        term[0] += binomial * piece ** (order - power - 1) * length ** order
      }
    }
  }

  private norm(size: number): number {
    let most = 0
    for (let column = 0; column < size; column++) {
      let sum = 0
      for (let n = 0; n < 2 * Math.min(size, column + 2); n++)
        sum += Math.abs(this.matrix[2 * this.capacity * column + n])
      most = Math.max(most, sum)
    }
    return most
  }

  /** term ← factor × A × term */
  private multiply(size: number, factor: number): void {
    const { matrix, capacity, term, next } = this
    next.fill(0)
    for (let column = 0; column < size; column++) {
      const re = factor * term[2 * column]
      const im = factor * term[2 * column + 1]
      const first = 2 * capacity * column
      for (let n = 0; n < 2 * Math.min(size, column + 2); n += 2) {
        next[n] += matrix[first + n] * re - matrix[first + n + 1] * im
        next[n + 1] += matrix[first + n] * im + matrix[first + n + 1] * re
      }
    }
    term.set(next)
  }
}
