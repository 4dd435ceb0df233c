import { DIRECTIONS } from '@psilux/core'
import type { Vector } from '../../geometry/vectors.ts'
import type { EdgeMeans, Triplets } from './triplets.ts'

/** An edge whose cell a surface between two plain media cuts. */
export interface CutEdge extends EdgeMeans {
  readonly normal: Vector
  /** The least and the greatest permittivity in its cell. */
  readonly least: number
  readonly most: number
}

/** What is known of the edges and nodes of one plane, by direction and place. It is used again for a later plane. */
export class Sheet {
  /** The diagonal of ξ as sampled, and what the couplings add to it. */
  readonly inverse: readonly Float64Array[]
  readonly change: readonly Float64Array[]
  /** 1 for an edge that must stay as it is. */
  readonly barred: readonly Uint8Array[]
  /** 1 for an edge whose surface lies askew to the axes. */
  readonly askew: readonly Uint8Array[]
  readonly cuts: readonly (CutEdge | undefined)[][]
  readonly nodes: (Triplets | undefined)[]
  /** The places that have triplets. */
  readonly places: number[] = []
  hasAskew = false

  constructor(size: number) {
    this.inverse = DIRECTIONS.map(() => new Float64Array(size))
    this.change = DIRECTIONS.map(() => new Float64Array(size))
    this.barred = DIRECTIONS.map(() => new Uint8Array(size))
    this.askew = DIRECTIONS.map(() => new Uint8Array(size))
    this.cuts = DIRECTIONS.map(() => Array(size).fill(undefined))
    this.nodes = Array(size).fill(undefined)
  }

  addCut(direction: number, place: number, edge: CutEdge): void {
    this.cuts[direction][place] = edge
    if (edge.normal.some((part) => Math.abs(part) > 1 - 1e-12)) return
    this.askew[direction][place] = 1
    this.hasAskew = true
  }

  /** Empties it, and hands its triplets on. */
  clear(spare: Triplets[]): void {
    for (const values of [...this.inverse, ...this.change, ...this.barred, ...this.askew]) values.fill(0)
    for (const cuts of this.cuts) cuts.fill(undefined)
    for (const place of this.places.splice(0)) {
      spare.push(this.nodes[place] as Triplets)
      this.nodes[place] = undefined
    }
    this.hasAskew = false
  }
}
