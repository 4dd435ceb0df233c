import type { Engine } from '@psilux/kernels'
import { Container } from 'inversify'
import { attribute, PsiluxError } from '../errors.ts'
import { SystemClock } from '../scheduler/clock.ts'
import type { State } from '../state/store.ts'
import type { Units } from '../units/units.ts'
import type { PluginContext } from './context.ts'
import { type Plugin, RECIPE } from './plugin.ts'
import type { Wired } from './wiring.ts'

/** A plugin that is set up in one simulation. */
export interface Hosted {
  readonly label: string
  service: unknown
  /** Its own clock, or else that of the first plugin that it requires. */
  clock: SystemClock | undefined
  readonly preparations: (() => void | Promise<void>)[]
  readonly descriptions: (() => Readonly<Record<string, string>>)[]
}

/** Sets plugins up in the order of their requirements, with one container for the simulation. */
export class Host {
  /** In the order of set-up. */
  readonly plugins: Map<Plugin, Hosted> = new Map()
  readonly clocks: SystemClock[] = []

  constructor(
    readonly units: Units,
    readonly engine: Engine,
    readonly state: State,
    private readonly notify: (message: string) => void,
  ) {}

  async setUp(wired: ReadonlyMap<Plugin, Wired>): Promise<void> {
    const container = new Container()
    const keys = new Map([...wired].map(([plugin, { label }]) => [plugin, Symbol(label)]))
    const keyOf = (plugin: Plugin): symbol => keys.get(plugin) as symbol
    for (const node of wired.values()) {
      container
        .bind<Hosted>(keyOf(node.plugin))
        .toResolvedValue(
          (...providers: Hosted[]) => this.setUpOne(node, providers),
          [...node.providers.values()].flat().map(keyOf),
        )
        .inSingletonScope()
    }
    for (const key of keys.values()) await container.getAsync(key)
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

  private async setUpOne(
    { plugin, label, options, providers: picks }: Wired,
    providers: readonly Hosted[],
  ): Promise<Hosted> {
    const hosted: Hosted = { label, service: undefined, clock: undefined, preparations: [], descriptions: [] }
    const services = Object.fromEntries(
      [...picks].map(([name, picked]) => {
        const all = picked.map((provider) => this.plugins.get(provider)?.service)
        return [name, Array.isArray(plugin[RECIPE].requires[name]) ? all : all[0]]
      }),
    )
    try {
      hosted.service = await plugin[RECIPE].setup(this.contextFor(hosted), { ...options, ...services } as never)
    } catch (error) {
      throw attribute(error, label)
    }
    hosted.clock ??= providers.find(({ clock }) => clock)?.clock
    this.plugins.set(plugin, hosted)
    return hosted
  }

  private contextFor(hosted: Hosted): PluginContext {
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
      prepare: (work) => hosted.preparations.push(work),
      describe: (lines) => hosted.descriptions.push(lines),
      warn: (message) => this.notify(`${hosted.label}: ${message}`),
    }
  }
}
