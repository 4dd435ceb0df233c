import { existsSync, mkdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join, resolve } from 'node:path'
import { Consensus, refuse } from '@psilux/core'
import {
  type Destination,
  FORMAT_VERSION,
  type Header,
  Recorder,
  type ResultFolder,
  type Results,
  resultFolder,
  type Summary,
} from '@psilux/io'
import type { Transport } from '@psilux/kernels'
import type { Command } from 'commander'
import type { Study } from '../../study/study.ts'
import { parameterValues } from '../../study/values.ts'
import { VERSION } from '../../version.ts'
import { EXIT } from '../exit.ts'
import { findStudy } from '../find-study.ts'
import { type Interruption, interrupts } from '../interrupts.ts'
import { formatSeconds } from '../progress.ts'
import { onRanks } from '../ranks.ts'
import { combinations, type SweepAxis, sweepAxes } from '../sweep/axes.ts'
import { setTableAside } from '../sweep/earlier-table.ts'
import { arrayTask, shareOf } from '../sweep/job-array.ts'
import { adopt, Inputs, type Launch, type Point, recall, runPoint } from '../sweep/points.ts'
import { labelOf, tabulate } from '../sweep/tabulate.ts'
import { assignments, backendFlag, checkpointFlag, collect, countFlag, outFlag, type RunFlags } from './run-flags.ts'

/** The report names no more failed or doubtful points than this; the table has all. */
const MOST_NOTICES = 10

interface SweepFlags
  extends Pick<RunFlags, 'set' | 'out' | 'force' | 'backend' | 'threads' | 'dryRun' | 'quiet' | 'checkpointEvery'> {
  readonly vary?: readonly string[]
  readonly jobs?: number
}

interface Plan {
  readonly header: Header
  readonly axes: readonly SweepAxis[]
  readonly points: readonly Point[]
}

async function plan(inputs: Inputs, study: Study, flags: SweepFlags): Promise<Plan> {
  const declared = study.parameters ?? {}
  const [fixed, varied] = [assignments(flags.set), assignments(flags.vary, '--vary')]
  const both = Object.keys(varied).find((name) => Object.hasOwn(fixed, name))
  if (both !== undefined) refuse(`Parameter "${both}" is both set and varied.`, 'Leave out its --set or its --vary.')
  const axes = await sweepAxes(declared, varied)
  const all = combinations(axes)
  const shared = (await parameterValues(declared, { ...fixed, ...all[0] })) as Results
  const names = Object.keys(declared)
  return {
    axes,
    points: all.map((values) => ({
      varied: values,
      folder: inputs.folderOf({ ...shared, ...values }),
      status: 'pending',
      results: {},
      message: '',
    })),
    header: {
      formatVersion: FORMAT_VERSION,
      psiluxVersion: VERSION,
      title: `Sweep: ${study.title}`,
      parameters: Object.fromEntries(
        names.map((name) => [name, axes.find((axis) => axis.name === name)?.values ?? shared[name] ?? null]),
      ),
      parameterUnits: Object.fromEntries(
        names.flatMap((name) => (declared[name].unit ? [[name, declared[name].unit]] : [])),
      ),
    },
  }
}

async function runAll(
  waiting: readonly Point[],
  jobs: number,
  launch: Launch,
  done: (point: Point) => void,
): Promise<void> {
  const queue = waiting.values()
  const work = async (): Promise<void> => {
    for (const point of queue) {
      if (launch.signal.aborted) return
      await runPoint(point, launch)
      if (point.status !== 'pending') done(point)
    }
  }
  await Promise.all(Array.from({ length: jobs }, work))
}

function summarise({ header, axes, points }: Plan, totalSeconds: number): Summary {
  const [finished, failed, pending] = ['finished', 'failed', 'pending'].map(
    (wanted) => points.filter(({ status }) => status === wanted).length,
  )
  const notices = points.filter(({ message }) => message).map((point) => `${labelOf(point, axes)}: ${point.message}`)
  return {
    ...header,
    results: { points: points.length, finished, failed },
    backend: null,
    threads: null,
    stopped:
      pending > 0
        ? { reason: 'interrupted', message: 'The sweep was interrupted. The same command runs the rest.' }
        : failed > 0
          ? {
              reason: 'failed',
              message: `${failed} of ${points.length} points failed. The same command tries them again.`,
            }
          : { reason: 'finished' },
    warnings: notices.slice(0, MOST_NOTICES),
    timings: { totalSeconds, composeSeconds: 0, runSeconds: totalSeconds },
  }
}

async function writeTable(
  folder: ResultFolder,
  study: Study,
  { header, axes, points }: Plan,
  summary: Summary,
): Promise<void> {
  const output = new Recorder(folder)
  tabulate(output, axes, points, header)
  const meanings = Object.fromEntries(
    Object.entries(study.parameters ?? {}).map(([key, { description }]) => [key, description]),
  )
  await folder.close({
    summary,
    description: study.description ?? '',
    meanings,
    simulations: [],
    plots: output.plots(),
  })
}

async function sweep(given: string, flags: SweepFlags, world: Transport | undefined): Promise<void> {
  const began = performance.now()
  const { name, study, compiled } = await findStudy(given)
  const inputs = new Inputs(given, compiled, study.parameters ?? {})
  const planned = await plan(inputs, study, flags)
  const { header, axes, points } = planned
  const out = resolve(flags.out ?? join('out', `${name}-sweep`))
  const destination: Destination = {
    path: out,
    earlier: flags.force || existsSync(join(out, 'points')) ? 'replace' : 'refuse',
  }
  const checked = await resultFolder(destination, header)
  // An empty table holds the place, so that a file in its way is refused before any point runs.
  checked.attach('sweep.csv', '')
  const folder = await resultFolder({ path: out, earlier: 'replace' }, header)
  const [consensus, task] = [new Consensus(world), arrayTask(process.env)]
  // The tasks of a job array share the folder, and take turns to write the table.
  if (consensus.leads && task.count === 1 && !flags.dryRun) await folder.lock()
  process.once('exit', () => folder.release())
  const ours = shareOf(points, task)
  const left = ours.filter((point) => flags.force || !recall(out, point))
  // No rank starts before all have seen which points are left.
  consensus.meet()
  const ranks = world?.size ?? 1
  const waiting = shareOf(left, { index: world?.rank ?? 0, count: ranks })
  const cores = world ? 1 : availableParallelism()
  const jobs = Math.max(1, Math.min(waiting.length, flags.jobs ?? Math.floor(cores / (flags.threads ?? 1))))
  const counts = `${ours.length} points${task.count > 1 ? ' for this task' : ''}: ${ours.length - left.length} finished earlier, ${left.length} to run, ${jobs * ranks} at a time.`
  if (flags.dryRun) return console.log([counts, ...left.map((point) => `  ${labelOf(point, axes)}`)].join('\n'))
  if (!flags.quiet) console.error(counts)

  const words = [
    ...(flags.set ?? []).map((setting) => `--set=${setting}`),
    ...(flags.backend ? [`--backend=${flags.backend}`] : []),
    `--threads=${flags.threads ?? Math.max(1, Math.min(8, Math.floor(cores / jobs)))}`,
    ...(flags.checkpointEvery ? [`--checkpoint-every=${flags.checkpointEvery}`] : []),
    '--',
    given,
  ]
  const signal = interrupts()
  let done = 0
  mkdirSync(join(out, 'points'), { recursive: true })
  const launch = { out, words, compiled, signal, resumes: !flags.force, changedFile: () => inputs.changedFile() }
  await runAll(waiting, jobs, launch, (point) => {
    const { status, message } = point
    const note = message && `: ${status === 'failed' ? 'failed' : 'warning'}: ${message}`
    done++
    if (note || !flags.quiet) console.error(`[${done}/${waiting.length}] ${labelOf(point, axes)}${note}`)
  })

  consensus.meet()
  if (!consensus.leads) return

  // Each task of a job array writes the table as it then stands, so the last one completes it.
  await folder.lock(true)
  const own = new Set(waiting)
  for (const point of points) if (!own.has(point)) adopt(out, point)
  const summary = summarise(planned, (performance.now() - began) / 1000)
  const aside = flags.force ? undefined : setTableAside(out, points)
  if (aside) console.error(`warning: ${out} held the table of another sweep, which is now in ${aside}.`)
  await writeTable(folder, study, planned, summary)
  folder.release()
  if (ours.some(({ status }) => status !== 'finished')) {
    console.error(summary.stopped.message)
    process.exitCode = signal.aborted ? (signal.reason as Interruption).exitCode : EXIT.failed
  }
  if (flags.quiet) return
  const took = `${summary.results.finished} of ${points.length} points finished, in ${formatSeconds(summary.timings.totalSeconds)}.`
  console.log([took, `Table: ${join(out, 'sweep.csv')}`, `Report: ${join(out, 'report.html')}`].join('\n'))
}

/** Adds `psilux sweep`. */
export function addSweep(program: Command): void {
  program
    .command('sweep')
    .description('run a study over a grid of parameters, and write one table and its plots')
    .argument('<study>', "an example's name, or the path of a .ts or .js file")
    .option('--vary <key=values>', 'vary a parameter over a,b,c or from:to:count; may be repeated', collect)
    .option('--set <key=value>', 'set a parameter at all points; may be repeated', collect)
    .addOption(outFlag('out/NAME-sweep'))
    .option('--force', 'run finished points again, and replace other results in --out')
    .addOption(countFlag('--jobs', 'the points to run at once (default: one per core)'))
    .addOption(countFlag('--threads', 'the most threads for each point (default: the cores that jobs leave)'))
    .addOption(backendFlag())
    .addOption(checkpointFlag())
    .option('--dry-run', 'check the input and list the points that would run; write nothing')
    .option('--quiet', 'print only warnings and errors')
    .action((given, flags) => onRanks((world) => sweep(given, flags, world)))
}
