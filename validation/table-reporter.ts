import { writeFileSync } from 'node:fs'
import type { Reporter, TestModule, TestRunEndReason } from 'vitest/node'
import type { Case, Criterion, Row } from './case.ts'

const INTRODUCTION = `# Validation

\`npm run validate:table\` runs every case in \`validation/\` and writes this page. CI runs the same cases.

A reference is *published* if a paper prints it, *exact* if a closed formula gives it, and *computed* if it comes from
an independent calculation of the same problem.`

function show(value: number, digits: number = 7): string {
  const rounded = Number(value.toPrecision(digits))
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7)
    ? rounded.toExponential()
    : String(rounded)
}

/** The reference, our value and the tolerance. */
function cells(value: number, criterion: Criterion): string[] {
  if ('below' in criterion) return ['', show(value, 4), `below ${show(criterion.below)}`]
  if ('above' in criterion) return ['', show(value), `above ${show(criterion.above)}`]
  const tolerance =
    'absolute' in criterion ? `±${show(criterion.absolute, 3)}` : `${show(100 * criterion.relative, 3)}%`
  return [show(criterion.reference), show(value), tolerance]
}

function section(source: string, cases: readonly (Case & { readonly rows: readonly Row[] })[]): string {
  const rows = cases.flatMap(({ name, rows: own }) =>
    own.map(({ quantity, origin, value, criterion }, n) => [
      n === 0 ? name : '',
      quantity,
      ...cells(value, criterion),
      origin,
    ]),
  )
  const table = [['Case', 'Quantity', 'Reference', 'psilux', 'Accepted', 'Origin'], Array(6).fill('---'), ...rows]
  const errata = [...new Set(cases.flatMap(({ erratum }) => (erratum ? [`- ${erratum}`] : [])))]
  const lines = table.map((row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
  return [`## ${source}`, lines.join('\n'), ...(errata.length > 0 ? ['Errata:', errata.join('\n')] : [])].join('\n\n')
}

/** Writes `docs/validation.md` once all cases have passed. */
export default class TableReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], _errors: unknown, reason: TestRunEndReason): void {
    if (reason !== 'passed') return
    const cases = modules
      .toSorted((a, b) => a.moduleId.localeCompare(b.moduleId))
      .flatMap((module) => [...module.children.allTests()].flatMap((test) => test.meta().validation ?? []))
    const sources = [...new Set(cases.map(({ source }) => source))].sort()
    const sections = sources.map((source) =>
      section(
        source,
        cases.filter((one) => one.source === source),
      ),
    )
    writeFileSync(new URL('../docs/validation.md', import.meta.url), `${[INTRODUCTION, ...sections].join('\n\n')}\n`)
  }
}
