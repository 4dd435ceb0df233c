import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises'
import { createRequire, isBuiltin } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { refuse } from '@psilux/core'
import { type BuildFailure, build, type Message, type Plugin, transform } from 'esbuild'

/** Packages that must be the very instance that the command uses, whatever lies near the user's file. */
const SHARED = /^(psilux|rxjs)(\/|$)/
const INSTALLED = /^(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)[\\/]/

/** Whether a package is a plugin, whose own imports of psilux must be redirected too. */
async function usesPsilux(folder: string): Promise<boolean> {
  const { dependencies, peerDependencies } = JSON.parse(
    await readFile(join(folder, 'package.json'), 'utf8').catch(() => '{}'),
  )
  return 'psilux' in { ...dependencies, ...peerDependencies }
}

/** Leaves packages out of the bundle, and names them by their full path, since the bundle lies elsewhere. */
function packagesInPlace(names: Map<string, string>): Plugin {
  const require = createRequire(import.meta.url)
  return {
    name: 'packages-in-place',
    setup(bundler) {
      bundler.onResolve({ filter: /^[^./]/ }, async ({ path: name, kind, resolveDir, importer, pluginData }) => {
        if (pluginData || kind === 'entry-point' || isBuiltin(name)) return undefined
        const outside = (file: string): { path: string; external: true } => {
          const path = kind.startsWith('require') ? file : pathToFileURL(file).href
          names.set(path, name)
          return { path, external: true }
        }
        if (SHARED.test(name)) {
          try {
            return outside(require.resolve(name))
          } catch {
            return { errors: [{ text: `There is no module "${name}"` }] }
          }
        }
        const { path } = await bundler.resolve(name, { kind, resolveDir, importer, pluginData: true })
        const folder = INSTALLED.exec(path)?.[1]
        return folder && !/\.m?ts$/.test(path) && !(await usesPsilux(folder)) ? outside(path) : undefined
      })
    },
  }
}

/** Keeps `import.meta` pointing at each file, so that a study finds the data that lies beside it. */
const ownLocations: Plugin = {
  name: 'own-locations',
  setup(bundler) {
    bundler.onLoad({ filter: /\.m?[jt]s$/ }, async ({ path }) => {
      const source = await readFile(path, 'utf8')
      if (!source.includes('import.meta')) return undefined
      const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) }
      const define = Object.fromEntries(
        Object.entries(meta).map(([key, value]) => [`import.meta.${key}`, JSON.stringify(value)]),
      )
      const loader = path.endsWith('ts') ? 'ts' : 'js'
      // A syntax error is left for the bundler to find, which reports its place.
      const done = await transform(source, { loader, define, sourcefile: path, sourcemap: 'inline' }).catch(
        () => undefined,
      )
      return done && { contents: done.code, loader: 'js' }
    })
  },
}

function reportBuildFailure(failure: BuildFailure): never {
  if (!failure.errors?.length) throw failure
  const line = ({ text, location }: Message): string =>
    `${location ? `${relative('.', location.file)}:${location.line}:${location.column + 1}: ` : ''}${text}.`
  const missing = failure.errors.some(({ text }) => text.startsWith('Could not resolve'))
  return refuse(
    failure.errors.slice(0, 3).map(line).join(' '),
    missing ? 'Correct the path, or install the package.' : 'Correct the file.',
  )
}

/** A file with all that it imports of the user's, as one module. */
export interface Compiled {
  readonly code: string
  /** The packages that it imports by their full paths, each with its name. */
  readonly packages: readonly (readonly [url: string, name: string])[]
  /** The files that went into it. */
  readonly inputs: readonly string[]
}

/** Compiles a TypeScript or JavaScript file as an ES module, whatever the version of Node and the folder's package.json. */
export async function compileSource(path: string): Promise<Compiled> {
  const names = new Map<string, string>()
  const { outputFiles, metafile } = await build({
    entryPoints: [path],
    // The source map's paths count from a folder such as the one that the module is imported from.
    outfile: join(tmpdir(), 'psilux', 'study.mjs'),
    write: false,
    bundle: true,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    conditions: [],
    sourcemap: 'inline',
    logLevel: 'silent',
    banner: { js: `const require = (await import('node:module')).createRequire(${JSON.stringify(path)});` },
    plugins: [packagesInPlace(names), ownLocations],
  }).catch(reportBuildFailure)
  return {
    code: outputFiles[0].text,
    packages: [...names],
    inputs: Object.keys(metafile.inputs).map((input) => resolve(input)),
  }
}

/** Runs a compiled file, and returns its exports. */
export async function importCompiled({ code, packages }: Compiled): Promise<{ readonly default?: unknown }> {
  const folder = await mkdtemp(join(tmpdir(), 'psilux-'))
  const outfile = join(folder, 'study.mjs')
  try {
    await writeFile(outfile, code).catch((cause) => {
      const problem = `Its compiled copy could not be written to ${tmpdir()}: ${cause.message}.`
      refuse(problem, 'Free some disk space, or name another folder in TMPDIR.', 'write-failed', { cause })
    })
    process.setSourceMapsEnabled(true)
    return await import(pathToFileURL(outfile).href)
  } catch (error) {
    if (error instanceof SyntaxError)
      for (const [url, name] of packages) error.message = error.message.replace(url, name)
    throw error
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

/** Both at once. */
export const importSource = async (path: string): Promise<{ readonly default?: unknown }> =>
  importCompiled(await compileSource(path))
