// Stores a checkpoint of this version, taken in mid-pulse, with the results of a run that was not interrupted:
//
//     npx tsx validation/stored-checkpoints/make.ts
//
// Every later version must resume it. So add a folder for a new release, and never make an old one again.
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { runStudy } from 'psilux'
import study from './study.ts'

const { results, psiluxVersion } = await runStudy(study, { backend: 'wasm' })
const [out, stop] = [mkdtempSync(join(tmpdir(), 'psilux-')), new AbortController()]
const interrupted: typeof study = {
  ...study,
  run: (context) =>
    study.run({
      ...context,
      async compose(options) {
        const sim = await context.compose(options)
        sim.ticks(options.plugins[0]).subscribe(({ time }) => time >= 7.5 && stop.abort())
        return sim
      },
    }),
}
await runStudy(interrupted, { backend: 'wasm', out, signal: stop.signal }).catch((error) => {
  if (error !== stop.signal.reason) throw error
})

const folder = fileURLToPath(new URL(psiluxVersion, import.meta.url))
mkdirSync(folder)
for (const file of ['checkpoint.bin', 'checkpoint.journal']) copyFileSync(join(out, file), join(folder, file))
writeFileSync(join(folder, 'results.json'), `${JSON.stringify(results, undefined, 2)}\n`)
rmSync(out, { recursive: true })
