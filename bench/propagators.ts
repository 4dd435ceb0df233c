// What each propagator costs to reach an error, on three problems. It rewrites the tables of docs/performance.md.
import { readFileSync, writeFileSync } from 'node:fs'
import {
  chebyshev,
  compose,
  crankNicolson,
  grid,
  leapfrog,
  PsiluxError,
  parallelTransport,
  partitionedRungeKutta,
  rungeKutta,
  type SchrodingerOptions,
  schrodinger,
  semiGlobal,
  spectral,
  splitOperator,
  stencil,
} from 'psilux'

type Scheme = NonNullable<SchrodingerOptions['propagator']>
interface Problem {
  readonly title: string
  readonly duration: number
  readonly options: SchrodingerOptions
}

const PAGE = 'docs/performance.md'
const TARGETS = [1e-4, 1e-8]
const FEWEST_STEPS = 25
const MOST_PRODUCTS = 100_000

const well = (x: number): number => -Math.exp(-0.1 * x * x)
const PROBLEMS: readonly Problem[] = [
  {
    title: 'Driven: a soft-core atom in a pulse, spectral, 256 nodes',
    duration: 50,
    options: {
      grid: grid({ x: [-50, 50], cells: 256 }),
      walls: 'periodic',
      kinetic: spectral(),
      potential: ({ x }) => -1 / Math.sqrt(x * x + 2),
      drivenPotential: {
        shape: ({ x }) => 0.8 * Math.sin((Math.PI * x) / 50),
        amplitude: (time) => Math.sin((Math.PI * time) / 50) ** 2 * Math.sin(time / 2),
      },
    },
  },
  {
    title: 'Static: a packet meets a barrier, stencil of order 4, 1024 nodes',
    duration: 25,
    options: {
      grid: grid({ x: [-100, 100], cells: 1024 }),
      kinetic: stencil({ order: 4 }),
      potential: ({ x }) => (Math.abs(x) < 1 ? 2 : 0),
      initial: { wavefunction: ({ x }) => [Math.cos(2 * x) * well(x + 25), Math.sin(2 * x) * well(x + 25)] },
    },
  },
  {
    title: 'Nearly adiabatic: a well that moves slowly, stencil of order 2, 320 nodes',
    duration: 400,
    options: {
      grid: grid({ x: [-20, 20], cells: 320 }),
      walls: 'periodic',
      potential: ({ x }) => well(x),
      drivenPotential: {
        shape: ({ x }) => well(x - 1) - well(x),
        amplitude: (time) => Math.sin((Math.PI * time) / 800) ** 2,
      },
    },
  },
]

/** Each with its order, from which the next step to try follows. */
const SCHEMES: Readonly<Record<string, readonly [Scheme, number]>> = {
  'splitOperator()': [splitOperator(), 2],
  'splitOperator({ order: 4 })': [splitOperator({ order: 4 }), 4],
  'splitOperator({ order: 6 })': [splitOperator({ order: 6 }), 6],
  'crankNicolson()': [crankNicolson(), 2],
  'crankNicolson({ order: 6 })': [crankNicolson({ order: 6 }), 6],
  'leapfrog()': [leapfrog(), 2],
  'leapfrog({ order: 4 })': [leapfrog({ order: 4 }), 4],
  'leapfrog({ order: 8 })': [leapfrog({ order: 8 }), 8],
  'partitionedRungeKutta()': [partitionedRungeKutta(), 3],
  'partitionedRungeKutta({ stages: 5 })': [partitionedRungeKutta({ stages: 5 }), 4],
  'rungeKutta()': [rungeKutta(), 4],
  'chebyshev()': [chebyshev(), 20],
  'semiGlobal()': [semiGlobal(), 8],
  'parallelTransport()': [parallelTransport(), 2],
}

/** Without a number of steps it only composes, to learn the limit. The first step, which compiles, is not timed. */
async function run({ options, duration }: Problem, propagator: Scheme, steps?: number) {
  const particle = schrodinger({ ...options, propagator, step: steps && duration / steps })
  await using sim = await compose({ units: 'atomic', plugins: [particle], threads: 1, backend: 'wasm' })
  if (steps) await sim.run({ until: duration / steps })
  const before = process.cpuUsage()
  if (steps) await sim.run({ until: duration })
  const milliseconds = process.cpuUsage(before).user / 1000 / (1 - 1 / (steps ?? 2))
  const { re, im } = sim.measure(particle.wavefunction())
  const [products, limit] = [sim.measure(particle.diagnostic('products')), sim.measure(particle.stepLimit)]
  return { nodes: re.axes[0].coordinates, re: re.values, im: im.values, products, limit, milliseconds }
}
type Run = Awaited<ReturnType<typeof run>>

/** ‖ψ − exact‖/‖exact‖, apart from an overall phase. */
function errorOf({ re, im }: Run, exact: Run): number {
  const sum = (term: (n: number) => number): number => Array.from(re).reduce((total, _, n) => total + term(n), 0)
  const angle = Math.atan2(
    sum((n) => im[n] * exact.re[n] - re[n] * exact.im[n]),
    sum((n) => re[n] * exact.re[n] + im[n] * exact.im[n]),
  )
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)]
  const miss = sum(
    (n) => (re[n] * cos + im[n] * sin - exact.re[n]) ** 2 + (im[n] * cos - re[n] * sin - exact.im[n]) ** 2,
  )
  return Math.sqrt(miss / sum((n) => exact.re[n] ** 2 + exact.im[n] ** 2))
}

/** A refusal, or a step too long to converge. */
const unless = (error: unknown): undefined => {
  if (!(error instanceof PsiluxError)) throw error
}

/** The cells of a scheme's row, or nothing if it is refused. */
async function costs(
  problem: Problem,
  exact: Run,
  [propagator, order]: readonly [Scheme, number],
): Promise<string[] | undefined> {
  const limit = (await run(problem, propagator).catch(unless))?.limit
  if (!limit) return undefined
  const cells: string[] = []
  let steps = Math.max(FEWEST_STEPS, Math.ceil(problem.duration / (0.95 * limit)))
  while (cells.length < TARGETS.length) {
    const result = await run(problem, propagator, steps).catch(unless)
    const error = result ? errorOf(result, exact) : Infinity
    while (result && error <= TARGETS[cells.length])
      cells.push(`${Number(result.products.toPrecision(2))} / ${Number(result.milliseconds.toPrecision(2))}`)
    const asymptotic = 1.05 * (error / TARGETS[cells.length]) ** (1 / order)
    const factor = error > 10 * TARGETS[cells.length] && cells.length === 0 ? 2 : asymptotic
    if ((result?.products ?? steps) * factor > MOST_PRODUCTS) break
    steps = Math.ceil(steps * factor)
  }
  return TARGETS.map((_, n) => cells[n] ?? '–')
}

const sections: string[] = []
for (const given of PROBLEMS) {
  // A ground state is found once, and not in every run.
  const { nodes, re, im } = await run(given, crankNicolson())
  const wavefunction = ({ x }: { x: number }): [number, number] => {
    const node = Math.round((x - nodes[0]) / (nodes[1] - nodes[0]))
    return [re[node], im[node]]
  }
  const problem = { ...given, options: { ...given.options, initial: { wavefunction, rough: true } } }
  const exact = await run(problem, semiGlobal({ nodes: 9, tolerance: 1e-12 }), 10 * problem.duration)
  const rows = [['Propagator', ...TARGETS.map((target) => `Error ${target.toExponential()}`)]]
  for (const [name, scheme] of Object.entries(SCHEMES)) {
    const cells = await costs(problem, exact, scheme)
    if (cells) rows.push([`\`${name}\``, ...cells])
  }
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)))
  const lines = rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`)
  sections.push(`### ${problem.title}\n\n${lines.join('\n')}`)
  console.log(`${sections.at(-1)}\n`)
}
const [head, , tail] = readFileSync(PAGE, 'utf8').split(/<!-- \/?measured -->/)
writeFileSync(PAGE, `${head}<!-- measured -->\n\n${sections.join('\n\n')}\n\n<!-- /measured -->${tail}`)
