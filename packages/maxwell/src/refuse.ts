import { PsiluxError } from '@psilux/core'

/** Throws the error for options that are wrong, or that ask for what cannot work. */
export function refuse(
  problem: string,
  remedy: string,
  code: 'invalid-option' | 'unsupported' = 'invalid-option',
): never {
  throw new PsiluxError({ code, problem, remedy })
}
