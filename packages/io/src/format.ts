import { brief } from '@psilux/core'
import type { ResultValue } from './summary.ts'

const LONGEST_LIST = 24

/** A result or a parameter for people to read. `summary.json` has all the digits and all of a long list. */
export function formatValue(value: ResultValue): string {
  if (value === null) return 'none'
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && Math.abs(value) < 1e9 ? String(value) : brief(value, 7)
  if (typeof value !== 'object') return String(value)
  const items = value
    .slice(0, LONGEST_LIST)
    .map((item) => (Array.isArray(item) ? `[${formatValue(item)}]` : formatValue(item)))
  return `${items.join(', ')}${value.length > LONGEST_LIST ? `, … (${value.length} in all)` : ''}`
}
