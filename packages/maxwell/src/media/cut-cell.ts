/**
 * What fills a cell that surfaces cut. Lines are drawn through it along the axis nearest the normal, and the points where
 * they cross each surface are found to round-off. So the shares are exact for boxes, however thin, and bodies that touch
 * leave no gap.
 */

import { DIRECTIONS, type Grid, SNAP } from '@psilux/core'
import { dot } from '@psilux/numerics'
import type { Vector } from '../geometry/vectors.ts'
import type { Body } from './bodies.ts'
import type { Material } from './medium.ts'

/** Directions spread evenly over a sphere, in opposite pairs, or over a circle or line if the grid has fewer axes. */
function compass({ axes }: Grid): Vector[] {
  const count = [1, 90, 200][axes.length - 1]
  return Array.from({ length: count }, (_, n) => {
    const height = axes.length === 3 ? (n + 0.5) / count : 0
    const angle =
      axes.length === 1 ? 0 : axes.length === 2 ? (Math.PI * (n + 0.5)) / count : n * Math.PI * (3 - Math.sqrt(5))
    const parts = [Math.cos(angle), Math.sin(angle)].map((part) => part * Math.sqrt(1 - height ** 2)).concat(height)
    return DIRECTIONS.map((d) => parts[axes.findIndex(({ direction }) => direction === d)] ?? 0)
  }).flatMap((way) => [way, way.map((part) => -part)])
}

/** A list of numbers that is used again and again, since a large body cuts several hundred thousand cells. */
class Numbers {
  readonly values: number[] = []
  length = 0

  add(value: number): void {
    this.values[this.length++] = value
  }

  /** By insertion, which for a handful of numbers is many times faster than the built-in sort. */
  sort(): void {
    const { values } = this
    for (let n = 1; n < this.length; n++) {
      const value = values[n]
      let place = n
      for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1]
      values[place] = value
    }
  }
}

export class CutCells {
  /** Points this near a surface count as inside. */
  readonly tolerance: number
  private readonly compass: readonly Vector[]
  private readonly spacings: readonly number[]
  private readonly point = [0.5, 0.5, 0.5]
  private readonly breaks = new Numbers()
  private readonly rows = new Numbers()
  private readonly columns = new Numbers()

  constructor(grid: Grid) {
    this.spacings = DIRECTIONS.map((d) => grid.axis(d)?.spacing ?? 0)
    this.tolerance = SNAP * Math.min(...grid.axes.map(({ spacing }) => spacing))
    this.compass = compass(grid)
  }

  /** The material at a point, with `bodies` from the top down. */
  at(point: Vector, bodies: readonly Body[], beneath: Material): Material {
    for (const body of bodies) if (body.distance(point[0], point[1], point[2]) <= this.tolerance) return body.material
    return beneath
  }

  /**
   * The unit normal near a point of the topmost surface that has one, within the grid's axes. Where copies of a body
   * overlap, the one that holds the point deepest bounds their union: the faces of the others may be buried.
   */
  normal(bodies: readonly Body[], point: Vector): Vector | undefined {
    const depth = (body: Body): number => -body.distance(point[0], point[1], point[2])
    for (const body of bodies) {
      const isBuried = bodies.some(
        (other) => other !== body && other.material === body.material && depth(other) > depth(body),
      )
      const normal = isBuried ? undefined : this.normalOf(body, point)
      if (normal) return normal
    }
    return undefined
  }

  private normalOf(body: Body, point: Vector): Vector | undefined {
    const { 0: x, 1: y, 2: z } = point
    const sum = [0, 0, 0]
    if (body.measured) {
      // One-sided, since the distance has a kink in the middle of a thin film.
      const here = body.distance(x, y, z)
      const dx = this.spacings[0] * 1e-6
      const dy = this.spacings[1] * 1e-6
      const dz = this.spacings[2] * 1e-6
      if (dx > 0) sum[0] = (body.distance(x + dx, y, z) - here) / dx
      if (dy > 0) sum[1] = (body.distance(x, y + dy, z) - here) / dy
      if (dz > 0) sum[2] = (body.distance(x, y, z + dz) - here) / dz
    } else {
      const radius = 0.7 * Math.hypot(...this.spacings)
      for (const way of this.compass) {
        if (body.distance(x + radius * way[0], y + radius * way[1], z + radius * way[2]) > 0) continue
        for (let d = 0; d < 3; d++) sum[d] -= way[d]
      }
    }
    const length = Math.sqrt(dot(sum, sum))
    return length > 1e-4 ? [sum[0] / length, sum[1] / length, sum[2] / length] : undefined
  }

  /** The share of a box that each material takes. */
  shares(
    lo: Vector,
    hi: Vector,
    normal: Vector | undefined,
    bodies: readonly Body[],
    beneath: Material,
  ): Map<Material, number> {
    const { point, breaks, rows, columns } = this
    let along = 0
    for (let d = 0, longest = -1; d < 3; d++) {
      const span = (hi[d] - lo[d]) * (Math.abs(normal ? normal[d] : 0) + 1e-9)
      if (span > longest) along = d
      longest = Math.max(longest, span)
    }
    const u = (along + 1) % 3
    const v = (along + 2) % 3
    const lines = hi[u] > lo[u] && hi[v] > lo[v] ? 3 : 8
    this.quadrature(rows, u, lo[u], hi[u], lines, bodies)
    this.quadrature(columns, v, lo[v], hi[v], lines, bodies)
    const materials: Material[] = []
    const volumes: number[] = []
    for (let row = 0; row < rows.length; row += 2) {
      for (let column = 0; column < columns.length; column += 2) {
        point[u] = rows.values[row]
        point[v] = columns.values[column]
        this.breakLine(along, lo[along], hi[along], bodies)
        for (let n = 1; n < breaks.length; n++) {
          const length = breaks.values[n] - breaks.values[n - 1]
          if (length <= 4 * this.tolerance) continue
          point[along] = breaks.values[n] - length / 2
          const material = this.at(point, bodies, beneath)
          let known = 0
          while (known < materials.length && materials[known] !== material) known++
          if (known === materials.length) volumes[materials.push(material) - 1] = 0
          volumes[known] += rows.values[row + 1] * columns.values[column + 1] * length
        }
      }
    }
    const shares = new Map<Material, number>()
    let total = 0
    for (const volume of volumes) total += volume
    for (let n = 0; n < materials.length; n++) shares.set(materials[n], volumes[n] / total)
    return shares
  }

  /** Lists midpoints and weights in turn along an interval, which is first split where a body begins or ends. */
  private quadrature(list: Numbers, d: number, from: number, to: number, lines: number, bodies: readonly Body[]): void {
    const ends = this.breaks
    list.length = 0
    ends.length = 0
    if (to === from) {
      list.add(from)
      list.add(1)
      return
    }
    ends.add(from)
    ends.add(to)
    for (const { lo, hi } of bodies) {
      if (lo[d] > from + this.tolerance && lo[d] < to - this.tolerance) ends.add(lo[d])
      if (hi[d] > from + this.tolerance && hi[d] < to - this.tolerance) ends.add(hi[d])
    }
    ends.sort()
    for (let n = 1; n < ends.length; n++) {
      const width = (ends.values[n] - ends.values[n - 1]) / lines
      for (let line = 0.5; line < lines && width > 0; line++) {
        list.add(ends.values[n - 1] + line * width)
        list.add(width)
      }
    }
  }

  /** Lists the ends of a line through the point, where bodies begin and end on it, and where it crosses their surfaces. */
  private breakLine(along: number, lo: number, hi: number, bodies: readonly Body[]): void {
    const { breaks } = this
    breaks.length = 0
    breaks.add(lo)
    breaks.add(hi)
    for (const body of bodies) {
      const from = Math.max(lo, body.lo[along])
      const to = Math.min(hi, body.hi[along])
      if (to < from) continue
      if (from > lo) breaks.add(from)
      if (to < hi) breaks.add(to)
      this.search(body, along, from, this.level(body, along, from), to, this.level(body, along, to), 2)
    }
    breaks.sort()
  }

  private level(body: Body, along: number, at: number): number {
    const { point } = this
    point[along] = at
    return body.distance(point[0], point[1], point[2]) - this.tolerance
  }

  private search(body: Body, along: number, a: number, atA: number, b: number, atB: number, splits: number): void {
    const { tolerance } = this
    const crosses = atA <= 0 !== atB <= 0
    if (!crosses && (splits <= 0 || (body.measured && Math.abs(atA + atB) > b - a))) return
    const secant = crosses && body.measured && splits > -12
    const middle = secant ? a + ((b - a) * atA) / (atA - atB) : (a + b) / 2
    const there = this.level(body, along, middle)
    if (crosses && (Math.abs(there) < tolerance || b - a < tolerance)) this.breaks.add(middle)
    else {
      this.search(body, along, a, atA, middle, there, splits - 1)
      this.search(body, along, middle, there, b, atB, splits - 1)
    }
  }
}
