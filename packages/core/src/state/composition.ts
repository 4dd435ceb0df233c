/** What a simulation was composed of, in a form that does not depend on how its study is written. */
import { isContainer, withMembers } from '../options/as-given.ts'
import { makings } from '../options/define-part.ts'
import { isMeasurable, isPlugin, type Plugin } from '../plugins/plugin.ts'
import type { Units } from '../units/units.ts'
import { CallbackTrace, type Trace } from './callback-trace.ts'

/** What a checkpoint keeps of a composition. Both are listed by a plugin's label and an option's path. */
export interface Fingerprint {
  readonly values: Readonly<Record<string, string>>
  readonly functions: Readonly<Record<string, Trace>>
}

/** A longer list is kept as a checksum. */
const LONGEST_LIST = 16

/** FNV-1a, continued from an earlier checksum if one is given. */
export function checksum(text: string, hash: number = 0x811c9dc5): number {
  let sum = hash
  for (let n = 0; n < text.length; n++) sum = Math.imul(sum ^ text.charCodeAt(n), 0x01000193)
  return sum >>> 0
}

const rounded = (value: number): string => String(Number(value.toPrecision(12)))

export class Composition {
  private readonly values: Record<string, string> = {}
  private readonly functions = new Map<string, CallbackTrace>()
  /** What stands in for each function, part and container, so that one which is used twice stays one. */
  private readonly standIns = new Map<unknown, unknown>()

  constructor(
    private readonly units: Units,
    private readonly labelOf: (plugin: Plugin) => string,
  ) {
    this.values['the units'] = units.system
  }

  /** Notes a plugin's options, and returns them with their functions traced. */
  follow(plugin: Plugin, options: unknown): unknown {
    const label = this.labelOf(plugin)
    this.values[label] = 'present'
    this.standIns.delete(options)
    return isContainer(options) ? this.visit(options, `${label}:`) : options
  }

  /** Marks the end of composing. */
  start(): void {
    for (const trace of this.functions.values()) trace.isRunning = true
  }

  /** With at most so many calls of each function. */
  fingerprint(calls: number): Fingerprint {
    const functions = Object.fromEntries([...this.functions].map(([path, trace]) => [path, trace.trace(calls)]))
    return { values: this.values, functions }
  }

  /** The first thing in which it differs from an earlier composition. */
  differenceFrom({ values, functions }: Fingerprint): string | undefined {
    const path = Object.keys({ ...values, ...this.values }).find((path) => values[path] !== this.values[path])
    if (path) return `${path}, which was ${values[path] ?? 'left out'} and is ${this.values[path] ?? 'left out'}`
    const changed = [...this.functions].find(([path, trace]) => functions[path] && !trace.continues(functions[path]))
    return changed && `${changed[0]}, a function that gives other values`
  }

  private visit(value: unknown, path: string): unknown {
    if (value === undefined) return value
    const text = this.textOf(value)
    if (text !== undefined) this.values[path] = text
    if (typeof value === 'function' && !String(value).startsWith('class')) {
      if (this.standIns.has(value)) return this.standIns.get(value)
      const trace = new CallbackTrace(value as never)
      this.functions.set(path, trace)
      this.standIns.set(value, trace.traced)
      return trace.traced
    }
    const making = makings.get(value as object)
    if (!making && (text !== undefined || !isContainer(value))) return value
    const given = making ? making.given() : value
    if (!isContainer(given) || this.standIns.get(value) === IN_PROGRESS) return value
    const earlier = this.standIns.get(value)
    this.standIns.set(value, IN_PROGRESS)
    // In the order of the alphabet, so that a function which is used twice is always listed under the same path.
    const names = Object.keys(given)
    const join = (name: string): string =>
      Array.isArray(given) ? `${path}[${name}]` : `${path}${path.endsWith(':') ? ' ' : '.'}${name}`
    const members = new Map(names.toSorted().map((name) => [name, this.visit(given[name], join(name))]))
    const traced = withMembers(
      given,
      names,
      names.map((name) => members.get(name)),
    )
    const isSame = names.every((name) => Object.is(members.get(name), given[name]))
    const standIn = earlier ?? (isSame ? value : (making?.make(traced as never) ?? traced))
    this.standIns.set(value, standIn)
    return standIn
  }

  /** Undefined for a container that is listed member by member. */
  private textOf(value: unknown): string | undefined {
    if (typeof value === 'number') return rounded(value)
    if (typeof value === 'string') return this.quantityOf(value) ?? JSON.stringify(value)
    if (typeof value === 'function') return 'a function'
    if (typeof value !== 'object' || value === null) return String(value)
    if (isPlugin(value)) return this.labelOf(value)
    if (isMeasurable(value)) return `"${value.name}" of ${this.labelOf(value.plugin)}`
    if (makings.has(value)) return `${(value as { name: string }).name}()`
    // Operators and kets say themselves what they hold.
    if (!isContainer(value) && 'fingerprint' in value && typeof value.fingerprint === 'string') return value.fingerprint
    const list =
      ArrayBuffer.isView(value) || Array.isArray(value) ? (value as unknown as readonly unknown[]) : undefined
    if (list && (list.length > LONGEST_LIST || !Array.isArray(list))) {
      const texts = Array.from(list, (item) => this.plainText(item))
      if (!texts.includes(undefined)) return `a list of ${list.length} with the checksum ${checksum(texts.join())}`
    }
    return isContainer(value) ? undefined : `a ${value.constructor?.name ?? 'record'}`
  }

  /** Undefined for a value that holds functions or parts. */
  private plainText(value: unknown, depth: number = 0): string | undefined {
    if (typeof value === 'function' || makings.has(value as object) || depth > LONGEST_LIST) return undefined
    if (!isContainer(value)) return this.textOf(value)
    const texts = Object.entries(value).map(([name, member]) => [name, this.plainText(member, depth + 1)])
    return texts.some(([, text]) => text === undefined) ? undefined : `{${texts.sort()}}`
  }

  /** A number with a unit, in the simulation's units. */
  private quantityOf(text: string): string | undefined {
    const unit = /^\s*[-+−]?[\d.]+(?:e[-+]?\d+)?\s*(\S.*)$/i.exec(text)?.[1]
    try {
      return unit && rounded(this.units.value(text, unit))
    } catch {
      return undefined
    }
  }
}

const IN_PROGRESS = Symbol('in progress')
