import type { Grid, Position } from '@psilux/core'
import { refuse } from '@psilux/core'
import { boxOf, forEachCell } from '@psilux/kernels'
import type { LocalBasis } from '../bases/local-basis.ts'
import { finite } from './finite.ts'
import { type Rule, Strip } from './strip.ts'

/** How a domain is divided. */
export interface Division {
  readonly grid: Grid
  /** The boxes along each of the grid's axes. */
  readonly counts: readonly number[]
  readonly overlap: number
  readonly walls: 'dirichlet' | 'robin'
  readonly basis: LocalBasis
  readonly mass: number
}

/** One box. Each list has an entry for each of the grid's axes. */
export interface Subdomain {
  readonly index: readonly number[]
  readonly strips: readonly Strip[]
  /** Rules over the whole box, and over its core. */
  readonly whole: readonly Rule[]
  readonly core: readonly Rule[]
}

/** Equal boxes that tile a grid's extent, each widened by half the overlap where it has a neighbour. */
export class Decomposition {
  readonly strips: readonly (readonly Strip[])[]
  /** With the last axis fastest. */
  readonly subdomains: Subdomain[] = []
  /** The functions along a side, and in a box. */
  readonly size: number
  readonly unknowns: number
  /** The shortest side of a core. */
  readonly side: number

  /** `afford` hears how many entries the boxes' matrices have, before any time goes into the boxes. */
  constructor(
    readonly division: Division,
    afford: (entries: number) => void,
  ) {
    const { grid, counts, overlap, walls, basis, mass } = division
    this.side = Math.min(...grid.axes.map(({ min, max }, a) => (max - min) / counts[a]))
    if (overlap > this.side * (1 + 1e-12))
      refuse('The overlap is wider than a box.', 'Give a smaller "overlap", or take fewer subdomains.')
    this.strips = grid.axes.map(({ min, max }, a) =>
      Array.from({ length: counts[a] }, (_, n) => {
        const [from, to] = [n, n + 1].map((cut) => min + (cut * (max - min)) / counts[a])
        const [isFirst, isLast] = [n === 0, n === counts[a] - 1]
        const hard = walls === 'dirichlet' ? [...(isFirst ? [from] : []), ...(isLast ? [to] : [])] : []
        return new Strip(
          [isFirst ? from : from - overlap / 2, isLast ? to : to + overlap / 2],
          [from, to],
          hard,
          basis,
          mass,
        )
      }),
    )
    const all = this.strips.flat()
    if (all.some(({ size }) => size === 0))
      refuse(
        `Nothing is left of the basis (${basis.summary}) in a box at a wall.`,
        'Take more functions, or less alike ones.',
      )
    this.size = Math.max(...all.map(({ size }) => size))
    for (const strip of all) strip.size = this.size
    this.unknowns = this.size ** counts.length
    afford(counts.reduce((product, count) => product * count, this.unknowns ** 2))
    const rules = this.strips.map((strips) => strips.map((strip) => [strip.rule(strip.ends), strip.rule(strip.core)]))
    forEachCell(boxOf(...counts), (index) => {
      const [whole, core] = [0, 1].map((part) => index.map((n, a) => rules[a][n][part]))
      this.subdomains.push({ index: [...index], strips: index.map((n, a) => this.strips[a][n]), whole, core })
    })
  }

  /** The grid's nodes for which a strip speaks, along the a-th axis: the first, and the one beyond the last. */
  nodesOf(a: number, strip: number): readonly [from: number, to: number] {
    const { grid, counts } = this.division
    const { cells } = grid.axes[a]
    const first = (n: number): number => (n === counts[a] ? cells + 1 : Math.ceil((n * cells) / counts[a]))
    return [first(strip), first(strip + 1)]
  }

  /** A function on the points of a rule for each axis. */
  sample(rules: readonly Rule[], what: string, value: (position: Position) => number): Float64Array {
    const { axes } = this.division.grid
    const values = new Float64Array(rules.reduce((size, { points }) => size * points.length, 1))
    let n = 0
    forEachCell(boxOf(...rules.map(({ points }) => points.length)), (index) => {
      const position = { x: 0, y: 0, z: 0 }
      const at = index.map((point, a) => rules[a].points[point])
      for (const [a, { name }] of axes.entries()) position[name] = at[a]
      values[n++] = finite(value(position), what, at)
    })
    return values
  }
}
