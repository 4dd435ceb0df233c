/** Polynomials in the share x of a step, through Chebyshev's points. Newton's form is taken in 4x, where it is well scaled. */

/** Real numbers by row, then column. */
export type Table = readonly (readonly number[])[]

/** How values at the nodes become a polynomial. */
export interface Interpolation {
  /** From 0 to 1, and then one more between two of them, at which the polynomial is tested. */
  readonly points: readonly number[]
  /** From the values at the points to Newton's coefficients. The last row gives the error at the test point instead. */
  readonly newton: Table
  /** From Newton's coefficients to those of the powers of x. */
  readonly powers: Table
  /** The quadrature weight of each node. */
  readonly weights: readonly number[]
}

export function interpolation(count: number): Interpolation {
  const nodes = Array.from({ length: count }, (_, j) => (1 - Math.cos((j * Math.PI) / (count - 1))) / 2)
  const middle = Math.floor(count / 2)
  const points = [...nodes, (nodes[middle] + nodes[middle - 1]) / 2]
  const spread = (j: number, last: number): number =>
    points.reduce((product, x, k) => (k === j || k > last ? product : product * 4 * (points[j] - x)), 1)
  const newton = points.map((_, n) =>
    points.map((__, j) => (j > n ? 0 : (n === count ? spread(n, n) : 1) / spread(j, n))),
  )
  const basis = [points.map((_, m) => Number(m === 0))]
  for (const x of nodes.slice(0, -1)) {
    const last = basis[basis.length - 1]
    basis.push(last.map((value, m) => 4 * ((last[m - 1] ?? 0) - x * value)))
  }
  const areas = basis.map((polynomial) => polynomial.reduce((sum, value, m) => sum + value / (m + 1), 0))
  return {
    points,
    newton,
    powers: points.map((_, m) => points.map((__, n) => basis[n]?.[m] ?? 0)),
    weights: nodes.map((_, j) => areas.reduce((sum, area, n) => sum + area * newton[n][j], 0)),
  }
}
