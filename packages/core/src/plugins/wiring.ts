import { attribute, PsiluxError } from '../errors.ts'
import { parseOptions } from '../options/options.ts'
import type { Units } from '../units/units.ts'
import { type Plugin, RECIPE } from './plugin.ts'
import type { Token } from './token.ts'

/** A plugin's place in one simulation. */
export interface Wired {
  readonly plugin: Plugin
  /** The plugin's name, numbered when it appears more than once. */
  readonly label: string
  readonly options: Readonly<Record<string, unknown>>
  readonly providers: ReadonlyMap<string, readonly Plugin[]>
}

function labelsOf(plugins: readonly Plugin[]): Map<Plugin, string> {
  const labels = new Map<Plugin, string>()
  for (const plugin of plugins) {
    if (labels.has(plugin)) {
      const remedy = `List it once; for a second one, call ${plugin.name}() again.`
      throw new PsiluxError({
        code: 'invalid-option',
        plugin: plugin.name,
        problem: 'The same plugin is listed twice.',
        remedy,
      })
    }
    const namesakes = plugins.filter(({ name }) => name === plugin.name)
    labels.set(plugin, namesakes.length > 1 ? `${plugin.name}#${namesakes.indexOf(plugin) + 1}` : plugin.name)
  }
  return labels
}

function providerOf(
  option: string,
  contract: Token<never>,
  picked: Plugin | undefined,
  others: ReadonlyMap<Plugin, string>,
): Plugin {
  const candidates = picked ? [picked] : [...others.keys()].filter((other) => other[RECIPE].provides.includes(contract))
  const [provider] = candidates
  if (candidates.length > 1) {
    const problem = `It needs one ${contract.name}, and there are several: ${candidates.map((c) => others.get(c)).join(', ')}.`
    throw new PsiluxError({ code: 'ambiguous-plugin', problem, remedy: `Pick one with the option "${option}".` })
  }
  if (!provider) {
    const problem = `It needs a ${contract.name}, and no plugin provides one.`
    throw new PsiluxError({
      code: 'missing-plugin',
      problem,
      remedy: `Add one to the plugins, such as ${contract.example}.`,
    })
  }
  if (!provider[RECIPE].provides.includes(contract)) {
    const problem = `Option "${option}" needs a ${contract.name}, which ${provider.name} is not.`
    throw new PsiluxError({ code: 'unsupported', problem, remedy: `Pass one, such as ${contract.example}.` })
  }
  if (!others.has(provider)) {
    const problem = `Option "${option}" is a ${provider.name} plugin that is not in the simulation.`
    throw new PsiluxError({ code: 'missing-plugin', problem, remedy: 'Add that same object to the plugins.' })
  }
  return provider
}

function refuseCycles(wired: ReadonlyMap<Plugin, Wired>): void {
  const sound = new Set<Wired>()
  const visit = (node: Wired, path: readonly Wired[]): void => {
    if (path.includes(node)) {
      const circle = [...path.slice(path.indexOf(node)), node].map(({ label }) => label).join(' → ')
      const remedy = 'Let one of them offer a method that the other calls, instead of requiring it.'
      throw new PsiluxError({
        code: 'cyclic-plugins',
        plugin: node.label,
        problem: `Plugins require each other: ${circle}.`,
        remedy,
      })
    }
    if (sound.has(node)) return
    for (const provider of [...node.providers.values()].flat()) visit(wired.get(provider) as Wired, [...path, node])
    sound.add(node)
  }
  for (const node of wired.values()) visit(node, [])
}

/** Checks every plugin's options and finds its providers, before anything is allocated. */
export function wire(plugins: readonly Plugin[], units: Units): ReadonlyMap<Plugin, Wired> {
  const labels = labelsOf(plugins)
  const wired = new Map<Plugin, Wired>()
  for (const [plugin, label] of labels) {
    const requirements = Object.entries(plugin[RECIPE].requires)
    try {
      const options = parseOptions(plugin[RECIPE].options, plugin[RECIPE].given, units)
      const others = new Map([...labels].filter(([other]) => other !== plugin))
      const providers = new Map(
        requirements.map(([name, contract]) => [
          name,
          [options[name] as Plugin | Plugin[] | undefined]
            .flat()
            .map((picked) => providerOf(name, [contract].flat()[0], picked, others)),
        ]),
      )
      wired.set(plugin, { plugin, label, options, providers })
    } catch (error) {
      throw attribute(error, label)
    }
  }
  refuseCycles(wired)
  return wired
}
