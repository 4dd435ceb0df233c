import { join } from 'node:path'
import { formatValue, type ResultValue } from '@psilux/io'
import type { Command } from 'commander'
import type { Parameter } from '../../study/parameter.ts'
import { columns } from '../columns.ts'
import { exampleNames, loadExample, PACKAGE_ROOT } from '../examples.ts'

function row([name, { default: value, unit, choices, description }]: [string, Parameter<unknown>]): string[] {
  const shown = value === undefined ? 'optional' : formatValue(value as ResultValue)
  const inUnit = unit === undefined ? shown : `${shown}${value === undefined ? ', in' : ''} ${unit}`
  return [name, inUnit, choices ? `${description} (${choices.join(', ')})` : description]
}

/** Adds `psilux examples`. */
export function addExamples(program: Command): void {
  program
    .command('examples')
    .description('list the examples and their parameters')
    .action(async () => {
      for (const name of exampleNames()) {
        const { title, description, parameters = {} } = await loadExample(name)
        const about = description ? [`  ${description}`] : []
        console.log([`${name}: ${title}`, ...about, ...columns(Object.entries(parameters).map(row)), ''].join('\n'))
      }
      console.log(`Run one with psilux run NAME --set key=value. Their source is in ${join(PACKAGE_ROOT, 'examples')}`)
    })
}
