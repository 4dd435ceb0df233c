import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** What one `psilux run` took from the start of its process to the end, and what it found. */
export interface Usage {
  readonly seconds: number
  readonly cpuSeconds: number
  readonly peakBytes: number
  readonly results: Readonly<Record<string, number>>
}

const REPORT = `import { writeSync } from 'node:fs'
process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())))`

/** Runs an example through the built command, on one thread. */
export function psiluxRun(example: string, parameters: Readonly<Record<string, number | string>> = {}): Usage {
  const out = mkdtempSync(join(tmpdir(), 'psilux-bench-'))
  const settings = Object.entries(parameters).flatMap(([name, value]) => ['--set', `${name}=${value}`])
  const command = ['dist/psilux.js', 'run', example, '--threads', '1', '--out', join(out, 'run'), ...settings]
  try {
    const began = performance.now()
    const { status, output } = spawnSync(
      process.execPath,
      ['--import', `data:text/javascript,${encodeURIComponent(REPORT)}`, ...command],
      { stdio: ['ignore', 'ignore', 'pipe', 'pipe'], encoding: 'utf8' },
    )
    const seconds = (performance.now() - began) / 1000
    if (status !== 0) throw new Error(`psilux run ${example} failed.\n${output[2]}`)
    const { userCPUTime, systemCPUTime, maxRSS }: NodeJS.ResourceUsage = JSON.parse(output[3] as string)
    const { results } = JSON.parse(readFileSync(join(out, 'run', 'summary.json'), 'utf8'))
    return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakBytes: 1024 * maxRSS, results }
  } finally {
    rmSync(out, { recursive: true })
  }
}
