import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import Papa from 'papaparse'
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest'
import { bundle } from '../../../../scripts/build/bundle.ts'
import { ROOT } from '../../../../scripts/sources.ts'

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'psilux-test-')))
const [bin, cwd] = [join(scratch, 'package/dist/psilux.js'), join(scratch, 'user')]
const psilux = (...words) => spawnSync(process.execPath, [bin, ...words], { cwd, encoding: 'utf8' })
const summaryIn = (out) => JSON.parse(readFileSync(join(cwd, out, 'summary.json'), 'utf8'))
const write = (name, text) => writeFileSync(join(cwd, name), text)

beforeAll(async () => {
  await bundle(join(scratch, 'package/dist'))
  cpSync(join(ROOT, 'package.json'), join(scratch, 'package/package.json'))
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'package/node_modules'), 'junction')
  cpSync(join(ROOT, 'packages/cli/src/fixtures'), cwd, { recursive: true })
  write('package.json', '{ "type": "commonjs" }')
  write('syntax.ts', '\nconst = 1')
  write('empty.ts', 'export const a = 1')
  write('throws.ts', "\n\nthrow new Error('no luck')")
  write('missing.ts', "import { nothing } from 'psilux'\nexport default nothing")
}, 60_000)
afterAll(() => rmSync(scratch, { recursive: true }))

describe('psilux run', () => {
  it.each([
    ['nothing-like-it', 'There is no example'],
    ['absent.ts', 'There is no file'],
    ['syntax.ts', 'syntax.ts:2:7'],
    ['empty.ts', 'not a study'],
    ['throws.ts', 'throws.ts:3'],
    ['missing.ts', "module 'psilux' does not provide an export named 'nothing'"],
    ['ramp-study.ts --set duraton=1', 'Did you mean "duration"?'],
    ['ramp-study.ts --set duration=1nm', 'where a time is needed'],
    ['ramp-study.ts --set duration=-1 --dry-run', '"until"'],
    ['ramp-study.ts --set duration=1 --set duration=2', 'set twice'],
    ['ramp-study.ts --set duration', 'key=value'],
    ['ramp-study.ts --threads 0', 'whole number'],
    ['ramp-study.ts --backend js --backend wasm', 'given twice'],
    ['ramp-study.ts --force', 'without --out'],
    ['ramp-study.ts --resume', 'without --out'],
    ['ramp-study.ts --resume --force --out there', 'one of the two'],
    ['ramp-study.ts --checkpoint-every soon', 'number of seconds'],
    ['ramp-study.ts --watch --dry-run', 'cannot be used with'],
    ['ramp-study.ts --quite', 'Did you mean --quiet?'],
  ])('refuses %s', (line, message) => {
    const { status, stderr } = psilux('run', ...line.split(' '))
    expect(stderr).toContain(message)
    expect(stderr).not.toMatch(/^\s+at /m)
    expect(status).toBe(2)
    expect(existsSync(join(cwd, 'out'))).toBe(false)
  })

  it('describes a dry run, and writes nothing', () => {
    const { status, stdout } = psilux('run', 'ramp-study.ts', '--dry-run', '--set', 'duration=1e9')
    expect(stdout).toMatch(/ramp\n +step +0.01 fs/)
    expect(stdout).toMatch(/ is 100,000,000,000 steps.\nEstimated time: \d/)
    expect(status).toBe(0)
    expect(existsSync(join(cwd, 'out'))).toBe(false)
  })

  it('runs TypeScript in a CommonJS folder without node_modules, each time into a new folder', () => {
    expect(psilux('run', 'ramp-study.ts').stdout).toContain(`Report: ${join(cwd, 'out/ramp-study/report.html')}`)
    expect(psilux('run', 'ramp-study.ts', '--quiet', '--set', 'duration=2')).toMatchObject({
      status: 0,
      stdout: '',
      stderr: '',
    })
    expect(summaryIn('out/ramp-study').results).toEqual({
      height: 2,
      source: expect.stringMatching(/user\/ramp-study\.ts$/),
    })
    expect(summaryIn('out/ramp-study-2').results.height).toBe(4)
  })

  it("gives an installed plugin the command's own psilux and rxjs", () => {
    for (const [name, manifest, code] of [
      ['plugin', { type: 'module', peerDependencies: { psilux: '*' } }, "export { Units } from 'psilux'"],
      ['plain', {}, 'exports.folder = __dirname'],
    ]) {
      mkdirSync(join(cwd, 'node_modules', name), { recursive: true })
      write(`node_modules/${name}/package.json`, JSON.stringify(manifest))
      write(`node_modules/${name}/index.js`, code)
    }
    write(
      'same.js',
      `import { Units } from 'plugin'; import { folder } from 'plain'; import { Observable } from 'rxjs'; import { ramp } from './ramp.ts'
      export default { title: 'Same', async run({ compose }) {
        await using sim = await compose({ units: 'SI', plugins: [ramp()] })
        return { same: [sim.units instanceof Units, sim.progress instanceof Observable], folder }
      } }`,
    )
    expect(psilux('run', 'same.js').stderr).toBe('')
    expect(summaryIn('out/same').results).toEqual({ same: [true, true], folder: join(cwd, 'node_modules/plain') })
  })

  it('exits 1 when a run fails', () => {
    const { status, stderr } = psilux('run', 'ramp-study.ts', '--set', 'divisor=0', '--out', 'failed')
    expect(stderr).toMatch(/^error: Result "height" is Infinity.*\nWhat was recorded is in .*failed\n$/)
    expect(status).toBe(1)
  })

  it('closes its files on Ctrl-C', async () => {
    const child = spawn(process.execPath, [bin, 'run', 'ramp-study.ts', '--set', 'duration=1e9', '--out', 'stopped'], {
      cwd,
    })
    try {
      await vi.waitUntil(() => existsSync(join(cwd, 'stopped/data.h5')), 30_000)
    } finally {
      child.kill('SIGINT')
    }
    expect(await once(child, 'exit')).toEqual([130, null])
    expect(summaryIn('stopped').stopped.reason).toBe('interrupted')
  })
})

describe('psilux sweep', () => {
  const tableIn = (out) => Papa.parse(readFileSync(join(cwd, out, 'sweep.csv'), 'utf8').trim(), { header: true }).data

  it('refuses bad input before it writes anything', () => {
    const { status, stderr } = psilux('sweep', 'ramp-study.ts', '--vary', 'duration=1,2', '--set', 'duration=3')
    expect(stderr).toContain('both set and varied')
    expect(status).toBe(2)
    expect(existsSync(join(cwd, 'out/ramp-study-sweep'))).toBe(false)
  })

  it('goes on past a failed point, and runs only what is missing the next time', () => {
    const sweep = (divisors) =>
      psilux('sweep', 'ramp-study.ts', '--vary', 'duration=1:2000as:2', '--vary', `divisor=${divisors}`)
    expect(sweep('0,-4').status).toBe(1)
    expect(tableIn('out/ramp-study-sweep')).toMatchObject([
      {
        'duration (fs)': '1',
        divisor: '0',
        height: '',
        status: 'failed',
        message: expect.stringContaining('Infinity'),
      },
      { 'duration (fs)': '1', divisor: '-4', height: '-0.5', status: 'finished' },
      { status: 'failed' },
      { 'duration (fs)': '2', height: '-1' },
    ])
    const again = sweep('-4')
    expect(again.stderr).toContain('2 finished earlier, 0 to run')
    expect(again.status).toBe(0)
    expect(readFileSync(join(cwd, 'out/ramp-study-sweep/report.html'), 'utf8')).toContain('"x":[1,2],"y":[-0.5,-1]')
  })

  it('outlives a process that dies, and runs again once the study is edited', () => {
    const source = (factor) => `import { parameter } from 'psilux'
      export default { title: 'Dies', parameters: { n: parameter.integer(0, 'n') },
        run: ({ parameters: { n } }) => (n === 0 ? process.exit(7) : { list: [n, ${factor} * n] }) }`
    for (const factor of [2, 3]) {
      write('dies.js', source(factor))
      psilux('sweep', 'dies.js', '--vary', 'n=0,1')
      expect(tableIn('out/dies-sweep')).toMatchObject([
        { status: 'failed', message: 'The process ended with exit code 7.' },
        { 'list[0]': '1', 'list[1]': String(factor) },
      ])
    }
  })

  it('writes its table on Ctrl-C', async () => {
    const words = ['sweep', 'ramp-study.ts', '--vary', 'duration=1,1e9', '--jobs', '1', '--out', 'cut']
    const child = spawn(process.execPath, [bin, ...words], { cwd })
    let log = ''
    child.stderr.on('data', (text) => {
      log += text
    })
    try {
      await vi.waitUntil(() => log.includes('[1/2]'), 30_000)
    } finally {
      child.kill('SIGINT')
    }
    expect(await once(child, 'exit')).toEqual([130, null])
    expect(tableIn('cut').map(({ status }) => status)).toEqual(['finished', 'pending'])
  })
})

it('prints its version', () => {
  expect(psilux('--version').stdout.trim()).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version)
})
