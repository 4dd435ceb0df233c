/**
 * The media along a line parallel to an axis, with the surfaces between them found to round-off. Surfaces that are buried,
 * or that lie between equal media, leave no trace. So all that is worked out from lines is the same however bodies are drawn.
 */
import { DIRECTIONS, type Grid, SNAP } from '@psilux/core'
import type { Placed } from './placed.ts'

/** How often an interval is halved in search of a thin part of a solid. */
const MOST_HALVINGS = 30
/** Lines are moved by these shares of the tolerance, so that none lies in the seam between x < 0 and x > 0. */
const NUDGE = [0.31, 0.23, 0.17]

export class Line {
  /** Points this near a surface count as inside. */
  readonly tolerance: number
  /** Anything thinner than this is round-off. */
  readonly thinnest: number
  readonly spacings: readonly number[]
  /** The bodies that may cut the line, from the top down. What lies beneath them has the label 0. */
  bodies: readonly Placed<unknown>[] = []
  /** The number of stretches. Stretch n has `labels[n]`, and runs from `ends[n]` to `ends[n + 1]`. */
  count = 0
  readonly ends: number[] = [0.5]
  readonly labels: number[] = []
  /** The body whose surface lies at each inner end, unless there are several. */
  readonly owners: (Placed<unknown> | undefined)[] = []
  /** Where the line crosses any body's surface, in order, and whose it is. */
  private readonly breaks: number[] = [0.5]
  private readonly breakOwners: (Placed<unknown> | undefined)[] = []
  private breakCount = 0
  private readonly point = [0.5, 0.5, 0.5]
  private readonly nudge: readonly number[]
  private along = 0

  constructor(grid: Grid) {
    this.spacings = DIRECTIONS.map((d) => grid.axis(d)?.spacing ?? 0)
    this.tolerance = SNAP * Math.min(...grid.axes.map(({ spacing }) => spacing))
    this.thinnest = 4 * this.tolerance
    this.nudge = NUDGE.map((share, d) => (grid.axis(d) ? share * this.tolerance : 0))
  }

  /** The label at a place on the line through a point. */
  labelAt(through: readonly number[], along: number, at: number): number {
    this.aim(through, along)
    return this.label(at)
  }

  /** Finds the stretches of the line through a point. */
  trace(through: readonly number[], along: number, from: number, to: number): void {
    const { breaks, breakOwners, ends, labels, owners } = this
    this.aim(through, along)
    this.breakCount = 0
    for (const body of this.bodies) {
      if (body.survey) this.crossFunction(body, body.survey.trials, from, to)
      else this.crossSolid(body, from, to)
    }
    this.addBreak(to, undefined)
    this.count = 0
    ends[0] = from
    let owner: Placed<unknown> | undefined
    for (let n = 0, start = from; n < this.breakCount; start = breaks[n++]) {
      if (breaks[n] - start <= this.thinnest) {
        owner = undefined
        continue
      }
      const label = this.label((start + breaks[n]) / 2)
      if (this.count === 0 || label !== labels[this.count - 1]) {
        if (this.count > 0) ends[this.count] = start
        owners[this.count] = owner
        labels[this.count++] = label
      }
      owner = breakOwners[n]
    }
    ends[this.count] = to
  }

  private aim(through: readonly number[], along: number): void {
    for (let d = 0; d < 3; d++) this.point[d] = through[d] + this.nudge[d]
    this.along = along
  }

  private label(at: number): number {
    for (const body of this.bodies) if (this.level(body, at) <= 0) return body.label
    return 0
  }

  /** Negative inside. */
  private level({ solid }: Placed<unknown>, at: number): number {
    const { point } = this
    point[this.along] = at
    return solid.distance(point[0], point[1], point[2]) - this.tolerance
  }

  private addBreak(at: number, owner: Placed<unknown> | undefined): void {
    const { breaks, breakOwners } = this
    let place = this.breakCount++
    for (; place > 0 && breaks[place - 1] > at; place--) {
      breaks[place] = breaks[place - 1]
      breakOwners[place] = breakOwners[place - 1]
    }
    breaks[place] = at
    breakOwners[place] = owner
  }

  private crossFunction(body: Placed<unknown>, perCell: number, from: number, to: number): void {
    const trials = Math.ceil((perCell * (to - from)) / this.spacings[this.along] - 1e-6) || 1
    let [before, atBefore] = [from, this.level(body, from)]
    for (let n = 1; n <= trials; n++) {
      const next = from + (n * (to - from)) / trials
      const atNext = this.level(body, next)
      if (atNext !== atBefore) this.addRoot(body, before, atBefore, next, atNext)
      before = next
      atBefore = atNext
    }
  }

  private crossSolid(body: Placed<unknown>, from: number, to: number): void {
    const { lo, hi, isBox } = body.solid
    const { along } = this
    if (isBox) {
      if (lo[along] > from && lo[along] < to) this.addBreak(lo[along], body)
      if (hi[along] > from && hi[along] < to) this.addBreak(hi[along], body)
      return
    }
    const margin = 1e-3 * this.spacings[along]
    const a = Math.max(from, lo[along] - margin)
    const b = Math.min(to, hi[along] + margin)
    if (a < b) this.search(body, a, this.level(body, a), b, this.level(body, b), 0)
  }

  /** Halves an interval until the distance is straight enough on it to hide no surface. */
  private search(body: Placed<unknown>, a: number, atA: number, b: number, atB: number, halvings: number): void {
    const crosses = atA <= 0 !== atB <= 0
    if (!crosses && Math.abs(atA + atB) > b - a) return
    const middle = (a + b) / 2
    const there = this.level(body, middle)
    const bend = Math.abs(atA + atB - 2 * there)
    const isLast = halvings === MOST_HALVINGS || b - a < this.thinnest
    if (crosses && (isLast || bend < 0.2 * Math.abs(atA - atB))) {
      if (atA <= 0 !== there <= 0) this.addRoot(body, a, atA, middle, there)
      else this.addRoot(body, middle, there, b, atB)
      return
    }
    const clearance = atA <= 0 !== there <= 0 ? 0 : Math.min(Math.abs(atA), Math.abs(there), Math.abs(atB))
    if (isLast || (!crosses && halvings > 0 && 2 * bend <= Math.max(clearance, this.tolerance))) return
    this.search(body, a, atA, middle, there, halvings + 1)
    this.search(body, middle, there, b, atB, halvings + 1)
  }

  /** Closes in on a surface by the secant rule, and by bisection where that is slow or there is no distance. */
  private addRoot(body: Placed<unknown>, a: number, atA: number, b: number, atB: number): void {
    const precision = Math.max(this.tolerance / 16, 8 * Number.EPSILON * Math.abs(a))
    let last = a
    let atLast = atA
    let next = a + ((b - a) * atA) / (atA - atB)
    for (let step = 0; b - a > precision; step++) {
      if (step > 8 || !(next >= a && next <= b)) next = (a + b) / 2
      else next = Math.max(a + precision / 2, Math.min(b - precision / 2, next))
      const there = this.level(body, next)
      if (there <= 0 === atA <= 0) a = next
      else b = next
      const change = (there * (next - last)) / (atLast - there)
      last = next
      atLast = there
      next += change
    }
    this.addBreak((a + b) / 2, body)
  }
}
