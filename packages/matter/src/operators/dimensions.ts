import { refuse } from '@psilux/core'

/** The most numbers of a ket, or entries of an operator: about 1.3 GB. */
export const MOST_ENTRIES = 2 ** 26

/** The number of states of a product of spaces. */
export const statesIn = (dimensions: readonly number[]): number => dimensions.reduce((size, part) => size * part, 1)

/** Refuses a count of entries before any memory is asked for. */
export function requireRoom(entries: number, what: string): void {
  if (entries <= MOST_ENTRIES) return
  refuse(
    `${what} would hold ${entries.toPrecision(3)} numbers, and the most is ${MOST_ENTRIES}.`,
    'Lower the cut-offs, or leave out a part of the system.',
    'out-of-memory',
    { value: entries, limit: MOST_ENTRIES },
  )
}

/** The dimensions of a space's factors as a list of its own, once they are known to be counts that fit in memory. */
export function checkedDimensions(given: number | readonly number[], size?: number): readonly number[] {
  const dimensions = Array.isArray(given) ? [...given] : [given]
  if (dimensions.length === 0 || !dimensions.every((count) => Number.isInteger(count) && count > 0))
    refuse(`[${dimensions}] are not the dimensions of a space.`, 'Give whole numbers of states, from 1 up.')
  if (size !== undefined && statesIn(dimensions) !== size)
    refuse(
      `The dimensions ${dimensions.join(' × ')} do not make ${size} states.`,
      'Give the number of states of each factor.',
    )
  requireRoom(statesIn(dimensions), `A state of dimensions ${dimensions.join(' × ')}`)
  return Object.freeze(dimensions)
}

/** The dimensions that two things share. A space whose factors were never named fits any of its size. */
export function sharedDimensions(a: readonly number[], b: readonly number[], what: string): readonly number[] {
  if (statesIn(a) === statesIn(b)) {
    if (b.length === 1) return a
    if (a.length === 1 || a.join() === b.join()) return b
  }
  return refuse(
    `${what} joins spaces of dimensions ${a.join(' × ')} and ${b.join(' × ')}.`,
    'Bring both to one space with tensor(), with the factors in the same order.',
  )
}

/** Refuses what is not one of the states 0 to `count` − 1. */
export function requireIndex(index: number, count: number, what: string): void {
  if (!(Number.isInteger(index) && index >= 0 && index < count))
    refuse(`There is no ${what} ${index} among ${count}.`, `Count from 0 to ${count - 1}.`)
}
