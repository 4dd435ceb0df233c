import { asGiven, copyOf } from '../options/as-given.ts'
import type { Input, OptionKit, Output, Shape } from '../options/options.ts'
import type { PluginContext } from './context.ts'
import type { MeasurableDefinition } from './measurable.ts'
import { isPlugin, type Measurable, type Plugin, RECIPE, type Requirements } from './plugin.ts'
import { type Token, withIncluded } from './token.ts'

/** Makes a measurable of the plugin being defined. */
export type DefineMeasurable<Service> = <Value>(definition: MeasurableDefinition<Service, Value>) => Measurable<Value>

/** The services behind a plugin's requirements. */
export type Services<Requires extends Requirements> = {
  readonly [Name in keyof Requires]: Requires[Name] extends readonly [Token<infer Contract>]
    ? readonly Contract[]
    : Provided<Requires[Name]>
}

/** The options that pick providers. One may be left out when the simulation has a single provider. */
export type Providers<Requires extends Requirements> = {
  readonly [Name in keyof Requires]?: Requires[Name] extends readonly [Token<infer Contract>]
    ? Plugin<Contract> | readonly Plugin<Contract>[]
    : Plugin<Provided<Requires[Name]>>
}

/** What a service must be to meet the contracts of all these tokens. */
export type Provided<Tokens> = [Tokens] extends [Token<infer Contract>] ? Contract : never

/** What {@link definePlugin} takes. */
export interface PluginDefinition<
  Options extends Shape,
  Requires extends Requirements,
  Provides,
  Service,
  Measurables,
> {
  /** The name that messages use. */
  readonly name: string
  /** The contracts that it needs. Each key is also an option, with which the user picks the provider. */
  readonly requires?: Requires
  /** The contracts that the service meets. */
  readonly provides?: readonly Provides[]
  /**
   * Those of them for which any other provider goes first, unless the user picks. A plugin that gains a contract lists it
   * here, so that programs in which another plugin was the only provider keep working.
   */
  readonly defers?: readonly Token<never>[]
  /**
   * Raise it when the plugin's state or its default step changes. A checkpoint of a lower version then resumes with the
   * steps that it was taken with, and `store.upgrade` fills the state that it lacks. Default: 1.
   */
  readonly stateVersion?: number
  /** The schema of each option. */
  readonly options: (kit: OptionKit) => Options
  /** Declares state, joins the required services, and returns its own. Quantities arrive as numbers. */
  readonly setup: (context: PluginContext, options: Output<Options> & Services<Requires>) => Service | Promise<Service>
  /** What users can measure; these become members of the plugin. */
  readonly measurables?: (define: DefineMeasurable<NoInfer<Service>>) => Measurables
}

function providerOptions(requires: Requirements, { z, list }: OptionKit): Shape {
  return Object.fromEntries(
    Object.entries(requires).map(([name, contract]) => {
      const one = z.custom(isPlugin, 'Pass a plugin')
      if (!Array.isArray(contract)) return [name, one.optional()]
      const isSet = (all: readonly unknown[]): boolean => all.length > 0 && new Set(all).size === all.length
      return [name, list(one).refine(isSet, 'List one or more, each once').optional()]
    }),
  )
}

/** A measurable reads its arguments only when it is first measured, so it gets copies of them. */
function withOwnArguments(measurables: unknown): object {
  const copying = (make: (...given: unknown[]) => unknown) =>
    Object.assign(function (this: unknown, ...given: unknown[]) {
      return make.apply(
        this,
        given.map((argument) => copyOf(argument)),
      )
    }, make)
  return Object.fromEntries(
    Object.entries(measurables ?? {}).map(([name, member]) => [
      name,
      typeof member === 'function' ? copying(member) : member,
    ]),
  )
}

/** Defines a plugin, and returns the function with which users add it to a simulation. */
export function definePlugin<
  Options extends Shape,
  Service extends Provided<Provides>,
  Requires extends Requirements = Record<never, never>,
  Provides extends Token<never> = Token<unknown>,
  Measurables = unknown,
>(
  definition: PluginDefinition<Options, Requires, Provides, Service, Measurables>,
): NoInfer<(options?: Input<Options> & Providers<Requires>) => Plugin<Service> & Measurables> {
  const { name, setup, requires = {}, defers = [], stateVersion = 1 } = definition
  const provides = (definition.provides ?? []).flatMap(withIncluded)
  const options = (kit: OptionKit): Shape => ({ ...providerOptions(requires, kit), ...definition.options(kit) })
  return (chosen) => {
    const given = asGiven(chosen)
    const plugin: Plugin<Service> = {
      name,
      [RECIPE]: { provides, defers, requires, stateVersion, given, options, setup },
    }
    const measurables = definition.measurables?.((measurable) => ({
      name: measurable.name,
      plugin,
      definition: measurable,
    }))
    return Object.assign(plugin, withOwnArguments(measurables)) as Plugin<Service> & Measurables
  }
}
