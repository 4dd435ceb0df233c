// Stores checkpoints of this version, taken in mid-pulse, with the results of runs that were not interrupted:
//
//     npx tsx validation/stored-checkpoints/make.ts
//
// Every later version must resume them, so one that is there is never made again. To cover an earlier release with a
// further set-up, copy this folder into a checkout of that release, and run it there.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { brotliCompressSync } from 'node:zlib'
import { runStudy } from 'psilux'
import manifest from '../../package.json' with { type: 'json' }
import { SET_UPS } from './set-ups.ts'
import { folderOf, studyOf } from './studies.ts'

for (const name of Object.keys(SET_UPS)) {
  const folder = fileURLToPath(new URL(`${manifest.version}/${folderOf(name)}`, import.meta.url))
  if (existsSync(folder)) continue
  const options = { backend: 'wasm', threads: 1, warn() {} }
  const { results } = await runStudy(studyOf(name), options)
  const [out, stop] = [mkdtempSync(join(tmpdir(), 'psilux-')), new AbortController()]
  const interrupted = studyOf(name, () => stop.abort())
  await runStudy(interrupted, { ...options, out, signal: stop.signal }).catch((error) => {
    if (error !== stop.signal.reason) throw error
  })
  mkdirSync(folder, { recursive: true })
  for (const file of ['checkpoint.bin', 'checkpoint.journal'])
    writeFileSync(join(folder, `${file}.br`), brotliCompressSync(readFileSync(join(out, file))))
  writeFileSync(join(folder, 'results.json'), `${JSON.stringify(results, undefined, 2)}\n`)
  rmSync(out, { recursive: true })
}
