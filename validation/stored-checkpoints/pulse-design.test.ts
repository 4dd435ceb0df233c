import { readFileSync } from 'node:fs'
import { designPulse, krotov, nLevel, stateTransfer } from 'psilux'
import { expect, it, vi } from 'vitest'

it('a design of psilux 0.1.0 resumes within its own band, and says how much that leaks', async () => {
  let text = readFileSync(new URL('0.1.0/pulse-design.json', import.meta.url), 'utf8')
  const { costs: stored } = JSON.parse(text).ledger
  const warn = vi.fn()
  const z = [
    [0, 1, 0],
    [1, 0, 1.4],
    [0, 1.4, 0],
  ]
  await using design = await designPulse({
    units: 'c=1',
    plugins: [nLevel({ energies: [0, 5, 9], dipoles: { z } })],
    objective: stateTransfer({ to: 1 }),
    duration: 8,
    samples: 41,
    method: krotov(),
    constraints: { peak: 0.8, band: [3, 7], ramp: 1, zeroArea: true },
    goal: 1e-3,
    warn,
  })
  const save = async (next) => {
    text = next
  }
  const { costs, reason } = await design.run({ storage: { name: 'memory', load: async () => text, save } })
  expect([costs.slice(0, stored.length), reason]).toEqual([stored, 'goal'])
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('no strict band'))
})
