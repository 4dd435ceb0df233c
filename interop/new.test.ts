import { spawnSync } from 'node:child_process'
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { COMMAND, emptyFolder } from './command.ts'

const env = { ...process.env, PSILUX_BACKEND: 'wasm' }
const psilux = (cwd, ...words) => spawnSync(process.execPath, [COMMAND, ...words], { cwd, env, encoding: 'utf8' })

it.each(['../up', "it's"])('psilux new refuses the name %s', (name) => {
  const folder = emptyFolder()
  const { status, stderr } = psilux(folder, 'new', 'plugin', name)
  expect([status, readdirSync(folder)]).toEqual([2, []])
  expect(stderr).toContain('cannot be the name of a plugin')
})

it('psilux new overwrites nothing, and follows no link', () => {
  const folder = emptyFolder()
  writeFileSync(join(folder, 'mine.test.ts'), 'mine')
  symlinkSync('nowhere', join(folder, 'link'))
  expect(psilux(folder, 'new', 'study', 'mine').stderr).toContain('mine.test.ts exists already')
  expect(psilux(folder, 'new', 'plugin', 'link').status).toBe(2)
  expect(readdirSync(folder).sort()).toEqual(['link', 'mine.test.ts'])
  expect(readFileSync(join(folder, 'mine.test.ts'), 'utf8')).toBe('mine')
})

it.each([
  ['class', 'myClass'],
  ['Bound_charge-2', 'boundCharge2'],
])('a new plugin named %s is the function %s, and runs', (name, identifier) => {
  const folder = join(emptyFolder(), name)
  psilux(join(folder, '..'), 'new', 'plugin', name)
  expect(readFileSync(join(folder, 'index.ts'), 'utf8')).toContain(`export const ${identifier}:`)
  expect(psilux(folder, 'run', 'study.ts', '--dry-run').stdout).toContain(identifier)
})

it('psilux test fails when a test does, or when there is none', () => {
  const folder = emptyFolder()
  expect(psilux(folder, 'test').status).toBe(2)
  writeFileSync(join(folder, 'a.test.ts'), "import { test } from 'node:test'\ntest('passes', (): void => {})")
  writeFileSync(join(folder, 'b.test.ts'), "import { test } from 'node:test'\ntest('fails', () => JSON.parse(''))")
  const { status, stdout } = psilux(folder, 'test')
  expect(status).toBe(1)
  expect(stdout).toMatch(/passes[\s\S]*fails/)
})
