/**
 * Absorbers within the boxes. A damping W joins the potential as −iW, and so does a mask m, as W = −(ħ/Δt) ln m. A complex
 * coordinate z(x) with the slope s turns κ∫v′w′ into κ∫(v/s)′ w′/s, and the flux through a face into ∂ₙψ/s².
 */
import { type Axis, type ComplexNumber, type Position, refuse, type WaveAbsorber } from '@psilux/core'
import { complex } from '@psilux/numerics'

/** The share of an axis over which a complex coordinate's derivatives are taken. */
const DIFFERENCE = 1e-5

/** At a point: 1/s², and its derivative over 2, which is (1/s)′/s. */
export interface Stretching {
  readonly factor: ComplexNumber
  readonly slope: ComplexNumber
}

export class Absorption {
  readonly all: WaveAbsorber[] = []

  add(absorber: WaveAbsorber): void {
    if (absorber.continuation)
      refuse(
        `With ${absorber.summary}, ψ has a kink at the layer's face, which the smooth functions of a box cannot follow.`,
        'Use wavePml() or absorbingPotential().',
        'unsupported',
      )
    this.all.push(absorber)
  }

  /** W/ħ at a point. */
  rate(position: Position, step: number, hbar: number): number {
    return this.all.reduce(
      (sum, absorber) =>
        sum +
        (absorber.damping?.(position) ?? 0) / hbar -
        Math.log(Math.max(Number.MIN_VALUE, absorber.mask?.(position, step) ?? 1)) / step,
      0,
    )
  }

  stretching(axis: Axis, x: number): Stretching {
    const h = DIFFERENCE * (axis.max - axis.min)
    const excess = (at: number): ComplexNumber =>
      this.all.reduce<ComplexNumber>(
        (sum, absorber) => complex.plus(sum, complex.minus(absorber.stretch?.(axis, at) ?? [at, 0], [at, 0])),
        [0, 0],
      )
    const derivative = (of: (at: number) => ComplexNumber, at: number): ComplexNumber =>
      complex.scaled(complex.minus(of(at + h), of(at - h)), 1 / (2 * h))
    const factor = (at: number): ComplexNumber => {
      const s = complex.plus([1, 0], derivative(excess, at))
      return complex.over([1, 0], complex.times(s, s))
    }
    return { factor: factor(x), slope: complex.scaled(derivative(factor, x), 1 / 2) }
  }
}
