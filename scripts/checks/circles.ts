import { importsOf, isTest, targetOf } from './imports.ts'

/** The circles in which some of these sources import each other, for their types too. */
export function circleFaults(sources: ReadonlyMap<string, string>): string[] {
  const faults: string[] = []
  const visited = new Set<string>()
  const visit = (file: string, path: readonly string[]): void => {
    if (path.includes(file))
      faults.push(`Files import each other: ${[...path.slice(path.indexOf(file)), file].join(' → ')}.`)
    if (visited.has(file)) return
    visited.add(file)
    const targets = importsOf(sources.get(file) ?? '').map(({ specifier }) => targetOf(file, specifier))
    for (const target of new Set(targets)) if (target !== undefined) visit(target, [...path, file])
  }
  for (const file of sources.keys()) if (!isTest(file)) visit(file, [])
  return faults
}
