import type { Engine } from '@psilux/kernels'
import { attribute, PsiluxError, refuse } from '../errors.ts'
import { SystemClock } from '../scheduler/clock.ts'
import type { State } from '../state/store.ts'
import type { StateVersions } from '../state/tape.ts'
import type { Units } from '../units/units.ts'
import type { PluginContext } from './context.ts'
import { isMeasurable, type Measurable, type Plugin, RECIPE } from './plugin.ts'
import type { Wired, Wiring } from './wiring.ts'

/** A plugin that is set up in one simulation. */
export interface Hosted {
  readonly label: string
  service: unknown
  /** Its own clock, or else that of the first plugin that it requires. */
  clock: SystemClock | undefined
  readonly preparations: (() => void | Promise<void>)[]
  readonly descriptions: (() => Readonly<Record<string, string>>)[]
}

/** Sets plugins up in the order of their requirements. */
export class Host {
  /** In the order of set-up. */
  readonly plugins: Map<Plugin, Hosted> = new Map()
  readonly clocks: SystemClock[] = []
  private readonly meters = new Map<string, () => unknown>()

  constructor(
    private readonly wiring: Wiring,
    readonly units: Units,
    readonly engine: Engine,
    readonly state: State,
    private readonly notify: (message: string) => void,
  ) {}

  get versions(): StateVersions {
    return Object.fromEntries([...this.plugins].map(([plugin, { label }]) => [label, plugin[RECIPE].stateVersion]))
  }

  hosted(plugin: Plugin): Hosted {
    return (
      this.plugins.get(plugin) ??
      refuse(
        `This ${plugin?.name} plugin is not in the simulation.`,
        'Add that same object to the plugins.',
        'missing-plugin',
      )
    )
  }

  /** What tells a measurable from the simulation's others. */
  identify(measurable: Measurable<unknown>): string {
    if (!isMeasurable(measurable)) {
      const remedy = 'Call the method that makes one, such as electron.population(1).'
      refuse('This is not something measurable.', remedy, 'invalid-option', { value: measurable })
    }
    const { name, key } = measurable.definition
    return JSON.stringify([this.hosted(measurable.plugin).label, name, key])
  }

  /** The function that takes a measurement. It is set up once. */
  meter<Value>(measurable: Measurable<Value>): () => Value {
    const identity = this.identify(measurable)
    const { label, service } = this.hosted(measurable.plugin)
    const { units, engine, meters } = this
    try {
      if (!meters.has(identity)) meters.set(identity, measurable.definition.bind(service as never, { units, engine }))
    } catch (error) {
      throw attribute(error, label)
    }
    return meters.get(identity) as () => Value
  }

  async setUp(): Promise<void> {
    for (const wired of this.wiring.plugins) await this.setUpOne(wired)
  }

  async dispose(): Promise<void> {
    try {
      await this.wiring.dispose()
    } finally {
      await this.engine.dispose()
    }
  }

  async prepare(): Promise<void> {
    for (const { label, preparations } of this.plugins.values()) {
      try {
        for (const work of preparations) await work()
      } catch (error) {
        throw attribute(error, label)
      }
    }
  }

  private async setUpOne(wired: Wired): Promise<void> {
    const { plugin, label, options, needs } = wired
    const hosted: Hosted = { label, service: undefined, clock: undefined, preparations: [], descriptions: [] }
    const providers = wired.providers.map((provider) => this.plugins.get(provider.plugin) as Hosted)
    const services = Object.fromEntries(
      Object.entries(plugin[RECIPE].requires).map(([name, contract]) => {
        const all = providers.filter((_, n) => needs[n].option === name).map(({ service }) => service)
        return [name, Array.isArray(contract) ? all : all[0]]
      }),
    )
    try {
      hosted.service = await plugin[RECIPE].setup(
        this.contextFor(hosted, wired) as never,
        { ...options, ...services } as never,
      )
    } catch (error) {
      throw attribute(error, label)
    }
    hosted.clock ??= providers.find(({ clock }) => clock)?.clock
    this.plugins.set(plugin, hosted)
  }

  private contextFor(hosted: Hosted, { disposals }: Wired): PluginContext {
    const { units, engine } = this
    const store = this.state.storeFor(hosted.label)
    return {
      units,
      engine,
      store,
      clock: (options) => {
        if (hosted.clock) {
          throw new PsiluxError({
            code: 'misuse',
            problem: 'A plugin has one clock, asked for in setup.',
            remedy: 'Split the plugin in two.',
          })
        }
        hosted.clock = new SystemClock(hosted.label, options, store.numbers('step count', 1), units)
        this.clocks.push(hosted.clock)
        return hosted.clock
      },
      beforeStep: (clock, work) => void (clock as SystemClock).preludes.push(work),
      measure: (measurable) => this.meter(measurable),
      prepare: (work) => hosted.preparations.push(work),
      onDispose: (work) => disposals.push(work),
      describe: (lines) => hosted.descriptions.push(lines),
      warn: (message) => this.notify(`${hosted.label}: ${message}`),
    }
  }
}
