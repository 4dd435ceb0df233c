// Checks what each package and example imports.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { dependencyFaults, importFaults, type Manifest } from './checks/imports.ts'
import { ROOT } from './sources.ts'

const read = (path: string): string => readFileSync(join(ROOT, path), 'utf8')

function faultsIn(folder: string, manifest?: Manifest): string[] {
  const files = existsSync(join(ROOT, folder))
    ? readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    : []
  return files
    .filter((file) => /\.m?[jt]s$/.test(file))
    .map((file) => `${folder}/${file.replaceAll('\\', '/')}`)
    .flatMap((file) => importFaults(file, read(file), manifest))
}

const root: Manifest = JSON.parse(read('package.json'))
const faults = readdirSync(join(ROOT, 'packages'))
  .flatMap((name) => {
    const manifest: Manifest = JSON.parse(read(`packages/${name}/package.json`))
    return [...dependencyFaults(name, manifest, root), ...faultsIn(`packages/${name}/src`, manifest)]
  })
  .concat(faultsIn('examples'))
for (const fault of faults) console.error(fault)
process.exitCode = faults.length > 0 ? 1 : 0
