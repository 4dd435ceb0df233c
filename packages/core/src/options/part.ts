import type { Token } from '../plugins/token.ts'
import type { Units } from '../units/units.ts'
import { type Input, type OptionKit, type Output, parseOptions, type Shape } from './options.ts'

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

/** What {@link definePart} takes. */
export interface PartDefinition<Options extends Shape, Contract> {
  /** The name that messages use. */
  readonly name: string
  /** The contract that the part fills. */
  readonly fills: Token<Contract>
  /** The schema of each option. */
  readonly options: (kit: OptionKit) => Options
  /** Builds the value from checked options, whose quantities are numbers in `units`. */
  readonly create: (options: Output<Options>, units: Units) => NoInfer<Contract>
}

/** Defines a kind of {@link Part}, and returns the function that makes one. */
export function definePart<Options extends Shape, Contract>(
  definition: PartDefinition<Options, Contract>,
): NoInfer<(options?: Input<Options>) => Part<Contract>> {
  const { name, fills } = definition
  return (options) => ({
    name,
    fills,
    resolve: (units) => definition.create(parseOptions(definition.options, options, units), units),
  })
}
