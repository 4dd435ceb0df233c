import { type Box, type Expr, forEachCell, intersect, total, type View } from '@psilux/kernels'
import { beside, type Lattice } from './lattice.ts'
import type { Planes } from './planes.ts'

/** The sides of a node, low (0) or high (1), on which a pair's first and second edge may lie. */
export const COUPLED_SIDES: readonly (readonly [number, number])[] = [
  [0, 0],
  [0, 1],
  [1, 0],
  [1, 1],
]

/** The terms of one node: for each of the pairs yz, zx and xy, one for each of {@link COUPLED_SIDES}. */
export const NODE_TERMS: number = 3 * COUPLED_SIDES.length

/** The terms of the nodes round a box, by pair. A pair that is nowhere coupled has none. */
export type CouplingArrays = readonly (readonly View[] | undefined)[]

/**
 * The terms of ξ that join different components, listed by node. They are small corrections, and most of a surface's
 * memory, so they are single precision. ξ stays exactly symmetric.
 */
export class Couplings {
  private readonly nodes = new Map<number, { readonly places: Int32Array; readonly terms: Float32Array }>()
  private readonly isCoupled = [false, false, false]

  /** The edge on a node's low side has the node's index plus `low`. */
  constructor(
    private readonly lattice: Lattice,
    private readonly planes: Planes,
    private readonly low: number,
  ) {}

  /** Takes the nodes of a plane, with {@link NODE_TERMS} terms each. */
  add(plane: number, places: readonly number[], terms: readonly number[]): void {
    if (places.length === 0) return
    this.nodes.set(plane, { places: Int32Array.from(places), terms: Float32Array.from(terms) })
    for (let n = 0; n < terms.length; n++)
      if (terms[n] !== 0) this.isCoupled[Math.floor(n / COUPLED_SIDES.length) % 3] = true
  }

  /** Visits the index of each edge of each coupled node. */
  eachEdge(visit: (index: readonly number[]) => void): void {
    const { planes, low } = this
    for (const [plane, { places }] of this.nodes) {
      for (const place of places) {
        const index = planes.indexOf(plane, place)
        visit(index)
        for (const { direction: d } of this.lattice.grid.axes) {
          const node = index[d]
          index[d] = planes.wrapped(node + 2 * low + 1, d)
          visit(index)
          index[d] = node
        }
      }
    }
  }

  /** The arrays that the edges of a box need, if any of them is coupled. */
  on(edges: Box): CouplingArrays | undefined {
    const { lattice, planes, low } = this
    const { across, periods } = planes
    const box = lattice.grid.box(({ direction: d }) => [edges.lo[d] - 1 - low, edges.hi[d] - low])
    let arrays: CouplingArrays | undefined
    const copies = {
      lo: periods.map((period) => (period > 0 ? -1 : 0)),
      hi: periods.map((period) => (period > 0 ? 2 : 1)),
    }
    forEachCell(copies, (copy) => {
      const back = (corner: readonly number[]): number[] => corner.map((at, d) => at - copy[d] * periods[d])
      const { lo, hi } = intersect({ lo: back(box.lo), hi: back(box.hi) }, planes.distinct)
      for (let plane = lo[across]; plane < hi[across]; plane++) {
        const { places = [], terms = [] } = this.nodes.get(plane) ?? {}
        const [first, last] = [lo, hi.map((end) => end - 1)].map((corner) => planes.placeOf(corner))
        for (let node = 0; node < places.length; node++) {
          if (places[node] < first || places[node] > last) continue
          const index = planes.indexOf(plane, places[node])
          if (index.some((at, d) => at < lo[d] || at >= hi[d])) continue
          for (let d = 0; d < 3; d++) index[d] += copy[d] * periods[d]
          arrays ??= this.isCoupled.map((is) => (is ? COUPLED_SIDES.map(() => lattice.array(box, 'f32')) : undefined))
          for (let term = 0; term < NODE_TERMS; term++)
            arrays[term >> 2]?.[term & 3].put(index, terms[NODE_TERMS * node + term])
        }
      }
    })
    return arrays
  }
}

/** What the other components of the flux density add to one component of the field. */
export function coupledField(
  { grid }: Lattice,
  arrays: CouplingArrays,
  density: readonly View[],
  a: number,
  low: number,
): Expr {
  const terms = [1, 2].flatMap((turn) => {
    const b = (a + turn) % 3
    return (arrays[3 - a - b] ?? []).map((term, sides) => {
      const [own, other] = turn === 1 ? COUPLED_SIDES[sides] : COUPLED_SIDES[sides].toReversed()
      return beside(grid, term, a, -own - low).times(
        beside(grid, beside(grid, density[b], a, -own - low), b, other + low),
      )
    })
  })
  return total(terms).times(0.25)
}
