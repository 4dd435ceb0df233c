import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { ROOT } from '../sources.ts'

const PACKAGE = /^(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//

/** The licence of every package to which one of the bundled files belongs. */
export function licences(files: readonly string[]): string {
  const folders = new Set(files.flatMap((file) => PACKAGE.exec(file)?.[1] ?? []))
  const texts = [...folders].map((relative) => {
    const folder = resolve(ROOT, relative)
    const read = (file: string): string => readFileSync(join(folder, file), 'utf8').trim()
    const { name, version } = JSON.parse(read('package.json'))
    const notices = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copyright)/i.test(file))
    if (notices.length === 0) throw new Error(`${name} has no licence file, so it cannot be bundled. Keep it external.`)
    return [`${name} ${version}`, ...notices.map(read)].join('\n\n')
  })
  return `${['psilux includes code of these packages.', ...texts.sort()].join(`\n\n${'-'.repeat(80)}\n\n`)}\n`
}
