/**
 * The trajectory of a system whose dipoles are diagonal, with or without its own field. On a grid a step is the
 * simulation's own, with A at mid-step, seen in the length gauge.
 *
 * The adjoint needs the states in reverse order, and a field with losses cannot be run backwards. So they are made again
 * from checkpoints, a stretch at a time (Griewank 1992): memory grows as the square root of the number of steps, for
 * the price of one more forward run.
 */
import { maxNorm } from '@psilux/numerics'
import { type Drift, drift } from './drift.ts'
import { FieldMemory } from './field-memory.ts'
import { PhaseKick } from './phase-kick.ts'
import { Shelf } from './shelf.ts'
import { partsOf, type Setting, type Timing, Trajectory, type Visitor } from './trajectory.ts'
import type { Vector } from './vectors.ts'

/** A tape of up to this many numbers is not worth shortening. */
const FREE_TAPE = 2 ** 15

/** The way from the matter through its field and back. */
interface Loop {
  readonly forward: FieldMemory
  readonly backward: FieldMemory
  /** The moments at time 0. */
  readonly rest: Float64Array
  /** A change of a moment that is round-off. */
  readonly noise: number
}

export class GridTrajectory extends Trajectory {
  readonly state: readonly Float64Array[]
  private readonly kick: PhaseKick
  private readonly drifts: readonly [forward: Drift, backward: Drift]
  private readonly loop: Loop | undefined
  /** For the controls, and then for the field's shapes. */
  private readonly angles: Float64Array
  private readonly weights: Float64Array
  /** The derivatives by the angles of each step of a round. */
  private slopes: Float64Array[] = []
  /** The same for the last half kick, which repeats half of the last round's field. */
  private readonly carried: Float64Array
  /** `psi` and `chi` are for undoing. For each round of a stretch, `tape` has ψ after each kick and at the end. */
  private readonly shelves: Readonly<Record<'psi' | 'chi' | 'tape' | 'felt' | 'checkpoints', Shelf>>
  private stretch = 1
  private isTaping = false

  constructor(setting: Setting, timing: Timing, dipoles: readonly Float64Array[]) {
    super(setting, timing)
    const { system, initial, response } = setting
    const { engine } = system.context
    const operators = [...dipoles, ...(response?.moments ?? [])]
    this.kick = new PhaseKick(system, this.psi, this.chi, operators)
    this.drifts = [drift(system, this.psi, timing.step), drift(system, this.chi, timing.step)]
    this.angles = new Float64Array(operators.length)
    this.weights = new Float64Array(operators.length)
    this.carried = new Float64Array(operators.length)
    system.write(this.psi, initial)
    this.loop = response && {
      forward: new FieldMemory(response, engine, false),
      backward: new FieldMemory(response, engine, true),
      rest: Float64Array.from(this.kick.measure()),
      noise: 1e-15 * response.scale,
    }
    const { history, felt } = this.loop?.forward ?? {}
    this.state = [...partsOf(this.psi), ...(history && felt ? [history as Float64Array, felt] : [])]
    this.shelves = {
      psi: new Shelf(partsOf(this.psi)),
      chi: new Shelf(partsOf(this.chi)),
      tape: new Shelf(partsOf(this.psi)),
      felt: new Shelf(felt ? [felt] : []),
      checkpoints: new Shelf(this.state),
    }
    this.retime(timing)
  }

  get stored(): number {
    return Object.values(this.shelves).reduce((sum, { stored }) => sum + stored, 0)
  }

  retime(timing: Timing): void {
    const { tape, felt, checkpoints } = this.shelves
    this.timing = timing
    const tau = timing.step / this.setting.system.units.hbar
    this.drifts[0].setExponent(tau)
    this.drifts[1].setExponent(-tau)
    this.slopes = Array.from({ length: timing.stepsPerRound }, () => new Float64Array(this.angles.length))
    const perRound = (timing.stepsPerRound + 1) * tape.width + felt.width
    const balanced = Math.sqrt((timing.rounds * checkpoints.width) / perRound)
    this.stretch = Math.min(timing.rounds, Math.ceil(Math.max(balanced, FREE_TAPE / perRound)))
  }

  advance(rounds: number): void {
    const { loop, shelves } = this
    for (; this.round < rounds; this.round++) {
      if (loop) loop.forward.step(this.coupledPass, loop.noise)
      else this.steps()
      if (!this.isTaping) continue
      shelves.tape.put(this.slotOf(this.timing.stepsPerRound))
      shelves.felt.put(this.round % this.stretch)
    }
  }

  states(): Vector[] {
    this.shelves.psi.put(0)
    const states = this.close()
    this.shelves.psi.take(0)
    return states
  }

  differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    visitor?: Visitor,
  ): void {
    const { stretch, loop, carried } = this
    const { checkpoints } = this.shelves
    const { system, fields } = this.setting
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
      if (n === last) {
        system.write(this.chi, costates(this.close()))
        this.kick.backward(this.angles, carried)
        fields.distribute(gradient, this.timeOf(-0.5), this.timeOf(0), this.factor, carried)
        loop?.backward.history.fill(0)
      }
      const noise = loop ? loop.noise * Math.hypot(...partsOf(this.chi).map(maxNorm)) : 0
      while (this.round > n * stretch) this.retreat(gradient, noise, visitor)
    }
  }

  private slotOf(step: number): number {
    return (this.round % this.stretch) * (this.timing.stepsPerRound + 1) + step
  }

  /** The controls act in every step, and the field with a `share` of its kick for the round. */
  private setAngles(from: number, to: number, share: number): void {
    const { angles, loop } = this
    const { fields } = this.setting
    fields.integrate(this.values, this.timeOf(from), this.timeOf(to), this.factor, angles)
    if (loop)
      for (let m = fields.controls; m < angles.length; m++) angles[m] = share * loop.forward.felt[m - fields.controls]
  }

  /** Takes the half kick up to the present time. */
  private close(): Vector[] {
    this.setAngles(-0.5, 0, 0.5)
    this.kick.forward(this.angles)
    return this.setting.system.read(this.psi)
  }

  private steps(): void {
    for (let step = 0; step < this.timing.stepsPerRound; step++) {
      this.setAngles(step - 0.5, step + 0.5, step === 0 ? 1 : 0)
      this.kick.forward(this.angles)
      if (this.isTaping) this.shelves.tape.put(this.slotOf(step))
      this.drifts[0].run()
    }
  }

  private readonly coupledPass = (_: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { rest } = this.loop as Loop
    if (isRepeat) this.shelves.psi.take(0)
    else this.shelves.psi.put(0)
    this.steps()
    const moments = this.kick.measure()
    for (let m = 0, at = this.setting.fields.controls; m < found.length; m++, at++) found[m] = moments[at] - rest[at]
  }

  private retreat(gradient: Float64Array, noise: number, visitor?: Visitor): void {
    const { loop, slopes, shelves } = this
    this.round--
    if (visitor?.rounds.has(this.round + 1)) {
      shelves.tape.take(this.slotOf(slopes.length))
      visitor.visit(this.round + 1)
    }
    if (loop) {
      shelves.felt.take(this.round % this.stretch)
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
    for (let step = this.slopes.length - 1; step >= 0; step--) {
      this.drifts[1].run()
      this.setAngles(step - 0.5, step + 0.5, step === 0 ? 1 : 0)
      this.shelves.tape.take(this.slotOf(step))
      this.kick.backward(this.angles, this.slopes[step])
    }
  }

  private readonly coupledPassBack = (felt: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { shelves, slopes, carried } = this
    const { controls } = this.setting.fields
    if (isRepeat) shelves.chi.take(0)
    else shelves.chi.put(0)
    shelves.tape.take(this.slotOf(slopes.length))
    this.weights.set(felt, controls)
    this.kick.inject(this.weights)
    this.stepsBack()
    for (let m = 0; m < found.length; m++) found[m] = slopes[0][controls + m] + carried[controls + m] / 2
  }
}
