import { type Expr, expr, ifLess, sqrt } from '@psilux/kernels'
import { exponential, logarithm } from './elementary.ts'

type Term = Dual | number

/** An expression with its partial derivatives, so that a potential is the exact derivative of its energy. */
export class Dual {
  constructor(
    readonly value: Expr,
    private readonly slopes: readonly Expr[] = [],
  ) {}

  /** The independent variable with an index. */
  static variable(value: Expr, index: number): Dual {
    return new Dual(
      value,
      Array.from({ length: index + 1 }, (_, n) => expr(Number(n === index))),
    )
  }

  /** The derivative by the variable with an index. */
  slope(index: number): Expr {
    return this.slopes[index] ?? expr(0)
  }

  plus(term: Term): Dual {
    const other = dual(term)
    return this.join(other, this.value.plus(other.value), (a, b) => a.plus(b))
  }

  minus(term: Term): Dual {
    const other = dual(term)
    return this.join(other, this.value.minus(other.value), (a, b) => a.minus(b))
  }

  times(term: Term): Dual {
    const other = dual(term)
    return this.join(other, this.value.times(other.value), (a, b) => a.times(other.value).plus(b.times(this.value)))
  }

  over(other: Dual): Dual {
    return this.times(other.inverse())
  }

  inverse(): Dual {
    const inverse = expr(1).over(this.value)
    return this.chain(inverse, inverse.times(inverse).negate())
  }

  sqrt(): Dual {
    const root = sqrt(this.value)
    return this.chain(root, expr(0.5).over(root))
  }

  log(): Dual {
    return this.chain(logarithm(this.value), expr(1).over(this.value))
  }

  exp(): Dual {
    const power = exponential(this.value)
    return this.chain(power, power)
  }

  cbrt(): Dual {
    return this.log()
      .times(1 / 3)
      .exp()
  }

  /** `below` where this is less than a bound, and `otherwise` elsewhere. */
  ifBelow(bound: number, below: Dual, otherwise: Dual): Dual {
    const pick = (a: Expr, b: Expr): Expr => ifLess(this.value, bound, a, b)
    return below.join(otherwise, pick(below.value, otherwise.value), pick)
  }

  /** c₀ + c₁x + c₂x² + … */
  polynomial(...coefficients: readonly number[]): Dual {
    return coefficients.reduceRight((sum, coefficient) => sum.times(this).plus(coefficient), dual(0))
  }

  private chain(value: Expr, derivative: Expr): Dual {
    return this.join(this, value, (slope) => slope.times(derivative))
  }

  private join(other: Dual, value: Expr, rule: (own: Expr, others: Expr) => Expr): Dual {
    const length = Math.max(this.slopes.length, other.slopes.length)
    return new Dual(
      value,
      Array.from({ length }, (_, n) => rule(this.slope(n), other.slope(n))),
    )
  }
}

export const dual = (term: Term): Dual => (typeof term === 'number' ? new Dual(expr(term)) : term)
