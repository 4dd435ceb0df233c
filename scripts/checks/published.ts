import ts from 'typescript'
import { importsOf, isTest } from './imports.ts'

/** A name that a file takes from one of our packages. */
interface Borrowed {
  readonly name: string
  readonly from: string
  readonly isValue: boolean
}

const isOurs = (specifier: string): boolean => specifier.startsWith('@psilux/')

/** The lists in braces with which a source imports or re-exports our packages' names. */
function listsIn(source: string): Borrowed[][] {
  return ts.createSourceFile('file.ts', source, ts.ScriptTarget.Latest).statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return []
    const [list, forTypes] = ts.isImportDeclaration(statement)
      ? [statement.importClause?.namedBindings, statement.importClause?.isTypeOnly]
      : [statement.exportClause, statement.isTypeOnly]
    const from = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text ?? ''
    if (!isOurs(from) || !list || !('elements' in list)) return []
    return [
      list.elements.map(({ name, propertyName = name, isTypeOnly }) => ({
        name: propertyName.text,
        from,
        isValue: !forTypes && !isTypeOnly,
      })),
    ]
  })
}

/** What plugins' sources take from the floors below them although `entry`, the text of `psilux/plugin`, lacks it. */
export function unpublishedFaults(sources: ReadonlyMap<string, string>, entry: string): string[] {
  const published = listsIn(entry).flat()
  const isPublished = ({ name, from, isValue }: Borrowed): boolean =>
    published.some((one) => one.name === name && one.from === from && (one.isValue || !isValue))
  return [...sources].flatMap(([file, source]) => {
    if (isTest(file)) return []
    const lists = listsIn(source)
    if (lists.length < importsOf(source).filter(({ specifier }) => isOurs(specifier)).length)
      return [`${file} takes a whole package: list the names that it needs.`]
    const missing = lists.flat().filter((borrowed) => !isPublished(borrowed))
    return missing.length > 0
      ? [`${file} uses what psilux/plugin does not publish: ${missing.map(({ name }) => name).join(', ')}.`]
      : []
  })
}
