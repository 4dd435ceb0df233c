import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runStudy } from 'psilux'
import { checkMatterSystem } from 'psilux/testing'
import { myName } from './index.ts'
import study from './study.ts'

test('it keeps the contract of matter', async () => {
  await checkMatterSystem({
    units: 'eV-nm-fs',
    create: (step) => myName({ angularFrequency: '2 rad/fs', displacement: '0.01 nm', step }),
    step: '0.1 fs',
    order: 2,
    measure: (matter) => [matter.position, matter.energy],
    energy: (matter) => matter.energy,
  })
})

test('a sheet radiates its energy at the rate nq²/2ε₀mc', async () => {
  const { results } = await runStudy(study, { parameters: { density: 0.2 } })
  assert.ok(Math.abs(results.decayRate / 0.1 - 1) < 0.005, `The rate is ${results.decayRate}, not 0.1.`)
})
