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
import { DIRECTIONS } from '@psilux/core'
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
  /** The mean of nnᵀ over the surfaces in its cell. */
  readonly normals: readonly Vector[]
}

/** Up to this ratio of permittivities the trade is made in full. Beyond it, ξ would leave its bounds. */
const FULL_CONTRAST = 13

/** A node has one surface if a single normal holds this share of nnᵀ: two equal faces may then differ by 69°. */
const ONE_SURFACE = 0.68

/** About how far the largest eigenvalue of ξ rises above that of the thinner medium, at a ratio of permittivities. */
export const overshoot = (contrast: number): number => 1 + 0.06 * (Math.min(contrast, FULL_CONTRAST) - 1)

/** Copies of a literal of fractions are stored as doubles without holes, which are the fastest to read. */
const filled = (length: number): number[] => [0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5].slice(0, length)
const table = (rows: number, columns: number): number[][] => filled(rows).map(() => filled(columns))

/** A node's edge along a direction, on its low side (0) or its high side (1), has this number. */
export const edgeAt = (direction: number, side: number): number => 2 * direction + side
/** The direction of each of a node's six edges. */
export const EDGE_DIRECTIONS: readonly number[] = [0, 0, 1, 1, 2, 2]
/** The edges along x, y and z of each of the eight triplets. */
const TRIPLETS = Array.from({ length: 8 }, (_, n) => DIRECTIONS.map((d) => edgeAt(d, (n >> d) & 1)))
/** The four triplets that share each edge. */
const SHARING = EDGE_DIRECTIONS.map((_, edge) => [...TRIPLETS.keys()].filter((n) => TRIPLETS[n].includes(edge)))

/** Scratch, since a large body has a hundred thousand nodes. `cofactors` are the columns of Q⁻¹ times its determinant. */
const [cofactors, normalSum, choleskyFactor] = [table(3, 3), table(3, 3), table(6, 6)]
const [product, meanAsymmetry] = table(2, 3)
const [lineMeans, faceMeans] = table(2, 6)

function crossInto(result: number[], a: Vector, b: Vector): void {
  result[0] = a[1] * b[2] - a[2] * b[1]
  result[1] = a[2] * b[0] - a[0] * b[2]
  result[2] = a[0] * b[1] - a[1] * b[0]
}

/** Finds the leading unit eigenvector of a positive matrix by repeated squaring, and gives its eigenvalue over the trace. */
function leadingDirection(matrix: readonly Vector[], direction: number[]): number {
  const trace = matrix[0][0] + matrix[1][1] + matrix[2][2]
  let [xx, yy, zz] = [matrix[0][0] / trace, matrix[1][1] / trace, matrix[2][2] / trace]
  let [yz, zx, xy] = [matrix[1][2] / trace, matrix[2][0] / trace, matrix[0][1] / trace]
  for (let squaring = 0; squaring < 6; squaring++) {
    const [a, b, c] = [xx * xx + xy * xy + zx * zx, xy * xy + yy * yy + yz * yz, zx * zx + yz * yz + zz * zz]
    const [bc, ca, ab] = [xy * zx + yz * (yy + zz), xy * yz + zx * (zz + xx), zx * yz + xy * (xx + yy)]
    xx = a
    yy = b
    zz = c
    yz = bc
    zx = ca
    xy = ab
  }
  const column = xx >= yy && xx >= zz ? [xx, xy, zx] : yy >= zz ? [xy, yy, yz] : [zx, yz, zz]
  const length = Math.sqrt(dot(column, column))
  for (let c = 0; c < 3; c++) direction[c] = column[c] / length
  let value = 0
  for (let c = 0; c < 3; c++) value += direction[c] * dot(matrix[c], direction)
  return value / trace
}

/** A vector for each of a node's triplets. */
class TripletVectors {
  readonly x = filled(8)
  readonly y = filled(8)
  readonly z = filled(8)

  clear(triplet: number): void {
    this.x[triplet] = this.y[triplet] = this.z[triplet] = 0
  }

  add(triplet: number, vector: Vector): void {
    this.x[triplet] += vector[0]
    this.y[triplet] += vector[1]
    this.z[triplet] += vector[2]
  }
}

/** The eight triplets of a node. One object serves node after node: it is cleared, given its six edges, and started. */
export class Triplets {
  readonly normal: number[] = [0.5, 0.5, 0.5]
  /** The least and the greatest permittivity. */
  least = Infinity
  most = Infinity
  /** The symmetric ξ between any two edges, as a mean over the triplets. It is known once the trade has ended. */
  readonly tensor: readonly number[][] = table(6, 6)
  /** By edge, its row of C and its row of Q. */
  private readonly fieldRows = table(6, 3)
  private readonly fluxRows = table(6, 3)
  /** By edge, the mean asymmetry of the triplets that share it. */
  private readonly means = table(6, 3)
  /** By triplet: Σ Cᵣ×Qᵣ, what trades have added to its row of C for each direction, and whether the surface cuts it. */
  private readonly asymmetry = new TripletVectors()
  private readonly traded = DIRECTIONS.map(() => new TripletVectors())
  private readonly isCut = TRIPLETS.map(() => false)

  clear(): void {
    for (const row of normalSum) row[0] = row[1] = row[2] = 0
    this.least = Infinity
    this.most = 0
  }

  setEdge(edge: number, { line, face, least, most, normals }: CutEdge): void {
    lineMeans[edge] = line
    faceMeans[edge] = face
    this.least = Math.min(this.least, least)
    this.most = Math.max(this.most, most)
    for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) normalSum[a][b] += normals[a][b]
  }

  /** Works out the rows and the asymmetry, unless there is no contrast, or the node lies at a corner. */
  start(): boolean {
    const { normal, fieldRows, fluxRows, asymmetry, traded } = this
    if (!(this.most > this.least && leadingDirection(normalSum, normal) > ONE_SURFACE)) return false
    const scale = Math.sqrt(this.least * this.most)
    for (let edge = 0; edge < 6; edge++) {
      const direction = EDGE_DIRECTIONS[edge]
      for (let c = 0; c < 3; c++) {
        const across = normal[direction] * normal[c]
        const along = (c === direction ? 1 : 0) - across
        fieldRows[edge][c] = lineMeans[edge] * scale * across + along
        fluxRows[edge][c] = scale * across + faceMeans[edge] * along
      }
    }
    for (let triplet = 0; triplet < 8; triplet++) {
      const edges = TRIPLETS[triplet]
      const bulk = faceMeans[edges[0]]
      this.isCut[triplet] = false
      asymmetry.clear(triplet)
      for (let d = 0; d < 3; d++) {
        const edge = edges[d]
        traded[d].clear(triplet)
        crossInto(product, fieldRows[edge], fluxRows[edge])
        asymmetry.add(triplet, product)
        this.isCut[triplet] ||= Math.abs(lineMeans[edge] * bulk - 1) + Math.abs(faceMeans[edge] / bulk - 1) > 1e-9
      }
    }
    return true
  }

  /** Finds the mean asymmetry of the triplets on an edge, from the nodes at its low and high end. */
  static compare(direction: number, low: Triplets | undefined, high: Triplets | undefined): void {
    const fromLow = edgeAt(direction, 1)
    const fromHigh = edgeAt(direction, 0)
    meanAsymmetry[0] = meanAsymmetry[1] = meanAsymmetry[2] = 0
    const count = (low?.addAsymmetries(fromLow) ?? 0) + (high?.addAsymmetries(fromHigh) ?? 0)
    for (let c = 0; c < 3 && count > 0; c++) {
      if (low) low.means[fromLow][c] = meanAsymmetry[c] / count
      if (high) high.means[fromHigh][c] = meanAsymmetry[c] / count
    }
  }

  /**
   * Moves each triplet's asymmetry by a share of the way to the means on its edges. A change of a row of C moves it at right
   * angles to that row of Q. All edges act at once, since any order among them would favour one axis.
   */
  trade(axes: readonly number[], share: number): void {
    const { asymmetry } = this
    for (let triplet = 0; triplet < 8; triplet++) {
      if (!this.isCut[triplet]) continue
      const x = asymmetry.x[triplet]
      const y = asymmetry.y[triplet]
      const z = asymmetry.z[triplet]
      for (const direction of axes) {
        const edge = TRIPLETS[triplet][direction]
        const { 0: fluxX, 1: fluxY, 2: fluxZ } = this.fluxRows[edge]
        const [mean, traded] = [this.means[edge], this.traded[direction]]
        const inverseSquare = 1 / (fluxX * fluxX + fluxY * fluxY + fluxZ * fluxZ)
        const gapX = share * (mean[0] - x)
        const gapY = share * (mean[1] - y)
        const gapZ = share * (mean[2] - z)
        const outOfReach = (fluxX * gapX + fluxY * gapY + fluxZ * gapZ) * inverseSquare
        traded.x[triplet] += (fluxY * gapZ - fluxZ * gapY) * inverseSquare
        traded.y[triplet] += (fluxZ * gapX - fluxX * gapZ) * inverseSquare
        traded.z[triplet] += (fluxX * gapY - fluxY * gapX) * inverseSquare
        asymmetry.x[triplet] += gapX - outOfReach * fluxX
        asymmetry.y[triplet] += gapY - outOfReach * fluxY
        asymmetry.z[triplet] += gapZ - outOfReach * fluxZ
      }
    }
  }

  /** Works out the {@link tensor}, as the symmetric part of C Q⁻¹. */
  endTrade(): void {
    const { tensor, fieldRows, fluxRows } = this
    const share = Math.min(1, (FULL_CONTRAST - 1) / (this.most / this.least - 1))
    for (const row of tensor) row.fill(0)
    for (let triplet = 0; triplet < 8; triplet++) {
      const edges = TRIPLETS[triplet]
      for (let b = 0; b < 3; b++) crossInto(cofactors[b], fluxRows[edges[(b + 1) % 3]], fluxRows[edges[(b + 2) % 3]])
      const determinant = dot(fluxRows[edges[0]], cofactors[0])
      for (let a = 0; a < 3; a++) {
        const row = fieldRows[edges[a]]
        const { x, y, z } = this.traded[a]
        const rowX = row[0] + share * x[triplet]
        const rowY = row[1] + share * y[triplet]
        const rowZ = row[2] + share * z[triplet]
        for (let b = 0; b < 3; b++) {
          const column = cofactors[b]
          const term = (rowX * column[0] + rowY * column[1] + rowZ * column[2]) / (determinant * (a === b ? 8 : 4))
          tensor[edges[a]][edges[b]] += term
          tensor[edges[b]][edges[a]] += term
        }
      }
    }
  }

  /** Adds up the asymmetries of the cut triplets on an edge, and counts them. */
  private addAsymmetries(edge: number): number {
    const { x, y, z } = this.asymmetry
    let count = 0
    for (let n = 0; n < 4; n++) {
      const triplet = SHARING[edge][n]
      if (!this.isCut[triplet]) continue
      meanAsymmetry[0] += x[triplet]
      meanAsymmetry[1] += y[triplet]
      meanAsymmetry[2] += z[triplet]
      count++
    }
    return count
  }
}

/**
 * The factor, at most 1, on a node's couplings that keeps its share of ξ positive and below a ceiling, given each edge's
 * diagonal. If all nodes do so, the whole operator lies between the same bounds, and the scheme is stable.
 */
export function boundedShare(tensor: readonly Vector[], diagonal: Float64Array, ceiling: number): number {
  const isPositive = (bound: number, weight: number, factor: number): boolean => {
    for (let i = 0; i < 6; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = i === j ? bound + weight * diagonal[i] : (factor * tensor[i][j]) / 2
        for (let k = 0; k < j; k++) rest -= choleskyFactor[i][k] * choleskyFactor[j][k]
        if (i === j && !(rest > 0)) return false
        choleskyFactor[i][j] = i === j ? Math.sqrt(rest) : rest / choleskyFactor[j][j]
      }
    }
    return true
  }
  for (let factor = 1; factor > 1e-3; factor *= 0.95)
    if (isPositive(0, 0.98, factor) && isPositive(ceiling, -1, -factor)) return factor
  return 0
}
