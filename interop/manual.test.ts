import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { buildSync } from 'esbuild'
import { describe, expect, it } from 'vitest'
import { ROOT } from '../scripts/sources.ts'
import { COMMAND } from './command.ts'
import { anchorsOf, blocksOf, linksOf, PAGES, read } from './manual.ts'
import { userProject } from './project.ts'

const project = userProject()

/** Each page's blocks lie in a folder of their own, so that one can import another. */
const programs = PAGES.flatMap((page) =>
  blocksOf(read(page)).flatMap(({ line, language, isFragment, file, code }) => {
    if (!['ts', 'typescript'].includes(language) || isFragment) return []
    const cwd = join(project, basename(page, '.md'))
    const path = join(cwd, file ?? `line-${line}.ts`)
    mkdirSync(cwd, { recursive: true })
    // With as many lines before it as on the page, a message names the page's own line.
    writeFileSync(path, '\n'.repeat(line) + code)
    return [[`${page}:${line}`, { cwd, path, code }]]
  }),
)

function node(words, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, words, {
    cwd,
    encoding: 'utf8',
    timeout: 600_000,
  })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

describe("the manual's code", () => {
  it('is found', () => expect(programs.length).toBeGreaterThan(20))

  // Against the sources, since writing the declarations takes far longer. The packaging check covers those.
  it('type-checks', () => {
    const settings = {
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions: { incremental: false, tsBuildInfoFile: null, noUnusedLocals: false, noUnusedParameters: false },
      include: programs.map(([, { path }]) => path),
      exclude: [],
    }
    // As tsconfig.json, it would lead the programs to the sources too.
    writeFileSync(join(project, 'checking.json'), JSON.stringify(settings))
    node([join(ROOT, 'node_modules/typescript-native/bin/tsc'), '--project', 'checking.json'], project)
  })

  it.each(programs)('runs at %s', (_, { cwd, path, code }) => {
    const outfile = path.replace(/\.ts$/, '.js')
    const isStudy = code.includes('export default defineStudy')
    if (!isStudy) {
      buildSync({ entryPoints: [path], outfile, bundle: true, packages: 'external', format: 'esm', target: 'node20' })
    }
    const printed = node(isStudy ? [COMMAND, 'run', path] : [outfile], cwd)
    expect(printed).not.toMatch(/\b(NaN|undefined)\b/)
  })
})

describe("the manual's links", () => {
  const broken = (page, text) =>
    linksOf(text).filter((link) => {
      const [file, anchor] = decodeURI(link).split('#')
      const target = file ? join(dirname(page), file) : page
      return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(read(target)).includes(anchor))
    })

  it.each(PAGES)('lead somewhere in %s', (page) => expect(broken(page, read(page))).toEqual([]))

  it('are found to be broken when they are', () => {
    const text = '[a](units.md#units) [b](units.md#nothing) ![c](nothing.svg) [d](#nothing) `[e](code)`'
    expect(broken('docs/studies.md', text)).toEqual(['units.md#nothing', 'nothing.svg', '#nothing'])
  })
})
