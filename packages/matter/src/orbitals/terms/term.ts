import type { Lacks, SpectralBounds } from '@psilux/core'
import type { ComplexView, Expr, Kernel, Operand, View } from '@psilux/kernels'
import type { Action } from '../kinetic/kinetic.ts'

/** A part of a Hamiltonian on a grid, beside the kinetic energy. It is the sum of those of its members that it has. */
export interface Term {
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  /** A potential energy, the same for all electronic levels. */
  readonly potential?: Expr
  /** W in −iW. */
  readonly damping?: Expr
  /** A real symmetric matrix between electronic levels: `values[k, j, x, y, z]` times `factor`. */
  readonly matrix?: { readonly values: View; readonly factor: Operand }
  /** Any other operator, such as a non-local one. A term that has it lacks `splittable`. */
  apply?(psi: ComplexView): Action
  /** The current that belongs to that operator. */
  deposit?(psi: ComplexView, duration: number): Kernel[]
  setTime?(time: number): void
  /** Builds the function that makes the potential follow the state in `psi`. */
  refresher?(psi: ComplexView): () => void
}
