import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FORMAT_VERSION, type Results, type Summary } from '@psilux/io'
import { withoutLauncher } from '@psilux/mpi'
import type { ParameterSet } from '../../study/study.ts'
import { VERSION } from '../../version.ts'
import { EXIT } from '../exit.ts'
import type { Compiled } from '../import-source.ts'
import { isFile } from '../is-file.ts'
import { ROLE } from '../parent.ts'

/** Only this much of what a point prints is kept, to explain a crash. */
const LONGEST_LOG = 4000

/** The file in a point's folder that says why it failed. */
const FAILURE = 'failure.txt'
const CHECKPOINT = 'checkpoint.bin'

/** One run of a sweep. */
export interface Point {
  /** The values of the parameters that vary. */
  readonly varied: Results
  /** Its folder within the sweep's. */
  readonly folder: string
  status: 'pending' | 'finished' | 'failed'
  results: Results
  /** Why it failed, or its warnings. */
  message: string
}

/** How the points of a sweep are run. */
export interface Launch {
  /** The sweep's folder. */
  readonly out: string
  /** The arguments of `psilux` that all points share. */
  readonly words: readonly string[]
  /** The study as it was when the sweep began, unless it is an example. */
  readonly compiled: Compiled | undefined
  /** Whether a point that has a checkpoint goes on from it. */
  readonly resumes: boolean
  /** An input file that has changed since the sweep began. */
  changedFile(): string | undefined
  readonly signal: AbortSignal
}

const digest = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex')

/** The study and the files that its parameters name, as they were when a sweep began. */
export class Inputs {
  private readonly contents = new Map<string, string>()
  private readonly written = new Map<string, number>()
  private readonly study: string

  constructor(
    given: string,
    compiled: Compiled | undefined,
    private readonly declared: ParameterSet,
  ) {
    this.study = compiled ? compiled.inputs.map((path) => this.content(path)).join() : given
  }

  /** Names a point's folder by all that decides its results: the version, the study, the values and the files they name. */
  folderOf(values: Results): string {
    const { declared } = this
    const files = Object.keys(declared).flatMap((name) =>
      declared[name].kind === 'file' && values[name] ? [String(values[name])] : [],
    )
    for (const path of files)
      if (isFile(path) && !this.written.has(path)) this.written.set(path, statSync(path).mtimeMs)
    const identity = [VERSION, this.study, values, files.map((path) => this.content(path))]
    return `points/${digest(JSON.stringify(identity)).slice(0, 12)}`
  }

  /** A parameter's file that has been written to since. */
  changedFile(): string | undefined {
    return [...this.written].find(([path, time]) => statSync(path, { throwIfNoEntry: false })?.mtimeMs !== time)?.[0]
  }

  private content(path: string): string {
    if (!this.contents.has(path)) this.contents.set(path, isFile(path) ? digest(readFileSync(path)) : path)
    return this.contents.get(path) as string
  }
}

function summaryOf(out: string, { folder }: Point): Summary | undefined {
  try {
    const summary: Summary = JSON.parse(readFileSync(join(out, folder, 'summary.json'), 'utf8'))
    return summary.formatVersion <= FORMAT_VERSION && summary.stopped.reason ? summary : undefined
  } catch {
    return undefined
  }
}

/** Takes a point's results from its folder, if a run has finished there. */
export function recall(out: string, point: Point): boolean {
  const summary = summaryOf(out, point)
  if (!summary || ['failed', 'interrupted'].includes(summary.stopped.reason)) return false
  point.status = 'finished'
  point.results = summary.results
  point.message = summary.warnings.join(' ')
  return true
}

/** Takes over what another process found for a point, if it has run it. */
export function adopt(out: string, point: Point): void {
  const failure = join(out, point.folder, FAILURE)
  if (recall(out, point) || !isFile(failure)) return
  point.status = 'failed'
  point.message = readFileSync(failure, 'utf8')
}

/** Runs a point in a process of its own, so that not even a crash can end the sweep. Returns how that ended. */
async function launchPoint(
  point: Point,
  start: '--force' | '--resume',
  { out, words, compiled, signal }: Launch,
): Promise<{ readonly ending: number | string; readonly log: string }> {
  const settings = Object.entries(point.varied).map(([name, value]) => `--set=${name}=${value}`)
  const child = spawn(
    process.execPath,
    [
      ...process.execArgv,
      process.argv[1],
      'run',
      ...settings,
      `--out=${join(out, point.folder)}`,
      start,
      '--quiet',
      ...words,
    ],
    { stdio: ['ignore', 'ignore', 'pipe', 'ipc'], env: { ...withoutLauncher(process.env), [ROLE]: 'point' } },
  )
  child.once('message', () => child.send({ compiled }, () => undefined))
  const stop = (): boolean => child.kill('SIGINT')
  signal.addEventListener('abort', stop)
  let log = ''
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-LONGEST_LOG)
  })
  const ending = await new Promise<number | string>((resolve) => {
    child.on('error', (error) => resolve(error.message))
    child.on('close', (code, killer) => resolve(killer ?? (code as number)))
  })
  signal.removeEventListener('abort', stop)
  return { ending, log }
}

/** Runs a point, from its checkpoint if it has one. */
export async function runPoint(point: Point, launch: Launch): Promise<void> {
  const { out, signal } = launch
  const folder = join(out, point.folder)
  const remove = (...files: string[]): void => {
    for (const file of files) rmSync(join(folder, file), { force: true })
  }
  remove('summary.json', FAILURE)
  const resumed =
    launch.resumes && isFile(join(folder, CHECKPOINT)) ? await launchPoint(point, '--resume', launch) : undefined
  // The folder's name stands for the whole problem, so a checkpoint that is refused is damaged, and of no use.
  const isRefused = resumed?.ending === EXIT.badInput && !signal.aborted
  const { ending, log } = resumed && !isRefused ? resumed : await launchPoint(point, '--force', launch)
  const changed = launch.changedFile()
  if (changed) remove('summary.json', CHECKPOINT)
  if (recall(out, point) || signal.aborted) return
  point.status = 'failed'
  point.message = changed
    ? `${changed} has changed since the sweep began.`
    : (summaryOf(out, point)?.stopped.message ??
      /^(?:error|FATAL ERROR): (.*)/m.exec(log)?.[1] ??
      `The process ended with ${typeof ending === 'number' ? `exit code ${ending}` : ending}.`)
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, FAILURE), point.message)
}
