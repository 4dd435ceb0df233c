import { PsiluxError } from '@psilux/core'

/** Refuses an input, by default as a combination that cannot work. */
export function refuse(problem: string, remedy: string, code: 'unsupported' | 'invalid-option' = 'unsupported'): never {
  throw new PsiluxError({ code, problem, remedy })
}
