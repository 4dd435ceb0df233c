import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, watch } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** What one `psilux run` took on the wall clock, from the start of its process, and what it found. */
export interface Usage {
  /** Until its folder appeared, which it does once the first steps have been taken. */
  readonly steppedSeconds: number
  readonly seconds: number
  readonly peakBytes: number
  readonly timings: { readonly composeSeconds: number }
  readonly results: Readonly<Record<string, number>>
}

const REPORT_PEAK = `process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`

/** Runs a study through the built command, on one thread. */
export async function psiluxRun(study: string, parameters: Readonly<Record<string, number>> = {}): Promise<Usage> {
  const out = mkdtempSync(join(tmpdir(), 'psilux-bench-'))
  const settings = Object.entries(parameters).flatMap(([name, value]) => ['--set', `${name}=${value}`])
  const command = ['dist/psilux.js', 'run', study, '--threads', '1', '--out', join(out, 'run'), ...settings]
  const hook = `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`
  try {
    const began = performance.now()
    const elapsed = (): number => (performance.now() - began) / 1000
    const child = spawn(process.execPath, ['--import', hook, ...command], { stdio: ['ignore', 'ignore', 'pipe'] })
    let [printed, steppedSeconds] = ['', Number.NaN]
    child.stderr.on('data', (text) => {
      printed += text
    })
    const watcher = watch(out).once('change', () => {
      steppedSeconds = elapsed()
    })
    const [status] = await once(child, 'close')
    const seconds = elapsed()
    watcher.close()
    if (status !== 0) throw new Error(`psilux run ${study} failed.\n${printed}`)
    const { results, timings } = JSON.parse(readFileSync(join(out, 'run', 'summary.json'), 'utf8'))
    return { steppedSeconds, seconds, peakBytes: 1024 * Number(/peak (\d+)/.exec(printed)?.[1]), timings, results }
  } finally {
    rmSync(out, { recursive: true })
  }
}
