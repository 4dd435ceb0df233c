#!/usr/bin/env node
import { Command, CommanderError } from 'commander'
import { VERSION } from '../version.ts'
import { needsRestart, restart } from './address-space.ts'
import { addExamples } from './commands/examples.ts'
import { addExport } from './commands/export.ts'
import { addInspect } from './commands/inspect.ts'
import { addNew } from './commands/new.ts'
import { addRun } from './commands/run.ts'
import { addSweep } from './commands/sweep.ts'
import { addTest } from './commands/test.ts'
import { EXIT, reportError } from './exit.ts'
import { followParent } from './parent.ts'

const program = new Command('psilux')
  .description('Simulates light and quantum matter acting on each other.')
  .version(VERSION)
  .exitOverride()
addRun(program)
addSweep(program)
addInspect(program)
addExport(program)
addExamples(program)
addNew(program)
addTest(program)

// A reader that has seen enough, such as head, must not end a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error
  })
}

try {
  followParent()
  if (needsRestart()) process.exitCode = await restart()
  else await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput
  else process.exitCode = reportError(error)
}
