/**
 * The nodes of a discrete variable representation (Rescigno and McCurdy 2000): Gauss–Lobatto in a finite element, exact
 * to degree 2n − 3, and Gauss–Radau–Laguerre in an infinite one (Weinmüller et al. 2017), exact for polynomials of
 * degree 2n − 2 times e⁻ˣ. The free nodes are the eigenvalues of a Jacobi matrix (Golub and Welsch 1969).
 */
import { diagonalise } from '@psilux/numerics'

/** Functions that are 1 at one node and 0 at the others. */
export interface Rule {
  readonly nodes: readonly number[]
  readonly weights: readonly number[]
  /** The slope at node j of function k. */
  readonly slopes: readonly (readonly number[])[]
}

function zeros(count: number, diagonal: (k: number) => number, beside: (k: number) => number): number[] {
  const along = Array.from({ length: count }, (_, k) => k)
  const entry = (j: number, k: number): number =>
    j === k ? diagonal(k) : Math.abs(j - k) === 1 ? beside(Math.max(j, k)) : 0
  return diagonalise(along.map((j) => along.map((k) => entry(j, k)))).values
}

/** The slopes of the Lagrange polynomials, each times exp(−decay·x). */
function slopesAt(nodes: readonly number[], decay: number): number[][] {
  const products = nodes.map(
    (x, j) => Math.exp(-decay * x) * nodes.reduce((product, y, k) => (k === j ? product : product * (x - y)), 1),
  )
  return nodes.map((x, j) =>
    nodes.map((y, k) =>
      k === j
        ? nodes.reduce((sum, z, m) => (m === j ? sum : sum + 1 / (x - z)), -decay)
        : products[j] / (products[k] * (x - y)),
    ),
  )
}

/** Polynomials on 0 ≤ x ≤ 1. */
export function lobatto(count: number): Rule {
  const inner = zeros(
    count - 2,
    () => 0,
    (k) => Math.sqrt((k * (k + 2)) / ((2 * k + 1) * (2 * k + 3))),
  )
  const centred = [-1, ...inner, 1]
  const weights = centred.map((x) => {
    let [last, value] = [1, x]
    for (let k = 2; k < count; k++) [last, value] = [value, ((2 * k - 1) * x * value - (k - 1) * last) / k]
    return 1 / (count * (count - 1) * value ** 2)
  })
  const nodes = centred.map((x) => (x + 1) / 2)
  return { nodes, weights, slopes: slopesAt(nodes, 0) }
}

/** Polynomials times exp(−x/2) on x ≥ 0. */
export function radauLaguerre(count: number): Rule {
  const nodes = [
    0,
    ...zeros(
      count - 1,
      (k) => 2 * k + 2,
      (k) => Math.sqrt(k * (k + 1)),
    ),
  ]
  const weights = nodes.map((x) => {
    let [last, value] = [1, 1 - x]
    for (let k = 2; k < count; k++) [last, value] = [value, ((2 * k - 1 - x) * value - (k - 1) * last) / k]
    return Math.exp(x) / (count * value ** 2)
  })
  return { nodes, weights, slopes: slopesAt(nodes, 1 / 2) }
}
