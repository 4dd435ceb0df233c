import { DIRECTIONS, type FieldSystem, type Grid, type Stagger } from '@psilux/core'
import { type Box, forEachCell, sizeOf, withRange } from '@psilux/kernels'
import { CutCell } from './cut-cell.ts'
import { type Body, distanceTo, type Placed, place } from './placed.ts'

/** What fills the cell centred on a lattice point. The object and its arrays are reused from one point to the next. */
export interface CellContents<Medium> {
  /** Where the point is. */
  readonly point: readonly number[]
  /** The cell's lowest corner. Cells end at walls that are not periodic. */
  readonly lo: readonly number[]
  /** Its highest corner. */
  readonly hi: readonly number[]
  /** The medium at the point itself. */
  readonly centre: Medium
  /** Where surfaces cut the cell, the share of each medium. */
  readonly shares: ReadonlyMap<Medium, number> | undefined
  /** The mean of nnᵀ over those surfaces, whose unit normals are n. */
  readonly normals: readonly (readonly number[])[] | undefined
  /** Whether any of them lies askew to the axes. */
  readonly isAskew: boolean
  /** The centre of the part of a cut cell that a medium takes. */
  centroid(medium: Medium): number[]
  /** In a cut cell, the shares of the line or rectangle through the point that spans the cell along some directions. */
  cut(directions: readonly number[]): ReadonlyMap<Medium, number> | undefined
}

/** How the media that meet near a point are told apart. */
export interface MediumComparison<Medium> {
  /** The square of a difference, which weights the surface between them. At 0 there is none, and one stands for both. */
  contrast(a: Medium, b: Medium, point: readonly number[]): number
  /** Whether the first takes a point that lies on the surface between them. */
  prevails(a: Medium, b: Medium, point: readonly number[]): boolean
  /** Whether it takes a point even where it has no thickness. Default: no. */
  formsSheets?(medium: Medium): boolean
}

/**
 * The box round one copy of a body. That round a function ends a cell beyond where it was found, and a sharp tip may stand
 * out by a cell more.
 */
export interface BodyBounds<Medium> {
  readonly medium: Medium
  readonly lo: readonly number[]
  readonly hi: readonly number[]
  readonly isFunction: boolean
}

/**
 * Bodies on a grid, of which the later one counts where they overlap. All that it says of a cell depends only on which
 * medium is where, and not on how the bodies are drawn. It costs time only where bodies are.
 */
export class Bodies<Medium> {
  /** The bounds of all copies that reach the grid. */
  readonly bounds: readonly BodyBounds<Medium>[]
  /** From the top down. */
  private readonly placed: readonly Placed<Medium>[]
  private readonly cell: CutCell
  /** The walls that cells end at. */
  private readonly first: readonly number[]
  private readonly last: readonly number[]
  /** From a point into each quadrant or octant round it, just clear of any surface through it. */
  private readonly diagonals: readonly (readonly number[])[]

  constructor(
    private readonly grid: Grid,
    walls: FieldSystem['walls'],
    bodies: readonly Body<Medium>[],
    private readonly background: Medium,
  ) {
    this.placed = bodies.flatMap((body) => place(body, grid, walls)).reverse()
    this.bounds = this.placed.map(({ medium, solid, survey }) => {
      const { lo, hi } = survey ?? solid
      return { medium, lo, hi, isFunction: survey !== undefined }
    })
    this.cell = new CutCell(grid)
    const wall = (d: number, end: 'min' | 'max'): number | undefined =>
      walls[d][0] === 'periodic' ? undefined : grid.axis(d)?.[end]
    this.first = DIRECTIONS.map((d) => wall(d, 'min') ?? -Infinity)
    this.last = DIRECTIONS.map((d) => wall(d, 'max') ?? Infinity)
    const { thinnest } = this.cell.line
    this.diagonals = grid.axes.reduce(
      (all, { direction }) => all.flatMap((way) => [way.with(direction, -thinnest), way.with(direction, thinnest)]),
      [[0, 0, 0]],
    )
  }

  /** The medium at a point. */
  at(point: readonly number[], comparison: MediumComparison<Medium>): Medium {
    return this.mediumAt(point, this.placed, this.background, comparison)
  }

  /**
   * Visits the points of a lattice within a box. Unless cells are `cut`, only their centres count. Points of a row that lie
   * clear of all surfaces, in a medium that `isUniform`, share the visit of the first, which is told their number.
   */
  sample(
    lattice: {
      readonly box: Box
      readonly stagger: Stagger
      readonly cut: boolean
      readonly isUniform?: (medium: Medium) => boolean
    },
    comparison: MediumComparison<Medium>,
    visit: (index: readonly number[], contents: CellContents<Medium>, length: number) => void,
  ): void {
    const { box, stagger, cut, isUniform } = lattice
    const { grid, first, last } = this
    const { thinnest } = this.cell.line
    const axes = DIRECTIONS.map((d) => grid.axis(d))
    const half = axes.map((axis) => (axis?.spacing ?? 0) / 2)
    const radius = cut ? Math.hypot(...half) : 2 * thinnest
    const inner = grid.axes[grid.axes.length - 1].direction
    const contents = new Contents(this.cell, comparison, this.background)
    const { point, lo, hi } = contents
    const index = [...box.lo]
    const near: Placed<Medium>[] = []
    const moveTo = (d: number, at: number): void => {
      point[d] = Math.min(last[d], Math.max(first[d], axes[d]?.coordinate(at + stagger[d]) ?? 0))
      lo[d] = Math.max(first[d], point[d] - half[d])
      hi[d] = Math.min(last[d], point[d] + half[d])
    }
    const touches = ({ solid }: Placed<Medium>, d: number): boolean =>
      solid.lo[d] <= hi[d] + thinnest && solid.hi[d] >= lo[d] - thinnest
    /** Lists the bodies whose surfaces are near a point of the row, and gives the medium beneath them. */
    const look = (row: readonly Placed<Medium>[], at: number): Medium => {
      moveTo(inner, at)
      if (near.length > 0) near.length = 0
      for (let n = 0; n < row.length; n++) {
        const body = row[n]
        if (!touches(body, inner)) continue
        const distance = body.survey ? body.survey.clearance(point) : distanceTo(body, point)
        if (Math.abs(distance) < radius) near.push(body)
        else if (distance < 0) return body.medium
      }
      return this.background
    }
    /** How many points after one that is clear of all surfaces are so too, as far as the bodies' bounds tell. */
    const clearAhead = (row: readonly Placed<Medium>[]): number => {
      let room = Infinity
      for (let n = 0; n < row.length; n++) {
        const { solid } = row[n]
        if (solid.hi[inner] < lo[inner] - thinnest) continue
        if (solid.lo[inner] > hi[inner] + thinnest) room = Math.min(room, solid.lo[inner] - point[inner])
        else if (!solid.isBox || solid.distance(point[0], point[1], point[2]) > -radius) return 0
        else return cellsIn(Math.min(room, solid.hi[inner] - point[inner]))
      }
      return cellsIn(room)
    }
    const cellsIn = (room: number): number =>
      Math.max(0, Math.floor((room - radius - half[inner]) / (2 * half[inner])) - 1)
    if (sizeOf(box) === 0) return
    forEachCell(withRange(box, inner, 0, 1), (start) => {
      for (let d = 0; d < 3; d++) {
        index[d] = start[d]
        moveTo(d, start[d])
      }
      const row = this.placed.filter((body) => DIRECTIONS.every((d) => d === inner || touches(body, d)))
      for (let at = box.lo[inner], end = at + 1; at < box.hi[inner]; at = end++) {
        const beneath = look(row, at)
        const isClear = near.length === 0
        if (isClear && isUniform?.(beneath)) {
          for (; ; end++) {
            end += Math.min(box.hi[inner] - end, clearAhead(row))
            if (end === box.hi[inner] || look(row, end) !== beneath || near.length > 0) break
          }
          moveTo(inner, at)
        }
        contents.fill(isClear ? beneath : this.mediumAt(point, near, beneath, comparison))
        if (cut && !isClear) contents.divide(near, beneath)
        index[inner] = at
        visit(index, contents, end - at)
      }
    })
  }

  /** On a surface, the medium that prevails among those on all sides. */
  private mediumAt(
    point: readonly number[],
    bodies: readonly Placed<Medium>[],
    beneath: Medium,
    comparison: MediumComparison<Medium>,
  ): Medium {
    const { thinnest } = this.cell.line
    let open = 2 ** this.diagonals.length - 1
    let found: Placed<Medium> | undefined
    for (const body of bodies) {
      const distance = body.solid.distance(point[0], point[1], point[2])
      const isClear = !body.survey && Math.abs(distance) > 2 * thinnest
      const sides = !isClear ? this.sidesIn(body, point, distance) : distance < 0 ? open : 0
      if ((sides & open) === 0) continue
      if (!found || comparison.prevails(body.medium, found.medium, point)) found = body
      open &= ~sides
      if (open === 0) return found.medium
    }
    return !found || comparison.prevails(beneath, found.medium, point) ? beneath : found.medium
  }

  /** A bit for each of the {@link diagonals} from a point that leads into a body. A sheet has both its sides. */
  private sidesIn({ solid }: Placed<Medium>, point: readonly number[], distance: number): number {
    const { first, last, diagonals } = this
    const { tolerance, thinnest } = this.cell.line
    const moved = (d: number, way: readonly number[]): number => {
      const isInSheet = Math.abs(point[d] - solid.lo[d]) <= tolerance && solid.hi[d] - solid.lo[d] < thinnest
      if (isInSheet) return solid.lo[d]
      const at = point[d] + way[d]
      return at < first[d] || at > last[d] ? point[d] - way[d] : at
    }
    let sides = 0
    for (const [n, way] of diagonals.entries())
      if (solid.distance(moved(0, way), moved(1, way), moved(2, way)) <= 1e-3 * tolerance) sides |= 1 << n
    return sides === 0 && distance <= tolerance ? 2 ** diagonals.length - 1 : sides
  }
}

class Contents<Medium> implements CellContents<Medium> {
  readonly point = [0.5, 0.5, 0.5]
  readonly lo = [0.5, 0.5, 0.5]
  readonly hi = [0.5, 0.5, 0.5]
  shares: Map<Medium, number> | undefined
  normals: CellContents<Medium>['normals']
  isAskew = false
  /** The media of the cell that differ, by label, and their contrasts. */
  private readonly media: Medium[] = []
  private readonly contrasts: number[][] = []
  private readonly solids: Placed<Medium>[] = []
  private readonly from = [0.5, 0.5, 0.5]
  private readonly to = [0.5, 0.5, 0.5]

  constructor(
    private readonly cell: CutCell,
    private readonly comparison: MediumComparison<Medium>,
    public centre: Medium,
  ) {}

  fill(centre: Medium): void {
    this.centre = centre
    this.shares = this.normals = undefined
    this.isAskew = false
  }

  /** Shares the cell out among bodies, listed from the top down, and what lies beneath them. */
  divide(bodies: readonly Placed<Medium>[], beneath: Medium): void {
    const { cell, media, solids } = this
    const { spacings, thinnest } = cell.line
    media.length = solids.length = 0
    this.labelOf(beneath)
    for (const body of bodies) {
      const { lo, hi } = body.solid
      if (spacings.some((spacing, d) => spacing > 0 && hi[d] - lo[d] < thinnest)) continue
      body.label = this.labelOf(body.medium)
      solids.push(body)
    }
    let only = beneath
    if (media.length > 1) {
      cell.examine(this.lo, this.hi, solids, this.contrasts, media.length)
      const shares = this.sharesFound()
      if (shares.size > 1) {
        this.shares = shares
        this.normals = cell.hasNormals ? cell.normals : undefined
        this.isAskew = cell.isAskew
        this.centre = media[this.knownLabel(this.centre)] ?? this.centre
        return
      }
      only = media[cell.shares.findIndex((share) => share > 0)]
    }
    if (!this.comparison.formsSheets?.(this.centre)) this.centre = only
  }

  centroid(medium: Medium): number[] {
    const { cell } = this
    const label = this.media.indexOf(medium)
    cell.integrate(this.lo, this.hi, false)
    return cell.moments[label].map((moment) => moment / cell.shares[label])
  }

  cut(directions: readonly number[]): Map<Medium, number> | undefined {
    const { from, to, lo, hi, point } = this
    for (let d = 0; d < 3; d++) from[d] = to[d] = point[d]
    let isPoint = true
    for (const d of directions) {
      from[d] = lo[d]
      to[d] = hi[d]
      isPoint &&= hi[d] <= lo[d]
    }
    if (isPoint || !this.shares) return undefined
    this.cell.integrate(from, to, false)
    return this.sharesFound()
  }

  private sharesFound(): Map<Medium, number> {
    const { shares } = this.cell
    const found = new Map<Medium, number>()
    for (let label = 0; label < this.media.length; label++)
      if (shares[label] > 0) found.set(this.media[label], shares[label])
    return found
  }

  /** The label of a medium or of its equal; −1 if there is none. */
  private knownLabel(medium: Medium): number {
    const { media, comparison, point } = this
    const label = media.indexOf(medium)
    return label >= 0 ? label : media.findIndex((other) => comparison.contrast(other, medium, point) === 0)
  }

  private labelOf(medium: Medium): number {
    const { media, contrasts } = this
    const known = media.indexOf(medium)
    if (known >= 0) return known
    const label = media.length
    contrasts[label] ??= [0.5]
    for (let other = 0; other < label; other++) {
      const contrast = this.comparison.contrast(media[other], medium, this.point)
      if (contrast === 0) return other
      contrasts[label][other] = contrasts[other][label] = contrast
    }
    contrasts[label][label] = 0
    return media.push(medium) - 1
  }
}
