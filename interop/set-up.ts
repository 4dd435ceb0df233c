import { cpSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { TestProject } from 'vitest/node'
import { bundle } from '../scripts/build/bundle.ts'
import { ROOT } from '../scripts/sources.ts'

declare module 'vitest' {
  interface ProvidedContext {
    scratch: string
  }
}

/** Builds the package once, in a folder that also holds what the tests write. */
export default async function setUp(project: TestProject): Promise<() => void> {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'psilux-interop-')))
  await bundle(join(scratch, 'package/dist'))
  cpSync(join(ROOT, 'package.json'), join(scratch, 'package/package.json'))
  symlinkSync(join(ROOT, 'node_modules'), join(scratch, 'package/node_modules'), 'junction')
  project.provide('scratch', scratch)
  return () => rmSync(scratch, { recursive: true })
}
