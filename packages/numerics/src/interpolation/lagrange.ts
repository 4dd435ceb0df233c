/** Lagrange interpolation through the nearest few points of an ascending list. It reuses its weights. */
export class Lagrange {
  /** The first point used by the last {@link moveTo}. */
  first = 0
  readonly weights: Float64Array

  constructor(
    private readonly points: ArrayLike<number>,
    order: number,
  ) {
    this.weights = new Float64Array(Math.min(order, points.length))
  }

  /** Sets the weights for a coordinate. False if it lies beyond the list. */
  moveTo(x: number): boolean {
    const { points, weights } = this
    const [last, count] = [points.length - 1, weights.length]
    const slack = 1e-9 * Math.max(Math.abs(points[0]), Math.abs(points[last]), points[last] - points[0])
    if (!(x >= points[0] - slack && x <= points[last] + slack)) return false
    let below = 0
    for (let above = last; above - below > 1; ) {
      const middle = (below + above) >> 1
      if (points[middle] <= x) below = middle
      else above = middle
    }
    const first = Math.max(0, Math.min(below + 1 - (count >> 1), points.length - count))
    for (let i = 0; i < count; i++) {
      let weight = 1
      for (let j = 0; j < count; j++)
        if (j !== i) weight *= (x - points[first + j]) / (points[first + i] - points[first + j])
      weights[i] = weight
    }
    this.first = first
    return true
  }
}
