import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { runStudy } from 'psilux'
import { afterAll, expect, it } from 'vitest'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))

/** The same study, which also calls `tick` at every committed step. */
const watched = (study, tick) => ({
  ...study,
  run: (context) =>
    study.run({
      ...context,
      async compose(options) {
        const sim = await context.compose(options)
        sim.ticks(options.plugins[0]).subscribe(tick)
        return sim
      },
    }),
})

// A plugin that keeps anything outside the store fails here.
it.each([
  ['bragg-mirror', { periods: 2 }],
  ['mie-sphere', { radius: 60, spacing: 25 }],
  ['waveguide-modes', { beta: 1 }],
  ['radiating-sheet', { density: 8e20, maxwell: 'riemann-silberstein' }],
  ['radiating-sheet', { density: 8e20, maxwell: 'yee', coupler: 'symplectic' }],
  ['plasma-wave', {}],
  ['sphere-scattering', { radius: 1.5, resolution: 5 }],
  ['two-electrons', { softening: 1, subdomains: 2, halfWidth: 2 }],
  ['avoided-crossing', { duration: 700 }],
  ['landau-zener', { epsilon: 0.02 }],
  ['photoionization', { omega: 3, cycles: 3 }],
  ['driven-oscillator', { duration: 1 }],
])('%s with %j resumes to the same bits from a third of its steps', async (name, parameters) => {
  const { default: study } = await import(`../examples/${name}.ts`)
  const options = { parameters, backend: 'wasm' }
  let steps = 0
  const whole = await runStudy(
    watched(study, () => steps++),
    options,
  )
  const [out, stop] = [mkdtempSync(join(scratch, 'run-')), new AbortController()]
  let left = Math.ceil(steps / 3)
  const interrupted = watched(study, () => left-- === 0 && stop.abort(new Error('stop')))
  await expect(runStudy(interrupted, { ...options, out, signal: stop.signal })).rejects.toThrow('stop')
  const warnings = []
  const resumed = await runStudy(interrupted, {
    ...options,
    out,
    resume: true,
    warn: (message) => warnings.push(message),
  })
  expect(warnings.filter((message) => message.includes('checkpoint'))).toEqual([])
  expect(resumed.results).toEqual(whole.results)
})
