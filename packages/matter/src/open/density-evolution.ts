/** Steps Hermitian matrices under a master equation, by the exponential of its Liouvillian, or by Taylor series if it changes. */
import type { PluginContext } from '@psilux/core'
import { boxOf, type View } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'
import { factorAt } from '../evolution/modulation.ts'
import { operators } from '../operators/operators.ts'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import type { Rectangle } from './faber-series.ts'
import type { ScaledOperator } from './kernel-matrix.ts'
import type { Generator } from './liouvillian.ts'
import { LiouvillianExponential, rectangleOf, widthOf } from './liouvillian-exponential.ts'
import { MagnusSteps } from './magnus-steps.ts'
import type { OpenSystem } from './master-equation.ts'
import { PackedMatrices } from './packed-matrices.ts'
import { TaylorSteps } from './taylor-steps.ts'

/** What acts on an open system beyond its own master equation. */
export interface OpenInfluences {
  /** Fields that act as −E·d, each along a direction in which there is a dipole. */
  readonly fields?: readonly { readonly direction: number; at(time: number): number }[]
  /** Γ in −½(Γρ + ρΓ): the rate at which probability leaves the system. */
  readonly decay?: QuantumOperator
}

/** Which matrices a {@link DensityEvolution} steps. */
export interface DensityEvolutionOptions {
  /** An array on `boxOf(count, size, size)`, as {@link PackedMatrices} lays it out. */
  readonly matrices: View
  /** An array like it, to which the steps add ∫ρ dt. */
  readonly integral?: View
  /** A Hermitian operator that is added to the Hamiltonian, with an energy of its own for each matrix. */
  readonly shifts?: { readonly operator: QuantumOperator; readonly energies: ArrayLike<number> }
  /** The shortest time in which a changing term is expected to change, so that no pulse falls between its samples. */
  readonly resolution?: number
}

/**
 * The angle by which an accurate Magnus step may turn what a changing term acts on. It rises from the first to the second from 8
 * states on, where steps become costly, and the error from about 10⁻⁸ to 10⁻⁶.
 */
const [FINE_ANGLE, COARSE_ANGLE] = [0.075, 0.2]

/** The share of an operator's rows that may belong to the cut-off of a mode. */
const CUT_OFF_ROWS = 0.04

/** The largest sum of magnitudes along a row, but for a few rows: commutators are huge at a cut-off, where no state should be. */
function bulkNorm({ size, sparse: { starts, re, im } }: QuantumOperator): number {
  const sums = new Float64Array(size)
  for (let row = 0; row < size; row++)
    for (let n = starts[row]; n < starts[row + 1]; n++) sums[row] += Math.hypot(re[n], im[n])
  const filled = sums.filter((sum) => sum > 0).sort()
  return filled.at(-1 - Math.floor(CUT_OFF_ROWS * filled.length)) ?? 0
}

/** A master equation with all that acts on it: its time scales, and the steps that it takes. */
export class OpenDynamics {
  /** Whether nothing in it changes in time. */
  readonly isStatic: boolean
  /** A bound on all of its frequencies and rates, with the driven terms at their peaks and without the fields. */
  readonly fastest: number
  /** @internal */
  readonly generator: Omit<Generator, 'terms'>
  /** @internal */
  readonly signals: readonly { operator: QuantumOperator; peak: number; at(time: number): number }[]
  /** @internal */
  readonly angle: number
  /** @internal */
  readonly rectangle: Rectangle
  private resolving: number | undefined

  /** All numbers are in the units of the `context`. */
  constructor(
    { hamiltonian, jumps, driven, dipoles }: OpenSystem,
    /** @internal */
    readonly context: Pick<PluginContext, 'engine' | 'units'>,
    { fields = [], decay }: OpenInfluences = {},
  ) {
    const { units } = context
    this.generator = {
      hamiltonian: hamiltonian.times(1 / units.hbar),
      jumps: jumps.filter(({ rate }) => rate > 0).map(({ operator, rate }) => operator.times(Math.sqrt(rate))),
      decay,
    }
    this.signals = [
      ...driven.map((term) => ({
        operator: term.matrix.times(1 / units.hbar),
        peak: term.peak,
        at: (time: number) => factorAt(term, time, units),
      })),
      ...fields.map(({ direction, at }) => ({
        operator: (dipoles[direction] as QuantumOperator).times(-1 / units.hbar),
        peak: 0,
        at,
      })),
    ]
    this.rectangle = rectangleOf(this.generator)
    const { damping, frequency } = this.rectangle
    this.isStatic = this.signals.length === 0
    this.fastest = this.signals.reduce(
      (sum, { operator, peak }) => sum + peak * widthOf(operator),
      Math.max(damping, frequency),
    )
    this.angle = Math.min(COARSE_ANGLE, FINE_ANGLE * Math.max(1, hamiltonian.size / 8))
  }

  /** The longest Magnus step that resolves what the changing terms act on; Infinity if there are none. */
  get accurateStep(): number {
    this.resolving ??= this.angle / Math.max(0, ...this.signals.map(({ operator }) => this.frequencyOf(operator)))
    return this.resolving
  }

  /** About the highest frequency or rate at which the mean of a Hermitian operator moves, from its third derivative. */
  frequencyOf(operator: QuantumOperator): number {
    const { jumps, decay = operators.zero(operator.dimensions) } = this.generator
    const adjoints = jumps.map((jump) => jump.dagger())
    const losses = decay.plus(...jumps.map((jump, n) => adjoints[n].times(jump)))
    const atPeak = this.generator.hamiltonian.plus(...this.signals.map((signal) => signal.operator.times(signal.peak)))
    const drift = atPeak.times([0, 1]).minus(losses.times(0.5))
    // Time is counted in units of the fastest rate, whose cube could overflow.
    const derivative = (of: QuantumOperator): QuantumOperator =>
      drift
        .times(of)
        .plusAdjoint()
        .plus(...jumps.map((jump, n) => adjoints[n].times(of).times(jump)))
        .times(1 / (this.fastest || 1))
    return this.fastest * Math.cbrt(bulkNorm(derivative(derivative(derivative(operator)))) / (bulkNorm(operator) || 1))
  }
}

/** The steps of a list of Hermitian matrices, which need be neither positive nor of unit trace. It keeps no state of its own. */
export class DensityEvolution {
  /** What it steps. */
  readonly matrices: PackedMatrices
  private readonly shifts: readonly ScaledOperator[]
  private magnus: { readonly exponential: LiouvillianExponential; readonly steps: MagnusSteps } | undefined
  private taylor: TaylorSteps | undefined

  /** Its programs are built when they are first needed. */
  constructor(
    private readonly dynamics: OpenDynamics,
    private readonly options: DensityEvolutionOptions,
  ) {
    const { engine, units } = dynamics.context
    this.matrices = new PackedMatrices(options.matrices)
    this.shifts = (options.shifts ? [options.shifts] : []).map(({ operator, energies }) => ({
      operator: operator.times(1 / units.hbar),
      factor: engine.array(boxOf(energies.length)).write(energies),
    }))
  }

  /** The products with the Liouvillian so far. */
  get products(): number {
    return (this.magnus?.exponential.products ?? 0) + (this.taylor?.products ?? 0)
  }

  /** Goes on from a time for any duration, in steps that resolve the changing terms. */
  advance(time: number, duration: number): void {
    if (!(duration > 0)) return
    if (this.dynamics.isStatic) this.step(time, duration)
    else {
      this.taylor ??= new TaylorSteps(this.dynamics, { ...this.options, terms: this.shifts })
      this.taylor.advance(time, duration)
    }
  }

  /** Takes a single Magnus step of fourth order, whatever its error. */
  step(time: number, duration: number): void {
    this.magnus ??= this.buildMagnus()
    this.magnus.steps.step(time, duration)
  }

  private buildMagnus(): NonNullable<DensityEvolution['magnus']> {
    const { dynamics, options } = this
    const { engine } = dynamics.context
    const changing = dynamics.signals.map(({ operator }) => ({ operator, factor: engine.array(boxOf(1)) }))
    const generator = { ...dynamics.generator, terms: [...changing, ...this.shifts] }
    const exponential = new LiouvillianExponential(engine, generator, options.matrices, options.integral)
    const steps = new MagnusSteps(dynamics, (_, duration, factors) => {
      for (let n = 0; n < factors.length; n++) changing[n].factor.data[0] = factors[n]
      exponential.run(duration)
    })
    return { exponential, steps }
  }
}

/** Builds the function that turns packed matrices by exp(−iΔA·d/ħ). Each `change` is a row with the ΔA of every matrix. */
export function densityTurn(
  matrices: View,
  turns: readonly { readonly dipole: QuantumOperator; readonly change: View }[],
  { engine, units }: Pick<PluginContext, 'engine' | 'units'>,
): () => void {
  const terms = turns.map(({ dipole, change }) => ({ operator: dipole.times(1 / units.hbar), factor: change }))
  const hamiltonian = operators.zero(matrices.box.hi[1])
  const exponential = new LiouvillianExponential(engine, { hamiltonian, jumps: [], terms }, matrices)
  return () => {
    if (terms.some(({ factor }) => maxNorm(factor.data) !== 0)) exponential.run(1)
  }
}
