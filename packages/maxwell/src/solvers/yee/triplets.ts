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

/** Nodes whose normals have a smaller cosine than this lie on different surfaces, or round a corner. */
const SAME_SURFACE = 0.803

const isNear = (a: number, b: number): boolean => a === b || Math.abs(Math.log(a / b)) < 0.2

/** About how far the largest eigenvalue of ξ rises above that of the thinner medium, at a ratio of permittivities. */
export const overshoot = (contrast: number): number => 1 + 0.06 * (Math.min(contrast, FULL_CONTRAST) - 1)

/** Copies of a list that grew from fractions are stored as doubles without holes, which are the fastest to read. */
const FRACTIONS = [0.5]
while (FRACTIONS.length < 72) FRACTIONS.push(0.5)
const filled = (length: number): number[] => FRACTIONS.slice(0, length)
const table = (rows: number, columns: number): number[][] => filled(rows).map(() => filled(columns))

/** A node's edge along a direction, on its low side (0) or its high side (1), has this number. */
export const edgeAt = (direction: number, side: number): number => 2 * direction + side
/** The direction of each of a node's six edges. */
export const EDGE_DIRECTIONS: readonly number[] = [0, 0, 1, 1, 2, 2]
/** The edges along x, y and z of each of the eight triplets. */
const TRIPLETS = Array.from({ length: 8 }, (_, n) => DIRECTIONS.map((d) => edgeAt(d, (n >> d) & 1)))
/** The four triplets that share each edge. */
const SHARING = EDGE_DIRECTIONS.map((_, edge) => [...TRIPLETS.keys()].filter((n) => TRIPLETS[n].includes(edge)))
/** For each triplet and direction, its place among those that share its edge. */
const PLACES = TRIPLETS.map((edges, n) => edges.map((edge) => SHARING[edge].indexOf(n)))

/** Scratch, since a large body has a hundred thousand nodes. `cofactors` are the columns of Q⁻¹ times its determinant. */
const [cofactors, normalSum, choleskyFactor] = [table(3, 3), table(3, 3), table(6, 6)]
const [product, gap, flux, field] = table(4, 3)
const fluxes = table(6, 3)
const [lineMeans, faceMeans] = table(2, 6)

/** The general one meets so many kinds of array that it is slow here. */
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2]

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

/** Lists of vectors lie in one array each, since small arrays by the dozen would not stay in cache. */
const vectors = (count: number): number[] => filled(3 * count)
const [X, Y, Z] = [0, 1, 2]

/** Copies one vector out of a list. */
function take(list: readonly number[], n: number, vector: number[]): number[] {
  vector[X] = list[3 * n + X]
  vector[Y] = list[3 * n + Y]
  vector[Z] = list[3 * n + Z]
  return vector
}

/** Adds a multiple of a vector to one in a list. */
function add(list: number[], n: number, vector: Vector, multiple: number): void {
  list[3 * n + X] += multiple * vector[X]
  list[3 * n + Y] += multiple * vector[Y]
  list[3 * n + Z] += multiple * vector[Z]
}

/** One component of the sum of four vectors in a list. */
const sumOf = (list: readonly number[], which: readonly number[], c: number): number =>
  list[3 * which[0] + c] + list[3 * which[1] + c] + list[3 * which[2] + c] + list[3 * which[3] + c]

function zero(list: number[]): void {
  for (let n = 0; n < list.length; n++) list[n] = 0
}

/** The asymmetries before a trade. */
const before = vectors(8)

/** The eight triplets of a node. One object serves node after node: it is cleared, given its six edges, and started. */
export class Triplets {
  readonly normal: number[] = [0.5, 0.5, 0.5]
  /** The least and the greatest permittivity. */
  least = Infinity
  most = Infinity
  /** The symmetric ξ between any two edges, as a mean over the triplets. It is known once the trade has ended. */
  private readonly tensor = vectors(12)
  /** By edge, its row of C and its row of Q. */
  private readonly fieldRows = vectors(6)
  private readonly fluxRows = vectors(6)
  /** By edge: the node at its other end if that lies on the same surface, and the number of this node's cut triplets on it. */
  private readonly neighbours: (Triplets | undefined)[] = EDGE_DIRECTIONS.map(() => undefined)
  private readonly counts = EDGE_DIRECTIONS.map(() => 0)
  /** By edge, the mean asymmetry of the triplets that share it. */
  private readonly means = vectors(6)
  /** By triplet, Σ Cᵣ×Qᵣ. It is 0 unless the surface cuts the triplet, which then has a bit in `cut`. */
  private readonly asymmetry = vectors(8)
  private cut = 0
  /** By edge and by each of the triplets that share it, the gaps that trades have tried to close. */
  private readonly gaps = vectors(24)

  /** The symmetric ξ between two edges, once the trade has ended. */
  between(a: number, b: number): number {
    return this.tensor[6 * a + b]
  }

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
    const { normal, fieldRows, fluxRows, asymmetry, counts } = this
    if (!(this.most > this.least && leadingDirection(normalSum, normal) > ONE_SURFACE)) return false
    const scale = Math.sqrt(this.least * this.most)
    for (let edge = 0; edge < 6; edge++) {
      const direction = EDGE_DIRECTIONS[edge]
      this.neighbours[edge] = undefined
      counts[edge] = 0
      for (let c = 0; c < 3; c++) {
        const across = normal[direction] * normal[c]
        const along = (c === direction ? 1 : 0) - across
        fieldRows[3 * edge + c] = lineMeans[edge] * scale * across + along
        fluxRows[3 * edge + c] = scale * across + faceMeans[edge] * along
      }
    }
    zero(asymmetry)
    zero(this.gaps)
    this.cut = 0
    for (let triplet = 0; triplet < 8; triplet++) {
      const edges = TRIPLETS[triplet]
      const bulk = faceMeans[edges[0]]
      for (let d = 0; d < 3; d++)
        if (Math.abs(lineMeans[edges[d]] * bulk - 1) + Math.abs(faceMeans[edges[d]] / bulk - 1) > 1e-9)
          this.cut |= 1 << triplet
      for (let d = 0; d < 3 && this.isCut(triplet); d++) {
        crossInto(product, take(fieldRows, edges[d], field), take(fluxRows, edges[d], flux))
        add(asymmetry, triplet, product, 1)
        counts[edges[d]]++
      }
    }
    return true
  }

  /** Joins it to the next node along a direction, if that lies on the same surface. */
  join(direction: number, next: Triplets): void {
    const isAlike = isNear(this.least, next.least) && isNear(this.most, next.most)
    if (!(isAlike && Math.abs(dot(this.normal, next.normal)) > SAME_SURFACE)) return
    this.neighbours[edgeAt(direction, 1)] = next
    next.neighbours[edgeAt(direction, 0)] = this
  }

  /** Finds the mean asymmetry of the triplets on its edges. A low edge that leads to a neighbour is left to that one. */
  compare(axes: readonly number[]): void {
    for (let n = 0; n < axes.length; n++) {
      const low = edgeAt(axes[n], 0)
      const high = edgeAt(axes[n], 1)
      if (!this.neighbours[low]) this.average(low, undefined, high)
      this.average(high, this.neighbours[high], low)
    }
  }

  /**
   * Moves each triplet's asymmetry by a share of the way to the means on its edges. A change of a row of C moves it at right
   * angles to that row of Q. All edges act at once, since any order among them would favour one axis.
   */
  trade(axes: readonly number[], share: number): void {
    const { asymmetry, fluxRows, means, gaps } = this
    for (let n = 0; n < before.length; n++) before[n] = asymmetry[n]
    for (let n = 0; n < 2 * axes.length; n++) {
      const edge = edgeAt(axes[n >> 1], n & 1)
      const { 0: fluxX, 1: fluxY, 2: fluxZ } = take(fluxRows, edge, flux)
      const { 0: meanX, 1: meanY, 2: meanZ } = take(means, edge, gap)
      const inverseSquare = 1 / (fluxX * fluxX + fluxY * fluxY + fluxZ * fluxZ)
      for (let k = 0; k < 4; k++) {
        if (!this.isCut(SHARING[edge][k])) continue
        const triplet = 3 * SHARING[edge][k]
        const own = 3 * (4 * edge + k)
        const gapX = share * (meanX - before[triplet + X])
        const gapY = share * (meanY - before[triplet + Y])
        const gapZ = share * (meanZ - before[triplet + Z])
        const outOfReach = (fluxX * gapX + fluxY * gapY + fluxZ * gapZ) * inverseSquare
        gaps[own + X] += gapX
        gaps[own + Y] += gapY
        gaps[own + Z] += gapZ
        asymmetry[triplet + X] += gapX - outOfReach * fluxX
        asymmetry[triplet + Y] += gapY - outOfReach * fluxY
        asymmetry[triplet + Z] += gapZ - outOfReach * fluxZ
      }
    }
  }

  /** Works out the tensor, as the symmetric part of C Q⁻¹. */
  endTrade(): void {
    const { tensor } = this
    const share = Math.min(1, (FULL_CONTRAST - 1) / (this.most / this.least - 1))
    zero(tensor)
    for (let edge = 0; edge < 6; edge++) take(this.fluxRows, edge, fluxes[edge])
    for (let triplet = 0; triplet < 8; triplet++) {
      const edges = TRIPLETS[triplet]
      for (let b = 0; b < 3; b++) crossInto(cofactors[b], fluxes[edges[(b + 1) % 3]], fluxes[edges[(b + 2) % 3]])
      const weight = 1 / (4 * dot(fluxes[edges[0]], cofactors[0]))
      for (let a = 0; a < 3; a++) {
        const edge = edges[a]
        crossInto(product, fluxes[edge], take(this.gaps, 4 * edge + PLACES[triplet][a], gap))
        add(take(this.fieldRows, edge, field), 0, product, share / dot(fluxes[edge], fluxes[edge]))
        for (let b = 0; b < 3; b++) {
          const term = dot(field, cofactors[b]) * (a === b ? weight / 2 : weight)
          tensor[6 * edge + edges[b]] += term
          tensor[6 * edges[b] + edge] += term
        }
      }
    }
  }

  private isCut(triplet: number): boolean {
    return (this.cut & (1 << triplet)) !== 0
  }

  /** The mean on one edge, which a neighbour knows as its edge `opposite`. */
  private average(edge: number, neighbour: Triplets | undefined, opposite: number): void {
    const count = this.counts[edge] + (neighbour ? neighbour.counts[opposite] : 0)
    for (let c = 0; c < 3 && count > 0; c++) {
      const beyond = neighbour ? sumOf(neighbour.asymmetry, SHARING[opposite], c) : 0
      const mean = (sumOf(this.asymmetry, SHARING[edge], c) + beyond) / count
      this.means[3 * edge + c] = mean
      if (neighbour) neighbour.means[3 * opposite + c] = mean
    }
  }
}

/**
 * The factor, at most 1, on a node's couplings that keeps its share of ξ positive and below a ceiling, given each edge's
 * diagonal. If all nodes do so, the whole operator lies between the same bounds, and the scheme is stable.
 */
export function boundedShare(triplets: Triplets, diagonal: Float64Array, ceiling: number): number {
  for (let factor = 1; factor > 1e-3; factor *= 0.95)
    if (isPositive(triplets, diagonal, 0, 0.98, factor) && isPositive(triplets, diagonal, ceiling, -1, -factor))
      return factor
  return 0
}

/** Whether bound + weight × diagonal + factor × couplings/2 is positive, by Cholesky's method. */
function isPositive(
  triplets: Triplets,
  diagonal: Float64Array,
  bound: number,
  weight: number,
  factor: number,
): boolean {
  for (let i = 0; i < 6; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = i === j ? bound + weight * diagonal[i] : (factor * triplets.between(i, j)) / 2
      for (let k = 0; k < j; k++) rest -= choleskyFactor[i][k] * choleskyFactor[j][k]
      if (i === j && !(rest > 0)) return false
      choleskyFactor[i][j] = i === j ? Math.sqrt(rest) : rest / choleskyFactor[j][j]
    }
  }
  return true
}
