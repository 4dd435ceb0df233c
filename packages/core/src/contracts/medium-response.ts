import type { Expr, Operand } from '@psilux/kernels'
import { type Token, token } from '../plugins/token.ts'
import type { Dimension } from '../units/dimensions.ts'
import type { ComplexNumber } from './wave-absorber.ts'

/** Something that a medium remembers, for each component of E at each point. It starts at 0. */
export interface MediumVariable {
  /** Such as `'electric field'`, for a polarisation over ε₀. */
  readonly dimension: Dimension
  /**
   * On the Yee lattice it advances with H, while E and the other variables stand still. That is explicit and so the
   * fastest way to step an oscillator's current, but it limits the step. Its rate may not depend on another staggered
   * variable. Default: false, and it is solved for together with the new E.
   */
  readonly staggered?: boolean
}

/** One component of a medium at one point. */
export interface MediumPoint {
  /** 0, 1 or 2, for x, y or z. */
  readonly direction: number
  /** That component of E. */
  readonly field: Expr
  /** The value of each variable, by its name. */
  readonly state: Readonly<Record<string, Expr>>
}

/** The equations of motion of one component of a medium. Currents, polarisations and energies are divided by ε₀. */
export interface MediumEquations {
  /** The time derivative of each variable, by its name. */
  readonly rates?: Readonly<Record<string, Operand>>
  /** The whole current density that it carries, ∂P/∂t included. */
  readonly current: Operand
  /** The polarisation that counts towards D, so that its charge is not free charge. Default: 0. */
  readonly polarisation?: Operand
  /** The energy per volume that its variables hold. Default: 0. */
  readonly energy?: Operand
}

/**
 * How a medium answers the electric field, beyond its constant ε. It states equations in the kernel language, and each
 * solver integrates them in its own scheme, finds its step limit from them, and declares their variables as state.
 */
export interface MediumResponse {
  /** The name that messages and checkpoints use. */
  readonly name: string
  /** Its variables, by name. Default: none. */
  readonly state?: Readonly<Record<string, MediumVariable>>
  /** Its equations, which may be nonlinear and may differ by direction. Without a field, all must be at rest. */
  equations?(point: MediumPoint): MediumEquations
  /** What it adds to the relative permittivity at once, as a function of |E|² that is 0 at 0. */
  nonlinearity?(squaredField: Expr): Operand
  /** What it adds to the relative permittivity for a weak field along a direction. Fields go as exp(−iωt). */
  susceptibility(angularFrequency: number, direction: number): ComplexNumber
  /**
   * True if its `energy` is never negative, and never rises by more than the work that the field does on it. Only
   * then does the ledger stop a field that gains energy. Default: false, as for gain.
   */
  readonly isPassive?: boolean
  /** A step that must not be exceeded, where the equations for weak fields do not show it. Default: none. */
  readonly stepLimit?: number
  /**
   * How a cell that a surface cuts is filled. `layered` puts the medium and its neighbour side by side for a field
   * along the surface, and in series for one across it. Where ε is negative that mixture has a resonance of its own,
   * so `tangential` mixes only along the surface. Default: `layered` if the susceptibility's real part is never negative.
   */
  readonly smoothing?: 'layered' | 'tangential'
}

/** The contract of a medium's response, for a medium's `response` option. */
export const mediumResponseContract: Token<MediumResponse> = token('medium response', 'one made with definePart')

/** The medium at one point of a field. */
export interface LocalMedium {
  /** The relative permittivity without the responses. */
  readonly epsilon: number
  /** The relative permeability. */
  readonly mu: number
  /** Its poles, conductivity, Kerr effect and any others. */
  readonly responses: readonly MediumResponse[]
  /** The whole relative permittivity for a weak field along a direction. */
  permittivity(angularFrequency: number, direction: number): ComplexNumber
}
