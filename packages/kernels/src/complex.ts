import { type Expr, expr, type Operand } from './expression.ts'
import { cos, sin } from './functions.ts'
import type { Statement, View } from './view.ts'

/** A complex value at each cell, as two real expressions. */
export class Complex {
  readonly re: Expr
  readonly im: Expr

  constructor(re: Operand, im: Operand = 0) {
    this.re = expr(re)
    this.im = expr(im)
  }

  /** exp(i·angle) */
  static phase(angle: Operand): Complex {
    return new Complex(cos(angle), sin(angle))
  }

  /** This plus `other`. */
  plus(other: Complex): Complex {
    return new Complex(this.re.plus(other.re), this.im.plus(other.im))
  }

  /** This minus `other`. */
  minus(other: Complex): Complex {
    return new Complex(this.re.minus(other.re), this.im.minus(other.im))
  }

  /** This times a complex or a real factor. */
  times(other: Complex | Operand): Complex {
    const { re, im } = this
    if (!(other instanceof Complex)) return new Complex(re.times(other), im.times(other))
    return new Complex(re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)))
  }

  /** The complex conjugate. */
  conjugate(): Complex {
    return new Complex(this.re, this.im.negate())
  }

  /** The squared modulus. */
  abs2(): Expr {
    return this.re.times(this.re).plus(this.im.times(this.im))
  }
}

/** A complex array with its real and imaginary parts apart, which is what vectorises. */
export class ComplexView extends Complex {
  declare readonly re: View
  declare readonly im: View

  constructor(re: View, im: View) {
    super(re, im)
  }

  /** The same change of view on both parts. */
  map(change: (part: View) => View): ComplexView {
    return new ComplexView(change(this.re), change(this.im))
  }

  /** The value `by` cells further along an axis. */
  shift(axis: number, by: number): ComplexView {
    return this.map((part) => part.shift(axis, by))
  }

  /** Stores `value` at each cell. */
  set(value: Complex): Statement[] {
    return [this.re.set(value.re), this.im.set(value.im)]
  }

  /** Adds `value` at each cell. */
  add(value: Complex): Statement[] {
    return [this.re.add(value.re), this.im.add(value.im)]
  }

  /** Stores the sum of `value` over the axes that this view does not depend on. */
  sum(value: Complex): Statement[] {
    return [this.re.sum(value.re), this.im.sum(value.im)]
  }
}
