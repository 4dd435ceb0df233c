/**
 * A signal at each point of a surface, made from one waveform by a short filter of that point's own:
 *
 *     g(r, t) = Σₚ wₚ(r) f(t − D(r) + p h).
 *
 * The delay D is linear in r and a whole number of table entries, so that a kernel can walk the table. The weights are
 * fitted by least squares to a transfer function over the waveform's band. So they supply the rest of the delay, the
 * lattice's dispersion and, for a beam, its diffraction. Nothing is stored from step to step.
 */

import { type ComplexNumber, DIRECTIONS, type Instant } from '@psilux/core'
import { type Box, type Engine, type Expr, forEachCell, total, type View } from '@psilux/kernels'
import { complex, dot } from '@psilux/numerics'
import { Matrix, QrDecomposition } from 'ml-matrix'
import type { Vector } from '../geometry/vectors.ts'

/** Table entries per step. */
const FINE = 16
const TAP_COUNTS = [4, 6, 8, 10, 12, 16, 20, 24, 32, 48]

/** What a filter must do. */
export interface Design {
  readonly box: Box
  /** The transfer function at an angular frequency, for each point. */
  readonly response: (angularFrequency: number) => (index: readonly number[]) => ComplexNumber
  /** Roughly, the delay at index 0, and its growth per index along each direction. */
  readonly delay: number
  readonly slopes: Vector
  /** The directions along which nothing changes. */
  readonly uniform: readonly number[]
}

/** The frequencies that matter, and how well they must be met. */
export interface Passband {
  readonly middle: number
  readonly half: number
  readonly highest: number
  readonly tolerance: number
}

/** The fits for one band, which all filters on it share. */
export class Fits {
  /** The table entries between taps. */
  readonly spacing: number
  readonly interval: number
  private readonly known = new Map<
    number,
    { frequencies: number[]; weights: number[]; basis: number[][]; solution: number[][] }
  >()
  private readonly range: readonly [number, number]

  constructor(
    readonly band: Passband,
    step: number,
  ) {
    const { middle, half, highest } = band
    const top = Math.min(highest, middle + 2.5 * half)
    this.range = [Math.min(top / 2, Math.max(0, middle - 2.5 * half)), top]
    this.interval = step / FINE
    this.spacing = Math.max(1, Math.round((0.6 * Math.PI) / (top * this.interval)))
  }

  /** The table entry of a tap, from the middle of `count`. */
  tap(p: number, count: number): number {
    return Math.round((p - (count - 1) / 2) * this.spacing)
  }

  /** The weighted frequencies, each tap's response at them, and the matrix that takes a wanted response to the taps. */
  of(count: number): { frequencies: number[]; weights: number[]; basis: number[][]; solution: number[][] } {
    const known = this.known.get(count)
    if (known) return known
    const { middle, half, tolerance } = this.band
    const [low, high] = this.range
    const samples = count + 8
    const frequencies = Array.from({ length: samples }, (_, n) => low + ((high - low) * (n + 0.5)) / samples)
    const weights = frequencies.map((omega) => 1 / (1 + Math.abs((omega - middle) / (0.8 * half)) ** 12))
    const basis = frequencies.flatMap((omega, n) =>
      [Math.cos, Math.sin].map((wave) =>
        Array.from({ length: count }, (_, p) => weights[n] * wave(-omega * this.tap(p, count) * this.interval)),
      ),
    )
    // A small penalty on the taps keeps the gain outside the band near 1.
    const system = new Matrix([...basis, ...Matrix.eye(count, count, tolerance / 10).to2DArray()])
    const solution = new QrDecomposition(system).solve(Matrix.eye(system.rows, basis.length)).to2DArray()
    const fit = { frequencies, weights, basis, solution }
    this.known.set(count, fit)
    return fit
  }
}

export class DelayFilter {
  readonly box: Box
  /** None if the response is zero. */
  readonly taps: readonly View[]
  /** The table entries that it reads, from this instant. */
  readonly reach: readonly [lo: number, hi: number]
  private readonly strides: readonly number[]
  private readonly offset: number

  constructor(
    private readonly design: Design,
    private readonly fits: Fits,
    engine: Engine,
  ) {
    const { box, slopes, delay, uniform } = design
    const centre = DIRECTIONS.map((d) => (box.lo[d] + box.hi[d] - 1) / 2)
    this.box = box
    this.strides = slopes.map((slope) => 0 - Math.round(slope / fits.interval))
    this.offset = -Math.round((delay + dot(slopes, centre)) / fits.interval + dot(this.strides, centre))
    const distinct = { lo: box.lo, hi: box.hi.map((hi, d) => (uniform.includes(d) ? box.lo[d] + 1 : hi)) }
    const count = this.tapsNeeded(distinct)
    const taps = Array.from({ length: count }, () => engine.array(distinct))
    if (count > 0) {
      const [wanted, { solution }] = [this.wanted(count), fits.of(count)]
      forEachCell(distinct, (index) => {
        const target = wanted(index)
        for (const [p, tap] of taps.entries()) tap.data[tap.positionOf(index)] = dot(solution[p], target)
      })
    }
    this.taps = taps.map((tap) => uniform.reduce((view, d) => view.pin(d, box.lo[d]), tap))
    const [least, most] = [Math.min, Math.max].map((pick) =>
      DIRECTIONS.reduce(
        (sum, d) => sum + pick(this.strides[d] * box.lo[d], this.strides[d] * (box.hi[d] - 1)),
        this.offset,
      ),
    )
    this.reach = [least + fits.tap(0, count), most + fits.tap(count - 1, count) + 1]
  }

  /** A table of a function for several filters. */
  static table(filters: readonly DelayFilter[], instant: Instant, value: (time: number) => number): View {
    return instant.history(
      value,
      FINE,
      Math.min(...filters.map(({ reach }) => reach[0])),
      Math.max(...filters.map(({ reach }) => reach[1])),
    )
  }

  /** The signal at each point. */
  output(table: View): Expr {
    const { taps, fits, strides, box } = this
    return total(
      taps.map((tap, p) =>
        tap.times(table.with({ offset: table.layout.offset + this.offset + fits.tap(p, taps.length), strides, box })),
      ),
    )
  }

  /** For each point, the weighted response that is left for the taps to give. */
  private wanted(count: number): (index: readonly number[]) => number[] {
    const { frequencies, weights } = this.fits.of(count)
    const responses = frequencies.map(this.design.response)
    return (index) => {
      const advance = (this.offset + dot(this.strides, index)) * this.fits.interval
      const target: number[] = []
      for (const [n, omega] of frequencies.entries())
        target.push(...complex.times(responses[n](index), complex.polar(weights[n], omega * advance)))
      return target
    }
  }

  /** The fewest taps that meet the tolerance on a coarse net of points. */
  private tapsNeeded({ lo, hi }: Box): number {
    const ticks = DIRECTIONS.map((d) => [
      ...new Set(Array.from({ length: 7 }, (_, n) => lo[d] + Math.round(((hi[d] - 1 - lo[d]) * n) / 6))),
    ])
    const net = ticks[0].flatMap((i) => ticks[1].flatMap((j) => ticks[2].map((k) => [i, j, k])))
    const meets = (count: number): boolean => {
      const { basis, solution } = this.fits.of(count)
      const targets = net.map(this.wanted(count))
      const misses = targets.map((target) => {
        const taps = solution.map((row) => dot(row, target))
        return Math.hypot(...basis.map((row, n) => dot(row, taps) - target[n]))
      })
      return (
        Math.max(...misses) <= this.fits.band.tolerance * Math.max(...targets.map((target) => Math.hypot(...target)))
      )
    }
    if (net.flatMap(this.wanted(TAP_COUNTS[0])).every((value) => value === 0)) return 0
    return TAP_COUNTS.find(meets) ?? TAP_COUNTS[TAP_COUNTS.length - 1]
  }
}
