import { DIRECTIONS } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import type { Media } from '../../media/media.ts'
import { FEATURES, type Material, type Side } from '../../media/medium.ts'
import { COUPLED_SIDES, type Couplings, NODE_TERMS } from './couplings.ts'
import type { Lattice } from './lattice.ts'
import { PlaneSamples } from './plane-samples.ts'
import type { Planes } from './planes.ts'
import { boundedShare, EDGE_DIRECTIONS, edgeAt, overshoot, Triplets } from './triplets.ts'

/**
 * The share of the way that each round of trades goes. The operator of a round has its eigenvalues below 3, and each share
 * is the inverse of one that it removes, as in Richardson's iteration.
 */
const SHARES = [2.5, 2, 1.75, 1.4, 1.05, 0.75, 0.5, 0.35].map((eigenvalue) => 1 / eigenvalue)
const ROUNDS = SHARES.length
/** A plane's coefficients depend on the samples this many planes away. */
const REACH = ROUNDS + 2
/** Smaller couplings are round-off. */
const NEGLIGIBLE = 1e-12

/**
 * The couplings between components where surfaces lie askew to the lattice. For μ, read faces for edges and the middles
 * of cells for nodes. Nodes beside mirrors, metals and lossy media have none. Each stage of the work trails the one
 * before by a plane, so only a few planes are held at a time.
 */
export class Interfaces {
  private readonly held: PlaneSamples[] = []
  private readonly axes: readonly number[]
  private readonly spare: Triplets[] = []
  /** For each of a node's six edges, its place by the node's, the node's by its own, and the planes by which it lies ahead. */
  private edges: readonly { readonly places: Int32Array; readonly nodes: Int32Array; readonly ahead: number }[] = []
  /** For each direction, the next place. */
  private next: readonly Int32Array[] = []
  /** 1 for a place that is far enough from the walls. */
  private inner = new Uint8Array(0)

  /** The edge on a node's low side has the node's index plus `low`. No eigenvalue of ξ will exceed `ceiling`. */
  constructor(
    private readonly lattice: Lattice,
    private readonly planes: Planes,
    private readonly couplings: Couplings,
    private readonly low: number,
    private readonly ceiling: number,
  ) {
    this.axes = lattice.grid.axes.map(({ direction }) => direction)
  }

  /** Has each plane sampled, lists the couplings, and hands on each finished plane of the diagonal. */
  solve(
    sample: (plane: number, samples: PlaneSamples) => void,
    keep: (plane: number, diagonal: readonly Float64Array[]) => void,
  ): void {
    const { across, distinct, periods } = this.planes
    const margin = periods[across] > 0 ? 2 + REACH : 0
    for (let front = distinct.lo[across] - margin; front < distinct.hi[across] + margin + REACH; front++) {
      this.samplesOf(front).clear(this.spare)
      if (front < distinct.hi[across] + margin) sample(front, this.samplesOf(front))
      this.findNodes(front - 1)
      this.join(front - 2)
      for (let round = 0; round < ROUNDS; round++) this.trade(front - 2 - round, SHARES[round])
      this.amend(front - 1 - ROUNDS)
      this.store(front - REACH, keep)
    }
  }

  private samplesOf(plane: number): PlaneSamples {
    const { across, distinct, size } = this.planes
    const isOutside = this.planes.periods[across] === 0 && (plane < distinct.lo[across] || plane >= distinct.hi[across])
    const held = REACH + 2
    const slot = isOutside ? held : ((plane % held) + held) % held
    this.held[slot] ??= new PlaneSamples(size)
    return this.held[slot]
  }

  /** The samples of each of the six edges of a plane's nodes. */
  private around(plane: number): PlaneSamples[] {
    return this.edges.map(({ ahead }) => this.samplesOf(plane + ahead))
  }

  private isInner(direction: number, at: number): boolean {
    const { grid, solver } = this.lattice
    const axis = grid.axis(direction)
    return !axis || solver.walls[direction][0] === 'periodic' || (at >= 1 && at <= axis.cells - 2 - this.low)
  }

  private layOut(): void {
    const { planes, lattice, low } = this
    const { across, distinct, size } = planes
    const moved = (d: number, by: number): Int32Array => planes.neighbours(d, lattice.grid.axis(d) ? by : 0)
    this.edges = DIRECTIONS.flatMap((d) =>
      [low, low + 1].map((by) => ({ places: moved(d, by), nodes: moved(d, -by), ahead: d === across ? by : 0 })),
    )
    this.next = DIRECTIONS.map((d) => moved(d, 1))
    this.inner = new Uint8Array(size)
    forEachCell(planes.pointsOf(distinct.lo[across]), (index) => {
      const place = planes.placeOf(index)
      const isWhole = this.edges.every(({ places }) => places[place] >= 0)
      this.inner[place] = Number(isWhole && index.every((at, d) => d === across || this.isInner(d, at)))
    })
  }

  private findNodes(plane: number): void {
    if (![-1, 0, 1].some((by) => this.samplesOf(plane + by).hasAskew) || !this.isInner(this.planes.across, plane))
      return
    if (this.edges.length === 0) this.layOut()
    const { edges, inner, planes } = this
    const [own, byEdge] = [this.samplesOf(plane), this.around(plane)]
    const hasAskewEdge = new Uint8Array(planes.size)
    for (const [n, samples] of byEdge.entries())
      for (const edge of samples.askew[EDGE_DIRECTIONS[n]]) hasAskewEdge[edges[n].nodes[edge]] = 1
    for (let place = hasAskewEdge.indexOf(1); place >= 0; place = hasAskewEdge.indexOf(1, place + 1)) {
      if (inner[place] === 0) continue
      const triplets = this.spare.pop() ?? new Triplets()
      if (this.meet(triplets, place, byEdge)) {
        own.nodes[place] = triplets
        own.places.push(place)
      } else this.spare.push(triplets)
    }
  }

  /** Starts the triplets of a node, if it may have any. */
  private meet(triplets: Triplets, place: number, byEdge: readonly PlaneSamples[]): boolean {
    triplets.clear()
    for (let n = 0; n < 6; n++) {
      const edge = byEdge[n].edge(EDGE_DIRECTIONS[n], this.edges[n].places[place])
      if (!edge) return false
      triplets.setEdge(n, edge)
    }
    return triplets.start()
  }

  /** Joins a plane's nodes to the next ones along each axis. */
  private join(plane: number): void {
    const own = this.samplesOf(plane)
    for (const direction of this.axes) {
      const { nodes } = direction === this.planes.across ? this.samplesOf(plane + 1) : own
      for (const place of own.places) {
        const after = this.next[direction][place]
        const next = after < 0 ? undefined : nodes[after]
        if (next) own.nodes[place]?.join(direction, next)
      }
    }
  }

  /** One round for a plane's nodes. The edges that lead to them from the plane before have been compared. */
  private trade(plane: number, share: number): void {
    const { places, nodes } = this.samplesOf(plane)
    for (let n = 0; n < places.length; n++) nodes[places[n]]?.compare(this.axes)
    for (let n = 0; n < places.length; n++) nodes[places[n]]?.trade(this.axes, share)
  }

  /** Each of an edge's two nodes moves its diagonal half way to what that node would have. */
  private amend(plane: number): void {
    const [{ places, nodes }, byEdge] = [this.samplesOf(plane), this.around(plane)]
    for (const place of places) {
      const triplets = nodes[place] as Triplets
      triplets.endTrade()
      for (let n = 0; n < 6; n++) {
        const edge = this.edges[n].places[place]
        const bounded = Math.min(
          0.8 * this.ceiling + 0.2 / triplets.least,
          Math.max(0.2 / triplets.most, triplets.between(n, n)),
        )
        byEdge[n].isChanged = true
        byEdge[n].change[EDGE_DIRECTIONS[n]][edge] += (bounded - byEdge[n].inverse[EDGE_DIRECTIONS[n]][edge]) / 2
      }
    }
  }

  private store(plane: number, keep: (plane: number, diagonal: readonly Float64Array[]) => void): void {
    const { across, distinct, size } = this.planes
    if (plane < distinct.lo[across] || plane >= distinct.hi[across]) return
    const [{ places, nodes, inverse, change }, byEdge] = [this.samplesOf(plane), this.around(plane)]
    const diagonal = new Float64Array(6)
    const [coupled, terms]: number[][] = [[], []]
    for (const place of places) {
      for (let n = 0; n < 6; n++) {
        const edge = this.edges[n].places[place]
        diagonal[n] = byEdge[n].inverse[EDGE_DIRECTIONS[n]][edge] + byEdge[n].change[EDGE_DIRECTIONS[n]][edge]
      }
      const triplets = nodes[place] as Triplets
      const factor = boundedShare(triplets, diagonal, this.ceiling)
      let isCoupled = false
      for (let pair = 0; pair < 3; pair++) {
        for (let sides = 0; sides < COUPLED_SIDES.length; sides++) {
          const { 0: first, 1: second } = COUPLED_SIDES[sides]
          const term = factor * triplets.between(edgeAt((pair + 1) % 3, first), edgeAt((pair + 2) % 3, second))
          isCoupled ||= Math.abs(term) >= NEGLIGIBLE
          terms.push(Math.abs(term) < NEGLIGIBLE ? 0 : term)
        }
      }
      if (isCoupled) coupled.push(place)
      else terms.length -= NODE_TERMS
    }
    this.couplings.add(plane, coupled, terms)
    for (let d = 0; d < 3 && this.samplesOf(plane).isChanged; d++) {
      const [values, changes] = [inverse[d], change[d]]
      for (let place = 0; place < size; place++) values[place] += changes[place]
      changes.fill(0)
    }
    keep(plane, inverse)
  }
}

/** The factor by which smoothing would like to raise 1/ε, or 1/μ, above that of vacuum. It shortens the default step. */
export function headroom(media: Media, side: Side): number {
  const valuesOf = ({ epsilon, mu }: Material): number[] =>
    side === 'magnetic' ? [mu] : typeof epsilon === 'number' ? [epsilon] : [1, Infinity]
  const plain = [media.background, ...media.materials].filter(
    (material) => side === 'magnetic' || !(material.isPerfect || FEATURES.current(material)),
  )
  if (!media.smoothsAskew || plain.length === 0) return 1
  const values = plain.flatMap(valuesOf)
  const least = values.reduce((a, b) => Math.min(a, b))
  return Math.max(1, overshoot(values.reduce((a, b) => Math.max(a, b)) / least) / least)
}
