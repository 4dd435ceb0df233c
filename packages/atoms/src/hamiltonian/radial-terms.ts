/**
 * The terms of one electron's Hamiltonian that are diagonal on the nodes, and bounds on its spectrum. Atomic units.
 *
 * The barrier l(l + 1)/2r² is capped at the basis's highest kinetic energy. No wave that the basis can hold gets that
 * far in, and without the cap the stable step would fall as 1/l².
 */
import type { ComplexNumber, Interval, SpectralBounds } from '@psilux/core'
import { complex, dot, irregular, lanczos, plainVectors } from '@psilux/numerics'
import type { Model } from '../model.ts'
import type { ElementBasis } from '../radial/element-basis.ts'

const PRODUCTS = 60
/** Ritz values lie within the spectrum, by less than this share of its width. */
const HEADROOM = 0.01

function rangeOf(matrix: readonly number[][]): { lower: number; upper: number } {
  const rows = matrix.map((row) => Float64Array.from(row))
  const product = (vector: Float64Array, image: Float64Array): void => image.set(rows.map((row) => dot(row, vector)))
  const { lower, upper } = lanczos(
    plainVectors(rows.length),
    product,
    Math.min(PRODUCTS, rows.length),
  )(irregular(rows.length))
  return { lower: lower - HEADROOM * (upper - lower), upper: upper + HEADROOM * (upper - lower) }
}

export class RadialTerms {
  private readonly cap: number
  /** Those of the real and of the imaginary part without a field. */
  private ranges: readonly Interval[] | undefined
  readonly potential: readonly number[]

  /** In the absorber the potential is taken at the real part of the coordinate, where it cannot amplify. */
  constructor(
    readonly basis: ElementBasis,
    potential: (r: number) => number,
  ) {
    this.cap = rangeOf(basis.kinetic(0)).upper
    this.potential = basis.positions.map(([r]) => potential(r))
  }

  /** 1/r, as a wave of some angular momentum sees it. */
  inverseRadius(l: number, node: number): ComplexNumber {
    if (l === 0) return [0, 0]
    const r = this.basis.positions[node]
    return complex.inverse(r[0] < this.closest(l) ? [this.closest(l), 0] : r)
  }

  /** The distance within which a wave's barrier is capped. */
  closest(l: number): number {
    return Math.sqrt((l * (l + 1)) / (2 * this.cap))
  }

  /** V + l(l + 1)/2r² */
  diagonal(l: number, node: number): ComplexNumber {
    const inverseRadius = this.inverseRadius(l, node)
    return complex.plus(
      [this.potential[node], 0],
      complex.scaled(complex.times(inverseRadius, inverseRadius), (l * (l + 1)) / 2),
    )
  }

  /** The real or the imaginary part of a partial wave's Hamiltonian. */
  matrix(l: number, part: 0 | 1): number[][] {
    const matrix = this.basis.kinetic(part)
    for (const [i, row] of matrix.entries()) row[i] += this.diagonal(l, i)[part]
    return matrix
  }

  /** Bounds for all of its atom's waves, the free ones too, under a vector potential up to a peak. */
  bounds({ maxL, photoelectrons }: Model, peak: number): Required<SpectralBounds> {
    this.ranges ??= ([0, 1] as const).map((part) => {
      const ranges = [...new Set([0, maxL])].map((l) => rangeOf(this.matrix(l, part)))
      return { lower: Math.min(...ranges.map((r) => r.lower)), upper: Math.max(...ranges.map((r) => r.upper)) }
    })
    const [real, imaginary] = this.ranges
    const upper = Math.max(real.upper, (photoelectrons?.maxMomentum ?? 0) ** 2 / 2)
    const swing = peak * Math.sqrt(2 * (upper - Math.min(0, real.lower)))
    const turned = swing * Math.sin(this.basis.mesh.absorber.angle)
    return {
      lower: real.lower - swing,
      upper: upper + swing,
      imaginary: { lower: imaginary.lower - turned, upper: imaginary.upper + turned },
    }
  }
}
