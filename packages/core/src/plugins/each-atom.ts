/** Measuring the atoms of an ensemble one by one, be they copies of a plugin or the states of its block. */
import { refuse } from '../errors.ts'
import type { MeasurableDefinition } from './measurable.ts'
import { isMeasurable, type Measurable } from './plugin.ts'

/** The definitions that {@link eachAtom} made, each with the one that it lists. */
const listed: WeakMap<object, MeasurableDefinition<never, unknown>> = new WeakMap()

/** Whether {@link eachAtom} made a definition. */
export const listsAtoms = (definition: object): boolean => listed.has(definition)

/** A measurable of an ensemble, or of a plugin that was copied along with its matter, atom by atom. */
export function eachAtom<Value>(measurable: Measurable<Value>): Measurable<Value[]> {
  if (!isMeasurable(measurable))
    refuse('eachAtom() needs something measurable.', 'Pass one, such as emitter.population.', 'invalid-option', {
      value: measurable,
    })
  const { plugin, definition: one } = measurable
  const { packing } = one
  const name = `${one.name} of each atom`
  const definition: MeasurableDefinition<never, Value[]> = {
    name,
    key: one.key,
    dimension: one.dimension,
    packing: packing && {
      pack: (values) => values.map((value) => packing.pack(value)),
      unpack: (data) => (data as unknown[]).map((packed) => packing.unpack(packed)),
    },
    bind(service, context) {
      const parts = one.bind(service, context).byAtom?.()
      if (parts) return () => Array.from(parts()) as Value[]
      return refuse(
        `"${one.name}" is not known atom by atom.`,
        'Measure it without eachAtom(), or pick a mean such as a population or a dipole.',
      )
    },
  }
  listed.set(definition, one)
  return { name, plugin, definition }
}

/** The measurement of all copies together. `bind` sets a definition up for each of them. */
export function meterOfCopies(
  definition: MeasurableDefinition<never, unknown>,
  bind: (definition: MeasurableDefinition<never, unknown>) => (() => unknown)[],
): () => unknown {
  const one = listed.get(definition)
  const meters = bind(one ?? definition)
  if (one) return () => meters.map((meter) => meter())
  const refuseSum = (): never =>
    refuse(
      `"${definition.name}" does not add up over the ${meters.length} atoms of the ensemble.`,
      'Wrap the measurable in eachAtom(), which gives a value for each.',
    )
  if (definition.isIntensive) refuseSum()
  return () => {
    let sum = 0
    for (const meter of meters) {
      const value = meter()
      sum += typeof value === 'number' ? value : refuseSum()
    }
    return sum
  }
}
