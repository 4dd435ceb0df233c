import type { Token } from '../plugins/token.ts'
import type { Units } from '../units/units.ts'
import { type Input, type OptionKit, type Output, parseOptions, type Shape } from './options.ts'
import type { Part } from './part.ts'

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
