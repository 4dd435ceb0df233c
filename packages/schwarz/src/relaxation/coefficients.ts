import { type Box, boxOf, Complex, type Statement, type View } from '@psilux/kernels'

/** An array that is complex in real time and real in imaginary time, where kernels then skip all imaginary parts. */
export class Coefficients extends Complex {
  constructor(readonly parts: readonly View[]) {
    super(parts[0], parts[1] ?? 0)
  }

  map(change: (part: View) => View): Coefficients {
    return new Coefficients(this.parts.map(change))
  }

  set(value: Complex): Statement[] {
    return this.parts.map((part, n) => part.set(n === 0 ? value.re : value.im))
  }

  sum(value: Complex): Statement[] {
    return this.parts.map((part, n) => part.sum(n === 0 ? value.re : value.im))
  }

  /** Takes real and imaginary parts, each packed with the last axis fastest. */
  write(values: readonly ArrayLike<number>[], box?: Box): this {
    for (const [n, part] of this.parts.entries()) part.write(values[n], box)
    return this
  }

  /** The same numbers under other extents. The array must be whole and without padding. */
  reshaped(...extents: readonly number[]): Coefficients {
    const strides = extents.map((_, axis) => extents.slice(axis + 1).reduce((product, extent) => product * extent, 1))
    return this.map((part) => part.with({ strides, box: boxOf(...extents) }))
  }
}

/** Allocates scratch or constants. */
export type Allocate = (...extents: readonly number[]) => Coefficients

/** Lays an array's axes on some of those of a box. */
export const onAxes =
  (rank: number, ...onto: readonly number[]) =>
  (part: View): View =>
    part.arrange(Array.from({ length: rank }, (_, axis) => (onto.includes(axis) ? onto.indexOf(axis) : null)))
