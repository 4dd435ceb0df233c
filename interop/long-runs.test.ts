import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import fc from 'fast-check'
import * as h5 from 'h5wasm/node'
import { runStudy } from 'psilux'
import { describe, expect, it } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'
import study from './studies/two-stages.ts'

const beside = (name) => fileURLToPath(new URL(`studies/${name}`, import.meta.url))
const summaryIn = (out) => JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'))
/** These runs are too short for optimised code to pay. */
const NODE_FLAGS = ['--no-opt', '--liftoff-only']
const RUN = [...NODE_FLAGS, COMMAND, 'run', beside('two-stages.ts'), '--backend', 'wasm', '--quiet']
const OFTEN = ['--checkpoint-every', '1e-6']

async function dataIn(out) {
  await h5.ready
  const file = new h5.File(join(out, 'data.h5'), 'r')
  const paths = file.paths().filter((path) => file.get(path).type === 'Dataset')
  const data = Object.fromEntries(paths.map((path) => [path, [...file.get(path).value]]))
  file.close()
  return data
}

/** All that a finished run leaves, but for its timings. */
async function contentsOf(out) {
  const data = await dataIn(out)
  const table = readFileSync(join(out, 'found.csv'), 'utf8')
  const hasReport = readFileSync(join(out, 'report.html'), 'utf8').trimEnd().endsWith('</html>')
  return { files: readdirSync(out).sort(), results: summaryIn(out).results, data, table, hasReport }
}

/** Runs the study, which gets a signal at one of its moments. */
function struck(strike, words) {
  const out = join(emptyFolder(), 'out')
  const env = { ...process.env, STRIKE: JSON.stringify({ folder: out, ...strike }) }
  const line = ['--require', beside('strike.cjs'), ...RUN, '--out', out, ...words]
  return { out, ...spawnSync(process.execPath, line, { env, encoding: 'utf8' }) }
}

describe('a run that ends early', async () => {
  const whole = struck({}, OFTEN)
  const moments = Number(/moments: (\d+)/.exec(whole.stdout)[1])
  const expected = await contentsOf(whole.out)
  const hasCheckpoint = (out) => existsSync(join(out, 'checkpoint.bin'))

  /** Resumes in this process, which saves starting another. */
  async function expectToResume(out) {
    await runStudy(study, { out, resume: true, backend: 'wasm', warn: () => {} })
    expect(await contentsOf(out)).toEqual(expected)
  }

  it('is resumed after kill -9 at any of 20 moments', async () => {
    const shares = fc.sample(fc.noBias(fc.integer({ min: 1, max: 1000 })), { seed: 9, numRuns: 20 })
    let [killed, checkpoints] = [0, 0]
    for (const share of shares) {
      const { out, signal } = struck({ signal: 'SIGKILL', moment: Math.ceil((share * moments) / 1000) }, OFTEN)
      // A faster run writes fewer checkpoints, and may have finished before its moment.
      if (signal !== 'SIGKILL' || (existsSync(join(out, 'summary.json')) && !hasCheckpoint(out))) continue
      killed++
      checkpoints += Number(hasCheckpoint(out))
      await expectToResume(out)
    }
    expect(Math.min(killed, checkpoints)).toBeGreaterThan(10)
  })

  it.each([
    ['writes its report, with no checkpoint', 'report.html.part', []],
    ['is about to delete its checkpoint', 'summary.json.part', OFTEN],
  ])('is resumed after kill -9 while it %s', async (_, file, words) => {
    const { out, signal } = struck({ signal: 'SIGKILL', moment: 1, file }, words)
    expect(signal).toBe('SIGKILL')
    await expectToResume(out)
  })

  it.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('closes its files and writes a checkpoint on %s', async (signal, code) => {
    const { out, status, stderr } = struck({ signal, file: 'data.h5', moment: 1 }, [])
    expect([status, summaryIn(out).stopped.reason, hasCheckpoint(out)]).toEqual([code, 'interrupted', true])
    expect(stderr).toContain('--resume')
    const [partial, all] = [await dataIn(out), expected.data].map((data) => data['series/population0/value'])
    expect(partial.length).toBeGreaterThan(1)
    expect(partial).toEqual(all.slice(0, partial.length))
    await expectToResume(out)
  })

  function expectWriteFailure({ status, stderr }) {
    expect(status).toBe(1)
    expect(stderr).toMatch(/^error: The results could not be written to .* Free some disk space/)
  }

  it('is resumed after a file could not grow beyond 60 KiB', async () => {
    const out = join(emptyFolder(), 'out')
    const line = ['-c', 'ulimit -f 60; exec "$@"', 'bash', process.execPath, ...RUN, '--out', out, ...OFTEN]
    expectWriteFailure(spawnSync('bash', line, { encoding: 'utf8' }))
    await expectToResume(out)
  })

  it('is resumed after its disk was full', async ({ skip }) => {
    const disk = emptyFolder()
    if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=100k', 'tmpfs', disk]).status !== 0)
      skip('It may not mount one.')
    try {
      const out = join(disk, 'out')
      expectWriteFailure(spawnSync(process.execPath, [...RUN, '--out', out, ...OFTEN], { encoding: 'utf8' }))
      expect(hasCheckpoint(out)).toBe(true)
      spawnSync('mount', ['-o', 'remount,size=4m', disk])
      await expectToResume(out)
    } finally {
      spawnSync('umount', ['--lazy', disk])
    }
  })
})
