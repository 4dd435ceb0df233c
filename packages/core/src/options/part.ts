import type { Token } from '../plugins/token.ts'
import type { Units } from '../units/units.ts'

/**
 * A value that becomes concrete once the unit system is known: a grid, a schedule, a geometry, a propagator.
 * Unlike a plugin, it has no state and needs nothing else of the simulation.
 */
export interface Part<Contract> {
  /** The name of the function that made it. */
  readonly name: string
  /** The contract that it fills. */
  readonly fills: Token<never>
  /** Checks the options and builds the value. */
  resolve(units: Units): Contract
}
