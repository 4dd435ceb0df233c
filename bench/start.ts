// What compiling costs: the first step of a process whose cache is empty, and further grid sizes in that process.
// Times are on the wall clock. The problem is a sphere in a box with absorbers and a spectrum.
import childProcess, { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { compose, cpml, current, flux, gaussianPulse, grid, sphere, yee } from 'psilux'
import { printRow } from './harness/table.ts'
import { median } from './harness/timing.ts'

const FIRST_SIZE = 48
const FURTHER_SIZES = [51, 54, 57, 60, 63]
const PROCESSES = 5
/** A run this long has compiled all that matters to its speed. */
const LONG = 100

async function steps(cells: number, until: number): Promise<void> {
  const side = [-cells / 4, cells / 4] as const
  const pulse = gaussianPulse({ frequency: 0.03, width: 30, envelopeOn: 'potential' })
  const plugins = [
    yee({
      grid: grid({ cells: [cells, cells, cells], spacing: 1 }),
      media: [{ inside: sphere({ radius: cells / 6 }), epsilon: 4 }],
    }),
    current({ at: { x: 1, y: 2, z: 3 }, along: 'z', pulse }),
    flux({ through: { x: side, y: side, z: side }, frequencies: [0.02, 0.03, 0.04] }),
    cpml({ layers: 10 }),
  ]
  await using sim = await compose({ units: 'c=1', threads: 1, plugins })
  await sim.run({ until })
}

if (process.argv[2] === 'once') {
  await steps(FIRST_SIZE, 0.5)
  const first = process.uptime()
  let compiling = 0
  const { spawnSync } = childProcess
  childProcess.spawnSync = ((...given: Parameters<typeof spawnSync>) => {
    const began = performance.now()
    const result = spawnSync(...given)
    compiling += (performance.now() - began) / 1000
    return result
  }) as typeof spawnSync
  syncBuiltinESMExports()
  await steps(FIRST_SIZE, LONG)
  compiling = 0
  for (const cells of FURTHER_SIZES) await steps(cells, LONG)
  console.log(JSON.stringify({ first, further: compiling / FURTHER_SIZES.length }))
} else {
  const runs = Array.from({ length: PROCESSES }, (): Record<'first' | 'further', number> => {
    const cache = mkdtempSync(join(tmpdir(), 'psilux-bench-'))
    try {
      const env = { ...process.env, PSILUX_CACHE: cache }
      return JSON.parse(execFileSync(process.execPath, [process.argv[1], 'once'], { env, encoding: 'utf8' }))
    } finally {
      rmSync(cache, { recursive: true })
    }
  })
  const print = (work: string, of: 'first' | 'further'): void =>
    printRow({ work, ours: '', result: median(runs.map((run) => run[of])), unit: ' s' })
  print(`From Node's start to the first step with an empty cache, a sphere's spectrum on ${FIRST_SIZE}³`, 'first')
  print('Compiling for a further grid size, in the mean over five', 'further')
}
