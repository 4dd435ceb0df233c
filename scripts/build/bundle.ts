import { chmodSync, cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { build, type Plugin } from 'esbuild'
import manifest from '../../package.json' with { type: 'json' }
import { pageAssets } from '../../packages/io/src/node/page-assets.ts'
import { ROOT, sourcesIn } from '../sources.ts'
import { licences } from './licences.ts'
import { nodePlatform, requiredLibraries, zodInEnglish } from './start-up.ts'

/** Dependencies of a hundred small modules each, which take Node longer to find than to run. */
export const BUNDLED: readonly string[] = ['inversify', 'zod']

const prebuiltPage: Plugin = {
  name: 'prebuilt-page',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]page-assets\.ts$/ }, async () => ({
      contents: `export const pageAssets = async () => (${JSON.stringify(await pageAssets())})`,
    }))
  },
}

/** Bundles each `src/*.ts`, each example and the command, which all share one copy of the packages. */
export async function bundle(outdir: string): Promise<void> {
  const entries = (from: string, to: string): { in: string; out: string }[] =>
    sourcesIn(from).map((name) => ({ in: `${from}/${name}.ts`, out: `${to}/${name}` }))
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [
      ...entries('src', 'entries'),
      ...entries('examples', 'examples'),
      { in: 'packages/cli/src/node/bin.ts', out: 'psilux' },
    ],
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    // Kernels sends functions to workers as text. An older target, or keepNames, would put calls to helpers in them.
    target: 'node20.19',
    tsconfig: 'tsconfig.json',
    external: Object.keys(manifest.dependencies).filter((name) => !BUNDLED.includes(name)),
    plugins: [prebuiltPage, requiredLibraries, nodePlatform, zodInEnglish],
    metafile: true,
    logLevel: 'warning',
  })
  cpSync(join(ROOT, 'templates'), join(outdir, 'templates'), { recursive: true })
  chmodSync(join(outdir, 'psilux.js'), 0o755)
  writeFileSync(
    join(outdir, 'THIRD-PARTY-LICENSES.txt'),
    licences([...Object.keys(metafile.inputs), 'node_modules/uplot/']),
  )
}
