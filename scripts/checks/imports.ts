import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import ts from 'typescript'

/** The packages that hold plugins. */
export const PHYSICS: readonly string[] = [
  'maxwell',
  'schrodinger',
  'levels',
  'kohn-sham',
  'atoms',
  'scattering',
  'schwarz',
  'spectroscopy',
  'boundaries',
  'coupling',
  'control',
  'quantum-optics',
]

/** The packages by floor, from the lowest. Each imports only from the floors below its own. */
const FLOORS: readonly (readonly string[])[] = [
  ['kernels'],
  ['core'],
  ['numerics'],
  ['matter', 'photoelectrons'],
  PHYSICS,
  ['io', 'mpi', 'testing'],
  ['cli'],
]

const floorOf = (name: string): number => FLOORS.findIndex((floor) => floor.includes(name))

/** The packages that may have a `src/node/` folder. The rest of them must still run in a browser. */
const WITH_NODE = ['kernels', 'io', 'mpi', 'cli']

/** The dependencies that a package.json declares. */
export interface Manifest {
  readonly dependencies?: Readonly<Record<string, string>>
  readonly devDependencies?: Readonly<Record<string, string>>
}

interface Import {
  readonly specifier: string
  /** Whether it is loaded along with the file: neither dynamic nor for types alone. */
  readonly isEager: boolean
}

/** All that a source imports, for its types too. */
export function importsOf(source: string): Import[] {
  const eager = ts.createSourceFile('file.ts', source, ts.ScriptTarget.Latest).statements.flatMap((statement) => {
    if (ts.isImportDeclaration(statement) && !statement.importClause?.isTypeOnly) return statement.moduleSpecifier
    return (ts.isExportDeclaration(statement) && !statement.isTypeOnly && statement.moduleSpecifier) || []
  })
  return ts.preProcessFile(source, true, true).importedFiles.map(({ fileName }) => ({
    specifier: fileName,
    isEager: eager.some((literal) => ts.isStringLiteral(literal) && literal.text === fileName),
  }))
}

/** The file that a relative specifier names. */
export const targetOf = (file: string, specifier: string): string | undefined =>
  specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier) : undefined

function exampleFault(file: string, { specifier }: Import): string | undefined {
  const allowed = /^psilux(\/|$)/.test(specifier) || targetOf(file, specifier)?.startsWith('examples/')
  return allowed ? undefined : 'examples import only psilux'
}

function packageFault(file: string, { specifier, isEager }: Import, manifest: Manifest): string | undefined {
  const name = file.split('/')[1]
  if (floorOf(name) < 0) return `${name} is not in the table of scripts/checks/imports.ts`
  const nodeFolder = `packages/${name}/src/node/`
  const onNode = WITH_NODE.includes(name) && file.startsWith(nodeFolder)
  const target = targetOf(file, specifier)
  if (target !== undefined) {
    if (!target.startsWith(`packages/${name}/`) && target !== 'package.json')
      return 'a relative path must stay in its package'
    return target.startsWith(nodeFolder) && isEager && !onNode
      ? 'portable code reaches src/node/ only through import()'
      : undefined
  }
  if (isBuiltin(specifier)) return onNode ? undefined : 'this file must run in a browser'
  const other = /^@psilux\/(.*)/.exec(specifier)?.[1]
  if (other !== undefined && floorOf(other) >= floorOf(name)) return `${name} imports only from the floors below it`
  const dependency = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] as string
  const declared = { ...manifest.dependencies, ...manifest.devDependencies }
  return Object.hasOwn(declared, dependency) ? undefined : `packages/${name}/package.json does not list it`
}

/** Whether a file is a test or a fixture of one. */
export const isTest = (file: string): boolean => /\.test\.ts$|\/fixtures\//.test(file)

/** The imports of a file in `packages/` or `examples/` that break the rules. Tests are exempt. */
export function importFaults(file: string, source: string, manifest: Manifest = {}): string[] {
  if (isTest(file)) return []
  return importsOf(source).flatMap((found) => {
    const fault = file.startsWith('examples/') ? exampleFault(file, found) : packageFault(file, found, manifest)
    return fault ? `${file} imports ${found.specifier}: ${fault}.` : []
  })
}

/** A package's dependencies that the root, which alone is published, does not declare alike. */
export function dependencyFaults(name: string, manifest: Manifest, root: Manifest): string[] {
  return (['dependencies', 'devDependencies'] as const).flatMap((field) =>
    Object.entries(manifest[field] ?? {})
      .filter(([dependency, range]) => !dependency.startsWith('@psilux/') && root[field]?.[dependency] !== range)
      .map(([dependency, range]) => `${name} needs ${dependency} ${range}: add that to the root's ${field}.`),
  )
}
