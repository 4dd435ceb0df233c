import { exportResult } from '@psilux/io'
import { type Command, InvalidArgumentError } from 'commander'
import { outFlag } from './run-flags.ts'

function frameOf(text: string): number | 'all' {
  if (text === 'all') return text
  if (/^-?\d+$/.test(text)) return Number(text)
  throw new InvalidArgumentError('Give a whole number, or all.')
}

/** Adds `psilux export`. */
export function addExport(program: Command): void {
  program
    .command('export')
    .description('write recorded series and tables as CSV, and frames as Gaussian cubes or CSV')
    .argument('<path>', "a run's folder, or its data.h5")
    .argument('[names...]', 'the series, tables and frames to write (default: all)')
    .option('--frame <number>', 'the frame, from 0 or from -1 at the end, or all (default: the last)', frameOf)
    .addOption(outFlag('PATH/export'))
    .option('--force', 'replace files that are there')
    .action(async (path: string, names: string[], flags: { frame?: number | 'all'; out?: string; force?: boolean }) => {
      console.log((await exportResult(path, { names, ...flags })).join('\n'))
    })
}
