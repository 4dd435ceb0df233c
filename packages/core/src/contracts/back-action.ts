import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { ChargedSystem } from './charged-system.ts'
import type { MatterLinks } from './matter-port.ts'

/**
 * A field as its matter sees it: dipole changes on the matter's edges go in, and the potentials that the matter's steps
 * feel come out. A coupler offers it, so that the field's response can be measured without the matter.
 */
export interface BackAction {
  /** The matter. */
  readonly matter: ChargedSystem
  /** The clock of the exchanges. Over each, the matter feels one potential. */
  readonly clock: Clock
  /** The matter's edges. */
  readonly links: readonly MatterLinks[]
  /** Potentials on the edges along a direction, last axis fastest, of which any that the field makes there is a sum. */
  shapes(direction: number): Iterable<Float64Array>
  /** Takes the field alone through one exchange, driven by the links' `dipoleChange`, and sets their `stepPotential`. */
  respond(): void
}

/** The contract of a coupler whose field can be stepped alone. */
export const backAction: Token<BackAction> = token('back-action', 'coupler()')
