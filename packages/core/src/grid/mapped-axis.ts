/**
 * An axis refined round centres (Bigaouette, Ackad and Ramunno 2011). It is split halfway between them, and each part
 * gets nodes in proportion to its length. At a distance r from its centre they lie h·S(d)/S(max(r, d)) apart, so there
 * is a uniform core of half-width d, which follows from the number of nodes. For Coulomb potentials, S = 1/r.
 */
import { Axis, SNAP } from './axis.ts'

/** The density of nodes at a distance from a centre, up to a factor. */
export type NodeDensity = (distance: number) => number

/** The density is integrated over this many equal steps of ln r, which is exact for 1/r. */
const PIECES = 2000
const HALVINGS = 100

/** Where an increasing function reaches a value between two ends. */
function solve(rising: (at: number) => number, value: number, from: number, to: number): number {
  let [lo, hi] = [from, to]
  for (let n = 0; n < HALVINGS; n++) {
    const middle = (lo + hi) / 2
    if (rising(middle) < value) lo = middle
    else hi = middle
  }
  return (lo + hi) / 2
}

/** One side of a centre: the length that its cells would cover out to each distance, were they all the finest. */
function reckon(core: number, length: number, density: NodeDensity): (distance: number) => number {
  if (core >= length) return (distance) => distance
  const step = Math.log(length / core) / PIECES
  const sums = [core]
  for (let n = 0; n < PIECES; n++) {
    const distance = core * Math.exp((n + 0.5) * step)
    sums.push(sums[n] + (step * distance * density(distance)) / density(core))
  }
  return (distance) => {
    if (distance <= core) return distance
    const place = Math.log(distance / core) / step
    const n = Math.min(Math.floor(place), PIECES - 1)
    return sums[n] + (place - n) * (sums[n + 1] - sums[n])
  }
}

/** The part of an axis round one centre. */
interface Stretch {
  readonly to: number
  indexAt(coordinate: number): number
}

/** The index at each coordinate. Undefined if the cells cannot be as wide as `finest`. */
export function refinement(
  { min, max, cells }: Axis,
  centres: readonly number[],
  finest: number,
  density: NodeDensity,
): ((coordinate: number) => number) | undefined {
  const joins = centres.slice(1).map((centre, n) => (centre + centres[n]) / 2)
  const ends = [min, ...joins, max]
  const indices = [0, ...joins.map((join) => ((cells + 1) * (join - min)) / (max - min) - 0.5), cells]
  const parts: Stretch[] = []
  for (const [n, centre] of centres.entries()) {
    const lengths = [centre - ends[n], ends[n + 1] - centre]
    const wanted = finest * (indices[n + 1] - indices[n])
    if (!(wanted > 0 && wanted <= (lengths[0] + lengths[1]) * (1 + 1e-12))) return undefined
    const covered = (core: number): number =>
      lengths.reduce((sum, length) => sum + reckon(core, length, density)(length), 0)
    const core = solve(covered, wanted, 0, Math.max(...lengths))
    const [below, above] = lengths.map((length) => reckon(core, length, density))
    const middle = indices[n] + below(lengths[0]) / finest
    parts.push({
      to: ends[n + 1],
      indexAt: (x) => middle + (x < centre ? -below(centre - x) : above(x - centre)) / finest,
    })
  }
  return (x) => (parts.find(({ to }) => x <= to) ?? parts[parts.length - 1]).indexAt(x)
}

/** The nodes of an axis whose index rises with the coordinate as given. */
export function nodesOf({ min, max, cells }: Axis, indexAt: (coordinate: number) => number): number[] {
  return Array.from({ length: cells + 1 }, (_, node) =>
    node === 0 ? min : node === cells ? max : solve(indexAt, node, min, max),
  )
}

/** An axis with any ascending nodes. Between them, and beyond its ends, the coordinate is linear in the index. */
export class MappedAxis extends Axis {
  constructor(
    direction: number,
    private readonly nodes: readonly number[],
  ) {
    super(direction, nodes.length - 1, (nodes[nodes.length - 1] - nodes[0]) / (nodes.length - 1), nodes[0])
  }

  override get isUniform(): boolean {
    return false
  }

  override coordinate(index: number): number {
    const { nodes } = this
    const cell = Math.min(Math.max(Math.floor(index), 0), this.cells - 1)
    return nodes[cell] + (index - cell) * (nodes[cell + 1] - nodes[cell])
  }

  override indexAt(coordinate: number): number {
    const { nodes } = this
    const cell = Math.min(
      Math.max(
        nodes.findLastIndex((node) => node <= coordinate),
        0,
      ),
      this.cells - 1,
    )
    const index = cell + (coordinate - nodes[cell]) / (nodes[cell + 1] - nodes[cell])
    return Math.abs(index - Math.round(index)) < SNAP ? Math.round(index) : index
  }

  override withCells(cells: number): Axis {
    return new MappedAxis(
      this.direction,
      Array.from({ length: cells + 1 }, (_, node) => this.coordinate((node * this.cells) / cells)),
    )
  }
}
