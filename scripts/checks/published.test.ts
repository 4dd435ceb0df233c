import { expect, it } from 'vitest'
import { unpublishedFaults } from './published.ts'

const entry = "export { definePlugin, type Store } from '@psilux/core'"
const faults = (source) => unpublishedFaults(new Map([['packages/maxwell/src/a.ts', source]]), entry)

it.each([
  ["import { definePlugin, hidden } from '@psilux/core'", ': hidden.'],
  ["import type { Hidden } from '@psilux/core'", ': Hidden.'],
  ["import { hidden as definePlugin } from '@psilux/core'", ': hidden.'],
  ["export { hidden } from '@psilux/core'", ': hidden.'],
  ["import { Store } from '@psilux/core'", ': Store.'],
  ["import { definePlugin } from '@psilux/matter'", ': definePlugin.'],
  ["import * as core from '@psilux/core'", 'whole package'],
  ["export * from '@psilux/core'", 'whole package'],
  ["await import('@psilux/core')", 'whole package'],
])('refuses %s', (source, reason) => {
  expect(faults(source)).toEqual([expect.stringContaining(reason)])
})

it('allows what is published, under any name', () => {
  expect(faults("import { definePlugin as define, type Store } from '@psilux/core'; import 'rxjs'")).toEqual([])
})
