import { refuse } from '@psilux/core'
import type { Destination } from '@psilux/io'

/** What a user says of a run's folder, by flags or by options. */
export interface FolderChoice {
  readonly out?: string
  readonly force?: boolean
  readonly resume?: boolean
}

/** The destination that `out` names, if any. `name` writes a choice as the user would, for messages. */
export function destinationOf(
  { out, force, resume }: FolderChoice,
  name: (choice: string) => string,
): Destination | undefined {
  const chosen = force ? 'force' : resume ? 'resume' : undefined
  if (force && resume)
    refuse(`${name('force')} would delete the checkpoint that ${name('resume')} needs.`, 'Give one of the two.')
  if (out !== undefined) return { path: out, earlier: force ? 'replace' : resume ? 'resume' : 'refuse' }
  if (chosen)
    refuse(
      `${name(chosen)} has no folder to act on without ${name('out')}.`,
      `Add ${name('out')}, or leave ${name(chosen)} out.`,
    )
  return undefined
}
