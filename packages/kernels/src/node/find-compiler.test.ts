import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, expect, it } from 'vitest'
import { findCompiler } from './find-compiler.ts'

const scratch = mkdtempSync(join(tmpdir(), 'psilux-test-'))
afterAll(() => rmSync(scratch, { recursive: true }))
const PATH = join(scratch, 'my tools')
mkdirSync(PATH)
for (const name of ['ccache', 'clang', 'gcc.exe', 'cc.bat']) writeFileSync(join(PATH, name), '', { mode: 0o755 })

it.each([
  ['', ['clang']],
  ['ccache clang  -m64', ['ccache', 'clang', '-m64']],
  [join(PATH, 'clang'), ['clang']],
  [`"${join(PATH, 'clang')}" --sysroot='/a b' $(x)`, ['clang', '--sysroot=/a b', '$(x)']],
])('takes CC=%s', (CC, [program, ...words]) => {
  expect(findCompiler({ CC, PATH }, 'linux')).toEqual([join(PATH, program), ...words])
})

it('reports a CC that does not exist', () => {
  expect(() => findCompiler({ CC: 'gcc-99 -O2', PATH }, 'linux')).toThrow('there is no program "gcc-99"')
})

it("searches Windows's PATH for programs that start without a shell", () => {
  const found = findCompiler({ PATH: `${scratch};"${PATH}"`, PATHEXT: '.COM;.EXE;.BAT' }, 'win32')
  expect(found).toEqual([join(PATH, 'gcc.exe')])
})
