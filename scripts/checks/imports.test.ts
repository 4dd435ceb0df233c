import { describe, expect, it } from 'vitest'
import { dependencyFaults, importFaults } from './imports.ts'

const manifest = { dependencies: { '@psilux/core': '*', '@psilux/maxwell': '*', '@psilux/kernels': '*', zod: '^4' } }

describe('the import rule', () => {
  it.each([
    ['packages/coupling/src/a.ts', "import { a } from '@psilux/maxwell'", 'floors below'],
    ['packages/coupling/src/a.ts', "import type { A } from '@psilux/maxwell'", 'floors below'],
    ['packages/coupling/src/a.ts', "await import('@psilux/maxwell')", 'floors below'],
    ['packages/coupling/src/a.ts', "export * from '../../maxwell/src/index.ts'", 'stay in its package'],
    ['packages/kernels/src/a.ts', "import '@psilux/core'", 'floors below'],
    ['packages/matter/src/a.ts', "import '@psilux/maxwell'", 'floors below'],
    ['packages/core/src/a.ts', "import 'fs'", 'browser'],
    ['packages/core/src/node/a.ts', "import 'node:fs'", 'browser'],
    ['packages/kernels/src/a.ts', "import 'node:fs'", 'browser'],
    ['packages/kernels/src/a.ts', "import { a } from './node/a.ts'", 'only through import()'],
    ['packages/core/src/a.ts', "import 'rxjs'", 'does not list it'],
    ['packages/novel/src/a.ts', "import 'zod'", 'not in the table'],
    ['examples/a.ts', "import '@psilux/core'", 'only psilux'],
    ['examples/a.ts', "import '../src/index.ts'", 'only psilux'],
  ])('refuses in %s: %s', (file, source, reason) => {
    expect(importFaults(file, source, manifest)).toEqual([expect.stringContaining(reason)])
  })

  it.each([
    ['packages/coupling/src/a.ts', "import '@psilux/core'; import 'zod'; import './b.ts' // import 'node:fs'"],
    ['packages/coupling/src/a.test.ts', "import '@psilux/maxwell'; import 'node:fs'"],
    ['packages/kernels/src/node/a.ts', "import 'node:fs'; import './b.ts'"],
    ['packages/kernels/src/a.ts', "import type { A } from './node/b.ts'; await import('./node/a.ts')"],
    ['packages/cli/src/a.ts', "import '@psilux/maxwell'"],
    ['examples/a.ts', "import 'psilux'; import 'psilux/plugin'; import './a/b.ts'"],
  ])('allows in %s: %s', (file, source) => {
    expect(importFaults(file, source, manifest)).toEqual([])
  })

  it("wants the root to cover a package's dependencies", () => {
    expect(dependencyFaults('core', manifest, { dependencies: { zod: '^4' } })).toEqual([])
    expect(dependencyFaults('core', manifest, { dependencies: { zod: '^3' } })).toHaveLength(1)
    expect(dependencyFaults('core', manifest, { devDependencies: { zod: '^4' } })).toHaveLength(1)
  })
})
