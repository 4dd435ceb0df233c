import type { Box, ComplexView, Engine, Kernel } from '@psilux/kernels'
import type { Axis } from '../grid/axis.ts'
import { type Token, token } from '../plugins/token.ts'

/** A second derivative on a uniform axis of unit spacing. Walls, fields and absorbers are added by the Hamiltonian. */
export interface KineticOperator {
  /** Its name and order, for descriptions. */
  readonly summary: string
  /** The weights on a node and on its neighbours 1, 2, … cells away. Without them it acts through transforms. */
  readonly weights?: readonly number[]
  /** Minus its eigenvalue on a wave whose phase per cell is within ±π. It is even, and grows from 0 to π. */
  symbol(phase: number): number
  /** The derivative of the symbol. */
  slope(phase: number): number
  /**
   * For a symmetric operator that acts neither by weights nor by one transform, on a periodic axis: builds the function
   * whose kernels add `scale` times minus the second derivative of ψ to `result`. The box ends with x, y and z.
   */
  along?(engine: Engine, axis: Axis, box: Box, scale: number): (psi: ComplexView, result: ComplexView) => Kernel[]
}

/** The contract of a kinetic operator. */
export const kineticContract: Token<KineticOperator> = token('kinetic operator', 'stencil({ order: 4 })')
