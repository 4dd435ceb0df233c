import { DIRECTIONS } from '@psilux/core'
import type { CutEdge, Triplets } from './triplets.ts'

/** The numbers in a {@link CutEdge}. */
const RECORD = 13
/** Valid until the next edge is asked for. */
const lastEdge = { line: 0.5, face: 0.5, least: 0.5, most: 0.5, normals: DIRECTIONS.map(() => [0.5, 0.5, 0.5]) }

/** What is known of the edges and nodes of one plane, by direction and place. It is used again for a later plane. */
export class PlaneSamples {
  /** The diagonal of ξ as sampled, and what the couplings add to it. */
  readonly inverse: readonly Float64Array[]
  readonly change: readonly Float64Array[]
  /** 1 for an edge that must stay as it is. */
  readonly barred: readonly Uint8Array[]
  /** The places of the edges whose surface lies askew to the axes. */
  readonly askew: readonly number[][] = [[], [], []]
  /** For a cut edge, 1 more than where its record starts. Objects would outlive young garbage, and swell the heap. */
  private readonly starts: readonly Int32Array[]
  private records = new Float64Array(64 * RECORD)
  private used = 0
  readonly nodes: (Triplets | undefined)[]
  /** The places that have triplets. */
  readonly places: number[] = []
  hasAskew = false
  /** Whether couplings have added anything to the diagonal. */
  isChanged = false

  constructor(size: number) {
    this.inverse = DIRECTIONS.map(() => new Float64Array(size))
    this.change = DIRECTIONS.map(() => new Float64Array(size))
    this.barred = DIRECTIONS.map(() => new Uint8Array(size))
    this.starts = DIRECTIONS.map(() => new Int32Array(size))
    this.nodes = Array(size).fill(undefined)
  }

  addCut(direction: number, place: number, { line, face, least, most, normals }: CutEdge, isAskew: boolean): void {
    if (this.used === this.records.length) {
      const full = this.records
      this.records = new Float64Array(2 * full.length)
      this.records.set(full)
    }
    this.records[this.used] = line
    this.records[this.used + 1] = face
    this.records[this.used + 2] = least
    this.records[this.used + 3] = most
    for (let a = 0; a < 3; a++) for (let b = 0; b < 3; b++) this.records[this.used + 4 + 3 * a + b] = normals[a][b]
    this.starts[direction][place] = this.used + 1
    this.used += RECORD
    if (!isAskew) return
    this.askew[direction].push(place)
    this.hasAskew = true
  }

  /** An edge as triplets see it, unless it must stay as it is. One that is not cut has normals of zero. */
  edge(direction: number, place: number): CutEdge | undefined {
    const { records } = this
    const inverse = this.inverse[direction][place]
    const at = this.starts[direction][place] - 1
    if (inverse === 0 || this.barred[direction][place] === 1) return undefined
    lastEdge.line = at < 0 ? inverse : records[at]
    lastEdge.face = at < 0 ? 1 / inverse : records[at + 1]
    lastEdge.least = at < 0 ? 1 / inverse : records[at + 2]
    lastEdge.most = at < 0 ? 1 / inverse : records[at + 3]
    for (let a = 0; a < 3; a++)
      for (let b = 0; b < 3; b++) lastEdge.normals[a][b] = at < 0 ? 0 : records[at + 4 + 3 * a + b]
    return lastEdge
  }

  /** Empties it, and hands its triplets on. */
  clear(spare: Triplets[]): void {
    for (const values of [...this.inverse, ...this.change, ...this.barred, ...this.starts]) values.fill(0)
    this.used = 0
    for (const place of this.places.splice(0)) {
      spare.push(this.nodes[place] as Triplets)
      this.nodes[place] = undefined
    }
    for (const places of this.askew) places.length = 0
    this.hasAskew = this.isChanged = false
  }
}
