import type { Box } from './box.ts'
import { KernelError } from './errors.ts'
import { scatters } from './indexed.ts'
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
  /**
   * Whether {@link matrixProduct} made it.
   * @internal
   */
  readonly isProduct?: boolean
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

/**
 * A {@link kernel} whose statements add up products, such as `c.add(a.times(b))` where each of the three ignores some axes
 * of the box. It means the same, but runs in blocks that stay in registers, several times as fast. That takes arrays of one
 * precision that are contiguous along the box's last axis, or ignore it. Multiplications and additions may be fused, so the
 * result differs from the plain kernel's by round-off.
 */
export function matrixProduct(box: Box, statements: readonly Statement[]): Kernel {
  const summedBy = ({ target }: Statement): string =>
    box.lo.map((lo, axis) => box.hi[axis] - lo > 1 && target.ignores(axis - box.lo.length)).join()
  if (statements.some((one) => one.kind === 'set' || scatters(one) || summedBy(one) !== summedBy(statements[0]))) {
    throw new KernelError(
      'invalid-kernel',
      'The statements of a matrix product must all add or sum, over the same axes.',
      'Put the others in a kernel of their own.',
    )
  }
  return { box, statements, isProduct: true }
}
