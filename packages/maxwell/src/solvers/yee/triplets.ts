/**
 * The inverse permittivity round one node near a surface. Three edges that meet there, one along each axis, form a
 * triplet. Across the surface F = D⊥ + E∥ is continuous, and each edge's line mean of E and face mean of D follow from it:
 *
 *     E = C F,   C = ⟨1/ε⟩_edge nnᵀ + (1 − nnᵀ),      D = Q F,   Q = nnᵀ + ⟨ε⟩_face (1 − nnᵀ).
 *
 * So ξ = C Q⁻¹ is exact for a plane (Bauer, Werner and Cary 2011), but not symmetric, and thus unstable. Its symmetric
 * part (Werner, Bauer and Cary 2013) leaves an error of first order in the spacing. That error is removed here. An edge
 * sees only the mean of its triplets' rows of C, and the asymmetry Σ Cᵣ×Qᵣ cancels along the surface. So triplets trade
 * parts of the rows that they share until little asymmetry is left to drop.
 */
import { dot } from '@psilux/numerics'
import type { Vector } from '../../geometry/vectors.ts'

/** An edge whose cell a surface between two plain media cuts. */
export interface CutEdge {
  /** The mean of 1/ε along it. */
  readonly line: number
  /** The mean of ε over the face that it pierces. */
  readonly face: number
  /** The least and the greatest permittivity in its cell. */
  readonly least: number
  readonly most: number
  readonly normal: Vector
}

/** Up to this ratio of permittivities the trade is made in full. Beyond it, ξ would leave its bounds. */
const FULL_CONTRAST = 13

/** About how far the largest eigenvalue of ξ rises above that of the thinner medium, at a ratio of permittivities. */
export const overshoot = (contrast: number): number => 1 + 0.06 * (Math.min(contrast, FULL_CONTRAST) - 1)

/** Scratch, since a large body has a hundred thousand nodes. */
const [work, inverse] = [new Float64Array(36), new Float64Array(9)]
const [lines, faces, sum] = [new Float64Array(6), new Float64Array(6), new Float64Array(4)]

/** The side, 0 or 1, on which triplet k has its edge along a direction. */
const sideOf = (k: number, direction: number): number => (k >> direction) & 1

/** One component of the cross product of two rows. */
function crossed(data: Float64Array, u: number, v: number, c: number): number {
  const next = c === 2 ? 0 : c + 1
  const last = c === 0 ? 2 : c - 1
  return data[u + next] * data[v + last] - data[u + last] * data[v + next]
}

/**
 * The eight triplets of a node. Its edge along direction d on side s has the number 2d + s. One object serves node after
 * node: it is cleared, given its six edges, and started.
 */
export class Triplets {
  readonly normal: number[] = [0.5, 0.5, 0.5]
  /** The least and the greatest permittivity. */
  least = Infinity
  most = Infinity
  /** The rows of C and of Q by edge, each triplet's asymmetry, and the gains on its rows. */
  private readonly data = new Float64Array(18 + 18 + 24 + 72)
  /** The triplets that the surface cuts, as bits. */
  private cut = 0

  /** What {@link tensor} found. */
  get result(): Float64Array {
    return this.data
  }

  clear(): void {
    this.normal.fill(0)
    this.least = Infinity
    this.most = 0
  }

  setEdge(edge: number, { line, face, least, most, normal }: CutEdge): void {
    lines[edge] = line
    faces[edge] = face
    this.least = Math.min(this.least, least)
    this.most = Math.max(this.most, most)
    const sign = dot(this.normal, normal) < 0 ? -1 : 1
    for (let c = 0; c < 3; c++) this.normal[c] += sign * normal[c]
  }

  /** Works out the rows and the asymmetry, unless there is no contrast. */
  start(): boolean {
    const { data, normal } = this
    if (!(this.most > this.least)) return false
    const length = Math.sqrt(dot(normal, normal))
    const scale = Math.sqrt(this.least * this.most)
    for (let c = 0; c < 3; c++) normal[c] /= length
    data.fill(0)
    this.cut = 0
    for (let edge = 0; edge < 6; edge++) {
      for (let c = 0; c < 3; c++) {
        const across = normal[edge >> 1] * normal[c]
        const along = (c === edge >> 1 ? 1 : 0) - across
        data[3 * edge + c] = lines[edge] * scale * across + along
        data[18 + 3 * edge + c] = scale * across + faces[edge] * along
      }
    }
    for (let k = 0; k < 8; k++) {
      const reference = faces[sideOf(k, 0)]
      for (let d = 0; d < 3; d++) {
        const edge = 2 * d + sideOf(k, d)
        for (let c = 0; c < 3; c++) data[36 + 3 * k + c] += crossed(data, 3 * edge, 18 + 3 * edge, c)
        if (Math.abs(lines[edge] * reference - 1) + Math.abs(faces[edge] / reference - 1) > 1e-9) this.cut |= 1 << k
      }
    }
    return true
  }

  /** Evens out the asymmetry among the triplets on an edge, from the nodes at its low and high end. */
  static trade(direction: number, low: Triplets | undefined, high: Triplets | undefined): void {
    sum[0] = sum[1] = sum[2] = sum[3] = 0
    low?.gather(direction, 1)
    high?.gather(direction, 0)
    low?.approach(direction, 1)
    high?.approach(direction, 0)
  }

  /** The symmetric ξ: its mean diagonal on each edge, and the mean coupling of edges i and j at 6i + j. It ends the trade. */
  tensor(): Float64Array {
    const { data } = this
    const share = Math.min(1, (FULL_CONTRAST - 1) / (this.most / this.least - 1))
    const result = work.fill(0)
    const edges = [0, 0, 0]
    for (let k = 0; k < 8; k++) {
      for (let d = 0; d < 3; d++) edges[d] = 2 * d + sideOf(k, d)
      for (let b = 0; b < 3; b++) {
        const u = 18 + 3 * edges[(b + 1) % 3]
        const v = 18 + 3 * edges[(b + 2) % 3]
        for (let c = 0; c < 3; c++) inverse[3 * b + c] = crossed(data, u, v, c)
      }
      const first = 18 + 3 * edges[0]
      const determinant = data[first] * inverse[0] + data[first + 1] * inverse[1] + data[first + 2] * inverse[2]
      for (let a = 0; a < 3; a++) {
        for (let b = 0; b < 3; b++) {
          let term = 0
          for (let c = 0; c < 3; c++)
            term += (data[3 * edges[a] + c] + share * data[60 + 9 * k + 3 * a + c]) * inverse[3 * b + c]
          term /= determinant * (a === b ? 8 : 4)
          result[6 * edges[a] + edges[b]] += term
          result[6 * edges[b] + edges[a]] += term
        }
      }
    }
    // The rows have served, so the result takes their place.
    data.set(result)
    return data
  }

  private has(k: number, direction: number, side: number): boolean {
    return sideOf(k, direction) === side && (this.cut & (1 << k)) !== 0
  }

  private gather(direction: number, side: number): void {
    for (let k = 0; k < 8; k++) {
      if (!this.has(k, direction, side)) continue
      for (let c = 0; c < 3; c++) sum[c] += this.data[36 + 3 * k + c]
      sum[3]++
    }
  }

  /** A change of a row of C moves the asymmetry at right angles to that row of Q. */
  private approach(direction: number, side: number): void {
    const { data } = this
    const Q = 18 + 3 * (2 * direction + side)
    const x = data[Q]
    const y = data[Q + 1]
    const z = data[Q + 2]
    const square = x * x + y * y + z * z
    for (let k = 0; k < 8; k++) {
      if (!this.has(k, direction, side)) continue
      const own = 36 + 3 * k
      const row = 60 + 9 * k + 3 * direction
      const u = sum[0] / sum[3] - data[own]
      const v = sum[1] / sum[3] - data[own + 1]
      const w = sum[2] / sum[3] - data[own + 2]
      const lost = (x * u + y * v + z * w) / square
      data[row] += (y * w - z * v) / square
      data[row + 1] += (z * u - x * w) / square
      data[row + 2] += (x * v - y * u) / square
      data[own] += u - lost * x
      data[own + 1] += v - lost * y
      data[own + 2] += w - lost * z
    }
  }
}

/**
 * The factor, at most 1, on a node's couplings that keeps its share of ξ positive and below a ceiling, given each edge's
 * diagonal. If all nodes do so, the whole operator lies between the same bounds, and the scheme is stable.
 */
export function boundedShare(tensor: Float64Array, diagonal: Float64Array, ceiling: number): number {
  const isPositive = (bound: number, weight: number, factor: number): boolean => {
    for (let i = 0; i < 6; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = i === j ? bound + weight * diagonal[i] : (factor * tensor[6 * i + j]) / 2
        for (let k = 0; k < j; k++) rest -= work[6 * i + k] * work[6 * j + k]
        if (i === j && !(rest > 0)) return false
        work[6 * i + j] = i === j ? Math.sqrt(rest) : rest / work[6 * j + j]
      }
    }
    return true
  }
  for (let factor = 1; factor > 1e-3; factor *= 0.95)
    if (isPositive(0, 0.98, factor) && isPositive(ceiling, -1, -factor)) return factor
  return 0
}
