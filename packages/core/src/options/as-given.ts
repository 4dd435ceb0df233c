/** Options are checked when a simulation is composed, by when a loop may have changed the objects that held them. */

/** Whether a value is a list, or an object that is nothing but its members. Plugins, parts and measurables are not. */
export function isContainer(value: unknown): value is Readonly<Record<string, unknown>> {
  if (Array.isArray(value)) return true
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return false
  return Object.getOwnPropertySymbols(value).length === 0 && !('fills' in value) && !('definition' in value)
}

/** A container of the same kind, with other members. */
export const withMembers = (container: object, names: readonly string[], members: readonly unknown[]): unknown =>
  Object.assign(Array.isArray(container) ? [] : {}, Object.fromEntries(names.map((name, n) => [name, members[n]])))

const isNumberList = (value: unknown): value is Float64Array =>
  (ArrayBuffer.isView(value) && 'slice' in value) ||
  (Array.isArray(value) && value.every((item) => typeof item === 'number'))

/**
 * Remembers options, and returns the function that gives them as they are now. What has not changed by then is the very
 * object that was given.
 */
export function asGiven<Value>(value: Value, within: readonly unknown[] = []): () => Value {
  if (isNumberList(value)) {
    const copy = value.slice()
    return () =>
      value.length === copy.length && copy.every((x, n) => Object.is(x, value[n])) ? value : (copy as Value)
  }
  if (!isContainer(value) || within.includes(value)) return () => value
  const names = Object.keys(value)
  const members = names.map((name) => asGiven(value[name], [...within, value]))
  return () => {
    const given = members.map((member) => member())
    const isSame =
      Object.keys(value).length === names.length && names.every((name, n) => Object.is(value[name], given[n]))
    return isSame ? value : (withMembers(value, names, given) as Value)
  }
}

/** A copy of all the containers in a value. */
export function copyOf(value: unknown, within: readonly unknown[] = []): unknown {
  if (isNumberList(value)) return value.slice()
  if (!isContainer(value) || within.includes(value)) return value
  const members = Object.values(value).map((member) => copyOf(member, [...within, value]))
  return withMembers(value, Object.keys(value), members)
}
