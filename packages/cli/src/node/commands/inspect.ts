import { inspect } from '@psilux/io'
import type { Command } from 'commander'
import { columns } from '../columns.ts'
import { reportError } from '../exit.ts'

/** Adds `psilux inspect`. */
export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('summarise a result or a checkpoint')
    .argument('<path>', "a run's folder, or its summary.json, data.h5 or checkpoint.bin")
    .action(async (path: string) => {
      const { title, sections, failures } = await inspect(path)
      const lines = [title, ...sections.flatMap(({ heading, rows }) => ['', heading, ...columns(rows)])]
      // A file's text must not steer the terminal.
      console.log(lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n'))
      for (const failure of failures) process.exitCode = reportError(failure)
    })
}
