/**
 * What fills a cell that surfaces cut, from lines drawn through it.
 *
 * The cell is split into pieces at all faces that lie along the axes, which makes boxes exact however thin. Lines along
 * each piece's edges and through its middle find the surfaces. The mean of nnᵀ over those crossings is weighted by the
 * variance of the medium along each line, so a face fades from it as it leaves the cell. The shares then follow by
 * quadrature, from lines along the axis nearest the normal.
 */
import { DIRECTIONS, type Grid } from '@psilux/core'
import { gaussLegendre } from '../functions/quadrature.ts'
import { Line } from './line.ts'
import type { Placed } from './placed.ts'
import { type Crossing, GRAZING, SurfaceNormal } from './surface-normal.ts'

type Vector = readonly number[]

/** The lines along a piece's edges lie this share of its width inside it, so that they meet no face edge on. */
const INSET = 1e-4
/** Where the lines of a piece lie, in shares of its width along two axes, and their weights. */
const PROBES: readonly (readonly [first: number, second: number, weight: number])[] = [
  [0.5, 0.5, 4],
  [INSET, INSET, 1],
  [1 - INSET, 1 - INSET, 1],
  [INSET, 1 - INSET, 1],
  [1 - INSET, INSET, 1],
]
/** A face lies along the axes if it stays level over these shares of a piece's width. No simple slope has their ratio. */
const LEVEL_OVER = [0.0131 * Math.SQRT2, 0.0131]

type Quadrature = readonly { readonly node: number; readonly weight: number }[]

/** Where lines cross a piece: among boxes, along each of two axes, and along a single one. */
const MIDDLE: Quadrature = gaussLegendre(1)
const OVER_AREA: Quadrature = gaussLegendre(3)
const OVER_LENGTH: Quadrature = Array.from({ length: 8 }, (_, n) => ({ node: (n + 0.5) / 8, weight: 1 / 8 }))

/** Coordinates along one axis, in order and each once. */
class Planes {
  readonly at: number[] = [0.5]
  count = 0

  constructor(private readonly tolerance: number) {}

  reset(from: number, to: number): void {
    this.at[0] = from
    this.at[1] = to
    this.count = 2
  }

  has(coordinate: number): boolean {
    for (let n = 0; n < this.count; n++) if (Math.abs(this.at[n] - coordinate) <= this.tolerance) return true
    return false
  }

  /** Adds a plane if it lies between the outermost two. */
  add(coordinate: number): void {
    const { at } = this
    if (!(coordinate > at[0] && coordinate < at[this.count - 1]) || this.has(coordinate)) return
    let place = this.count++
    for (; at[place - 1] > coordinate; place--) at[place] = at[place - 1]
    at[place] = coordinate
  }

  /** Becomes a copy of another, and says whether it differed. */
  adopt(other: Planes): boolean {
    let differs = other.count !== this.count
    for (let n = 0; n < other.count; n++) {
      differs ||= Math.abs(this.at[n] - other.at[n]) > this.tolerance
      this.at[n] = other.at[n]
    }
    this.count = other.count
    return differs
  }
}

/** The points and weights of a rule of integration along one axis. */
class Rule {
  readonly points: number[] = [0.5]
  readonly weights: number[] = [0.5]
  count = 0

  add(point: number, weight: number): void {
    this.points[this.count] = point
    this.weights[this.count++] = weight
  }
}

export class CutCell {
  readonly line: Line
  /** The mean of nnᵀ, if {@link hasNormals}. */
  readonly normals: number[][] = DIRECTIONS.map(() => [0.5, 0.5, 0.5])
  hasNormals = false
  /** Whether any surface lies askew to the axes. */
  isAskew = false
  /** By label, the shares that were last worked out. */
  readonly shares: number[] = [0.5]
  /** By label, the first moments that belong to them. */
  readonly moments: number[][] = []
  /** By two labels, how much their media differ. */
  private contrasts: readonly Vector[] = []
  private labelCount = 0
  private hasOnlyBoxes = false
  /** The planes that bound the pieces, and the faces that lines have found. */
  private readonly pieces: readonly Planes[]
  private readonly faces: readonly Planes[]
  private readonly surface: SurfaceNormal
  private readonly crossing: Crossing = { point: [0.5, 0.5, 0.5], along: 0, before: 0, after: 0 }
  private readonly through = [0.5, 0.5, 0.5]
  private readonly inwards = [0.5, 0.5, 0.5]
  private readonly rows = new Rule()
  private readonly columns = new Rule()

  constructor(grid: Grid) {
    this.line = new Line(grid)
    this.surface = new SurfaceNormal(grid)
    this.pieces = DIRECTIONS.map(() => new Planes(this.line.thinnest))
    this.faces = DIRECTIONS.map(() => new Planes(this.line.thinnest))
  }

  /** Finds the surfaces and the shares of a cell. The bodies are listed from the top down, and carry their labels. */
  examine(
    lo: Vector,
    hi: Vector,
    bodies: readonly Placed<unknown>[],
    contrasts: readonly Vector[],
    labels: number,
  ): void {
    const { pieces, faces, normals } = this
    this.line.bodies = this.surface.line.bodies = bodies
    this.contrasts = contrasts
    this.labelCount = labels
    this.hasOnlyBoxes = bodies.every(({ solid }) => solid.isBox)
    for (let d = 0; d < 3; d++) {
      pieces[d].reset(lo[d], hi[d])
      faces[d].reset(lo[d], hi[d])
      // The bounds of solids lead the first lines to parts that touch no edge of the cell.
      for (const body of bodies) {
        if (body.survey) continue
        const isSmall = !body.solid.isBox && this.isSmall(body, d)
        pieces[d].add(body.solid.lo[d])
        pieces[d].add(body.solid.hi[d])
        if (isSmall) faces[d].add(body.solid.lo[d])
        if (isSmall) faces[d].add(body.solid.hi[d])
      }
    }
    for (let pass = 0, isNew = true; isNew && pass < 4; pass++) {
      for (let d = 0; d < 3; d++) normals[d][0] = normals[d][1] = normals[d][2] = 0
      this.isAskew = false
      for (let d = 0; d < 3; d++) if (hi[d] > lo[d]) this.probe(d, lo[d], hi[d])
      isNew = false
      for (let d = 0; d < 3 && !this.hasOnlyBoxes; d++) isNew = pieces[d].adopt(faces[d]) || isNew
    }
    const isMet = normals[0][0] + normals[1][1] + normals[2][2] > 0
    // A curved solid may be thin enough to pass between those lines.
    if (isMet || this.line.count > 1 || bodies.some(({ survey, solid }) => !survey && !solid.isBox))
      this.integrate(lo, hi, !isMet)
    else {
      this.clearShares()
      this.shares[this.line.labels[0]] = 1
    }
    const trace = normals[0][0] + normals[1][1] + normals[2][2]
    this.hasNormals = trace > 0
    for (let a = 0; a < 3 && trace > 0; a++) for (let b = 0; b < 3; b++) normals[a][b] /= trace
  }

  /** Works out the {@link shares} of the cell, or of a rectangle or line within it. It may note the normals on the way. */
  integrate(lo: Vector, hi: Vector, notesNormals: boolean): void {
    const { normals, shares } = this
    this.clearShares()
    const steepness = (d: number): number => (hi[d] > lo[d] ? normals[d][d] * (hi[d] - lo[d]) ** 2 : -1)
    const [alongX, alongY, alongZ] = [steepness(0), steepness(1), steepness(2)]
    // Axes that are equally near the normal all take part.
    const enough = Math.max(alongX, alongY, alongZ) * (1 - 1e-3)
    if (alongX >= enough) this.sweep(0, lo, hi, notesNormals)
    if (alongY >= enough) this.sweep(1, lo, hi, notesNormals)
    if (alongZ >= enough) this.sweep(2, lo, hi, notesNormals)
    let total = 0
    for (let label = 0; label < this.labelCount; label++) total += shares[label]
    for (let label = 0; label < this.labelCount; label++) {
      shares[label] /= total
      for (let d = 0; d < 3; d++) this.moments[label][d] /= total
    }
  }

  private clearShares(): void {
    for (let label = 0; label < this.labelCount; label++) {
      this.moments[label] ??= [0.5, 0.5, 0.5]
      const moment = this.moments[label]
      this.shares[label] = moment[0] = moment[1] = moment[2] = 0
    }
  }

  /** Whether a solid is thinner than a cell, also when joined to any other of its medium. Then the pieces keep its bounds. */
  private isSmall({ solid, label }: Placed<unknown>, d: number): boolean {
    const { spacings, thinnest, bodies } = this.line
    if (solid.hi[d] - solid.lo[d] > 0.99 * spacings[d]) return false
    return bodies.every(
      ({ solid: { lo, hi }, label: its }) =>
        its !== label ||
        DIRECTIONS.some((axis) => lo[axis] > solid.hi[axis] + thinnest || hi[axis] < solid.lo[axis] - thinnest) ||
        Math.max(hi[d], solid.hi[d]) - Math.min(lo[d], solid.lo[d]) <= 0.99 * spacings[d],
    )
  }

  /** Draws the lines along one axis that look for surfaces. */
  private probe(along: number, from: number, to: number): void {
    const { through, inwards, line } = this
    const u = (along + 1) % 3
    const v = (along + 2) % 3
    const [rows, columns] = [this.pieces[u], this.pieces[v]]
    const height = rows.at[rows.count - 1] - rows.at[0]
    const breadth = columns.at[columns.count - 1] - columns.at[0]
    const axes = Number(height > 0) + Number(breadth > 0)
    const probes = this.hasOnlyBoxes || axes === 0 ? 1 : 1 + 2 * axes
    for (let row = 1; row < rows.count; row++) {
      for (let column = 1; column < columns.count; column++) {
        const widthU = rows.at[row] - rows.at[row - 1]
        const widthV = columns.at[column] - columns.at[column - 1]
        const share = (height > 0 ? widthU / height : 1) * (breadth > 0 ? widthV / breadth : 1)
        for (let n = 0; n < probes; n++) {
          const { 0: first, 1: second, 2: weight } = PROBES[n]
          through[u] = rows.at[row - 1] + first * widthU
          through[v] = columns.at[column - 1] + second * widthV
          line.trace(through, along, from, to)
          if (line.count < 2) continue
          inwards[along] = 0
          inwards[u] = (first > 0.5 ? -widthU : widthU) * LEVEL_OVER[0]
          inwards[v] = (second > 0.5 ? -widthV : widthV) * LEVEL_OVER[1]
          this.noteCrossings(along, share * (probes === 1 ? 1 : n === 0 ? weight / 8 : weight / (4 * axes)), true)
        }
      }
    }
  }

  /** Adds the crossings of the present line to the normals, and the level ones to the faces. */
  private noteCrossings(along: number, weight: number, seeksFaces: boolean): void {
    const { contrasts, crossing, surface, normals, inwards } = this
    const { count, ends, labels, owners } = this.line
    let [variance, allContrasts] = [0, 0]
    for (let n = 1; n < count; n++) {
      allContrasts += contrasts[labels[n - 1]][labels[n]]
      for (let m = 0; m < n; m++)
        variance += (ends[n + 1] - ends[n]) * (ends[m + 1] - ends[m]) * contrasts[labels[m]][labels[n]]
    }
    const perContrast = (weight * variance) / (allContrasts * (ends[count] - ends[0]) ** 2)
    crossing.along = along
    for (let n = 1; n < count; n++) {
      for (let d = 0; d < 3; d++) crossing.point[d] = d === along ? ends[n] : this.through[d]
      crossing.before = labels[n - 1]
      crossing.after = labels[n]
      const share = perContrast * contrasts[labels[n - 1]][labels[n]]
      if (
        this.hasOnlyBoxes ||
        (seeksFaces && (surface.isLevel(crossing, inwards, 1) || surface.isLevel(crossing, inwards, -1)))
      ) {
        this.faces[along].add(ends[n])
        normals[along][along] += share * (1 - GRAZING)
      } else if (surface.find(crossing, owners[n])) {
        const { normal } = surface
        const facing = Math.abs(normal[along]) - GRAZING
        if (facing <= 0) continue
        this.isAskew ||= normal[(along + 1) % 3] !== 0 || normal[(along + 2) % 3] !== 0
        for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) normals[a][b] += share * facing * normal[a] * normal[b]
      }
    }
  }

  /** Adds up the volumes along lines in one direction. */
  private sweep(along: number, lo: Vector, hi: Vector, notesNormals: boolean): void {
    const { through, line, rows, columns } = this
    const u = (along + 1) % 3
    const v = (along + 2) % 3
    const lines = this.hasOnlyBoxes ? MIDDLE : hi[u] > lo[u] && hi[v] > lo[v] ? OVER_AREA : OVER_LENGTH
    this.layOut(rows, u, lo[u], hi[u], lines)
    this.layOut(columns, v, lo[v], hi[v], lines)
    for (let row = 0; row < rows.count; row++) {
      for (let column = 0; column < columns.count; column++) {
        through[u] = rows.points[row]
        through[v] = columns.points[column]
        line.trace(through, along, lo[along], hi[along])
        const weight = rows.weights[row] * columns.weights[column]
        for (let n = 0; n < line.count; n++) {
          const volume = (weight * (line.ends[n + 1] - line.ends[n])) / (hi[along] - lo[along])
          const moment = this.moments[line.labels[n]]
          this.shares[line.labels[n]] += volume
          moment[u] += volume * through[u]
          moment[v] += volume * through[v]
          moment[along] += (volume * (line.ends[n] + line.ends[n + 1])) / 2
        }
        if (notesNormals && line.count > 1) this.noteCrossings(along, weight, false)
      }
    }
  }

  /** Lays a quadrature over each piece. What has no width and lies in a face takes the mean of the face's two sides. */
  private layOut(rule: Rule, d: number, from: number, to: number, lines: Quadrature): void {
    const pieces = this.pieces[d]
    const { at, count } = pieces
    rule.count = 0
    if (to > from) {
      for (let n = 1; n < count; n++) {
        const width = at[n] - at[n - 1]
        for (const { node, weight } of lines) rule.add(at[n - 1] + node * width, (weight * width) / (to - from))
      }
    } else if (at[count - 1] > at[0] && pieces.has(from)) {
      const aside = 2 * this.line.thinnest
      if (from - aside > at[0]) rule.add(from - aside, 0.5)
      if (from + aside < at[count - 1]) rule.add(from + aside, 0.5)
    } else rule.add(from, 1)
  }
}
