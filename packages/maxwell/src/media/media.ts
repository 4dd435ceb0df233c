import {
  DIRECTIONS,
  type FieldSystem,
  type Grid,
  type LocalMedium,
  NODES,
  type PlainMedium,
  refuse,
  type Stagger,
  type Units,
} from '@psilux/core'
import { type Box, forEachCell } from '@psilux/kernels'
import type { Vector } from '../geometry/vectors.ts'
import { type Body, bodiesOf } from './bodies.ts'
import { CutCells } from './cut-cell.ts'
import { isPlain, type Material, permittivity, VACUUM } from './medium.ts'

/** What fills the cell centred on a lattice point. The object is reused from one point to the next. */
export interface Filling {
  /** Where the point is. */
  readonly point: Vector
  /** The material at the point itself. On a surface, the body counts. */
  readonly centre: Material
  /** Where a surface cuts the cell, the share of each material. */
  readonly shares: ReadonlyMap<Material, number> | undefined
  /** That surface's unit normal, if it has one. */
  readonly normal: Vector | undefined
  /** In a cut cell, the shares of the line or rectangle through the point that spans the cell along some directions. */
  cut(directions: readonly number[]): ReadonlyMap<Material, number> | undefined
}

/** The media of a solver on its grid. They can be sampled on any lattice, at a cost only where bodies are. */
export class Media {
  /** What lies outside all bodies. */
  readonly background: Material
  private readonly bodies: readonly Body[]
  private readonly cuts: CutCells
  private readonly seen = new Set<Material>()
  /** The highest value met so far of each graded permittivity. */
  private readonly peaks = new Map<Material, number>()

  constructor(
    readonly materials: readonly Material[],
    private readonly grid: Grid,
    private readonly walls: FieldSystem['walls'],
    private readonly smoothing: boolean,
    private readonly units: Units,
  ) {
    const last = materials.findLastIndex(({ inside }) => !inside)
    this.background = materials[last] ?? VACUUM
    this.bodies = materials
      .slice(last + 1)
      .flatMap((material) => bodiesOf(material, grid, walls))
      .reverse()
    this.cuts = new CutCells(grid)
    this.seen.add(this.background)
  }

  /** Whether any smoothed surface may lie askew to the axes. */
  get smoothsAskew(): boolean {
    return (
      this.smoothing && this.grid.axes.length > 1 && this.materials.some(({ inside }) => inside && !('isBox' in inside))
    )
  }

  /** Whether any surface is smoothed. */
  get hasCutCells(): boolean {
    return this.smoothing && this.bodies.length > 0
  }

  /** Refuses a medium that was never counted, as it would have no effect. To be called after sampling. */
  requireAllCounted(): void {
    const empty = this.materials.findIndex((material) => !this.seen.has(material))
    if (empty < 0) return
    refuse(
      `Medium ${empty} covers no point of the grid.`,
      'Check its position and size, refine the grid, or list it after the media that hide it.',
    )
  }

  /** Notes that a material has an effect on the lattice. */
  count(material: Material): void {
    this.seen.add(material)
  }

  /** The nodes within `margin` cells of the box round some materials, if any of them is on the grid. */
  nodesNear(isWanted: (material: Material) => boolean, margin: number): Box | undefined {
    if (isWanted(this.background)) return this.grid.points()
    const bodies = this.bodies.filter(({ material }) => isWanted(material))
    if (bodies.length === 0) return undefined
    return this.grid.box((axis) => {
      const { direction: d, cells } = axis
      const lo =
        Math.floor(axis.indexAt(bodies.reduce((least, body) => Math.min(least, body.lo[d]), Infinity))) - margin
      const hi = Math.ceil(axis.indexAt(bodies.reduce((most, body) => Math.max(most, body.hi[d]), -Infinity))) + margin
      const wraps = this.walls[d][0] === 'periodic' && (lo <= 0 || hi >= cells)
      return wraps ? [0, cells + 1] : [Math.max(0, lo), Math.min(cells, hi) + 1]
    })
  }

  /** A material's relative permittivity at a point, without its poles. */
  epsilon(material: Material, point: Vector): number {
    if (typeof material.epsilon === 'number') return material.epsilon
    const value = material.epsilon({ x: point[0], y: point[1], z: point[2] })
    if (!(value >= 1 && value < Infinity)) {
      const where = point.map((coordinate) => this.units.format(coordinate, 'length')).join(', ')
      refuse(
        `Medium ${this.materials.indexOf(material)} has a permittivity of ${value} at (${where}).`,
        'Return a finite number from 1 on.',
      )
    }
    this.peaks.set(material, Math.max(value, this.peaks.get(material) ?? 1))
    return value
  }

  /** The mean of a property over a cell. Counts the materials that take part. */
  mean({ centre, shares }: Pick<Filling, 'centre' | 'shares'>, property: (material: Material) => number): number {
    if (!shares) {
      this.count(centre)
      return property(centre)
    }
    let sum = 0
    for (const [material, share] of shares) {
      this.count(material)
      sum += share * property(material)
    }
    return sum
  }

  /** Visits the points of a lattice within a box. Their cells end at walls that are not periodic. */
  sample(box: Box, stagger: Stagger, visit: (index: readonly number[], filling: Filling) => void): void {
    const { grid, cuts } = this
    const axes = DIRECTIONS.map((d) => grid.axis(d))
    const half = axes.map((axis) => (axis?.spacing ?? 0) / 2)
    const radius = this.smoothing ? Math.hypot(...half) : 0
    const [first, last] = (['min', 'max'] as const).map((end, side) =>
      axes.map((axis, d) => (axis && this.walls[d][0] !== 'periodic' ? axis[end] : (side - 0.5) * Infinity)),
    )
    const inner = grid.axes[grid.axes.length - 1].direction
    const [point, lo, hi, from, to] = Array.from({ length: 5 }, () => [0.5, 0.5, 0.5])
    const filling: { -readonly [Key in keyof Filling]: Filling[Key] } = {
      point,
      centre: VACUUM,
      shares: undefined,
      normal: undefined,
      cut(directions) {
        for (let d = 0; d < 3; d++) from[d] = to[d] = point[d]
        let isPoint = true
        for (const d of directions) {
          from[d] = lo[d]
          to[d] = hi[d]
          isPoint &&= hi[d] <= lo[d]
        }
        return isPoint ? undefined : cuts.shares(from, to, filling.normal, cutting, beneath)
      },
    }
    const touches = (body: Body, d: number): boolean =>
      body.lo[d] <= hi[d] + cuts.tolerance && body.hi[d] >= lo[d] - cuts.tolerance
    const cutting: Body[] = []
    let row = this.bodies
    let beneath = this.background
    forEachCell(box, (index) => {
      const startsRow = index[inner] === box.lo[inner]
      for (let d = startsRow ? 0 : inner; d <= (startsRow ? 2 : inner); d++) {
        point[d] = Math.min(last[d], Math.max(first[d], axes[d]?.coordinate(index[d] + stagger[d]) ?? 0))
        lo[d] = Math.max(first[d], point[d] - half[d])
        hi[d] = Math.min(last[d], point[d] + half[d])
      }
      if (startsRow) row = this.bodies.filter((body) => DIRECTIONS.every((d) => d === inner || touches(body, d)))
      beneath = this.background
      if (cutting.length > 0) cutting.length = 0
      for (const body of row) {
        if (!touches(body, inner)) continue
        const distance = body.distance(point[0], point[1], point[2])
        if (body.measured ? Math.abs(distance) < radius : radius > 0 && this.differsAtCorner(body, distance, lo, hi))
          cutting.push(body)
        else if (distance <= cuts.tolerance) {
          beneath = body.material
          break
        }
      }
      filling.centre = cuts.at(point, cutting, beneath)
      filling.shares = filling.normal = undefined
      if (cutting.length > 0) {
        const normal = cuts.normal(cutting, point)
        const shares = cuts.shares(lo, hi, normal, cutting, beneath)
        if (shares.size > 1) {
          filling.shares = shares
          filling.normal = normal
        }
        // Only a perfect conductor acts without any thickness.
        else if (!filling.centre.isPerfect) [filling.centre] = shares.keys()
      }
      visit(index, filling)
    })
  }

  /** The materials in the cells round the nodes of a box. */
  within(nodes: Box): Set<Material> {
    const reaches = ({ lo, hi }: Body): boolean =>
      this.grid.axes.every(
        (axis) =>
          axis.indexAt(hi[axis.direction]) >= nodes.lo[axis.direction] - 1 &&
          axis.indexAt(lo[axis.direction]) <= nodes.hi[axis.direction],
      )
    if (!this.bodies.some(reaches)) return new Set([this.background])
    const found = new Set<Material>()
    this.sample(nodes, NODES, (_, { centre, shares }) => {
      found.add(centre)
      for (const material of shares?.keys() ?? []) found.add(material)
    })
    return found
  }

  /** As {@link FieldSystem.plainMedium}. */
  plain(nodes: Box): PlainMedium | undefined {
    const [first, ...others] = this.within(nodes)
    if (!isPlain(first)) return undefined
    const { epsilon, mu } = first
    return others.every((other) => isPlain(other) && other.epsilon === epsilon && other.mu === mu)
      ? { epsilon, mu }
      : undefined
  }

  /** As {@link FieldSystem.highestIndex}. A wave does not travel where it dies within a wavelength, as in a metal. */
  highestIndex(omega: number): number {
    const indices = this.materials.flatMap((material) => {
      const { epsilon, mu } = material
      const constant = typeof epsilon === 'number' ? epsilon : (this.peaks.get(material) ?? 1)
      return DIRECTIONS.map((d) => permittivity(material, constant, omega, d)).map(([re, im]) =>
        im < re ? Math.sqrt((mu * (Math.hypot(re, im) + re)) / 2) : 1,
      )
    })
    return indices.reduce((highest, index) => Math.max(highest, index), 1)
  }

  /** As {@link FieldSystem.mediumAt}. */
  at(point: Vector): LocalMedium | undefined {
    const material = this.cuts.at(point, this.bodies, this.background)
    if (material.isPerfect) return undefined
    const epsilon = this.epsilon(material, point)
    return {
      epsilon,
      mu: material.mu,
      responses: material.responses.map(({ response }) => response),
      permittivity: (omega, direction) => permittivity(material, epsilon, omega, direction),
    }
  }

  private differsAtCorner(body: Body, atCentre: number, lo: Vector, hi: Vector): boolean {
    const flat = DIRECTIONS.reduce((bits, d) => (lo[d] === hi[d] ? bits | (1 << d) : bits), 0)
    for (let corner = 0; corner < 8; corner++) {
      if (corner & flat) continue
      if (
        body.distance(corner & 1 ? hi[0] : lo[0], corner & 2 ? hi[1] : lo[1], corner & 4 ? hi[2] : lo[2]) !== atCentre
      )
        return true
    }
    return false
  }
}
