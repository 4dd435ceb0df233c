import { join } from 'node:path'
import { Consensus } from '@psilux/core'
import { formatValue } from '@psilux/io'
import type { Transport } from '@psilux/kernels'
import type { Command } from 'commander'
import { destinationOf } from '../../study/destination.ts'
import { execute, type Job, type Outcome } from '../../study/execute.ts'
import { columns } from '../columns.ts'
import { dryRun } from '../dry-run.ts'
import { reportError } from '../exit.ts'
import { findStudy } from '../find-study.ts'
import { Interruption, interrupts, sharedInterrupts } from '../interrupts.ts'
import { studyFromSweep } from '../parent.ts'
import { formatSeconds, ProgressDisplay } from '../progress.ts'
import { onRanks } from '../ranks.ts'
import { Watch } from '../watch.ts'
import { assignments, type RunFlags, withRunFlags } from './run-flags.ts'

function printResults({ summary: { title, results, timings, backend }, folder = '' }: Outcome): void {
  const rows = Object.entries(results).map(([name, value]) => [name, formatValue(value)])
  const took = `Finished in ${formatSeconds(timings.totalSeconds)}${backend ? ` on the ${backend} back end` : ''}.`
  console.log([title, ...columns(rows), took, `Report: ${join(folder, 'report.html')}`].join('\n'))
}

function printFailure(error: unknown, { folder, canResume }: Outcome): number {
  if (error instanceof Interruption) console.error(error.message)
  const code = error instanceof Interruption ? error.exitCode : reportError(error)
  if (folder) console.error(`What was recorded is in ${folder}`)
  if (canResume) console.error('To go on, repeat the command with --resume and that folder as --out.')
  return code
}

async function run(given: string, flags: RunFlags, transport: Transport | undefined): Promise<void> {
  const { backend, threads, quiet, checkpointEvery } = flags
  const destination = destinationOf(flags, (choice) => `--${choice}`)
  const parameters = assignments(flags.set)
  const { name, study } = await findStudy(given, await studyFromSweep())
  const display = new ProgressDisplay(process.stderr)
  const job: Job = {
    parameters,
    backend,
    threads,
    transport,
    checkpointEvery,
    resumable: true,
    destination: destination ?? { path: join('out', name), earlier: 'avoid' },
    warn: (message) => {
      display.clear()
      console.error(`warning: ${message}`)
    },
  }
  if (flags.dryRun) return dryRun(study, job)
  const consensus = new Consensus(transport)
  const shared = transport && sharedInterrupts(consensus)
  const watch = flags.watch && consensus.leads ? new Watch() : undefined
  const displays = [quiet ? undefined : display, watch].filter((each) => each !== undefined)
  const outcome = await execute(study, {
    ...job,
    signal: shared?.signal ?? interrupts(),
    onStart: watch?.open,
    onStatus: (status) => {
      for (const each of displays) each.say(status)
    },
    onProgress: (progress, sim) => {
      shared?.listen()
      for (const each of displays) each.show(progress, sim.units)
    },
  })
  display.clear()
  if (outcome.failure && !consensus.leads) throw outcome.failure.error
  if (outcome.failure) process.exitCode = printFailure(outcome.failure.error, outcome)
  else if (!quiet) printResults(outcome)
  await watch?.close()
}

/** Adds `psilux run`. */
export function addRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a study, and write its summary, data and report')
    .argument('<study>', "an example's name, or the path of a .ts or .js file")
  withRunFlags(command).action((given, flags) => onRanks((world) => run(given, flags, world)))
}
