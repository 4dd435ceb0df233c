/**
 * The discrete dynamics that pulse design optimises. A step is a kick by the field, taken between the middles of two
 * steps, and then the exact free evolution:
 *
 *     ψₖ₊₁ = exp(−iH₀Δt/ħ) exp(iΣθₘQₘ) ψₖ,   θ = ∫E dt/ħ from tₖ − Δt/2 to tₖ + Δt/2,
 *
 * where Qₘ is a control's operator. It is unitary, stable at any step and second order. With the costate χ defined by
 * δ(cost) = Re⟨χ|δψ⟩, the adjoint takes χ back through the same factors, and each gives ∂(cost)/∂θₘ = −Im⟨χ|Qₘ|ψ⟩.
 */
import type { ComplexView } from '@psilux/kernels'
import type { ControlledSystem, Operator } from './controlled-system.ts'
import type { FieldResponse } from './field-response.ts'
import type { SampledFields } from './sampled-fields.ts'
import { overlap, type Vector } from './vectors.ts'

/** What a trajectory follows. */
export interface Experiment {
  readonly system: ControlledSystem
  readonly initial: readonly Vector[]
  /** The operator Q of each control E, which acts as −EQ. */
  readonly couplings: readonly Operator[]
  readonly fields: SampledFields
  /** The factor on the fields. */
  readonly amplitude: number
  readonly response?: FieldResponse
}

/** How time is divided. An exchange with a field spans several steps; without a field it is one step. */
export interface Timing {
  readonly step: number
  readonly exchanges: number
  readonly stepsPerExchange: number
}

/** Some exchanges at which to stop on the way back, and what to do with ψ and χ as they are after each. */
export interface CostateMonitor {
  readonly exchanges: ReadonlySet<number>
  measure(exchange: number): void
}

/** The arrays behind a block. */
export const partsOf = ({ re, im }: ComplexView): Float64Array[] => [re.data, im.data] as Float64Array[]

export abstract class Trajectory {
  /** The states, before the next kick. */
  readonly psi: ComplexView
  /** Their costates. */
  readonly chi: ComplexView
  /** The exchanges taken. */
  exchange = 0
  /** The arrays that make up the state. */
  abstract readonly state: readonly Float64Array[]
  /** The numbers that the adjoint keeps. */
  abstract readonly stored: number
  protected values: ArrayLike<number> = []
  /** From ∫E dt to an angle. */
  protected readonly factor: number

  constructor(
    readonly experiment: Experiment,
    public timing: Timing,
  ) {
    const { system, initial, amplitude } = experiment
    this.psi = system.block(initial.length)
    this.chi = system.block(initial.length)
    this.factor = amplitude / system.units.hbar
  }

  /** Goes to time 0. The fields' values are read as the steps reach them. */
  start(values: ArrayLike<number>): void {
    for (const array of this.state) array.fill(0)
    this.experiment.system.write(this.psi, this.experiment.initial)
    this.values = values
    this.exchange = 0
  }

  /** The final states under some fields. */
  run(values: ArrayLike<number>): Vector[] {
    this.start(values)
    this.advance(this.timing.exchanges)
    return this.states()
  }

  /** Builds the function that measures −Im⟨χ|Q|ψ⟩ for an operator. */
  slopeMeter({ action, apply }: Operator): () => number {
    const { system } = this.experiment
    if (!action)
      return () => {
        const costates = system.read(this.chi)
        return system.read(this.psi).reduce((sum, state, k) => sum + overlap(apply(state), costates[k])[1], 0)
      }
    const sum = system.context.engine.scalar()
    const program = system.context.engine.program(
      action(this.psi, (moved) => [sum.sum(moved.conjugate().times(this.chi).im)]),
    )
    return () => {
      program.run()
      return sum.data[0]
    }
  }

  /** Divides time anew, into steps no longer than the first ones. */
  abstract retime(timing: Timing): void

  /** Steps on until so many exchanges are taken. */
  abstract advance(exchanges: number): void

  /** The states at the present time, which lies half a kick on. Stepping may go on afterwards. */
  abstract states(): Vector[]

  /** Adds a cost's derivative by each of the fields' values to `gradient`. `costates` gives that by the final states. */
  abstract differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    monitor?: CostateMonitor,
  ): void

  /** The time so many steps after the present exchange's start. */
  protected timeOf(steps: number): number {
    return (this.exchange * this.timing.stepsPerExchange + steps) * this.timing.step
  }
}
