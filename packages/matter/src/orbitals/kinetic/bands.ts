/**
 * The kinetic matrix along one axis. A stencil of order 2R is a sum of three-point differences with strides r ≤ R,
 *
 *     ψ″ ≈ Σᵣ r²wᵣ · [(ψ₊ᵣ − ψ)/b − (ψ − ψ₋ᵣ)/a]/c,   a = z − z₋ᵣ,   b = z₊ᵣ − z,
 *
 * which also holds where the nodes z are unevenly spaced or complex (Kamban et al. 2019). c spans the two midpoints; in a
 * smooth layer it reflects far less than (a + b)/2. Hops beyond a wall come back by
 * reflection, odd or even, which keeps the order and the symmetry.
 */
import { type Axis, type ComplexNumber, refuse, type SpectralBounds } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { rangeOf } from '../space.ts'
import type { Motion, Stretch } from './kinetic.ts'

const ZERO: ComplexNumber = [0, 0]

export class Bands {
  readonly reach: number
  /** Whether all cells have the same real width. */
  readonly isEven: boolean
  private readonly range: readonly number[]
  private readonly rows: ComplexNumber[][] = []

  constructor(
    private readonly motion: Motion,
    readonly axis: Axis,
    private readonly stretch?: Stretch,
  ) {
    const { space, operator } = motion
    this.reach = (operator.weights as number[]).length - 1
    this.range = rangeOf(axis, space.walls(axis))
    this.isEven =
      axis.isUniform &&
      [axis.min, axis.max].every((x) => !stretch || complex.modulus(complex.minus(stretch(axis, x), [x, 0])) === 0)
    if (!this.isEven && space.walls(axis) === 'periodic')
      refuse(
        `The periodic axis ${axis.name} cannot be ${axis.isUniform ? 'stretched by an absorber' : 'mapped'}.`,
        `Give it walls, or use ${axis.isUniform ? 'absorbingPotential()' : 'a uniform grid'}.`,
        'unsupported',
      )
    if (!axis.isUniform && this.reach > 1)
      refuse(
        'On a mapped grid, only the three-point stencil is Hermitian.',
        'Use stencil({ order: 2 }), or a uniform grid.',
        'unsupported',
      )
    for (let node = this.range[0]; node < this.range[1]; node++) this.rows.push(this.row(node))
  }

  /** The entry that takes ψ at `node + offset` to `node`. */
  entry(node: number, offset: number): ComplexNumber {
    const row = this.motion.space.walls(this.axis) === 'periodic' ? 0 : node - this.range[0]
    return this.rows[row]?.[this.reach + offset] ?? ZERO
  }

  /** The distance from a node to another. */
  span(node: number, offset: number): ComplexNumber {
    return this.isEven ? [offset * this.axis.spacing, 0] : complex.minus(this.place(node + offset), this.place(node))
  }

  /** Gershgorin's bounds on the Hermitian and the anti-Hermitian part, while |qA/ħ| stays below `wavenumber`. */
  spectrum(wavenumber: number): Required<SpectralBounds> {
    const real = { lower: Infinity, upper: -Infinity }
    const imaginary = { lower: Infinity, upper: -Infinity }
    for (let node = this.range[0]; node < this.range[1]; node++) {
      const centre = this.entry(node, 0)
      const radii = [0, 0]
      for (let offset = -this.reach; offset <= this.reach; offset++) {
        if (offset === 0) continue
        const [out, back] = [this.entry(node, offset), complex.conjugate(this.entry(node + offset, -offset))]
        const swell =
          (complex.modulus(out) + complex.modulus(back)) * Math.expm1(wavenumber * Math.abs(this.span(node, offset)[1]))
        radii[0] += (complex.modulus(complex.plus(out, back)) + swell) / 2
        radii[1] += (complex.modulus(complex.minus(out, back)) + swell) / 2
      }
      for (const [part, bounds] of [real, imaginary].entries()) {
        bounds.lower = Math.min(bounds.lower, centre[part] - radii[part])
        bounds.upper = Math.max(bounds.upper, centre[part] + radii[part])
      }
    }
    return { ...real, imaginary }
  }

  private place(node: number): ComplexNumber {
    const { axis, stretch } = this
    const wall = Math.min(Math.max(node, 0), axis.cells)
    if (node !== wall) return complex.minus(complex.scaled(this.place(wall), 2), this.place(2 * wall - node))
    return stretch?.(axis, axis.coordinate(node)) ?? [axis.coordinate(node), 0]
  }

  private row(node: number): ComplexNumber[] {
    const { axis, reach } = this
    const { space, operator, mass } = this.motion
    const walls = space.walls(axis)
    const row = Array.from({ length: 2 * reach + 1 }, () => ZERO)
    const add = (target: number, weight: ComplexNumber): void => {
      const wall = walls === 'periodic' ? target : Math.min(Math.max(target, 0), axis.cells)
      const image = 2 * wall - target
      if (walls === 'dirichlet' && image % axis.cells === 0) return
      const sign = walls === 'dirichlet' && image !== target ? -1 : 1
      const symmetry = Math.sqrt(space.share(axis, node) / space.share(axis, image))
      row[reach + image - node] = complex.plus(row[reach + image - node], complex.scaled(weight, sign * symmetry))
    }
    for (let r = 1; r <= reach; r++) {
      const [a, b] = [this.span(node - r, r), this.span(node, r)]
      const factor = (-(space.context.units.hbar ** 2) * r * r * (operator.weights as number[])[r]) / mass
      const [behind, ahead] = [a, b].map((side) =>
        complex.scaled(complex.inverse(complex.times(side, complex.scaled(this.span(node - r / 2, r), 2))), factor),
      )
      add(node - r, behind)
      add(node + r, ahead)
      add(node, complex.scaled(complex.plus(behind, ahead), -1))
    }
    return row
  }
}
