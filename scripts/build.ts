// Builds dist/. With --no-types it leaves out the declarations and the build for browsers, which a run does not need.
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { bundleForBrowsers } from './build/browser.ts'
import { bundle } from './build/bundle.ts'
import { ROOT } from './sources.ts'

const { values } = parseArgs({ options: { 'no-types': { type: 'boolean' } } })
const dist = join(ROOT, 'dist')
rmSync(dist, { recursive: true, force: true })
await bundle(dist)
if (!values['no-types']) {
  await bundleForBrowsers(join(dist, 'browser'))
  const { writeDeclarations } = await import('./build/declarations.ts')
  writeDeclarations(join(dist, 'types'))
}
