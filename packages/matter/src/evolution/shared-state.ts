import type { PluginContext, Store } from '@psilux/core'

/** A context in which a name that is declared again gives the same array, for a propagator that is built for several substeps. */
export function sharingState(context: PluginContext): PluginContext {
  const { store } = context
  const declared = new Map<string, unknown>()
  const once =
    <Rest extends unknown[], Declared>(declare: (name: string, ...rest: Rest) => Declared) =>
    (name: string, ...rest: Rest): Declared => {
      if (!declared.has(name)) declared.set(name, declare(name, ...rest))
      return declared.get(name) as Declared
    }
  const shared: Store = { ...store, array: once(store.array), numbers: once(store.numbers) }
  return Object.create(context, { store: { value: shared } })
}
