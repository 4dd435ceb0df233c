import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, it } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'

/** Runs a study in a process of its own, whose memory is then the study's alone. */
function resultsOf(name, backend, nodeFlags = []) {
  const [out, study] = [emptyFolder(), fileURLToPath(new URL(`studies/${name}.ts`, import.meta.url))]
  const line = [...nodeFlags, COMMAND, 'run', study, '--backend', backend, '--out', out, '--quiet']
  expect(spawnSync(process.execPath, line, { encoding: 'utf8' })).toMatchObject({ status: 0 })
  return JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')).results
}

it('stays flat over a million observed steps', () => {
  const { seen, heap, resident } = resultsOf('many-steps', 'wasm', ['--expose-gc'])
  expect(seen).toBe(500_002)
  // In MiB, from a fifth of the run on. Keeping one number for each observation would add 3.
  expect(heap.at(-1) - heap[2]).toBeLessThan(1.5)
  expect(resident.at(-1) - resident[2]).toBeLessThan(40)
})

it.each(['native', 'wasm'])('stays flat over 200 simulations on the %s back end', (backend) => {
  const { resident } = resultsOf('many-simulations', backend)
  // In MiB. The last 150 allocate 1000 in all.
  expect(Math.max(...resident.slice(50)) - Math.max(...resident.slice(0, 50))).toBeLessThan(50)
})

it('stays flat over thousands of frames', () => {
  const { used } = resultsOf('many-frames', 'js', ['--expose-gc'])
  // In MiB, which include all of HDF5's memory. Each of the last 4000 frames would add 3 kB or more if it were kept.
  expect(used[1] - used[0]).toBeLessThan(6)
})
