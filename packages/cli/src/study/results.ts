import { PsiluxError } from '@psilux/core'
import type { Results, ResultValue } from '@psilux/io'

function checked(value: unknown, name: string): ResultValue {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    const remedy = 'Check the parameters, or have the study return null for what it could not measure.'
    throw new PsiluxError({ code: 'diverged', problem: `Result "${name}" is ${value}.`, remedy, value })
  }
  if (value === null || ['number', 'string', 'boolean'].includes(typeof value)) return value as ResultValue
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as ArrayLike<unknown>, (item, n) => checked(item, `${name}[${n}]`))
  }
  throw new PsiluxError({
    code: 'misuse',
    problem: `Result "${name}" is ${value === undefined ? 'undefined' : `of type ${typeof value}`}.`,
    remedy: 'Return a number, a string, a boolean, null or a list of these.',
    value,
  })
}

/** What a study returned, once it is known that JSON holds it unchanged. */
export function checkResults(returned: unknown = {}): Results {
  if (Object.prototype.toString.call(returned) !== '[object Object]') {
    const remedy = 'Return them by name, as in { energy: 1.5 }.'
    throw new PsiluxError({
      code: 'misuse',
      problem: "The study's results are not an object.",
      remedy,
      value: returned,
    })
  }
  return Object.fromEntries(Object.entries(returned as object).map(([name, value]) => [name, checked(value, name)]))
}
