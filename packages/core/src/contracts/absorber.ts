import type { Box, Expr, Kernel, Precision, Statement } from '@psilux/kernels'
import type { Axis } from '../grid/axis.ts'

/** One spatial derivative in a solver's update. */
export interface Derivative {
  /** Unique within the solver; it names the absorber's memory. */
  readonly name: string
  /** The axis along which it is taken. */
  readonly axis: Axis
  /** Where it lands along that axis: 0 on nodes, ½ between them. */
  readonly stagger: number
  /** The plain derivative. */
  readonly value: Expr
  /** The statement that amends the update, had the derivative been larger by `extra`. */
  amend(extra: Expr): Statement
}

/** An absorber that works by changing derivatives in layers along the walls. */
export interface DerivativeAbsorber {
  /** The cells that it takes at the low and the high wall, for each of x, y and z. */
  readonly layers: readonly (readonly [low: number, high: number])[]
  /**
   * The kernels to run after one phase of a step has used the plain derivatives on `box`. They run once per step.
   * Derivatives along the same axis amend different arrays.
   */
  stretch(derivatives: readonly Derivative[], box: Box, precision: Precision): Kernel[]
}
