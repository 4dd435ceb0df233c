import type { Engine } from '@psilux/kernels'
import type { Ledger } from '../contracts/ledger.ts'
import type { Clock, ClockOptions } from '../scheduler/clock.ts'
import type { Store } from '../state/store.ts'
import type { Dimension } from '../units/dimensions.ts'
import type { Units } from '../units/units.ts'
import type { Measurable, Plugin } from './plugin.ts'

/** What a simulation lends to a plugin. */
export interface PluginContext {
  /** The simulation's unit system, in which all numbers are. */
  readonly units: Units
  /** Builds programs, and allocates arrays that never change or that each step overwrites before reading. */
  readonly engine: Engine
  /** Allocates everything else. */
  readonly store: Store
  /** Where it accounts for energy and norm. */
  readonly ledger: Ledger
  /** Which copy of the plugin this is, where an ensemble copies it to each place. The original is 0. */
  readonly place?: number
  /** Makes the plugin a system that steps in time. Once, during setup. */
  clock(options: ClockOptions): Clock
  /**
   * Defers work until every plugin is set up and the time steps are settled: the place to build programs. Plugins are
   * prepared after those that they require.
   */
  prepare(work: () => void | Promise<void>): void
  /** During setup: has work done once every plugin is set up and copied, and before any step is settled. */
  afterSetup(work: () => void): void
  /** Has work done round each step of another plugin's clock, which then takes its steps one by one. */
  eachStep(clock: Clock, work: { readonly before?: () => void; readonly after?: () => void }): void
  /**
   * During setup: asks for more copies of a plugin that this one requires, each with copies of all else that requires it.
   * `adopt` gets their services once every plugin is set up. They step whenever the original does.
   */
  copy<Service>(service: Service, count: number, adopt: (copy: Service) => void): void
  /** From `prepare` on: the function that takes a measurement of a plugin that this one requires. */
  measure<Value>(measurable: Measurable<Value>): () => Value
  /** The dimension of such a measurement. */
  dimensionOf(measurable: Measurable<unknown>): Dimension
  /** The service of a plugin that this one requires, which tells it from the others. */
  serviceOf<Service>(plugin: Plugin<Service>): Service
  /** Defers work, such as closing a file, until the simulation is disposed of or has failed to compose. */
  onDispose(work: () => void | Promise<void>): void
  /** Adds lines to the simulation's description, by heading. */
  describe(lines: () => Readonly<Record<string, string>>): void
  /** Tells the user of something that may spoil the result but need not stop the run. */
  warn(message: string): void
}
