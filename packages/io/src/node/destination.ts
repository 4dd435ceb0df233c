import { accessSync, constants, existsSync, mkdirSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { PsiluxError, refuse } from '@psilux/core'

/** The files of a result. */
export const FILES = { summary: 'summary.json', data: 'data.h5', report: 'report.html' } as const

/** The file by which ParaView opens frames. */
export const viewFile = (frames: string): string => `data.${frames}.xdmf`

/**
 * Links to the frames, alone in a folder. openPMD-viewer, given a folder, opens any one file in it that openPMD-api has a
 * back end for, which in the run's own folder may be `summary.json`.
 */
export const OPEN_PMD_FILE = 'openpmd/data.h5'

/** The files of a checkpoint, which lie beside them while a run is unfinished. */
export const CHECKPOINT_FILES = { state: 'checkpoint.bin', journal: 'checkpoint.journal' } as const

/** The file in which a checkpoint keeps the state of a study's optimisation with this number. */
export const optimisationFile = (number: number): string => `checkpoint.optimisation-${number}.json`

/** Deletes all such files in a folder. */
export function removeOptimisations(folder: string): void {
  const files = existsSync(folder) ? readdirSync(folder) : []
  for (const file of files) if (/^checkpoint\.optimisation-\d+\.json$/.test(file)) rmSync(join(folder, file))
}

const ALL_FILES = [...Object.values(CHECKPOINT_FILES), ...Object.values(FILES)]

/** Where results go. */
export interface Destination {
  readonly path: string
  /**
   * What to do about earlier results there. `avoid` takes the first of `path`, `path-2`, … that does not exist,
   * and `resume` replaces all but their checkpoint.
   */
  readonly earlier: 'refuse' | 'replace' | 'avoid' | 'resume'
}

/** Whether writing there would destroy something. */
export const holdsResults = ({ path, earlier }: Destination): boolean =>
  earlier !== 'avoid' && ALL_FILES.some((file) => existsSync(join(path, file)))

/** Refuses a destination that cannot be used. It changes nothing. */
export function checkDestination(destination: Destination): void {
  const { path, earlier } = destination
  const elsewhere = 'Choose another folder with --out'
  if (earlier === 'refuse' && holdsResults(destination)) {
    const resume = existsSync(join(path, CHECKPOINT_FILES.state)) ? ' go on with --resume,' : ''
    refuse(`${path} already holds results.`, `${elsewhere},${resume} or replace them with --force.`, 'invalid-option', {
      value: path,
    })
  }
  let nearest = resolve(earlier === 'avoid' ? dirname(path) : path)
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest)
  try {
    accessSync(nearest, constants.W_OK)
  } catch {
    refuse(`Results cannot go to ${path}: ${nearest} is not writable.`, `${elsewhere}.`, 'invalid-option', {
      value: path,
    })
  }
  if (!statSync(nearest).isDirectory())
    refuse(`Results cannot go to ${path}: ${nearest} is a file.`, `${elsewhere}.`, 'invalid-option', { value: path })
}

/** Refuses to overwrite a further file of that name unasked. */
export function checkAttachment({ path, earlier }: Destination, name: string): void {
  if (earlier !== 'refuse' || !existsSync(join(path, name))) return
  refuse(
    `${path} already holds ${name}.`,
    'Choose another folder with --out, or replace the file with --force.',
    'invalid-option',
    { value: path },
  )
}

/** Makes the folder, clear of earlier results, and returns its path. Other files in it stay. */
export function claimDestination(destination: Destination): string {
  const { path, earlier } = destination
  checkDestination(destination)
  if (earlier !== 'avoid') {
    mkdirSync(path, { recursive: true })
    for (const file of earlier === 'resume' ? Object.values(FILES) : ALL_FILES)
      rmSync(join(path, file), { force: true })
    // A run that was killed may have left a draft as large as its state.
    rmSync(join(path, `${CHECKPOINT_FILES.state}.part`), { force: true })
    for (const file of readdirSync(path)) if (/^data\..+\.xdmf$/.test(file)) rmSync(join(path, file))
    if (existsSync(join(path, OPEN_PMD_FILE))) {
      const folder = dirname(join(path, OPEN_PMD_FILE))
      rmSync(join(path, OPEN_PMD_FILE))
      if (readdirSync(folder).length === 0) rmdirSync(folder)
    }
    if (earlier !== 'resume') removeOptimisations(path)
    return path
  }
  mkdirSync(dirname(path), { recursive: true })
  for (let n = 1; ; n++) {
    const fresh = n === 1 ? path : `${path}-${n}`
    try {
      mkdirSync(fresh)
      return fresh
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
    }
  }
}

/** The error for a file that could not be written to a folder. */
export function writeFailure(folder: string, error: unknown): PsiluxError {
  const text = error instanceof Error ? error.message : String(error)
  const cause = /error message = '([^']+)'/.exec(text)?.[1] ?? text.split('\n')[0]
  const problem = `The results could not be written to ${folder}: ${cause}.`
  const remedy = 'Free some disk space, or choose another folder with --out.'
  return new PsiluxError({ code: 'write-failed', problem, remedy }, { cause: error })
}
