/** A wave function as coefficients in each box. Each box speaks for its own core, so overlaps count once. */
import type { ComplexNumber, GridData, Position } from '@psilux/core'
import { forEachCell } from '@psilux/kernels'
import { complex, dot } from '@psilux/numerics'
import type { Decomposition, Subdomain } from './decomposition.ts'
import type { Rule, Strip } from './strip.ts'
import { alongAxes, type Table, transposed } from './tensor.ts'

const integral = (rules: readonly Rule[], values: Float64Array): number =>
  alongAxes(
    values,
    rules.map(({ weights }) => [weights]),
  )[0]

export class Expansion {
  constructor(
    private readonly decomposition: Decomposition,
    /** The real and the imaginary parts, box by box. */
    readonly parts: readonly Float64Array[],
  ) {}

  /** The nearest one to a function in each box, and the share of the function that this misses. */
  static of(
    decomposition: Decomposition,
    wave: (position: Position) => number | ComplexNumber,
  ): { expansion: Expansion; missed: number } {
    const { subdomains, unknowns } = decomposition
    let norm = 0
    const parts = [0, 1].map((part) => {
      const coefficients = new Float64Array(subdomains.length * unknowns)
      for (const [n, { whole }] of subdomains.entries()) {
        const values = decomposition.sample(whole, 'The initial state', (position) => complex.of(wave(position))[part])
        const duals = whole.map(({ values: table, weights }) =>
          transposed(table).map((row) => row.map((value, point) => value * weights[point])),
        )
        coefficients.set(alongAxes(values, duals), n * unknowns)
        norm += integral(
          whole,
          values.map((value) => value * value),
        )
      }
      return coefficients
    })
    const kept = dot(parts[0], parts[0]) + dot(parts[1], parts[1])
    return { expansion: new Expansion(decomposition, parts), missed: Math.sqrt(Math.max(0, 1 - kept / norm)) }
  }

  get norm(): number {
    return this.weighted()
  }

  /** ∫|∇ψ|² */
  get gradient(): number {
    return this.decomposition.strips.reduce((sum, _, a) => sum + this.weighted(undefined, a), 0)
  }

  /**
   * How much neighbours disagree on the faces between their cores, relative to ψ in a box. Slopes count over the steepest
   * that a basis has, size²/side. Boxes that touch always agree on ψ, so there only the slopes show a poor basis.
   */
  get mismatch(): number {
    const { subdomains, side, size, division } = this.decomposition
    const unit = Array.from({ length: size }, (_, row) =>
      Array.from({ length: size }, (_, column) => Number(row === column)),
    )
    let square = 0
    for (const [n, { index, strips }] of subdomains.entries()) {
      for (const a of index.keys()) {
        if (index[a] === division.counts[a] - 1) continue
        const next = n + division.counts.slice(a + 1).reduce((stride, count) => stride * count, 1)
        const cut = strips[a].core[1]
        const face = (strip: Strip): Table => [
          strip.at(cut),
          strip.at(cut, 1).map((slope) => (slope * side) / size ** 2),
        ]
        const [own, other] = [n, next].map((box) =>
          this.through(
            box,
            subdomains[box].strips.map((strip, b) => (b === a ? face(strip) : unit)),
          ),
        )
        for (const [part, values] of own.entries())
          square += values.reduce((sum, value, k) => sum + (value - other[part][k]) ** 2, 0)
      }
    }
    return Math.sqrt((square * side) / this.norm)
  }

  /** ∫f|ψ|², with f given on each core's points; or the same of the derivative along the grid's a-th axis. */
  weighted(factor?: (subdomain: Subdomain, n: number) => Float64Array, derivative?: number): number {
    return this.decomposition.subdomains.reduce((sum, subdomain, n) => {
      const { core } = subdomain
      const [re, im] = this.through(
        n,
        core.map(({ values, slopes }, a) => (a === derivative ? slopes : values)),
      )
      const weights = factor?.(subdomain, n)
      return (
        sum +
        integral(
          core,
          re.map((value, point) => (value ** 2 + im[point] ** 2) * (weights?.[point] ?? 1)),
        )
      )
    }, 0)
  }

  /** The real and the imaginary part on the grid's nodes. */
  onGrid(): GridData[] {
    const { subdomains, division } = this.decomposition
    const { grid } = division
    const axes = grid.axes.map((axis) => ({
      name: axis.name,
      coordinates: Float64Array.from({ length: axis.cells + 1 }, (_, node) => axis.coordinate(node)),
    }))
    const size = axes.reduce((product, { coordinates }) => product * coordinates.length, 1)
    const data = this.parts.map(() => ({ axes, values: new Float64Array(size) }))
    for (const [n, { index, strips }] of subdomains.entries()) {
      const owned = index.map((strip, a) => this.decomposition.nodesOf(a, strip))
      const nodes = { lo: owned.map(([from]) => from), hi: owned.map(([, to]) => to) }
      const tables = strips.map((strip, a) =>
        Array.from(axes[a].coordinates.subarray(nodes.lo[a], nodes.hi[a]), (x) => strip.at(x)),
      )
      if (tables.some(({ length }) => length === 0)) continue
      const parts = this.through(n, tables)
      let point = 0
      forEachCell(nodes, (node) => {
        const at = node.reduce((place, k, a) => place * axes[a].coordinates.length + k, 0)
        for (const [part, { values }] of data.entries()) values[at] = parts[part][point]
        point++
      })
    }
    return data
  }

  times([re, im]: ComplexNumber): Expansion {
    const [real, imaginary] = this.parts
    return new Expansion(this.decomposition, [
      real.map((value, n) => re * value - im * imaginary[n]),
      real.map((value, n) => im * value + re * imaginary[n]),
    ])
  }

  minus(other: Expansion): Expansion {
    const parts = this.parts.map((values, part) => values.map((value, n) => value - other.parts[part][n]))
    return new Expansion(this.decomposition, parts)
  }

  private through(box: number, tables: readonly Table[]): Float64Array[] {
    const { unknowns } = this.decomposition
    return this.parts.map((values) => alongAxes(values.subarray(box * unknowns, (box + 1) * unknowns), tables))
  }
}
