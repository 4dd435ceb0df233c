import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, type Plugin } from 'esbuild'
import manifest from '../../package.json' with { type: 'json' }
import { ROOT, sourcesIn } from '../sources.ts'
import { BUNDLED } from './bundle.ts'
import { licences } from './licences.ts'

const REFUSAL = `import { PsiluxError } from '@psilux/core'
throw new PsiluxError({
  code: 'unsupported',
  problem: 'Files are out of reach in a browser.',
  remedy: 'Run this under Node, or leave out "out" and whatever names a file.',
})`

/** Whatever lies in a `node/` folder is only ever imported lazily, and in a browser that import fails with the reason. */
const withoutNode: Plugin = {
  name: 'without-node',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\/node\// }, () => ({ path: 'needs-node', namespace: 'refused' }))
    bundler.onLoad({ filter: /./, namespace: 'refused' }, () => ({ contents: REFUSAL, resolveDir: ROOT }))
    // wabt names this module, and uses it only under Node. It is bundled so that a user's bundler never meets the name.
    bundler.onResolve({ filter: /^fs$/ }, () => ({ path: 'fs', namespace: 'empty' }))
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }))
  },
}

/** Bundles each `src/*.ts` for browsers, so that it names no module of Node's. */
export async function bundleForBrowsers(outdir: string): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: sourcesIn('src').map((name) => `src/${name}.ts`),
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    tsconfig: 'tsconfig.json',
    // A bundler's stand-in for Node's process must not be taken for the real one. With no threads to share
    // memory with, a page need not send the headers that a SharedArrayBuffer asks for.
    define: { 'globalThis.process': 'undefined', SharedArrayBuffer: 'ArrayBuffer' },
    external: Object.keys(manifest.dependencies).filter((name) => ![...BUNDLED, 'wabt'].includes(name)),
    plugins: [withoutNode],
    metafile: true,
    logLevel: 'warning',
  })
  writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES.txt'), licences(Object.keys(metafile.inputs)))
}
