import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FORMAT_VERSION, type Results, type Summary } from '@psilux/io'
import { withoutLauncher } from '@psilux/mpi'
import type { ParameterSet } from '../../study/study.ts'
import { VERSION } from '../../version.ts'
import { isFile } from '../is-file.ts'

/** Only this much of what a point prints is kept, to explain a crash. */
const LONGEST_LOG = 4000

/** The file in a point's folder that says why it failed. */
const FAILURE = 'failure.txt'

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
  readonly signal: AbortSignal
}

const digest = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex')

/** Names a point's folder by all that decides its results: the version, the study, the values and the files they name. */
export function folderNamer(study: string, declared: ParameterSet): (values: Results) => string {
  const contents = new Map<string, string>()
  const content = (path: string): string => {
    if (!contents.has(path)) contents.set(path, isFile(path) ? digest(readFileSync(path)) : path)
    return contents.get(path) as string
  }
  return (values) => {
    const files = Object.keys(declared).filter((name) => declared[name].kind === 'file' && values[name])
    const identity = [VERSION, content(study), values, files.map((name) => content(String(values[name])))]
    return `points/${digest(JSON.stringify(identity)).slice(0, 12)}`
  }
}

function summaryOf(out: string, { folder }: Point): Summary | undefined {
  try {
    const summary: Summary = JSON.parse(readFileSync(join(out, folder, 'summary.json'), 'utf8'))
    return summary.formatVersion === FORMAT_VERSION && summary.stopped.reason ? summary : undefined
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

/** Runs a point in a process of its own, so that not even a crash can end the sweep. */
export async function runPoint(point: Point, { out, words, signal }: Launch): Promise<void> {
  const folder = join(out, point.folder)
  for (const file of ['summary.json', FAILURE]) rmSync(join(folder, file), { force: true })
  const settings = Object.entries(point.varied).map(([name, value]) => `--set=${name}=${value}`)
  const child = spawn(
    process.execPath,
    [...process.execArgv, process.argv[1], 'run', ...settings, `--out=${folder}`, '--force', '--quiet', ...words],
    { stdio: ['ignore', 'ignore', 'pipe'], env: withoutLauncher(process.env) },
  )
  const stop = (): boolean => child.kill('SIGINT')
  signal.addEventListener('abort', stop)
  let log = ''
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-LONGEST_LOG)
  })
  const ending = await new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(error.message))
    child.on('close', (code, killer) => resolve(killer ?? `exit code ${code}`))
  })
  signal.removeEventListener('abort', stop)
  if (recall(out, point) || signal.aborted) return
  point.status = 'failed'
  point.message =
    summaryOf(out, point)?.stopped.message ??
    /^(?:error|FATAL ERROR): (.*)/m.exec(log)?.[1] ??
    `The process ended with ${ending}.`
  mkdirSync(folder, { recursive: true })
  writeFileSync(join(folder, FAILURE), point.message)
}
