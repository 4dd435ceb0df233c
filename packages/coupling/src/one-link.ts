/** Checkpoints of state version 1 hold, for matter on a grid at the dipole level, the same value on each of an atom's edges. */
import type { PluginContext, Store } from '@psilux/core'
import { sizeOf } from '@psilux/kernels'

/** Marks the names of arrays that have one link for each atom, although the matter has a grid. */
export const ONE_LINK = 'uniform: '

/** A context whose arrays with such names are filled from those edges. */
export function upgradingEdges(context: PluginContext): PluginContext {
  const { store } = context
  const array: Store['array'] = (name, box, options) => {
    const view = store.array(name, box, options)
    if (!name.startsWith(ONE_LINK)) return view
    store.upgrade(2, (earlier) => {
      const [edges, atoms] = [earlier(name.slice(ONE_LINK.length)), sizeOf(box)]
      if (edges) view.write(Array.from({ length: atoms }, (_, atom) => edges[(atom * edges.length) / atoms]))
    })
    return view
  }
  return Object.create(context, { store: { value: { ...store, array } } })
}
