/** The copies of a solid that reach a grid between periodic walls, however long it is and however far away. */
import { type Axis, DIRECTIONS, type Grid, moved, refuse, SNAP, type Solid } from '@psilux/core'
import { seededRandom } from '../functions/random.ts'

/** A solid with more copies than this is treated as an endless one. */
const MOST_COPIES = 4096
/** Among more copies than this, those that miss the grid are dropped, and those that look the same in it count once. */
const FEW_COPIES = 27
/** An endless solid that crosses the grid more often than this is taken never to meet itself again. */
const MOST_CROSSINGS = 256

const periodOf = ({ min, max }: Axis): number => max - min

/** A box that spans a period joins its copies, and so is endless. */
function joined(box: Solid, periodic: readonly Axis[]): Solid {
  const spans = (d: number): boolean =>
    periodic.some((axis) => axis.direction === d && box.hi[d] - box.lo[d] >= periodOf(axis) - SNAP * axis.spacing)
  const [x0, y0, z0] = box.lo.map((end, d) => (spans(d) ? -Infinity : end))
  const [x1, y1, z1] = box.hi.map((end, d) => (spans(d) ? Infinity : end))
  return {
    lo: [x0, y0, z0],
    hi: [x1, y1, z1],
    isBox: true,
    distance: (x, y, z) => Math.max(x0 - x, x - x1, y0 - y, y - y1, z0 - z, z - z1),
  }
}

/** The shifts of a solid by whole periods, each given as a count along every periodic axis. */
class Shifts {
  /** Along each axis, the least and the greatest count at which the solid's bounds reach the grid. */
  readonly ranges: readonly (readonly [first: number, last: number])[]
  private readonly middle: readonly number[]
  /** Half the grid's diagonal, and a cell more. */
  private readonly radius: number
  private readonly probes: readonly (readonly number[])[]
  private readonly seen: number[][] = []

  constructor(
    private readonly solid: Solid,
    private readonly grid: Grid,
    private readonly periodic: readonly Axis[],
  ) {
    this.ranges = periodic.map((axis) => [
      Math.ceil((axis.min - axis.spacing - solid.hi[axis.direction]) / periodOf(axis)),
      Math.floor((axis.max + axis.spacing - solid.lo[axis.direction]) / periodOf(axis)),
    ])
    const within = (share: () => number): number[] =>
      DIRECTIONS.map((d) => grid.axis(d)).map((axis) => axis?.coordinate(share() * axis.cells) ?? 0)
    const random = seededRandom(1)
    this.middle = within(() => 0.5)
    this.probes = Array.from({ length: 64 }, () => within(random))
    this.radius = Math.hypot(...grid.axes.map((axis) => periodOf(axis) / 2 + axis.spacing))
  }

  copy(counts: readonly number[]): Solid {
    if (counts.every((count) => count === 0)) return this.solid
    const by = [0, 0, 0]
    for (const [n, axis] of this.periodic.entries()) by[axis.direction] = counts[n] * periodOf(axis)
    return moved(this.solid, by)
  }

  /** The copy's distance from the grid's middle, in units of {@link radius}. Beyond ±1 its surface misses the grid. */
  remoteness(counts: readonly number[]): number {
    const [x, y, z] = this.middle
    return this.copy(counts).distance(x, y, z) / this.radius
  }

  /** Whether a copy differs within the grid from all that were asked about before. */
  isNew(counts: readonly number[]): boolean {
    const copy = this.copy(counts)
    const distances = this.probes.map(([x, y, z]) => copy.distance(x, y, z))
    const tolerance = 1e-6 * this.grid.axes[0].spacing
    if (this.seen.some((other) => other.every((one, n) => !(Math.abs(one - distances[n]) > tolerance)))) return false
    this.seen.push(distances)
    return true
  }

  /** The shifts that differ from one by a stride or none along each axis. */
  around(counts: readonly number[], stride: number): number[][] {
    return combinations(counts.map((count) => [count, count - stride, count + stride])).filter((shift) =>
      shift.every((count, n) => count >= this.ranges[n][0] && count <= this.ranges[n][1]),
    )
  }

  /** A shift that brings the solid as near to the grid as any does. */
  nearest(): number[] {
    let best = this.ranges.map(([first, last]) => (Number.isFinite(first + last) ? Math.round((first + last) / 2) : 0))
    const shortest = Math.min(...this.periodic.map(periodOf))
    let stride = Math.ceil((this.remoteness(best) * this.radius) / shortest)
    while (stride >= 1 && stride < Infinity && this.remoteness(best) > 1) {
      const goal = this.remoteness(best) - 1e-6
      const nearer = this.around(best, stride).find((shift) => this.remoteness(shift) < goal)
      if (nearer) best = nearer
      else stride = Math.floor(stride / 2)
    }
    return best
  }
}

const combinations = (choices: readonly (readonly number[])[]): number[][] =>
  choices.reduce<number[][]>((all, some) => all.flatMap((start) => some.map((one) => [...start, one])), [[]])

/** Follows an endless solid from period to period until it meets itself. */
function endlessCopies(shifts: Shifts, name: string): Solid[] {
  const found = [shifts.nearest()].filter((start) => shifts.isNew(start))
  for (const counts of found) {
    for (const next of shifts.around(counts, 1)) {
      const remoteness = shifts.remoteness(next)
      // The copies of a half-space would fill everything, so it can only be meant to stand alone.
      if (remoteness < -1) return [shifts.copy(found[0])]
      if (remoteness <= 1 && shifts.isNew(next)) found.push(next)
    }
    if (found.length <= MOST_CROSSINGS) continue
    refuse(
      `${name} runs through more than ${MOST_CROSSINGS} periods of the grid without meeting its own copies.`,
      'Give it ends, or turn it so that it repeats after a few periods.',
    )
  }
  return found.map((counts) => shifts.copy(counts))
}

/** The solid itself is among them if it reaches the grid. `name` says what it is, for errors. */
export function periodicCopies(given: Solid, grid: Grid, periodic: readonly Axis[], name: string): Solid[] {
  if (periodic.length === 0) return [given]
  const solid = given.isBox ? joined(given, periodic) : given
  const repeating = periodic.filter(({ direction }) => !solid.isBox || Number.isFinite(solid.lo[direction]))
  const shifts = new Shifts(solid, grid, repeating)
  const lengths = shifts.ranges.map(([first, last]) => last - first + 1)
  if (lengths.reduce((all, one) => all * one, 1) > MOST_COPIES) return endlessCopies(shifts, name)
  const counts = shifts.ranges.map(([first], n) => Array.from({ length: lengths[n] }, (_, step) => first + step))
  const all = combinations(counts)
  return all
    .filter((shift) => all.length <= FEW_COPIES || (shifts.remoteness(shift) <= 1 && shifts.isNew(shift)))
    .map((shift) => shifts.copy(shift))
}
