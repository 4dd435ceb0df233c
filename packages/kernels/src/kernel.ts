import type { Box } from './box.ts'
import type { Statement } from './view.ts'

/** Statements carried out at every cell of a box. */
export interface Kernel {
  readonly box: Box
  readonly statements: readonly Statement[]
  /**
   * Consecutive kernels with the same mark run slab by slab along their first axis, all of them on one slab before the
   * next. Nothing checks that the slabs are independent, so only this package sets it.
   * @internal
   */
  readonly slabs?: symbol
  /**
   * The box of which this is one rank's part. The loops nest as they would on that.
   * @internal
   */
  readonly whole?: Box
  /**
   * What is added to the program's repeat, where several repeats are laid out in a row.
   * @internal
   */
  readonly delay?: number
}

/**
 * Describes a loop over a box.
 *
 * The statements act at once: every load sees the values from before the kernel. Cells may be visited in any order,
 * so a kernel may read what it writes only at the current cell; anything else is refused when a program is built.
 * Arithmetic is single precision if all arrays are, and double otherwise.
 */
export function kernel(box: Box, statements: readonly Statement[]): Kernel {
  return { box, statements }
}
