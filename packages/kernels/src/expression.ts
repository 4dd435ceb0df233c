/** An expression, or a constant. */
export type Operand = Expr | number

/** The operations that every back end implements. All else is built from these. */
export type Operator =
  'add' | 'subtract' | 'multiply' | 'divide' | 'negate' | 'abs' | 'sqrt' | 'floor' | 'exp' | 'log' | 'ifLess'

/**
 * The two that take a position as their second operand. `gather` reads that far beyond its first, a load. `scatter` is its
 * first, and makes the statement whose value it is add that far beyond its target.
 */
export type IndexedOperator = 'gather' | 'scatter'

/** A real value at each cell of a kernel's box. Building one computes nothing. */
export abstract class Expr {
  /** This plus `other`. */
  plus(other: Operand): Expr {
    if (is(other, 0)) return this
    return is(this, 0) ? expr(other) : apply('add', this, other)
  }

  /** This minus `other`. */
  minus(other: Operand): Expr {
    if (is(other, 0)) return this
    return is(this, 0) ? expr(other).negate() : apply('subtract', this, other)
  }

  /** This times `other`. A factor of exactly 0 drops the product, and a factor of 1 the multiplication. */
  times(other: Operand): Expr {
    if (is(this, 0) || is(other, 1)) return this
    return is(this, 1) || is(other, 0) ? expr(other) : apply('multiply', this, other)
  }

  /** This divided by `other`. */
  over(other: Operand): Expr {
    return is(other, 1) ? this : apply('divide', this, other)
  }

  /** Minus this. */
  negate(): Expr {
    return is(this, 0) ? this : apply('negate', this)
  }
}

/** A number fixed when the kernel is built. */
export class Constant extends Expr {
  constructor(readonly value: number) {
    super()
  }
}

/** An operator applied to its operands. */
export class Operation extends Expr {
  constructor(
    readonly operator: Operator | IndexedOperator,
    readonly operands: readonly Expr[],
  ) {
    super()
  }
}

/** Turns a number into an expression, and leaves an expression as it is. */
export function expr(operand: Operand): Expr {
  return typeof operand === 'number' ? new Constant(operand) : operand
}

/** Applies a primitive operator. */
export function apply(operator: Operator | IndexedOperator, ...operands: readonly Operand[]): Expr {
  return new Operation(operator, operands.map(expr))
}

function is(operand: Operand, value: number): boolean {
  return operand === value || (operand instanceof Constant && operand.value === value)
}
