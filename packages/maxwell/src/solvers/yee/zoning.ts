/**
 * Cuts a lattice into boxes, so that each keeps only what its media need: nothing where they are uniform, a line or a
 * plane where they vary along some axes, and the flux density and all couplings only near smoothed surfaces. Boxes are cut
 * in two again and again, and a cut stays if it saves more than another box costs. The cuts depend on the media alone.
 */
import { DIRECTIONS, type Grid } from '@psilux/core'
import { type Box, extentsOf, intersect, type Precision, sizeOf, withRange } from '@psilux/kernels'

/** One of the boxes. */
export interface Plot {
  readonly box: Box
  /** Whether any of its points needs the flux density. */
  readonly holdsFlux: boolean
  /** By direction, whether the coefficients vary along it. */
  readonly varies: readonly boolean[]
}

/** What is noted of a block. The first three bits say that it differs from the block before it along x, y or z. */
const [VARIES_WITHIN, NEEDS_FLUX] = [8, 16]
/** Costs, in cells of a plain sweep: of starting a row, of a cell's stored coefficients, and of a cell with flux density. */
const [ROW_COST, STORED_COST, FLUX_COST] = [16, 0.6, 4]
/** A box costs this many cells, and this share of the grid, since every tile of a sweep has to look at it. */
const [BOX_COST, BOX_SHARE] = [2000, 1 / 300]

/** For each direction and each layer of blocks across it, the bits of those blocks together. */
type Profiles = readonly Uint8Array[]

interface Division {
  readonly cost: number
  readonly plots: readonly Plot[]
}

export class Zoning {
  /** The direction of the rows. They are cut only between blocks, which are cache lines. */
  private readonly inner: number
  private readonly block: readonly number[]
  private readonly noted: Box
  private readonly strides: readonly number[]
  private readonly bits: Uint8Array
  private readonly boxCost: number

  /** It divides `whole`. All that is noted lies in `region`. */
  constructor(
    grid: Grid,
    private readonly whole: Box,
    region: Box,
    precision: Precision,
  ) {
    this.inner = grid.axes[grid.axes.length - 1].direction
    this.block = DIRECTIONS.map((d) => (d !== this.inner ? 1 : precision === 'f32' ? 16 : 8))
    this.noted = this.blocksOf(region)
    const [, rows, columns] = extentsOf(this.noted)
    this.strides = [rows * columns, columns, 1]
    this.bits = new Uint8Array(sizeOf(this.noted))
    this.boxCost = BOX_COST + BOX_SHARE * sizeOf(whole)
  }

  /** Notes that a coefficient at a point differs from that at the point before it along a direction. */
  noteChange(index: readonly number[], direction: number): void {
    this.bits[this.placeOf(index)] |= index[direction] % this.block[direction] === 0 ? 1 << direction : VARIES_WITHIN
  }

  /** Notes that a point needs the flux density. */
  noteFlux(index: readonly number[]): void {
    this.bits[this.placeOf(index)] |= NEEDS_FLUX
  }

  plots(): readonly Plot[] {
    return this.divide(this.blocksOf(this.whole)).plots
  }

  private placeOf(index: readonly number[]): number {
    let place = 0
    for (let d = 0; d < 3; d++) place += (Math.floor(index[d] / this.block[d]) - this.noted.lo[d]) * this.strides[d]
    return place
  }

  private blocksOf({ lo, hi }: Box): Box {
    const { block } = this
    return { lo: lo.map((at, d) => Math.floor(at / block[d])), hi: hi.map((at, d) => Math.ceil(at / block[d])) }
  }

  private divide(blocks: Box): Division {
    const profiles = this.profilesOf(blocks)
    const inCells = (corner: readonly number[]): number[] => corner.map((at, d) => at * this.block[d])
    const box = intersect(this.whole, { lo: inCells(blocks.lo), hi: inCells(blocks.hi) })
    const holdsFlux = profiles[0].some((bits) => bits & NEEDS_FLUX)
    const varies = profiles.map(
      (profile, d) => holdsFlux || profile.some((bits, n) => bits & this.changesWithin(d, n > 0)),
    )
    const extents = extentsOf(box)
    const stored = extents.reduce((cells, extent, d) => (varies[d] ? cells * extent : cells), 1)
    const avoidable = stored * (holdsFlux ? FLUX_COST : STORED_COST)
    const fixed = (this.boxCost + (ROW_COST * sizeOf(box)) / extents[this.inner]) * (holdsFlux ? 2 : 1)
    const plot = { box, holdsFlux, varies }
    const undivided = { cost: fixed + avoidable, plots: [plot] }
    const cut = this.cutOf(plot, profiles, avoidable)
    if (!cut) return undivided
    const { direction, ends } = cut
    const from = blocks.lo[direction]
    const parts = ends.map((end, n) => this.divide(withRange(blocks, direction, from + (ends[n - 1] ?? 0), from + end)))
    const cost = parts.reduce((sum, part) => sum + part.cost, 0)
    return cost < undivided.cost ? { cost, plots: parts.flatMap(({ plots }) => plots) } : undivided
  }

  /** The bits of a layer that show a change along a direction, with or without that from the layer before. */
  private changesWithin(direction: number, hasLayerBefore: boolean): number {
    return (direction === this.inner ? VARIES_WITHIN : 0) | (hasLayerBefore ? 1 << direction : 0)
  }

  /** Where to try cutting: round the longest quiet stretch, across the rows only as a last resort, or else in the middle. */
  private cutOf(
    { box, holdsFlux, varies }: Plot,
    profiles: Profiles,
    avoidable: number,
  ): { direction: number; ends: number[] } | undefined {
    const { inner, boxCost } = this
    const directions = DIRECTIONS.filter((d) => varies[d] && profiles[d].length > 1)
    const [quiet] = directions
      .map((direction) => {
        const { length } = profiles[direction]
        const [from, to] = this.quietStretch(profiles[direction], direction, holdsFlux)
        const ends = [...new Set([from, to, length])].filter((end) => end > 0)
        return { direction, ends, saving: (avoidable * (to - from - (holdsFlux ? 0 : 1))) / length }
      })
      .filter(({ saving, ends }) => saving > boxCost && ends.length > 1)
      .sort((a, b) => Number(a.direction === inner) - Number(b.direction === inner) || b.saving - a.saving)
    if (quiet || avoidable < 4 * boxCost || directions.length === 0) return quiet
    const lengthOf = (d: number): number => (box.hi[d] - box.lo[d]) / (d === inner ? 2 : 1)
    const direction = directions.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a))
    const { length } = profiles[direction]
    return { direction, ends: [Math.floor(length / 2), length] }
  }

  /** The longest stretch of layers that needs no flux density, or else in which nothing changes along the direction. */
  private quietStretch(profile: Uint8Array, direction: number, holdsFlux: boolean): [from: number, to: number] {
    let longest: [number, number] = [0, 0]
    for (let from = 0, n = 0; n < profile.length; n++) {
      if (profile[n] & (holdsFlux ? NEEDS_FLUX : this.changesWithin(direction, false))) from = n + 1
      else if (!holdsFlux && profile[n] & (1 << direction)) from = n
      if (n + 1 - from > longest[1] - longest[0]) longest = [from, n + 1]
    }
    return longest
  }

  private profilesOf(blocks: Box): Profiles {
    const { noted, strides, bits, inner } = this
    const profiles = extentsOf(blocks).map((extent) => new Uint8Array(extent))
    const { lo, hi } = intersect(blocks, noted)
    const [a, b] = DIRECTIONS.filter((d) => d !== inner)
    const first = lo.reduce((place, at, d) => place + (at - noted.lo[d]) * strides[d], 0)
    const [alongA, alongB, alongRow] = [a, b, inner].map((d) =>
      profiles[d].subarray(lo[d] - blocks.lo[d], Math.max(lo[d], hi[d]) - blocks.lo[d]),
    )
    for (let i = 0; i < alongA.length; i++) {
      for (let j = 0; j < alongB.length; j++) {
        const row = joinRow(bits, first + i * strides[a] + j * strides[b], alongRow)
        alongA[i] |= row
        alongB[j] |= row
      }
    }
    return profiles
  }
}

/** Joins the bits of a row to a profile along it, and gives those of the whole row. */
function joinRow(bits: Uint8Array, start: number, profile: Uint8Array): number {
  let row = 0
  for (let n = 0; n < profile.length; n++) {
    row |= bits[start + n]
    profile[n] |= bits[start + n]
  }
  return row
}
