import type { ComplexView, View } from '@psilux/kernels'
import type { Grid } from '../grid/grid.ts'
import type { PluginContext } from '../plugins/context.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Hamiltonian, Interval } from './hamiltonian.ts'
import type { KineticOperator } from './kinetic-operator.ts'
import type { Level } from './matter-system.ts'

/** A static Hermitian Hamiltonian on a grid, whose lowest levels are sought. */
export interface Eigenproblem {
  readonly hamiltonian: Hamiltonian
  readonly grid: Grid
  readonly kinetic: KineticOperator
  readonly mass: number
  /** The potential on the nodes and its range, unless there is none or it is a matrix. */
  readonly potential?: Interval & { readonly values: View }
  /**
   * The potential, or a matrix's diagonal, with its range. `rest` bounds the Hamiltonian without it, which under a
   * very high wall no subtraction would give.
   */
  readonly diagonal?: Interval & { readonly values: View; readonly rest: Interval }
  /** The same problem with about half the cells along each axis, and the way from its states to this one's. */
  coarser(): { readonly problem: Eigenproblem; refine(from: ComplexView, into: ComplexView): void }
}

/** A way to find stationary states. */
export interface Eigensolver {
  /** Its name, for descriptions. */
  readonly summary: string
  /** Checks the problem, and returns the function that finds the lowest levels. Those it has handed out never change. */
  open(problem: Eigenproblem, context: PluginContext): (count: number) => readonly Level[]
}

/** The contract of an eigensolver. */
export const eigensolverContract: Token<Eigensolver> = token('eigensolver', 'chebyshevFilter()')
