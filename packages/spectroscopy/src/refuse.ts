import { type ErrorCode, PsiluxError } from '@psilux/core'

export function refuse(problem: string, remedy: string, code: ErrorCode = 'invalid-option'): never {
  throw new PsiluxError({ code, problem, remedy })
}
