/**
 * The quantum regression theorem: ⟨A(t) B(t + τ) C(t)⟩ = tr(B X(t + τ)), where X starts from Cρ(t)A and obeys the master
 * equation. That is linear, so X = P + iQ is stepped as two Hermitian matrices, by the steps of every density matrix.
 */
import {
  type ComplexNumber,
  compose,
  type Dimension,
  definePlugin,
  type OptionKit,
  type Output,
  type PluginContext,
  parseOptions,
  refuse,
  type Shape,
  Units,
} from '@psilux/core'
import { boxOf, type View } from '@psilux/kernels'
import {
  type AnalysisOptions,
  DensityEvolution,
  Ket,
  type MasterEquation,
  masterEquationShape,
  OpenDynamics,
  type OpenSystem,
  openSystem,
  operators,
  type QuantumOperator,
  type QuantumState,
  requireSpace,
  resolvingStep,
  steadyState,
} from '@psilux/matter'

/** A checked master equation, with an engine to step it on. */
export interface Analysis {
  readonly system: OpenSystem
  readonly context: PluginContext
  /** Warns, once, if a state has reached the cut-off of its space. */
  watch(rho: QuantumOperator): void
  steadyState(): Promise<QuantumOperator>
}

/** The schemas of {@link AnalysisOptions}. */
export const analysisShape = ({ z, callback }: OptionKit) => ({
  units: z.string(),
  warn: callback<(message: string) => void>().optional(),
})

/** Provides the engine, and takes no steps itself. */
const host = definePlugin({
  name: 'analysis',
  options: ({ callback }) => ({ lend: callback<(context: PluginContext) => void>() }),
  setup(context, { lend }) {
    context.clock({ step: { preferred: 1 }, advance: () => undefined })
    lend(context)
  },
})

/** Checks an equation and the options of an analysis, and lends `work` an engine. */
export async function analyse<Options extends Shape, Result>(
  equation: MasterEquation,
  given: AnalysisOptions,
  shape: (kit: OptionKit) => Options,
  work: (analysis: Analysis, options: Output<Options>) => Result | Promise<Result>,
): Promise<Result> {
  if (given?.units === undefined)
    refuse('The option "units" is missing.', "Name the system of the bare numbers, such as { units: 'c=1' } for ħ = 1.")
  const units = new Units(given.units)
  const system = openSystem(parseOptions(masterEquationShape, equation, units))
  const options = parseOptions(shape, given, units)
  const { warn = console.warn } = given
  let context!: PluginContext
  const lend = (lent: PluginContext): void => {
    context = lent
  }
  await using _ = await compose({ units: given.units, plugins: [host({ lend })], ledger: 'off', warn })
  let { truncation } = system
  const watch = (rho: QuantumOperator): void => {
    const warning = truncation?.warning(truncation.edge.mean(rho))
    if (!warning) return
    truncation = undefined
    warn(warning)
  }
  return await work(
    { system, context, watch, steadyState: () => steadyState(equation, { units: given.units, warn }) },
    options,
  )
}

/** The Hermitian P and Q of P + iQ. */
const hermitianParts = (operator: QuantumOperator): QuantumOperator[] => [
  operator.times(0.5).plusAdjoint(),
  operator.times([0, -0.5]).plusAdjoint(),
]

/** A few matrices that follow the master equation together. */
export class Regression {
  time = 0
  /** A bound on its frequencies and rates. */
  readonly fastest: number
  /** When a driven term starts or ends, ascending. */
  readonly corners: readonly number[]
  /** When the last one ends. */
  readonly drivenUntil: number
  private readonly fastestDecay: number
  private readonly array: View
  private readonly free: DensityEvolution
  private readonly driven: DensityEvolution | undefined

  constructor(
    private readonly analysis: Analysis,
    count: number,
  ) {
    const { system, context } = analysis
    const { size } = system.hamiltonian
    const whole = new OpenDynamics(system, context)
    if (2 * count * size ** 2 > 2 ** 26)
      refuse(
        `The correlations of ${size} states need ${2 * count} matrices of ${(size ** 2).toPrecision(3)} numbers, several times over.`,
        'Lower the cut-offs, or count the jumps of trajectories().',
        'out-of-memory',
      )
    this.array = context.engine.array(boxOf(2 * count, size, size))
    this.free = new DensityEvolution(new OpenDynamics({ ...system, driven: [] }, context), { matrices: this.array })
    this.driven = whole.isStatic ? undefined : new DensityEvolution(whole, { matrices: this.array })
    this.fastest = whole.fastest
    this.fastestDecay = Math.max(0, ...system.jumps.map(({ operator, rate }) => rate * operator.norm() ** 2))
    this.corners = system.driven.flatMap(({ start, end }) => [start, end]).sort((a, b) => a - b)
    this.drivenUntil = Math.max(0, ...system.driven.map(({ end }) => end))
  }

  /** Starts afresh from some matrices at a time. */
  start(time: number, matrices: readonly QuantumOperator[]): void {
    this.time = time
    for (const [n, part] of matrices.flatMap(hermitianParts).entries()) this.free.matrices.write(n, part)
  }

  /** Goes on to a later time. */
  advanceTo(end: number): void {
    const { system, context } = this.analysis
    while (this.time < end) {
      const { time } = this
      const next = Math.min(end, ...this.corners.filter((corner) => corner > time))
      const spans = system.driven.filter((term) => term.start < next && term.end > time)
      const steps = Math.max(
        1,
        Math.ceil((next - time) / resolvingStep({ spans, drives: [] }, undefined, context.units)),
      )
      const evolution = spans.length > 0 ? (this.driven as DensityEvolution) : this.free
      for (let n = 0; n < steps; n++) evolution.advance(time + (n * (next - time)) / steps, (next - time) / steps)
      this.time = next
    }
  }

  /** The longest stretch from the present time in which neither a pulse nor the light after it can hide. */
  get longestStretch(): number {
    const { time } = this
    const pulses = this.analysis.system.driven.filter(({ start, end }) => start <= time && time < end)
    return Math.min(...pulses.map(({ start, end }) => Math.min((end - start) / 2, 40 / this.fastestDecay)))
  }

  /** Builds the function that takes tr(OX) of one of the matrices. */
  trace(index: number, operator: QuantumOperator): () => ComplexNumber {
    const { matrices } = this.free
    const [re, im] = hermitianParts(operator)
    const [p, q] = [2 * index, 2 * index + 1]
    return () => [matrices.mean(p, re) - matrices.mean(q, im), matrices.mean(p, im) + matrices.mean(q, re)]
  }

  /** The first matrix, which is a state. */
  state(): QuantumOperator {
    const rho = this.free.matrices.read(0, this.analysis.system.hamiltonian.dimensions)
    this.analysis.watch(rho)
    return rho
  }

  /** Returns the function that goes back to the present. */
  bookmark(): () => void {
    const [{ time }, saved] = [this, this.array.data.slice()]
    return () => {
      this.time = time
      this.array.data.set(saved)
    }
  }
}

/** An operator of an option, once it is known to act on the system's space. */
export function onSpaceOf({ hamiltonian }: OpenSystem, operator: QuantumOperator, option: string): QuantumOperator {
  requireSpace(operator, hamiltonian, `"${option}"`)
  return operator
}

/** An initial state as a density matrix on that space. */
export const densityIn = (system: OpenSystem, state: QuantumState): QuantumOperator =>
  onSpaceOf(system, state instanceof Ket ? operators.projector(state) : state, 'initial')

/** Refuses a steady intensity that is round-off. */
export function requireLight(intensity: number, source: QuantumOperator): void {
  if (!(intensity > 1e-20 * source.norm() ** 2))
    refuse(
      'In the steady state the source is dark.',
      'Add a drive or a pump, or follow its decay from an "initial" state.',
    )
}

/** The schema of one quantity or a list of them, which may be a typed array. */
export const quantities = ({ z, list, quantity }: OptionKit, dimension: Dimension, sign?: 'non-negative') =>
  z.preprocess(
    (given) => (ArrayBuffer.isView(given) ? [...(given as Float64Array)] : given),
    list(quantity(dimension, sign)).refine(({ length }) => length > 0, 'Give at least one'),
  )
