import type { OptionKit, Schema } from '@psilux/core'

export const isFunction = (given: unknown): boolean => typeof given === 'function'

/** Checks a value by one schema or the other. Unlike a union, it keeps the message of the one that was meant. */
export function either<A, B>(
  { z }: OptionKit,
  isFirst: (given: unknown) => boolean,
  first: Schema<A>,
  second: Schema<B>,
): Schema<A | B> {
  return z.unknown().transform((given, context) => {
    const result = (isFirst(given) ? first : second).safeParse(given, { reportInput: true })
    if (result.success) return result.data
    context.issues.push(...(result.error.issues as typeof context.issues))
    return z.NEVER
  })
}
