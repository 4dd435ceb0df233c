import { DIRECTIONS } from '@psilux/core'
import type { View } from '@psilux/kernels'
import { added, dot, unit, type Vector } from '../../geometry/vectors.ts'
import type { Lattice } from './lattice.ts'
import { boundedShare, type EdgeMeans, Triplets } from './triplets.ts'

/** An edge whose cell a surface between two plain media cuts. */
export interface CutEdge extends EdgeMeans {
  readonly normal: Vector
  readonly range: readonly [number, number]
}

/** Each round of trades leaves about a tenth of the error. */
const ROUNDS = 4
/** Nodes whose normals have a smaller cosine than this lie on different surfaces, or round a corner. */
const SAME_SURFACE = 0.8

type Index = readonly number[]

interface Node {
  readonly index: Index
  readonly triplets: Triplets
}

/**
 * The couplings between components where surfaces lie askew to the lattice. For μ, read faces for edges and the middles
 * of cells for nodes. Nodes beside mirrors, metals and lossy media have none.
 */
export class Interfaces {
  /** For the pairs yz, zx and xy, the coupling at each node of the edges on sides s and t, at 2s + t. */
  readonly coupling: (View[] | undefined)[] = [undefined, undefined, undefined]
  private readonly edges = DIRECTIONS.map(() => new Map<number, CutEdge>())
  private readonly barred = DIRECTIONS.map(() => new Set<number>())
  private readonly candidates = new Map<number, Index>()
  private readonly periods: readonly number[]
  private readonly present: readonly boolean[]

  /** The edge on a node's low side has the node's index plus `low`. Only edges that are plain may be coupled. */
  constructor(
    private readonly lattice: Lattice,
    private readonly diagonal: readonly View[],
    private readonly low: number,
    private readonly isPlain: (direction: number, edge: Index) => boolean,
  ) {
    const { grid, solver } = lattice
    this.periods = DIRECTIONS.map((d) => (solver.walls[d][0] === 'periodic' ? (grid.axis(d)?.cells ?? 0) : 0))
    this.present = DIRECTIONS.map((d) => grid.axis(d) !== undefined)
  }

  /** Notes a cut edge, or without `edge` one that must stay as it is. */
  add(direction: number, index: Index, edge?: CutEdge): void {
    if (!edge) {
      this.barred[direction].add(this.key(index))
      return
    }
    this.edges[direction].set(this.key(index), edge)
    if (edge.normal.some((part) => Math.abs(part) > 1 - 1e-12)) return
    for (const side of [0, 1]) {
      const node = this.wrapped(this.moved(index, direction, -side - this.low))
      if (!this.candidates.has(this.key(node))) this.candidates.set(this.key(node), [...node])
    }
  }

  /** Fills the couplings, and amends the diagonal to match. No eigenvalue of ξ will exceed `ceiling`. */
  solve(ceiling: number): void {
    const nodes = new Map<number, Node>()
    const room = new Float64Array(Triplets.SIZE * this.candidates.size)
    for (const [key, index] of this.candidates) {
      const triplets = this.tripletsAt(
        index,
        room.subarray(Triplets.SIZE * nodes.size, Triplets.SIZE * (nodes.size + 1)),
      )
      if (triplets) nodes.set(key, { index, triplets })
    }
    const links = this.lattice.grid.axes.map(({ direction }) => ({
      direction,
      pairs: this.pairsAlong(direction, nodes),
    }))
    for (let round = 0; round < ROUNDS; round++) {
      for (const { direction, pairs } of links) for (const [low, high] of pairs) Triplets.trade(direction, low, high)
    }
    const solved = [...nodes.values()].map(({ index, triplets }) => {
      const tensor = triplets.tensor()
      const edges = this.edgesOf(index)
      const [least, most] = triplets.range
      const changes = edges.map(
        (edge, n) =>
          (Math.min(0.8 * ceiling + 0.2 / least, Math.max(0.2 / most, tensor[7 * n])) - this.inverseOn(n >> 1, edge)) /
          2,
      )
      return { index, tensor, edges, changes }
    })
    for (const { edges, changes } of solved) {
      for (const [n, edge] of edges.entries())
        this.write(this.diagonal[n >> 1], edge, this.inverseOn(n >> 1, edge) + changes[n])
    }
    for (const { index, tensor, edges } of solved)
      this.couple(
        index,
        tensor,
        boundedShare(
          tensor,
          edges.map((edge, n) => this.inverseOn(n >> 1, edge)),
          ceiling,
        ),
      )
  }

  private tripletsAt(index: Index, room: Float64Array): Triplets | undefined {
    const { grid } = this.lattice
    if (
      grid.axes.some(
        ({ direction: d, cells }) => this.periods[d] === 0 && (index[d] < 1 || index[d] > cells - 2 - this.low),
      )
    )
      return undefined
    const means: EdgeMeans[] = []
    let [normal, least, most] = [[0, 0, 0], Infinity, 0]
    for (const [n, edge] of this.edgesOf(index).entries()) {
      const [d, key] = [n >> 1, this.key(edge)]
      const inverse = this.diagonal[d].data[key]
      if (inverse === 0 || this.barred[d].has(key) || !this.isPlain(d, edge)) return undefined
      const cut = this.edges[d].get(key)
      means.push(cut ?? { line: inverse, face: 1 / inverse })
      least = Math.min(least, cut?.range[0] ?? 1 / inverse)
      most = Math.max(most, cut?.range[1] ?? 1 / inverse)
      if (cut) normal = added(normal, cut.normal, dot(normal, cut.normal) < 0 ? -1 : 1)
    }
    return most > least ? new Triplets(unit(normal), means, [least, most], room) : undefined
  }

  /** The triplets at the two ends of each edge along a direction. */
  private pairsAlong(direction: number, nodes: ReadonlyMap<number, Node>): (Triplets | undefined)[][] {
    const pairs: (Triplets | undefined)[][] = []
    for (const { index, triplets } of nodes.values()) {
      const [before, after] = [-1, 1].map((by) => {
        const other = nodes.get(this.key(this.moved(index, direction, by)))?.triplets
        const isAlike = other?.range.every((end, n) => Math.abs(Math.log(end / triplets.range[n])) < 0.2)
        return other && isAlike && Math.abs(dot(other.normal, triplets.normal)) > SAME_SURFACE ? other : undefined
      })
      pairs.push([triplets, after])
      if (!before) pairs.push([undefined, triplets])
    }
    return pairs
  }

  private couple(index: Index, tensor: Float64Array, factor: number): void {
    for (let pair = 0; pair < 3; pair++) {
      for (let sides = 0; sides < 4; sides++) {
        const term = factor * tensor[6 * (2 * ((pair + 1) % 3) + (sides >> 1)) + 2 * ((pair + 2) % 3) + (sides & 1)]
        if (Math.abs(term) < 1e-12) continue
        const views = this.coupling[pair] ?? Array.from({ length: 4 }, () => this.lattice.array(this.diagonal[0].box))
        this.coupling[pair] = views
        this.write(views[sides], index, term)
      }
    }
  }

  private edgesOf(node: Index): Index[] {
    return [0, 1, 2, 3, 4, 5].map((n) => this.wrapped(this.moved(node, n >> 1, (n & 1) + this.low)))
  }

  private inverseOn(direction: number, edge: Index): number {
    return this.diagonal[direction].data[this.key(edge)]
  }

  /** Sets a point, and its copies just beyond periodic walls. */
  private write(view: View, index: Index, value: number, from: number = 0): void {
    view.data[view.positionOf(index)] = value
    for (let d = from; d < 3; d++) {
      const period = this.periods[d]
      if (period > 0 && index[d] <= 1) this.write(view, this.moved(index, d, period), value, d + 1)
      if (period > 0 && index[d] === period - 1) this.write(view, this.moved(index, d, -period), value, d + 1)
    }
  }

  private moved(index: Index, direction: number, by: number): Index {
    if (by === 0 || !this.present[direction]) return index
    const other = [index[0], index[1], index[2]]
    other[direction] += by
    return other
  }

  private wrapped(index: Index): Index {
    if (this.periods[0] + this.periods[1] + this.periods[2] === 0) return index
    return index.map((at, d) => (this.periods[d] > 0 ? (at + this.periods[d]) % this.periods[d] : at))
  }

  private key(index: Index): number {
    return this.diagonal[0].positionOf(this.wrapped(index))
  }
}
