import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import Papa from 'papaparse'
import { beforeAll, describe, expect, it } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'
import { CASES } from './ranks/cases.ts'

const cwd = emptyFolder()
const [DIGESTS, LANTERN] = ['study', 'lantern'].map((name) =>
  fileURLToPath(new URL(`ranks/${name}.ts`, import.meta.url)),
)
const RAMP = fileURLToPath(new URL('../packages/cli/src/fixtures/ramp-study.ts', import.meta.url))
const ONE_MACHINE = ['--oversubscribe', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo']
const AS_ROOT = process.getuid?.() === 0 ? ['--allow-run-as-root'] : []

function psilux(ranks, words, env = {}) {
  const launcher = ranks > 1 ? ['mpirun', '-n', String(ranks), ...ONE_MACHINE, ...AS_ROOT] : []
  const [program, ...rest] = [...launcher, process.execPath, COMMAND, ...words]
  const run = spawnSync(program, rest, {
    cwd,
    encoding: 'utf8',
    timeout: 800_000,
    env: { ...process.env, PSILUX_BACKEND: 'wasm', ...env },
  })
  expect(run.error).toBeUndefined()
  return run
}

const summaryIn = (out) => JSON.parse(readFileSync(join(cwd, out, 'summary.json'), 'utf8'))
const csvIn = (out, name) =>
  Papa.parse(readFileSync(join(cwd, out, name), 'utf8').trim(), { header: true, comments: '#' }).data

function finished(ranks, study, out, flags = [], env = {}) {
  const { status, stderr } = psilux(ranks, ['run', study, '--out', out, '--quiet', ...flags], env)
  expect(status, stderr).toBe(0)
  return summaryIn(out).results
}

function expectSameData(a, b) {
  const { status, stdout } = spawnSync('h5diff', ['--exclude-attribute', '/', join(a, 'data.h5'), join(b, 'data.h5')], {
    cwd,
    encoding: 'utf8',
  })
  expect([status, stdout]).toEqual([0, ''])
}

describe('MPI ranks give the bits of one process', () => {
  const names = Object.keys(CASES)
  const alone = {}
  beforeAll(() => void Object.assign(alone, finished(1, DIGESTS, 'alone')), 800_000)
  // Every case runs on three ranks, and a quarter of them each on two and on four.
  it.each([
    [3, names],
    [2, names.filter((_, n) => n % 4 === 0)],
    [4, names.filter((_, n) => n % 4 === 3)],
  ])('on %i ranks', (ranks, cases) => {
    const results = finished(ranks, DIGESTS, `ranks-${ranks}`, ['--set', `only=^(${cases.join('|')})$`])
    expect(results).toEqual(Object.fromEntries(cases.map((name) => [name, alone[name]])))
    expect(summaryIn(`ranks-${ranks}`).warnings.join()).not.toContain('MPI')
  })

  it('in native code on threads, each with its share of the memory', () => {
    const flags = ['--backend', 'native', '--set', 'cells=241']
    const whole = finished(1, LANTERN, 'native-1', flags, { FAULT: 'none' })
    expect(finished(2, LANTERN, 'native-2', [...flags, '--threads', '2'], { FAULT: 'none' })).toEqual(whole)
    expectSameData('native-1', 'native-2')
    const [one, two] = [1, 2].map((ranks) => Number(csvIn(`native-${ranks}`, 'memory.csv')[0].arrays))
    expect(two / one).toBeLessThan(0.62)
  })
})

describe('a checkpoint', () => {
  beforeAll(() => void finished(1, LANTERN, 'whole'), 800_000)
  it.each([
    [3, 2],
    [2, 1],
    [1, 4],
  ])('of %i ranks resumes on %i', (before, after) => {
    const out = `resumed-${before}`
    const env = { FAULT: 'signal', FAULTY_RANK: String(before - 1) }
    expect(psilux(before, ['run', LANTERN, '--out', out], env).status).toBe(143)
    expect(summaryIn(out).stopped).toMatchObject({ reason: 'interrupted' })
    expect(existsSync(join(cwd, out, 'checkpoint.bin'))).toBe(true)
    expect(finished(after, LANTERN, out, ['--resume'])).toEqual(summaryIn('whole').results)
    expect(summaryIn(out).warnings).toEqual(summaryIn('whole').warnings)
    expectSameData(out, 'whole')
  })
})

describe('an error ends all ranks with its message, once', () => {
  it.each([
    ['set-up', '1', 1, 'On MPI rank 1: Error: No luck in the set-up.'],
    ['observer', '2', 1, 'On MPI rank 2: Error: No luck in the observer.'],
    ['observer', '0', 1, 'Error: No luck in the observer.'],
    ['blow-up', '0', 1, 'in cell [32, 24, 23]'],
    ['chance', '0', 2, 'Math.random() gives each MPI rank other numbers.'],
  ])('%s on rank %s', (FAULT, FAULTY_RANK, code, message) => {
    const { status, stderr } = psilux(3, ['run', LANTERN, '--quiet'], { FAULT, FAULTY_RANK })
    expect(stderr.split(message), stderr).toHaveLength(2)
    expect(status).toBe(code)
  })

  it.each([
    [[LANTERN, '--set', 'cels=3'], {}, 'Did you mean "cells"?'],
    [['transmon-gate'], {}, 'An optimisation cannot be divided among MPI ranks.'],
    [[LANTERN], { FAULT: 'whole-array' }, 'peek: It cannot be divided among MPI ranks'],
    [[LANTERN], { PSILUX_MPI: 'libabsent.so' }, 'could not load an MPI library (libabsent.so)'],
  ])('refuses %j', (words, env, message) => {
    const { status, stderr } = psilux(2, ['run', ...words, '--quiet'], env)
    expect(stderr).toContain(message)
    expect(status).toBe(2)
  })

  it('and a simulation too small to divide says so', () => {
    finished(2, RAMP, 'small')
    expect(summaryIn('small').warnings.join()).toContain('every MPI rank runs all of it')
  })
})

describe('a sweep', () => {
  const sweep = (ranks, out, env) => psilux(ranks, ['sweep', RAMP, '--vary', 'duration=1,2,-1,3,4', '--out', out], env)
  const rowsIn = (out) => csvIn(out, 'sweep.csv').map(({ height, status }) => height || status)

  it('spreads its points over ranks', () => {
    const { status, stderr } = sweep(3, 'sweep-ranks')
    expect(stderr.match(/\[\d\/\d\]/g)).toEqual(['[1/2]', '[2/2]'])
    expect(rowsIn('sweep-ranks')).toEqual(['2', '4', 'failed', '6', '8'])
    expect(status).toBe(1)
  })

  it('spreads them over a job array', () => {
    const task = (id, count = 2) =>
      sweep(1, 'sweep-array', {
        SLURM_ARRAY_TASK_ID: id,
        SLURM_ARRAY_TASK_MIN: '3',
        SLURM_ARRAY_TASK_MAX: '4',
        SLURM_ARRAY_TASK_COUNT: String(count),
      })
    expect(task('4', 5).stderr).toContain('not evenly numbered')
    expect(task('4').status).toBe(0)
    expect(rowsIn('sweep-array')).toEqual(['pending', '4', 'pending', '6', 'pending'])
    expect(task('3').status).toBe(1)
    expect(rowsIn('sweep-array')).toEqual(['2', '4', 'failed', '6', '8'])
  })
})
