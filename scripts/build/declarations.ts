import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import ts from 'typescript'
import { ROOT, sourcesIn } from '../sources.ts'

const SPECIFIER = /(?<=(?:from |import\()['"])[^'"]+/g

/** Writes the entries' declarations, with the private packages named by relative paths. */
export function writeDeclarations(outDir: string): void {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile)
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT)
  const program = ts.createProgram(
    sourcesIn('src').map((name) => join(ROOT, 'src', `${name}.ts`)),
    {
      ...options,
      noEmit: false,
      incremental: false,
      tsBuildInfoFile: undefined,
      noCheck: true,
      stripInternal: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: ROOT,
      outDir,
    },
  )
  const { diagnostics } = program.emit(undefined, (path, text) => {
    const local = (specifier: string): string => {
      const name = /^@psilux\/([\w-]+)$/.exec(specifier)?.[1]
      if (name === undefined) return specifier.replace(/^(\..*)\.ts$/, '$1.js')
      return `./${relative(dirname(path), join(outDir, 'packages', name, 'src/index.js')).replaceAll('\\', '/')}`
    }
    // A user's tsconfig need not know that simulations are disposable.
    const library = relative(outDir, dirname(path)) === 'src' ? '/// <reference lib="esnext.disposable" />\n' : ''
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, library + text.replace(SPECIFIER, local))
  })
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)))
}
