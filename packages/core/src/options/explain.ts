import type * as z from 'zod'
import { PsiluxError, suggest } from '../errors.ts'

type Issue = z.core.$ZodIssue

/** A union's issue says only that no branch fits. The branch that got furthest tells more. */
function innermost(issue: Issue): Issue {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return issue
  const depth = ({ code, path }: Issue): number => 2 * path.length + (code === 'custom' ? 1 : 0)
  const best = issue.errors.map((branch) => innermost(branch[0])).reduce((a, b) => (depth(b) > depth(a) ? b : a))
  return { ...best, path: [...issue.path, ...best.path] }
}

const nameOf = (path: readonly PropertyKey[]): string =>
  path.map((key, n) => (typeof key === 'number' ? `[${key}]` : `${n > 0 ? '.' : ''}${String(key)}`)).join('')

function show(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`
  if (Array.isArray(value)) return `a list of ${value.length}`
  return typeof value === 'function' ? 'a function' : typeof value === 'object' && value ? 'an object' : String(value)
}

/** The error for a failed check of options. A misspelt name comes first, since it also makes an option go missing. */
export function explain(issues: readonly Issue[]): PsiluxError {
  const issue = innermost(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0])
  if (issue.code === 'unrecognized_keys') {
    const value = nameOf([...issue.path, issue.keys[0]])
    return new PsiluxError({
      code: 'unknown-option',
      problem: `There is no option "${value}".`,
      remedy: issue.message,
      value,
    })
  }
  const option = issue.path.length > 0 ? `Option "${nameOf(issue.path)}"` : 'The set of options'
  const cause: unknown = issue.code === 'custom' ? issue.params?.error : undefined
  if (cause instanceof PsiluxError) return new PsiluxError({ ...cause, problem: `${option}: ${cause.problem}` })
  const value = issue.input
  const choices = issue.code === 'invalid_value' ? issue.values.map(String) : undefined
  if (value === undefined) {
    const remedy = choices ? `Set it to one of ${choices.join(', ')}.` : 'Give it a value.'
    return new PsiluxError({ code: 'invalid-option', problem: `${option} is missing.`, remedy })
  }
  const remedy = choices ? suggest(String(value), choices) : `${issue.message.replace(/\.$/, '')}.`
  return new PsiluxError({ code: 'invalid-option', problem: `${option} cannot be ${show(value)}.`, remedy, value })
}
