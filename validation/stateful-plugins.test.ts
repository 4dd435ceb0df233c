// Every plugin that remembers anything, caught in mid-pulse. A plugin that keeps state outside the store fails here.
import { checkPlugins } from 'psilux/testing'
import { expect, it } from 'vitest'
import { SET_UPS } from './stored-checkpoints/set-ups.ts'

const CASES = { ...SET_UPS }

it.each(Object.keys(CASES))('the same bits on resuming and rolling back: %s', async (name) => {
  const findings = await checkPlugins({ units: 'c=1', backends: ['wasm'], ...CASES[name]() })
  expect(findings.map(({ outcome }) => outcome)).toEqual(['passed', 'passed', 'passed', 'skipped'])
})
