// Checks what each package and example imports.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { circleFaults } from './checks/circles.ts'
import { dependencyFaults, importFaults, type Manifest, PHYSICS } from './checks/imports.ts'
import { unpublishedFaults } from './checks/published.ts'
import { ROOT } from './sources.ts'

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8')

/** The text of each source below a folder, by its path. */
function sourcesBelow(folder: string): [file: string, source: string][] {
  const files = existsSync(join(ROOT, folder))
    ? readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    : []
  return files
    .filter((file) => /\.m?[jt]s$/.test(file))
    .map((file) => `${folder}/${file.replaceAll('\\', '/')}`)
    .map((file) => [file, read(file)])
}

const root: Manifest = JSON.parse(read('package.json'))
const published = read('src/plugin.ts')
const faults = readdirSync(join(ROOT, 'packages'))
  .flatMap((name) => {
    const manifest: Manifest = JSON.parse(read(`packages/${name}/package.json`))
    const sources = sourcesBelow(`packages/${name}/src`)
    return [
      ...dependencyFaults(name, manifest, root),
      ...sources.flatMap(([file, source]) => importFaults(file, source, manifest)),
      ...circleFaults(new Map(sources)),
      ...(PHYSICS.includes(name) ? unpublishedFaults(new Map(sources), published) : []),
    ]
  })
  .concat(sourcesBelow('examples').flatMap(([file, source]) => importFaults(file, source)))
for (const fault of faults) console.error(fault)
process.exitCode = faults.length > 0 ? 1 : 0
