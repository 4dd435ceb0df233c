import type { OptionKit, Shape } from '../options/options.ts'
import type { MeasurableDefinition } from './measurable.ts'
import type { Token } from './token.ts'

/** The key of a plugin's inner side. A symbol, so that no measurable's name can collide with it. */
export const RECIPE: unique symbol = Symbol('recipe')

/** A plugin's definition, with the options of one use. */
export interface Recipe<Service> {
  readonly provides: readonly Token<never>[]
  readonly defers: readonly Token<never>[]
  readonly requires: Requirements
  readonly stateVersion: number
  /** The options as they were when the plugin was made. */
  given(): unknown
  /** With those that pick providers. */
  readonly options: (kit: OptionKit) => Shape
  readonly setup: (context: never, options: never) => Service | Promise<Service>
}

/** One use of a plugin, with its options. It holds no state, so it may go into any number of simulations. */
export interface Plugin<Service = unknown> {
  /** The name that messages use. */
  readonly name: string
  /** How it is set up. Opaque to users. */
  readonly [RECIPE]: Recipe<Service>
}

/** Something that can be measured in a simulation, such as `electron.population(1)`. */
export interface Measurable<Value> {
  /** What is measured. */
  readonly name: string
  /** The plugin that is measured. */
  readonly plugin: Plugin
  /** @internal */
  readonly definition: MeasurableDefinition<never, Value>
}

/** The contracts that a plugin requires, by the name of the option that picks each provider. One in brackets takes a list. */
export type Requirements = Readonly<Record<string, Token<never> | readonly [Token<never>]>>

/** Whether a value came from a function that {@link definePlugin} returned. */
export function isPlugin(value: unknown): value is Plugin {
  return typeof value === 'object' && value !== null && RECIPE in value
}

/** Whether a value is a plugin whose service meets a contract. */
export function provides(value: unknown, contract: Token<never>): boolean {
  return isPlugin(value) && value[RECIPE].provides.includes(contract)
}

/** Whether a value is something that a plugin offers to measure. */
export function isMeasurable(value: unknown): value is Measurable<unknown> {
  return typeof value === 'object' && value !== null && 'definition' in value && 'plugin' in value
}
