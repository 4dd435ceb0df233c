import assert from 'node:assert/strict'
import { test } from 'node:test'
import { runStudy, Units } from 'psilux'
import study from './study.ts'

test('the electron absorbs what a classical oscillator does', async () => {
  const [quantum, amplitude, cycles] = [1.5, 0.8, 3]
  const { results } = await runStudy(study, { parameters: { quantum, amplitude, cycles } })

  const { hbar, electronMass } = new Units('eV-nm-fs')
  const duration = (2 * Math.PI * hbar * cycles) / quantum
  const exact = ((amplitude * duration) / 4) ** 2 / (2 * electronMass)
  assert.ok(Math.abs(results.absorbed / exact - 1) < 1e-3, `It absorbed ${results.absorbed} eV, not ${exact} eV.`)
})
