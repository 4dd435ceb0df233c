/** Joins plugins through an inversify container: each is bound under its own key, and under every contract that it provides. */
import { type BindingConstraints, Container } from 'inversify'
import { attribute, PsiluxError } from '../errors.ts'
import { parseOptions } from '../options/options.ts'
import type { Composition } from '../state/composition.ts'
import type { Units } from '../units/units.ts'
import { type Plugin, provides, RECIPE } from './plugin.ts'
import type { Token } from './token.ts'
import { type Listed, type Need, wiringError } from './wiring-errors.ts'

/** A plugin's place in one simulation. */
export interface Wired extends Listed {
  readonly options: Readonly<Record<string, unknown>>
  /** One for each of its needs. */
  readonly providers: readonly Wired[]
  /** What to do when the simulation is disposed of. */
  readonly disposals: (() => unknown)[]
}

/** A plugin's name, numbered if the list holds several of that name. */
export function labelOf(plugin: Plugin, plugins: readonly Plugin[]): string {
  const namesakes = plugins.filter(({ name }) => name === plugin.name)
  if (namesakes.indexOf(plugin) === namesakes.lastIndexOf(plugin))
    return namesakes.length > 1 ? `${plugin.name}#${namesakes.indexOf(plugin) + 1}` : plugin.name
  throw new PsiluxError({
    code: 'invalid-option',
    plugin: plugin.name,
    problem: 'The same plugin is listed twice.',
    remedy: `List it once; for a second one, call ${plugin.name}() again.`,
  })
}

/** A requirement, as the user's pick and the other plugins settle it. */
function needOf(option: string, required: Token<never>, picked: Plugin | undefined, others: readonly Plugin[]): Need {
  const { firstOf = [required] } = required
  const candidates = picked ? [picked] : others
  const contract =
    firstOf.find((one) => candidates.some((plugin) => provides(plugin, one))) ?? firstOf[firstOf.length - 1]
  const first = others.filter((plugin) => provides(plugin, contract) && !plugin[RECIPE].defers.includes(contract))
  return { option, contract, picked: picked ?? (first.length === 1 ? first[0] : undefined) }
}

function checkOptions(
  plugin: Plugin,
  plugins: readonly Plugin[],
  units: Units,
  composition?: Composition,
): Listed & Pick<Wired, 'options'> {
  const label = labelOf(plugin, plugins)
  const { requires, options: schemas, given } = plugin[RECIPE]
  try {
    const options = parseOptions(schemas, composition ? composition.follow(plugin, given()) : given(), units)
    const needs = Object.entries(requires).flatMap(([option, contract]) =>
      [options[option] as Plugin | Plugin[] | undefined].flat().map((picked) =>
        needOf(
          option,
          [contract].flat()[0],
          picked,
          plugins.filter((other) => other !== plugin),
        ),
      ),
    )
    return { plugin, label, options, needs }
  } catch (error) {
    throw attribute(error, label)
  }
}

/** The plugins of one simulation, each with its checked options and its providers. Nothing is allocated yet. */
export class Wiring {
  /** Providers come before the plugins that require them. */
  readonly plugins: Wired[] = []
  private readonly container = new Container({ defaultScope: 'Singleton' })
  private readonly keys = new Map<Plugin | Token<never>, symbol>()

  constructor(plugins: readonly Plugin[], units: Units, composition?: Composition) {
    const listed = plugins.map((plugin) => checkOptions(plugin, plugins, units, composition))
    for (const one of listed) this.bind(one)
    try {
      for (const plugin of plugins) this.container.get(this.keyOf(plugin))
    } catch (error) {
      throw wiringError(listed) ?? error
    }
  }

  /** Disposes of each plugin before those that it requires. */
  async dispose(): Promise<void> {
    for (const { plugin } of this.plugins.splice(0).reverse()) await this.container.unbindAsync(this.keyOf(plugin))
  }

  private keyOf(subject: Plugin | Token<never>): symbol {
    if (!this.keys.has(subject)) this.keys.set(subject, Symbol(subject.name))
    return this.keys.get(subject) as symbol
  }

  private bind(listed: Listed & Pick<Wired, 'options'>): void {
    const key = this.keyOf(listed.plugin)
    this.container
      .bind<Wired>(key)
      .toResolvedValue(
        (...providers: Wired[]) => {
          const wired = { ...listed, providers, disposals: [] }
          this.plugins.push(wired)
          return wired
        },
        listed.needs.map(({ contract, picked }) => ({
          serviceIdentifier: this.keyOf(contract),
          ...(picked && { name: this.keyOf(picked) }),
        })),
      )
      .onDeactivation(async ({ disposals }) => {
        for (const dispose of disposals.toReversed()) await dispose()
      })
    // A plugin serves every other that names it, or that names none.
    const serves = (request: BindingConstraints): boolean =>
      (request.name ?? key) === key && request.getAncestor()?.serviceIdentifier !== key
    for (const contract of new Set(listed.plugin[RECIPE].provides))
      this.container
        .bind<Wired>(this.keyOf(contract))
        .toResolvedValue((provider: Wired) => provider, [key])
        .when(serves)
  }
}
