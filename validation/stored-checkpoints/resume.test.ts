import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { runStudy } from 'psilux'
import { expect, it } from 'vitest'
import study from './study.ts'

const here = fileURLToPath(new URL('.', import.meta.url))

it.for(readdirSync(here).filter((name) => /^\d/.test(name)))(
  'resumes a checkpoint of psilux %s',
  async (version, test) => {
    const out = mkdtempSync(join(tmpdir(), 'psilux-test-'))
    test.onTestFinished(() => rmSync(out, { recursive: true }))
    cpSync(join(here, version), out, { recursive: true })
    const { values } = JSON.parse(readFileSync(join(out, 'results.json'), 'utf8'))
    const { results } = await runStudy(study, {
      out,
      resume: true,
      backend: 'wasm',
      warn: (message) => expect(message).not.toContain('no checkpoint'),
    })
    expect(results.values).toEqual(values.map((value) => expect.closeTo(value, 9)))
  },
)
