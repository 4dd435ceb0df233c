/** Measuring a plugin that has been copied to each place of an ensemble. */
import { refuse } from '../errors.ts'
import type { MeasurableDefinition } from './measurable.ts'
import { isMeasurable, type Measurable } from './plugin.ts'

/** The definitions that {@link eachCopy} made, each with the one that it lists. */
const listed: WeakMap<object, MeasurableDefinition<never, unknown>> = new WeakMap()

/** A measurable of matter that was copied to each place of an ensemble, or of a plugin that acts on it, place by place. */
export function eachCopy<Value>(measurable: Measurable<Value>): Measurable<Value[]> {
  if (!isMeasurable(measurable))
    refuse('eachCopy() needs something measurable.', 'Pass one, such as emitter.population.', 'invalid-option', {
      value: measurable,
    })
  const { plugin, definition: one } = measurable
  const { packing } = one
  const name = `${one.name} of each copy`
  const definition: MeasurableDefinition<never, Value[]> = {
    name,
    key: one.key,
    dimension: one.dimension,
    packing: packing && {
      pack: (values) => values.map((value) => packing.pack(value)),
      unpack: (data) => (data as unknown[]).map((packed) => packing.unpack(packed)),
    },
    bind: () =>
      refuse(
        'It has no copies: only matter that cannot step its atoms together is copied to the places of an ensemble.',
        'Measure it without eachCopy().',
      ),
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
      'Wrap the measurable in eachCopy(), which gives a value for each.',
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
