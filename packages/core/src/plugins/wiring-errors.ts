/** Says in a user's words why the container could not join the plugins. */
import { type ErrorDetails, PsiluxError } from '../errors.ts'
import { type Plugin, provides } from './plugin.ts'
import type { Token } from './token.ts'

/** A contract that a plugin requires, with the option that picks its provider, and the user's pick. */
export interface Need {
  readonly option: string
  readonly contract: Token<never>
  readonly picked?: Plugin
}

/** A plugin in a simulation's list. */
export interface Listed {
  readonly plugin: Plugin
  /** The plugin's name, numbered when it appears more than once. */
  readonly label: string
  readonly needs: readonly Need[]
}

const candidatesFor = ({ contract, picked }: Need, needy: Listed, all: readonly Listed[]): Listed[] =>
  all.filter(({ plugin }) => plugin !== needy.plugin && (picked ?? plugin) === plugin && provides(plugin, contract))

function unmet(
  { option, contract, picked }: Need,
  candidates: readonly Listed[],
  all: readonly Listed[],
): ErrorDetails {
  if (candidates.length > 1) {
    const problem = `It needs one ${contract.name}, and there are several: ${candidates.map(({ label }) => label).join(', ')}.`
    return { code: 'ambiguous-plugin', problem, remedy: `Pick one with the option "${option}".` }
  }
  if (!picked) {
    const { includes: lesser } = contract
    const near = lesser && all.find(({ plugin }) => provides(plugin, lesser))
    const lack = near ? `${near.label} is only a ${lesser.name}` : 'no plugin provides one'
    const problem = `It needs a ${contract.name}, and ${lack}.`
    return { code: 'missing-plugin', problem, remedy: `Add one to the plugins, such as ${contract.example}.` }
  }
  if (!provides(picked, contract)) {
    const problem = `Option "${option}" needs a ${contract.name}, which ${picked.name} is not.`
    return { code: 'unsupported', problem, remedy: `Pass one, such as ${contract.example}.` }
  }
  const problem = `Option "${option}" is a ${picked.name} plugin that is not in the simulation.`
  return { code: 'missing-plugin', problem, remedy: 'Add that same object to the plugins.' }
}

/** The first need that is unmet, or that closes a circle, below the last plugin of a path. */
function faultBelow(path: readonly Listed[], all: readonly Listed[]): PsiluxError | undefined {
  const needy = path[path.length - 1]
  if (path.indexOf(needy) < path.length - 1) {
    const circle = path.slice(path.indexOf(needy)).map(({ label }) => label)
    return new PsiluxError({
      code: 'cyclic-plugins',
      plugin: needy.label,
      problem: `Plugins require each other: ${circle.join(' → ')}.`,
      remedy: 'Let one of them offer a method that the other calls, instead of requiring it.',
    })
  }
  for (const need of needy.needs) {
    const candidates = candidatesFor(need, needy, all)
    if (candidates.length !== 1) return new PsiluxError({ ...unmet(need, candidates, all), plugin: needy.label })
    const fault = faultBelow([...path, candidates[0]], all)
    if (fault) return fault
  }
  return undefined
}

/** The error for plugins that cannot be joined; undefined if they can. */
export const wiringError = (all: readonly Listed[]): PsiluxError | undefined =>
  all.map((one) => faultBelow([one], all)).find(Boolean)
