/**
 * The discrete dynamics that pulse design optimises, and its adjoint. A step is a kick by the field, taken between the
 * middles of two steps, and then the exact free evolution:
 *
 *     ψₖ₊₁ = exp(−iH₀Δt/ħ) exp(iΣθₘQₘ) ψₖ,   θ = ∫E dt/ħ from tₖ − Δt/2 to tₖ + Δt/2.
 *
 * It is unitary, stable at any step and second order. On a grid it is the simulation's own step with A at mid-step,
 * seen in the length gauge. Steps come in rounds, one for each exchange with a field.
 *
 * The adjoint needs the states in reverse order. They are made again from checkpoints, a stretch at a time (Griewank
 * 1992), so memory grows as the square root of the number of steps, for the price of one more forward run.
 */
import type { ComplexView } from '@psilux/kernels'
import { largest } from '../optimisers/search.ts'
import type { ControlledSystem } from './controlled-system.ts'
import { type Drift, drift } from './drift.ts'
import { FieldMemory } from './field-memory.ts'
import type { FieldResponse } from './field-response.ts'
import { type Blocks, type Kick, PhaseKick, seriesKicks } from './kicks.ts'
import type { SampledFields } from './sampled-fields.ts'
import { Shelf } from './shelf.ts'
import type { Vector } from './vectors.ts'

/** A tape of up to this many numbers is not worth shortening. */
const FREE_TAPE = 2 ** 17

/** What a trajectory follows. */
export interface Setting {
  readonly system: ControlledSystem
  readonly initial: readonly Vector[]
  readonly directions: readonly number[]
  readonly fields: SampledFields
  /** The factor on the fields. */
  readonly amplitude: number
  readonly response?: FieldResponse
}

/** How time is divided. */
export interface Timing {
  readonly step: number
  readonly rounds: number
  readonly stepsPerRound: number
}

interface Loop {
  readonly kick: PhaseKick
  readonly forward: FieldMemory
  readonly backward: FieldMemory
  /** The moments at time 0. */
  readonly rest: Float64Array
  /** χ before a round, for passes that must be undone. */
  readonly before: Shelf
  readonly scale: number
}

const partsOf = ({ re, im }: ComplexView): Float64Array[] => [re.data, im.data] as Float64Array[]

export class Trajectory implements Blocks {
  readonly psi: ComplexView
  readonly chi: ComplexView
  /** The rounds taken. */
  round = 0
  timing!: Timing
  /** The arrays that make up the state. */
  readonly state: readonly Float64Array[]
  private readonly kicks: readonly Kick[]
  private readonly drifts: readonly [forward: Drift, backward: Drift]
  private readonly loop: Loop | undefined
  private readonly angles: Float64Array
  private readonly weights: Float64Array
  private readonly factor: number
  private readonly before: Shelf
  private readonly tape: Shelf
  private readonly feltTape: Shelf
  private readonly checkpoints: Shelf
  private slopes: Float64Array[] = []
  private stretch = 1
  private values: ArrayLike<number> = []
  private isTaping = false
  /** The derivative by the field's angles that the last half kick adds to the last round. */
  private readonly carried: Float64Array

  constructor(
    readonly setting: Setting,
    timing: Timing,
  ) {
    const { system, initial, directions, response, amplitude } = setting
    const { engine, units } = system.context
    this.psi = system.block(initial.length)
    this.chi = system.block(initial.length)
    const dipoles = directions.map((direction) => system.dipole(direction))
    const diagonals = dipoles.flatMap(({ diagonal }) => (diagonal ? [diagonal] : []))
    const moments = response?.moments ?? []
    const kick =
      diagonals.length === dipoles.length ? new PhaseKick(system, this, [...diagonals, ...moments]) : undefined
    this.kicks = kick ? [kick] : seriesKicks(system, this, dipoles)
    this.drifts = [drift(system, this.psi, timing.step), drift(system, this.chi, timing.step)]
    this.angles = new Float64Array(dipoles.length + moments.length)
    this.weights = new Float64Array(this.angles.length)
    this.carried = new Float64Array(this.angles.length)
    this.factor = amplitude / units.hbar
    system.write(this.psi, initial)
    this.loop = response &&
      kick && {
        kick,
        forward: new FieldMemory(response, engine, false),
        backward: new FieldMemory(response, engine, true),
        rest: Float64Array.from(kick.measure()),
        before: new Shelf(partsOf(this.chi)),
        scale: response.scale,
      }
    const { history, felt } = this.loop?.forward ?? {}
    this.state = [...partsOf(this.psi), ...(history && felt ? [history as Float64Array, felt] : [])]
    this.before = new Shelf(partsOf(this.psi))
    this.tape = new Shelf(partsOf(this.psi))
    this.feltTape = new Shelf(felt ? [felt] : [])
    this.checkpoints = new Shelf(this.state)
    this.retime(timing)
  }

  /** The numbers that the adjoint keeps. */
  get stored(): number {
    return this.tape.stored + this.feltTape.stored + this.checkpoints.stored
  }

  /** Divides time anew, into steps no longer than the first ones. */
  retime(timing: Timing): void {
    this.timing = timing
    this.drifts[0].tune(timing.step)
    this.drifts[1].tune(-timing.step)
    this.slopes = Array.from({ length: timing.stepsPerRound }, () => new Float64Array(this.angles.length))
    const perRound = this.slotsPerRound * this.tape.width + this.feltTape.width
    const balanced = Math.sqrt((timing.rounds * this.checkpoints.width) / perRound)
    this.stretch = Math.min(timing.rounds, Math.ceil(Math.max(balanced, FREE_TAPE / perRound)))
  }

  /** Goes to time 0. The fields' values are read as the steps reach them. */
  start(values: ArrayLike<number>): void {
    for (const array of this.state) array.fill(0)
    this.setting.system.write(this.psi, this.setting.initial)
    this.values = values
    this.round = 0
  }

  /** Steps on until so many rounds are taken. */
  advance(rounds: number): void {
    const { loop } = this
    for (; this.round < rounds; this.round++) {
      if (loop) loop.forward.step(this.coupledPass, 1e-15 * loop.scale)
      else this.steps()
      if (!this.isTaping) continue
      this.tape.put(this.slotOf(this.timing.stepsPerRound, 0))
      if (loop) this.feltTape.put(this.round % this.stretch)
    }
  }

  /** The states at the present time, which lies half a kick on. Stepping may go on afterwards. */
  states(): Vector[] {
    this.before.put(0)
    this.lastAngles()
    for (const kick of this.kicks) kick.forward(this.angles)
    const states = this.setting.system.read(this.psi)
    this.before.take(0)
    return states
  }

  /** The final states under some fields. */
  run(values: ArrayLike<number>): Vector[] {
    this.start(values)
    this.advance(this.timing.rounds)
    return this.states()
  }

  /**
   * Adds a cost's derivative by each of the fields' values to `gradient`. `costates` gives its derivative by the final
   * states. `visit` sees ψ and χ after each round, from the last to the first.
   */
  differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    visit?: (round: number) => void,
  ): void {
    const { stretch, checkpoints, loop } = this
    const { rounds } = this.timing
    const last = Math.ceil(rounds / stretch) - 1
    this.start(values)
    for (let n = 0; n < last; n++) {
      checkpoints.put(n)
      this.advance((n + 1) * stretch)
    }
    for (let n = last; n >= 0; n--) {
      if (n < last) checkpoints.take(n)
      this.round = n * stretch
      this.isTaping = true
      this.advance(Math.min(rounds, (n + 1) * stretch))
      this.isTaping = false
      if (n === last) this.turnBack(costates, gradient)
      const noise = loop ? 1e-15 * loop.scale * Math.hypot(...partsOf(this.chi).map(largest)) : 0
      while (this.round > n * stretch) this.retreat(gradient, noise, visit)
    }
  }

  private get slotsPerRound(): number {
    return this.timing.stepsPerRound * this.kicks.length + 1
  }

  private slotOf(step: number, kick: number): number {
    return (this.round % this.stretch) * this.slotsPerRound + step * this.kicks.length + kick
  }

  private timeOf(step: number): number {
    return (this.round * this.timing.stepsPerRound + step) * this.timing.step
  }

  /** The field acts once in a round, and the controls in every step. */
  private setAngles(from: number, to: number, share: number): void {
    const { angles, loop } = this
    const { fields } = this.setting
    fields.integrate(this.values, this.timeOf(from), this.timeOf(to), this.factor, angles)
    if (loop)
      for (let m = fields.controls; m < angles.length; m++) angles[m] = share * loop.forward.felt[m - fields.controls]
  }

  private lastAngles(): void {
    this.setAngles(-0.5, 0, 0.5)
  }

  private steps(): void {
    const { kicks } = this
    for (let step = 0; step < this.timing.stepsPerRound; step++) {
      this.setAngles(step - 0.5, step + 0.5, step === 0 ? 1 : 0)
      for (let k = 0; k < kicks.length; k++) {
        kicks[k].forward(this.angles)
        if (this.isTaping) this.tape.put(this.slotOf(step, k))
      }
      this.drifts[0].run()
    }
  }

  private readonly coupledPass = (_: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { kick, rest } = this.loop as Loop
    if (isRepeat) this.before.take(0)
    else this.before.put(0)
    this.steps()
    const moments = kick.measure()
    for (let m = 0, at = this.setting.fields.controls; m < found.length; m++, at++) found[m] = moments[at] - rest[at]
  }

  /** Takes the last half kick, meets the cost, and brings χ back through that kick. */
  private turnBack(costates: (final: Vector[]) => Vector[], gradient: Float64Array): void {
    const { kicks, angles, carried, before } = this
    const { system, fields } = this.setting
    this.lastAngles()
    for (const [k, kick] of kicks.entries()) {
      kick.forward(angles)
      before.put(k)
    }
    system.write(this.chi, costates(system.read(this.psi)))
    carried.fill(0)
    for (let k = kicks.length - 1; k >= 0; k--) {
      before.take(k)
      kicks[k].backward(angles, carried)
    }
    fields.distribute(gradient, this.timeOf(-0.5), this.timeOf(0), this.factor, carried)
    this.loop?.backward.history.fill(0)
  }

  private retreat(gradient: Float64Array, noise: number, visit?: (round: number) => void): void {
    const { loop, slopes } = this
    this.round--
    if (visit) {
      this.tape.take(this.slotOf(slopes.length, 0))
      visit(this.round + 1)
    }
    if (loop) {
      this.feltTape.take(this.round % this.stretch)
      loop.backward.step(this.coupledPassBack, noise)
      this.carried.fill(0)
    } else this.stepsBack()
    for (let step = 0; step < slopes.length; step++)
      this.setting.fields.distribute(
        gradient,
        this.timeOf(step - 0.5),
        this.timeOf(step + 0.5),
        this.factor,
        slopes[step],
      )
  }

  private stepsBack(): void {
    const { kicks, slopes } = this
    for (let step = slopes.length - 1; step >= 0; step--) {
      this.drifts[1].run()
      this.setAngles(step - 0.5, step + 0.5, step === 0 ? 1 : 0)
      slopes[step].fill(0)
      for (let k = kicks.length - 1; k >= 0; k--) {
        this.tape.take(this.slotOf(step, k))
        kicks[k].backward(this.angles, slopes[step])
      }
    }
  }

  private readonly coupledPassBack = (felt: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { kick, before } = this.loop as Loop
    const { controls } = this.setting.fields
    if (isRepeat) before.take(0)
    else before.put(0)
    this.tape.take(this.slotOf(this.slopes.length, 0))
    this.weights.set(felt, controls)
    kick.inject(this.weights)
    this.stepsBack()
    for (let m = 0; m < found.length; m++) found[m] = this.slopes[0][controls + m] + this.carried[controls + m] / 2
  }
}
