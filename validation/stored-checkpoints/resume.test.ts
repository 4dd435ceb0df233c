import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { brotliDecompressSync } from 'node:zlib'
import { runStudy } from 'psilux'
import { describe, expect, it } from 'vitest'
import { SET_UPS } from './set-ups.ts'
import { folderOf, studyOf } from './studies.ts'
import study from './study.ts'

const here = fileURLToPath(new URL('.', import.meta.url))

/** By version: how far a result may lie from the stored one, for set-ups whose second half has since been corrected. */
const CORRECTED = {
  '0.1.0': {
    // Crank–Nicolson moved the lines of levels by (ωΔt)²/12. With their step halved, the gap falls to a quarter.
    'a coupler with fast matter and an ensemble, at three rates': 4e-4,
    'the symplectic coupler with an implicit field': 3e-2,
    'driven levels on their default step': 1e-4,
  },
}

async function resume(study, folder, test) {
  const out = mkdtempSync(join(tmpdir(), 'psilux-test-'))
  test.onTestFinished(() => rmSync(out, { recursive: true }))
  for (const file of ['checkpoint.bin', 'checkpoint.journal']) {
    const stored = join(folder, file)
    if (existsSync(stored)) cpSync(stored, join(out, file))
    else writeFileSync(join(out, file), brotliDecompressSync(readFileSync(`${stored}.br`)))
  }
  const warnings = []
  const { results } = await runStudy(study, { out, resume: true, backend: 'wasm', warn: (one) => warnings.push(one) })
  expect(warnings.join()).not.toContain('no checkpoint')
  return { found: results.values, stored: JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')).values }
}

it('resumes a study of psilux 0.1.0 with all that it had measured', async (test) => {
  const { found, stored } = await resume(study, join(here, '0.1.0'), test)
  expect(found).toEqual(stored.map((value) => expect.closeTo(value, 9)))
})

describe.each(readdirSync(here).filter((name) => /^\d/.test(name)))('a checkpoint of psilux %s resumes', (version) => {
  const names = Object.keys(SET_UPS).filter((name) => existsSync(join(here, version, folderOf(name))))
  it.for(names)('%s', async (name, test) => {
    const { found, stored } = await resume(studyOf(name), join(here, version, folderOf(name)), test)
    for (const [n, value] of stored.entries())
      expect(Math.abs(found[n] - value)).toBeLessThanOrEqual((CORRECTED[version]?.[name] ?? 1e-6) * value)
  })
})
