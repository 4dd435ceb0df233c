// The command among other processes, under limits, and with files that change beneath it.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, vi } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'

/** Its result is `factor × a`. With PAUSE set, it waits halfway for a signal or for the file `go`. */
const STUDY = `import { existsSync, writeFileSync } from 'node:fs'
import { defineStudy, nLevel, parameter } from 'psilux'
import { factor } from './factor.js'
export default defineStudy({
  title: 'Product',
  parameters: { a: parameter.number(1, 'A number') },
  async run({ parameters: { a }, compose }) {
    let calls = 0
    const driven = { matrix: [[0, 1], [1, 0]], peak: 1, amplitude: (time) => ((calls += time > 0.2 && time < 0.8), 0.1) }
    const sim = await compose({ units: 'atomic', plugins: [nLevel({ energies: [0, 1], step: 0.1, driven })] })
    calls = 0
    await sim.run({ until: 1 })
    const hasStepped = calls > 0
    if (process.env.PAUSE) {
      writeFileSync('pid', String(process.pid))
      let isSignalled = false
      for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => (isSignalled = true))
      while (!isSignalled && !existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 20))
    }
    await sim.run({ until: 2 })
    return { product: factor * a, hasStepped }
  },
})`

function project() {
  const cwd = emptyFolder()
  const at = (...names) => join(cwd, ...names)
  const setFactor = (factor) => writeFileSync(at('factor.js'), `export const factor = ${factor}`)
  writeFileSync(at('study.js'), STUDY)
  setFactor(2)
  const options = (env) => ({ cwd, encoding: 'utf8', env: { ...process.env, ...env } })
  const sweep = (values) => [
    COMMAND,
    'sweep',
    'study.js',
    `--vary=a=${values}`,
    '--jobs=1',
    '--out=out',
    '--backend=js',
  ]
  return {
    at,
    setFactor,
    options,
    sweep: (values) => spawnSync(process.execPath, sweep(values), options()),
    async pausedSweep(values) {
      const child = spawn(process.execPath, sweep(values), { ...options({ PAUSE: '1' }), stdio: 'ignore' })
      const ended = once(child, 'exit')
      await vi.waitUntil(() => existsSync(at('pid')) && readFileSync(at('pid'), 'utf8'), { timeout: 60_000 })
      return { child, ended }
    },
    rows: (folder = 'out') =>
      readFileSync(at(folder, 'sweep.csv'), 'utf8')
        .trim()
        .split(/\r?\n/)
        .slice(1)
        .map((row) => row.split(',').slice(0, 3).join()),
  }
}

describe('a sweep', () => {
  it('keeps to one version of the study, keeps others out, and sets the table of another version aside', async () => {
    const { at, setFactor, sweep, pausedSweep, rows } = project()
    const { ended } = await pausedSweep('1,2')
    setFactor(100)
    expect(sweep('1,2').stderr).toContain('Another run is writing')
    writeFileSync(at('go'), '')
    await ended
    expect(rows()).toEqual(['1,2,true', '2,4,true'])
    expect(sweep('1').stderr).toContain('held the table of another sweep')
    expect(rows()).toEqual(['1,100,true'])
    expect(rows('out/earlier-1')).toEqual(['1,2,true', '2,4,true'])
    expect(sweep('1,3').stderr).not.toContain('another sweep')
  })

  it.each(['SIGTERM', 'SIGKILL'])('leaves no orphan on %s, and resumes the point', async (signal) => {
    const { at, sweep, pausedSweep, rows } = project()
    const { child } = await pausedSweep('1,2')
    child.kill(signal)
    const status = `/proc/${readFileSync(at('pid'), 'utf8')}/status`
    await vi.waitUntil(() => !existsSync(status) || /^State:\s+Z/m.test(readFileSync(status, 'utf8')), {
      timeout: 30_000,
    })
    await vi.waitUntil(() => child.exitCode !== null || child.signalCode, { timeout: 30_000 })
    expect(sweep('1,2').status).toBe(0)
    expect(rows()).toEqual(['1,2,false', '2,4,true'])
  })
})

describe('a run', () => {
  it('builds damaged libraries again, with a compiler that has flags', () => {
    const { at, options } = project()
    const words = [COMMAND, 'run', 'study.js', '--backend=native', '--quiet']
    const run = () => spawnSync(process.execPath, words, options({ PSILUX_CACHE: at('cache'), CC: 'cc -g0' }))
    expect(run().status).toBe(0)
    for (const name of readdirSync(at('cache'))) if (name.endsWith('.so')) truncateSync(at('cache', name), 4096)
    expect(run()).toMatchObject({ status: 0, stderr: '' })
  })

  it('works under a limit on its address space', () => {
    const { options } = project()
    const words = [
      '-c',
      'ulimit -v 8000000; exec "$@"',
      '-',
      process.execPath,
      COMMAND,
      'run',
      'study.js',
      '--backend=wasm',
    ]
    const { status, stdout } = spawnSync('bash', words, options())
    expect(status).toBe(0)
    expect(stdout).toMatch(/product +2/)
  })
})
