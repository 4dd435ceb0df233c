/**
 * What fills a cell that surfaces cut. Lines are drawn through it along the axis nearest the normal, and the points where
 * they cross each surface are found to round-off. So the shares are exact for boxes, however thin, and bodies that touch
 * leave no gap.
 */
import { DIRECTIONS, type Grid, SNAP } from '@psilux/core'
import { dominant, unit, type Vector } from '../geometry/vectors.ts'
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

/** By insertion, which for a handful of numbers is many times faster than the built-in sort. */
function sortShort(values: number[]): void {
  for (let n = 1; n < values.length; n++) {
    const value = values[n]
    let place = n
    for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1]
    values[place] = value
  }
}

export class CutCells {
  /** Points this near a surface count as inside. */
  readonly tolerance: number
  private readonly compass: readonly Vector[]
  private readonly spacings: readonly number[]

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

  /** The unit normal of a body's surface near a point, within the grid's axes, if it has one. */
  normal(body: Body, [x, y, z]: Vector): Vector | undefined {
    const sum = [0, 0, 0]
    if (body.measured) {
      // One-sided, since the distance has a kink in the middle of a thin film.
      const here = body.distance(x, y, z)
      const [dx, dy, dz] = this.spacings.map((spacing) => spacing * 1e-6)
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
    return Math.hypot(...sum) > 1e-4 ? unit(sum) : undefined
  }

  /** The share of a box that each material takes. */
  shares(
    lo: Vector,
    hi: Vector,
    normal: Vector | undefined,
    bodies: readonly Body[],
    beneath: Material,
  ): Map<Material, number> {
    const along = dominant(hi.map((end, d) => (end - lo[d]) * (Math.abs(normal?.[d] ?? 0) + 1e-9)))
    const [u, v] = [(along + 1) % 3, (along + 2) % 3]
    const shares = new Map<Material, number>()
    const point = [0, 0, 0]
    const lines = hi[u] > lo[u] && hi[v] > lo[v] ? 3 : 8
    const columns = this.quadrature(v, lo[v], hi[v], lines, bodies)
    for (const [atU, weightU] of this.quadrature(u, lo[u], hi[u], lines, bodies)) {
      for (const [atV, weightV] of columns) {
        point[u] = atU
        point[v] = atV
        const breaks = [lo[along], hi[along]]
        for (const body of bodies)
          this.crossings(
            body,
            point,
            along,
            Math.max(lo[along], body.lo[along]),
            Math.min(hi[along], body.hi[along]),
            breaks,
          )
        sortShort(breaks)
        for (let n = 1; n < breaks.length; n++) {
          const length = breaks[n] - breaks[n - 1]
          if (length <= 4 * this.tolerance) continue
          point[along] = breaks[n] - length / 2
          const material = this.at(point, bodies, beneath)
          shares.set(material, (shares.get(material) ?? 0) + weightU * weightV * length)
        }
      }
    }
    let total = 0
    for (const share of shares.values()) total += share
    for (const [material, share] of shares) shares.set(material, share / total)
    return shares
  }

  /** Midpoints and weights along an interval, which is first split where a body begins or ends. */
  private quadrature(
    direction: number,
    from: number,
    to: number,
    lines: number,
    bodies: readonly Body[],
  ): [number, number][] {
    if (to === from) return [[from, 1]]
    const ends = [from, to]
    for (const { lo, hi } of bodies) {
      for (const end of [lo[direction], hi[direction]])
        if (end > from + this.tolerance && end < to - this.tolerance) ends.push(end)
    }
    sortShort(ends)
    const points: [number, number][] = []
    for (let n = 1; n < ends.length; n++) {
      const width = (ends[n] - ends[n - 1]) / lines
      for (let line = 0.5; line < lines && width > 0; line++) points.push([ends[n - 1] + line * width, width])
    }
    return points
  }

  /** Adds to `found` the ends of a stretch of line, and where it crosses a body's surface. */
  private crossings(body: Body, point: number[], along: number, from: number, to: number, found: number[]): void {
    if (to < from) return
    const { tolerance } = this
    const level = (at: number): number => {
      point[along] = at
      return body.distance(point[0], point[1], point[2]) - tolerance
    }
    const search = (a: number, atA: number, b: number, atB: number, splits: number): void => {
      const crosses = atA <= 0 !== atB <= 0
      if (!crosses && (splits <= 0 || (body.measured && Math.abs(atA + atB) > b - a))) return
      const secant = crosses && body.measured && splits > -12
      const middle = secant ? a + ((b - a) * atA) / (atA - atB) : (a + b) / 2
      const there = level(middle)
      if (crosses && (Math.abs(there) < tolerance || b - a < tolerance)) found.push(middle)
      else {
        search(a, atA, middle, there, splits - 1)
        search(middle, there, b, atB, splits - 1)
      }
    }
    found.push(from, to)
    search(from, level(from), to, level(to), 2)
  }
}
