import {
  brief,
  definePlugin,
  grid,
  matterSystem,
  type Part,
  type Plugin,
  type Propagator,
  PsiluxError,
  propagatorContract,
  resolvePart,
  Units,
} from '@psilux/core'
import { semiGlobal } from '@psilux/matter'
import { dot } from '@psilux/numerics'
import { type Schrodinger, type SchrodingerOptions, schrodinger } from '@psilux/schrodinger'
import { converges } from '../convergence.ts'
import { conclude, type Finding, isRefusal, skipped, unlessRefused, type Verdict, verdict } from '../findings.ts'
import { stateChecks } from '../state.ts'
import {
  type CheckOptions,
  checkedOptions,
  differenceOf,
  open,
  outcomeOf,
  type Settings,
  type Trial,
} from '../trial.ts'
import { driveTap } from './taps.ts'
import { balancesWork } from './work.ts'

/** The options of {@link checkPropagator}. */
export interface CheckPropagatorOptions extends CheckOptions {
  /** The propagator. Bare numbers among its options are in atomic units. */
  readonly propagator: Part<Propagator>
  /** The order in time that it claims; Infinity if it is exact to round-off. With an absorber, 2 will do. */
  readonly order: number
}

const [SPACING, DURATION] = [0.5, 2]

/** A packet that swings in a well, with a spectrum about 12 wide. */
const WELL = {
  grid: grid({ x: [-6, 6], spacing: SPACING }),
  potential: ({ x }) => x ** 2 / 8,
  initial: {
    wavefunction: ({ x }) =>
      [Math.cos(x), Math.sin(x)].map((part) => part * Math.exp(-((x - 0.5) ** 2) / 3)) as [number, number],
  },
} satisfies SchrodingerOptions

const damping: () => Plugin = definePlugin({
  name: 'test absorber',
  requires: { matter: matterSystem },
  options: () => ({}),
  setup: (_, { matter }) =>
    matter.addAbsorber({
      summary: 'an absorbing potential',
      spares: ({ x }) => x === 0,
      damping: ({ x }) => x ** 2 / 20,
    }),
})

/** What a problem adds to the well. */
interface Problem extends Partial<SchrodingerOptions> {
  readonly beside?: readonly Plugin[]
}

const PROBLEMS: Readonly<Record<string, Problem>> = {
  static: {},
  driven: { drivenPotential: { shape: ({ x }) => Math.sin(x), amplitude: (time) => Math.sin(2 * time), peak: 1 } },
  'with a vector potential': { beside: [driveTap(1.5 * DURATION, SPACING / 2)] },
  nonlinear: { nonlinearity: { strength: 1 } },
  'with a source': { source: { shape: ({ x }) => Math.exp(-x * x), amplitude: (time) => Math.cos(time) } },
  absorbing: { beside: [damping()] },
}

function trialOf(
  { beside = [], ...problem }: Problem,
  scheme: Partial<SchrodingerOptions>,
): Trial & { matter: Schrodinger } {
  const matter = schrodinger({ ...WELL, ...problem, ...scheme })
  return { matter, units: 'atomic', plugins: [matter, ...beside], measure: [matter.wavefunction()], until: DURATION }
}

/** The real and then the imaginary parts of ψ, turned so that its overlap with another is real. */
function inPhase(psi: readonly number[], other: readonly number[]): number[] {
  const half = psi.length / 2
  const timesI = psi.map((_, n) => (n < half ? -psi[n + half] : psi[n - half]))
  const [re, im] = [psi, timesI].map((part) => dot(part, other))
  return psi.map((value, n) => (re * value + im * timesI[n]) / Math.hypot(re, im))
}

/** Runs one propagator. */
class Bench {
  constructor(
    private readonly propagator: Part<Propagator>,
    private readonly settings: Settings,
  ) {}

  /** A stable step that divides the duration. */
  async stepFor(problem: Problem): Promise<number> {
    return DURATION / Math.ceil(DURATION / Math.min(0.125, 0.9 * (await this.limitFor(problem))))
  }

  async order(problem: Problem, order: number): Promise<Verdict> {
    const { propagator, settings } = this
    const { losesPhases } = resolvePart(propagator, propagatorContract, new Units('atomic'))
    const step = await this.stepFor(problem)
    const [exact] = await outcomeOf(trialOf(problem, { propagator: semiGlobal(), step: 0.025 }), settings)
    return converges({ order, tolerance: settings.tolerance, halvings: 4 }, async (refinement) => {
      const [found] = await outcomeOf(trialOf(problem, { propagator, step: step / refinement }), settings)
      return differenceOf([losesPhases ? inPhase(found, exact) : found], [exact])
    })
  }

  /** A free particle on a ring reaches both bounds of its spectrum, and a spike holds all its levels. */
  async stability(): Promise<Verdict> {
    const { propagator, settings } = this
    const ring: Problem = {
      walls: 'periodic',
      potential: () => 0,
      initial: { wavefunction: ({ x }) => Number(x === 0), rough: true },
    }
    const limit = await this.limitFor(ring)
    if (limit === Infinity) return skipped('It states no limit.')
    const trial = trialOf(ring, { propagator, step: 0.98 * limit })
    try {
      const [[norm]] = await outcomeOf({ ...trial, measure: [trial.matter.norm], until: 1000 * limit }, settings)
      return verdict(norm < 100, `After 1000 steps just below its limit, the norm is ${brief(norm, 3)}.`)
    } catch (error) {
      if (!(error instanceof PsiluxError && error.code === 'not-converged')) throw error
      return skipped(`Near its limit it stops by itself. ${error.problem}`)
    }
  }

  async adjointness(order: number): Promise<Verdict> {
    const { propagator, settings } = this
    const step = (await this.stepFor({})) / 2
    const create = (refinement: number): { matter: Plugin; energy: Schrodinger['energy'] } => {
      const { matter } = trialOf({}, { propagator, step: step / refinement })
      return { matter, energy: matter.energy }
    }
    return balancesWork({ units: 'atomic', duration: DURATION, order }, create, settings)
  }

  /** The problem that leaves most for it to remember, of those that it takes. */
  async hardest(): Promise<Trial> {
    for (const problem of [{ ...PROBLEMS.driven, ...PROBLEMS.nonlinear }, PROBLEMS.driven]) {
      const step = await this.stepFor(problem).catch((error) => (isRefusal(error) ? 0 : Promise.reject(error)))
      if (step > 0) return trialOf(problem, { propagator: this.propagator, step })
    }
    return trialOf({}, { propagator: this.propagator, step: await this.stepFor({}) })
  }

  private async limitFor(problem: Problem): Promise<number> {
    const trial = trialOf(problem, { propagator: this.propagator })
    await using sim = await open(trial, this.settings)
    return sim.measure(trial.matter.stepLimit)
  }
}

/**
 * Checks a propagator: that it converges to the right wave function at its order, under each kind of Hamiltonian that it
 * does not refuse; that it is stable below its limit; that it deposits the current of its step; and all that
 * {@link checkPlugins} does.
 */
export async function checkPropagator(options: CheckPropagatorOptions): Promise<Finding[]> {
  const { propagator, order, ...settings } = checkedOptions(
    ({ z }) => ({
      propagator: z.custom<Part<Propagator>>(Boolean),
      order: z.union([z.number().positive(), z.literal(Infinity)]),
    }),
    options,
  )
  const bench = new Bench(propagator, settings)
  const orders = Object.entries(PROBLEMS).map(([name, problem]) => [
    `order, ${name}`,
    unlessRefused(() => bench.order(problem, name === 'absorbing' ? Math.min(order, 2) : order)),
  ])
  return conclude({
    ...Object.fromEntries(orders),
    stability: () => bench.stability(),
    adjointness: unlessRefused(() => bench.adjointness(order)),
    ...stateChecks(await bench.hardest(), settings),
  })
}
