import type { OptionKit, Schema } from '@psilux/core'

export const isFunction = (given: unknown): boolean => typeof given === 'function'

/** Checks a value by one schema or the other. */
export const either = <A, B>(
  kit: OptionKit,
  isFirst: (given: unknown) => boolean,
  first: Schema<A>,
  second: Schema<B>,
): Schema<A | B> => kit.either(isFirst, first, second)
