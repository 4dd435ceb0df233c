import type { Token } from '../plugins/token.ts'
import type { Units } from '../units/units.ts'
import { asGiven } from './as-given.ts'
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

/** How a part was made: with which options, and by what function. */
export interface Making {
  given(): unknown
  make(options: never): Part<unknown>
}

/** That of each part which came from {@link definePart}. */
export const makings: WeakMap<object, Making> = new WeakMap()

/** Defines a kind of {@link Part}, and returns the function that makes one. */
export function definePart<Options extends Shape, Contract>(
  definition: PartDefinition<Options, Contract>,
): NoInfer<(options?: Input<Options>) => Part<Contract>> {
  const { name, fills } = definition
  const make = (options?: Input<Options>): Part<Contract> => {
    const given = asGiven(options)
    const part = {
      name,
      fills,
      resolve: (units: Units) => definition.create(parseOptions(definition.options, given(), units), units),
    }
    makings.set(part, { given, make })
    return part
  }
  return make
}
