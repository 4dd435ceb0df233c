/**
 * The trajectory of a system whose dipoles are diagonal, with or without its own field. On a grid a step is the
 * simulation's own, with A at mid-step, seen in the length gauge.
 *
 * The adjoint needs the states in reverse order, and a field with losses cannot be run backwards. So they are made again
 * from checkpoints, a segment at a time (Griewank 1992): memory grows as the square root of the number of steps, for
 * the price of one more forward run.
 */
import { maxNorm } from '@psilux/numerics'
import { Checkpoints } from './checkpoints.ts'
import { type Drift, drift } from './drift.ts'
import { FieldMemory } from './field-memory.ts'
import { PhaseKick } from './phase-kick.ts'
import { type CostateMonitor, type Experiment, partsOf, type Timing, Trajectory } from './trajectory.ts'
import type { Vector } from './vectors.ts'

/** A history of up to this many numbers is not worth dividing into segments. */
const SHORT_HISTORY = 2 ** 15

/** The field that the matter makes for itself, and its adjoint. */
interface BackReaction {
  readonly forward: FieldMemory
  readonly backward: FieldMemory
  /** The moments at time 0. */
  readonly initialMoments: Float64Array
  /** A change of a moment that is round-off. */
  readonly noise: number
}

export class GridTrajectory extends Trajectory {
  readonly state: readonly Float64Array[]
  private readonly kick: PhaseKick
  private readonly drifts: readonly [forward: Drift, backward: Drift]
  private readonly reaction: BackReaction | undefined
  /** For the controls, and then for the field's shapes. */
  private readonly angles: Float64Array
  private readonly weights: Float64Array
  /** The derivatives by the angles of each step of an exchange. */
  private slopes: Float64Array[] = []
  /** The same for the last half kick, which repeats half of the last exchange's field. */
  private readonly finalSlopes: Float64Array
  /**
   * `psi` and `chi` undo a pass. `segments` has the whole state at the start of each segment. For each exchange of the
   * present segment, `history` has ψ after each kick and at the end, and `selfField` the angles of the field's kick.
   */
  private readonly saved: Readonly<Record<'psi' | 'chi' | 'history' | 'selfField' | 'segments', Checkpoints>>
  private segmentLength = 1
  private keepsHistory = false

  constructor(experiment: Experiment, timing: Timing, dipoles: readonly Float64Array[]) {
    super(experiment, timing)
    const { system, initial, response } = experiment
    const { engine } = system.context
    const operators = [...dipoles, ...(response?.moments ?? [])]
    this.kick = new PhaseKick(system, this.psi, this.chi, operators)
    this.drifts = [drift(system, this.psi, timing.step), drift(system, this.chi, timing.step)]
    this.angles = new Float64Array(operators.length)
    this.weights = new Float64Array(operators.length)
    this.finalSlopes = new Float64Array(operators.length)
    system.write(this.psi, initial)
    this.reaction = response && {
      forward: new FieldMemory(response, engine, false),
      backward: new FieldMemory(response, engine, true),
      initialMoments: Float64Array.from(this.kick.measure()),
      noise: 1e-15 * response.scale,
    }
    const { inputs, output } = this.reaction?.forward ?? {}
    this.state = [...partsOf(this.psi), ...(inputs && output ? [inputs as Float64Array, output] : [])]
    this.saved = {
      psi: new Checkpoints(partsOf(this.psi)),
      chi: new Checkpoints(partsOf(this.chi)),
      history: new Checkpoints(partsOf(this.psi)),
      selfField: new Checkpoints(output ? [output] : []),
      segments: new Checkpoints(this.state),
    }
    this.retime(timing)
  }

  get stored(): number {
    return Object.values(this.saved).reduce((sum, { stored }) => sum + stored, 0)
  }

  retime(timing: Timing): void {
    const { history, selfField, segments } = this.saved
    this.timing = timing
    const tau = timing.step / this.experiment.system.units.hbar
    this.drifts[0].setExponent(tau)
    this.drifts[1].setExponent(-tau)
    this.slopes = Array.from({ length: timing.stepsPerExchange }, () => new Float64Array(this.angles.length))
    const perExchange = (timing.stepsPerExchange + 1) * history.size + selfField.size
    const balanced = Math.sqrt((timing.exchanges * segments.size) / perExchange)
    this.segmentLength = Math.min(timing.exchanges, Math.ceil(Math.max(balanced, SHORT_HISTORY / perExchange)))
  }

  advance(exchanges: number): void {
    const { reaction, saved } = this
    for (; this.exchange < exchanges; this.exchange++) {
      if (reaction) reaction.forward.step(this.coupledPass, reaction.noise)
      else this.steps()
      if (!this.keepsHistory) continue
      saved.history.save(this.checkpointOf(this.timing.stepsPerExchange))
      saved.selfField.save(this.exchange % this.segmentLength)
    }
  }

  states(): Vector[] {
    this.saved.psi.save()
    const states = this.halfKick()
    this.saved.psi.restore()
    return states
  }

  differentiate(
    values: ArrayLike<number>,
    costates: (final: Vector[]) => Vector[],
    gradient: Float64Array,
    monitor?: CostateMonitor,
  ): void {
    const { segmentLength, reaction, finalSlopes } = this
    const { segments } = this.saved
    const { system, fields } = this.experiment
    const { exchanges } = this.timing
    const last = Math.ceil(exchanges / segmentLength) - 1
    this.start(values)
    for (let n = 0; n < last; n++) {
      segments.save(n)
      this.advance((n + 1) * segmentLength)
    }
    for (let n = last; n >= 0; n--) {
      if (n < last) segments.restore(n)
      this.exchange = n * segmentLength
      this.keepsHistory = true
      this.advance(Math.min(exchanges, (n + 1) * segmentLength))
      this.keepsHistory = false
      if (n === last) {
        system.write(this.chi, costates(this.halfKick()))
        this.kick.backward(this.angles, finalSlopes)
        fields.distribute(gradient, this.timeOf(-0.5), this.timeOf(0), this.factor, finalSlopes)
        reaction?.backward.inputs.fill(0)
      }
      const noise = reaction ? reaction.noise * Math.hypot(...partsOf(this.chi).map(maxNorm)) : 0
      while (this.exchange > n * segmentLength) this.exchangeBack(gradient, noise, monitor)
    }
  }

  private checkpointOf(step: number): number {
    return (this.exchange % this.segmentLength) * (this.timing.stepsPerExchange + 1) + step
  }

  /** The controls act in every step, and the field with a `share` of its kick for the exchange. */
  private setAngles(from: number, to: number, share: number): void {
    const { angles, reaction } = this
    const { fields } = this.experiment
    fields.integrate(this.values, this.timeOf(from), this.timeOf(to), this.factor, angles)
    if (reaction)
      for (let m = fields.controls; m < angles.length; m++)
        angles[m] = share * reaction.forward.output[m - fields.controls]
  }

  /** Takes the half kick up to the present time. */
  private halfKick(): Vector[] {
    this.setAngles(-0.5, 0, 0.5)
    this.kick.forward(this.angles)
    return this.experiment.system.read(this.psi)
  }

  private steps(): void {
    for (let step = 0; step < this.timing.stepsPerExchange; step++) {
      this.setAngles(step - 0.5, step + 0.5, step === 0 ? 1 : 0)
      this.kick.forward(this.angles)
      if (this.keepsHistory) this.saved.history.save(this.checkpointOf(step))
      this.drifts[0].run()
    }
  }

  private readonly coupledPass = (_: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { initialMoments } = this.reaction as BackReaction
    if (isRepeat) this.saved.psi.restore()
    else this.saved.psi.save()
    this.steps()
    const moments = this.kick.measure()
    const { controls } = this.experiment.fields
    for (let m = 0; m < found.length; m++) found[m] = moments[controls + m] - initialMoments[controls + m]
  }

  private exchangeBack(gradient: Float64Array, noise: number, monitor?: CostateMonitor): void {
    const { reaction, slopes, saved } = this
    this.exchange--
    if (monitor?.exchanges.has(this.exchange + 1)) {
      saved.history.restore(this.checkpointOf(slopes.length))
      monitor.measure(this.exchange + 1)
    }
    if (reaction) {
      saved.selfField.restore(this.exchange % this.segmentLength)
      reaction.backward.step(this.coupledPassBack, noise)
      this.finalSlopes.fill(0)
    } else this.stepsBack()
    for (let step = 0; step < slopes.length; step++)
      this.experiment.fields.distribute(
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
      this.saved.history.restore(this.checkpointOf(step))
      this.kick.backward(this.angles, this.slopes[step])
    }
  }

  private readonly coupledPassBack = (sensitivities: Float64Array, found: Float64Array, isRepeat: boolean): void => {
    const { saved, slopes, finalSlopes } = this
    const { controls } = this.experiment.fields
    if (isRepeat) saved.chi.restore()
    else saved.chi.save()
    saved.history.restore(this.checkpointOf(slopes.length))
    this.weights.set(sensitivities, controls)
    this.kick.inject(this.weights)
    this.stepsBack()
    for (let m = 0; m < found.length; m++) found[m] = slopes[0][controls + m] + finalSlopes[controls + m] / 2
  }
}
