import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Seconds for the set-up, and for a step among many or by itself; and the field at the end. */
export interface TimedBox {
  readonly setUp: number
  readonly tiled: number
  readonly single: number
  readonly field: readonly number[]
}

const ONE_MACHINE = ['--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo']

/** Runs the timed box through the built command, under Open MPI. */
export function timedBox(ranks: number): TimedBox {
  const out = mkdtempSync(join(tmpdir(), 'psilux-bench-'))
  const launcher = ['-n', String(ranks), ...ONE_MACHINE, ...(process.getuid?.() === 0 ? ['--allow-run-as-root'] : [])]
  const command = [process.execPath, 'dist/psilux.js', 'run', 'bench/models/timed-box.ts', '--out', out, '--quiet']
  try {
    execFileSync('mpirun', [...launcher, ...command], { stdio: 'inherit' })
    return JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')).results
  } finally {
    rmSync(out, { recursive: true })
  }
}
