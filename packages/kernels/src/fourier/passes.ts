/**
 * Transforms along one axis, as passes of a pipeline. Fourier transforms are Stockham's self-sorting passes (Cochran et
 * al. 1967), or for a large prime factor a convolution (Bluestein 1970). Sine and cosine transforms are Fourier
 * transforms of the odd or even extension.
 */
import { boxOf } from '../box.ts'
import { Complex, ComplexView } from '../complex.ts'
import type { Engine } from '../engine.ts'
import { butterfly, radicesOf, root, workingLength } from './butterfly.ts'
import { Pipeline, remap, restride, type Step, walk } from './pipeline.ts'

const ZERO = new Complex(0)

/** Exchanging the real and imaginary parts before and after turns a transform into its inverse, unnormalised. */
export const swapped = ({ re, im }: Complex): Complex => new Complex(im, re)

/** A row laid along one of `rank` axes. */
const along = (row: ComplexView, axis: number, rank: number): ComplexView =>
  row.map((part) => restride(part, 0, Array(rank).fill(0).with(axis, 1)))

/** Adds transforms to pipelines, and keeps the tables that they share. */
export class Passes {
  private readonly tables = new Map<string, ComplexView>()

  constructor(private readonly engine: Engine) {}

  /** Xₖ = Σ xⱼ exp(−2πi jk/n) */
  fourier(pipeline: Pipeline, axis: number): void {
    const length = pipeline.extents[axis]
    const radices = radicesOf(length)
    if (!radices) {
      this.bluestein(pipeline, axis)
      return
    }
    let done = 1
    for (const radix of radices) {
      const [before, rest] = [done, length / (done * radix)]
      const extents = pipeline.extents.toSpliced(axis, 1, rest, before)
      const twiddle = (k: number): Complex =>
        along(
          this.row(`twiddle ${k} ${rest} ${radix}`, rest, (p) => root(-p * k, rest * radix)),
          axis,
          extents.length,
        )
      pipeline.pass((from, into) => {
        const inputs = Array.from({ length: radix }, (_, q) => remap(from, walk(axis, before * rest * q, before, 1)))
        const stores = butterfly(inputs).flatMap((z, k) =>
          into.map(walk(axis, before * k, before * radix, 1)).set(k > 0 && rest > 1 ? z.times(twiddle(k)) : z),
        )
        return [[extents, stores]]
      })
      done *= radix
    }
  }

  /** Xₖ = Σ xⱼ sin(π(j + 1)(k + 1)/(n + 1)) */
  sine(pipeline: Pipeline, axis: number): void {
    const { extents } = pipeline
    const half = extents[axis] + 1
    pipeline.pass((from, into): Step[] => [
      [extents, into.map(walk(axis, 1, 1)).set(from)],
      [extents, into.map(walk(axis, 2 * half - 1, -1)).set(ZERO.minus(from))],
      [extents.with(axis, 2), into.map(walk(axis, 0, half)).set(ZERO)],
    ])
    this.padded(pipeline, axis, 2 * half, () => this.fourier(pipeline, axis))
    pipeline.map((value) => remap(value, walk(axis, 1, 1)).times(new Complex(0, 0.5)))
  }

  /** Xₖ = Σ xⱼ cos(πjk/(n − 1)), with half weight on the two ends */
  cosine(pipeline: Pipeline, axis: number): void {
    const { extents } = pipeline
    const half = extents[axis] - 1
    pipeline.pass((from, into): Step[] => [
      [extents, into.set(from)],
      [extents.with(axis, half - 1), into.map(walk(axis, 2 * half - 1, -1)).set(remap(from, walk(axis, 1, 1)))],
    ])
    this.padded(pipeline, axis, 2 * half, () => this.fourier(pipeline, axis))
    pipeline.map((value) => value.times(0.5))
  }

  /** jk = (j² + k² − (k − j)²)/2 makes the transform a convolution with a chirp. */
  private bluestein(pipeline: Pipeline, axis: number): void {
    const { extents } = pipeline
    const length = extents[axis]
    const size = workingLength(length)
    const chirp = along(
      this.row(`chirp ${length}`, length, (j) => root(-j * j, 2 * length)),
      axis,
      extents.length,
    )
    pipeline.pass((from, into): Step[] => [
      [extents, into.set(from.times(chirp))],
      [extents.with(axis, size - length), into.map(walk(axis, length, 1)).set(ZERO)],
    ])
    this.padded(pipeline, axis, size, () => {
      this.fourier(pipeline, axis)
      pipeline.map((value) => swapped(value.times(along(this.response(length, size), axis, extents.length))))
      this.fourier(pipeline, axis)
    })
    pipeline.map((value) => swapped(value).times(chirp))
  }

  /** The transform of the conjugate chirp, wrapped round and divided by `size`. */
  private response(length: number, size: number): ComplexView {
    const key = `response ${length}`
    const isNew = !this.tables.has(key)
    const row = this.row(key, size, (j) => {
      const distance = Math.min(j, size - j)
      return distance < length ? root(distance * distance, 2 * length) : [0, 0]
    })
    if (isNew) {
      const pipeline = new Pipeline(
        row.times(1 / size),
        [size],
        [0, 1].map(() => this.engine.complexArray(boxOf(size))),
      )
      this.fourier(pipeline, 0)
      this.engine.program(pipeline.finish(row, false)).run()
    }
    return row
  }

  private padded(pipeline: Pipeline, axis: number, length: number, work: () => void): void {
    const { extents } = pipeline
    pipeline.extents = extents.with(axis, length)
    work()
    pipeline.extents = extents
  }

  private row(key: string, length: number, value: (index: number) => readonly number[]): ComplexView {
    const [re, im] = [0, 1].map((part) => () => this.engine.array(boxOf(length)).fill(([index]) => value(index)[part]))
    const row = this.tables.get(key) ?? new ComplexView(re(), im())
    this.tables.set(key, row)
    return row
  }
}
