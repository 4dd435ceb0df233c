import type { Engine } from '@psilux/kernels'
import { attribute, PsiluxError, refuse } from '../errors.ts'
import { LEDGER, ledgerPlugin } from '../ledger/balance.ts'
import { Books, type LedgerPolicy } from '../ledger/books.ts'
import { SystemClock } from '../scheduler/clock.ts'
import type { State } from '../state/store.ts'
import type { StateVersions } from '../state/tape.ts'
import type { Dimension } from '../units/dimensions.ts'
import type { Units } from '../units/units.ts'
import type { PluginContext } from './context.ts'
import { listsAtoms, meterOfCopies } from './each-atom.ts'
import type { MeasurableDefinition, Meter } from './measurable.ts'
import { isMeasurable, isPlugin, type Measurable, type Plugin, RECIPE } from './plugin.ts'
import type { Wired, Wiring } from './wiring.ts'

/** A plugin that is set up in one simulation. */
export interface Hosted {
  readonly label: string
  service: unknown
  /** Its own clock, or else that of the first plugin that it requires. */
  clock: SystemClock | undefined
  readonly preparations: (() => void | Promise<void>)[]
  readonly descriptions: (() => Readonly<Record<string, string>>)[]
  /** The same plugin at the further places of an ensemble. */
  readonly copies: Hosted[]
}

/** A plugin's wish for copies of one that it requires. */
interface CopyRequest {
  readonly asker: Wired
  readonly original: Wired
  readonly count: number
  readonly adopt: (service: never) => void
}

const requires = (needy: Wired, other: Wired): boolean =>
  needy === other || needy.providers.some((provider) => requires(provider, other))

const hostedAs = (label: string, service: unknown): Hosted => ({
  label,
  service,
  clock: undefined,
  preparations: [],
  descriptions: [],
  copies: [],
})

/** Sets plugins up in the order of their requirements. */
export class Host {
  /** In the order of set-up. */
  readonly plugins: Map<Plugin, Hosted> = new Map()
  readonly clocks: SystemClock[] = []
  readonly books: Books
  private readonly copyRequests: CopyRequest[] = []
  private readonly lateSetups: { readonly label: string; readonly work: () => void }[] = []
  /** Copies do not repeat these. */
  private readonly warnings = new Set<string>()
  private readonly meters = new Map<string, () => unknown>()

  constructor(
    private readonly wiring: Wiring,
    readonly units: Units,
    readonly engine: Engine,
    readonly state: State,
    private readonly notify: (message: string) => void,
    policy: LedgerPolicy,
  ) {
    this.books = new Books(policy, this.clocks, units, notify)
  }

  get versions(): StateVersions {
    const ledger = this.books.isKept ? [[ledgerPlugin, this.hosted(ledgerPlugin)] as const] : []
    return Object.fromEntries(
      [...this.plugins, ...ledger].flatMap(([plugin, hosted]) =>
        [hosted, ...hosted.copies].map(({ label }) => [label, plugin[RECIPE].stateVersion]),
      ),
    )
  }

  hosted(plugin: Plugin): Hosted {
    if (plugin === ledgerPlugin) return hostedAs(LEDGER, this.books)
    return (
      this.plugins.get(plugin) ??
      refuse(
        `This ${plugin?.name} plugin is not in the simulation.`,
        'Add that same object to the plugins.',
        'missing-plugin',
      )
    )
  }

  dimensionOf(measurable: Measurable<unknown>): Dimension {
    const {
      plugin,
      definition: { dimension },
    } = measurable
    return typeof dimension === 'string' ? dimension : dimension(this.hosted(plugin).service as never)
  }

  /** What tells a measurable from the simulation's others. */
  identify(measurable: Measurable<unknown>): string {
    if (!isMeasurable(measurable)) {
      const remedy = 'Call the method that makes one, such as electron.population(1).'
      refuse('This is not something measurable.', remedy, 'invalid-option', { value: measurable })
    }
    const { name, key } = measurable.definition
    return JSON.stringify([measurable.plugin, name, key], (_, part) => {
      if (isPlugin(part)) return this.hosted(part).label
      return isMeasurable(part) ? this.identify(part) : part
    })
  }

  /** The function that takes a measurement. It is set up once. */
  meter<Value>(measurable: Measurable<Value>): Meter<Value> {
    const identity = this.identify(measurable)
    const { meters } = this
    const hosted = this.hosted(measurable.plugin)
    const all = [hosted, ...hosted.copies]
    const bind = (definition: MeasurableDefinition<never, unknown>): (() => unknown)[] =>
      all.map((one) => this.bind(definition, one))
    if (!meters.has(identity))
      meters.set(identity, all.length > 1 ? meterOfCopies(measurable.definition, bind) : bind(measurable.definition)[0])
    return meters.get(identity) as () => Value
  }

  async setUp(): Promise<void> {
    for (const wired of this.wiring.plugins) this.plugins.set(wired.plugin, await this.setUpOne(wired, 0))
    for (const request of this.copyRequests) await this.copy(request)
    for (const { label, work } of this.lateSetups) {
      try {
        work()
      } catch (error) {
        throw attribute(error, label)
      }
    }
  }

  async dispose(): Promise<void> {
    try {
      await this.wiring.dispose()
    } finally {
      await this.engine.dispose()
    }
  }

  async prepare(): Promise<void> {
    for (const { label, preparations, copies } of this.plugins.values()) {
      this.books.author = label
      try {
        for (const work of [...preparations, ...copies.flatMap((copy) => copy.preparations)]) await work()
      } catch (error) {
        throw attribute(error, label)
      }
    }
    this.books.seal(this.state.storeFor(LEDGER))
  }

  private bind<Value>({ bind }: MeasurableDefinition<never, Value>, { label, service }: Hosted): () => Value {
    try {
      return bind(service as never, { units: this.units, engine: this.engine })
    } catch (error) {
      throw attribute(error, label)
    }
  }

  /** A plugin as it is at one place of an ensemble, counted from 0. One without copies serves every place. */
  private at(plugin: Plugin, place: number): Hosted {
    const hosted = this.hosted(plugin)
    return hosted.copies[place - 1] ?? hosted
  }

  private async copy({ asker, original, count, adopt }: CopyRequest): Promise<void> {
    const family = this.wiring.plugins.filter((wired) => requires(wired, original) && !requires(wired, asker))
    const shared = family.find(({ plugin }) => this.hosted(plugin).copies.length > 0)
    if (shared)
      refuse(`${shared.label} acts on two ensembles, so it belongs to no one atom.`, 'Add one for each.', 'unsupported')
    for (let place = 1; place <= count; place++) {
      for (const wired of family) this.hosted(wired.plugin).copies.push(await this.setUpOne(wired, place))
      adopt(this.at(original.plugin, place).service as never)
    }
    for (const { plugin } of family) this.hosted(plugin).descriptions.push(() => ({ copies: `${count + 1}` }))
  }

  private async setUpOne(wired: Wired, place: number): Promise<Hosted> {
    const { plugin, options, needs } = wired
    const label = place === 0 ? wired.label : `${wired.label} at place ${place + 1}`
    const hosted = hostedAs(label, undefined)
    this.books.author = wired.label
    const providers = wired.providers.map((provider) => this.at(provider.plugin, place))
    const services = Object.fromEntries(
      Object.entries(plugin[RECIPE].requires).map(([name, contract]) => {
        const all = providers.filter((_, n) => needs[n].option === name).map(({ service }) => service)
        return [name, Array.isArray(contract) ? all : all[0]]
      }),
    )
    try {
      hosted.service = await plugin[RECIPE].setup(
        this.contextFor(hosted, wired, place) as never,
        { ...options, ...services } as never,
      )
    } catch (error) {
      throw attribute(error, label)
    }
    hosted.clock ??= providers.find(({ clock }) => clock)?.clock
    return hosted
  }

  private contextFor(hosted: Hosted, wired: Wired, place: number): PluginContext {
    const { units, engine } = this
    const store = this.state.storeFor(hosted.label)
    return {
      units,
      engine,
      store,
      place,
      ledger: this.books.lend(this.state.storeFor(`${LEDGER}: ${hosted.label}`)),
      clock: (options) => {
        if (hosted.clock) {
          throw new PsiluxError({
            code: 'misuse',
            problem: 'A plugin has one clock, asked for in setup.',
            remedy: 'Split the plugin in two.',
          })
        }
        hosted.clock = new SystemClock(hosted.label, options, store.numbers('step count', 1), units)
        const clocks = place === 0 ? this.clocks : (this.hosted(wired.plugin).clock as SystemClock).copies
        clocks.push(hosted.clock)
        return hosted.clock
      },
      eachStep(clock, { before, after }) {
        if (before) (clock as SystemClock).before.push(before)
        if (after) (clock as SystemClock).after.push(after)
      },
      copy: (service, count, adopt) => {
        const original =
          wired.providers.find(({ plugin }) => this.hosted(plugin).service === service) ??
          refuse('Only a required plugin can be copied.', 'Pass the service that setup was given.', 'misuse')
        this.copyRequests.push({ asker: wired, original, count, adopt })
      },
      measure: (measurable) =>
        listsAtoms(measurable.definition)
          ? this.meter(measurable)
          : this.bind(measurable.definition, this.at(measurable.plugin, place)),
      dimensionOf: (measurable) => this.dimensionOf(measurable),
      serviceOf: (plugin) => this.at(plugin, place).service as never,
      afterSetup: (work) => void this.lateSetups.push({ label: hosted.label, work }),
      prepare: (work) => hosted.preparations.push(work),
      onDispose: (work) => wired.disposals.push(work),
      describe: (lines) => hosted.descriptions.push(lines),
      warn: (message) => {
        const warning = `${wired.label}: ${message}`
        if (place === 0 || !this.warnings.has(warning)) this.notify(warning)
        this.warnings.add(warning)
      },
    }
  }
}
