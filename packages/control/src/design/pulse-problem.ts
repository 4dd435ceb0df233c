import { type Aim, AXIS_NAMES, type AxisName, brief, refuse } from '@psilux/core'
import { addTo, type Candidate, dot, maxNorm } from '@psilux/numerics'
import { type FieldResponse, measureResponse } from '../dynamics/field-response.ts'
import { GridTrajectory } from '../dynamics/grid-trajectory.ts'
import { LevelTrajectory } from '../dynamics/level-trajectory.ts'
import { SampledFields } from '../dynamics/sampled-fields.ts'
import { irregular, norm } from '../dynamics/vectors.ts'
import type { OptimisationResult } from '../optimisers/optimisation.ts'
import type { Problem } from '../optimisers/optimiser.ts'
import { pulseSum } from '../pulses/combined-pulses.ts'
import { sampledPulse } from '../pulses/sampled-pulse.ts'
import { PulseShaper } from './constraints.ts'
import { type DesignSettings, MOST_SAMPLES } from './design-options.ts'
import type { DesignedPulse } from './designed-pulse.ts'
import type { Device } from './device.ts'
import { resonantGuess, sampledGuess, transitionsOf } from './first-guess.ts'
import { Landscape, type Member } from './landscape.ts'
import { RefiningSearch, type SearchState, timingOf, withHalfSteps } from './time-steps.ts'

const SAMPLES_PER_PERIOD = 24
/** A change of the cost below this share of its scale is round-off. */
const FLAT = 1e-10
/** The iterations over which the cost must fall. */
const PATIENCE = 30
/** The default guess turns the state about one axis. Where that does nothing, as for a Z gate, these twists of it are tried. */
const TWISTS = [1, 1.7, 2.9]
const AT_FAULT = { plugin: 'designPulse' }

/** The design of one pulse, as a problem for an optimiser. */
export class PulseProblem implements Problem<DesignedPulse> {
  readonly identity: unknown
  readonly goal: number | undefined
  readonly maxIterations: number
  readonly advice = 'Lengthen the pulse, loosen the constraints, add a control or try another guess.'
  readonly fields: SampledFields
  readonly axes: readonly AxisName[]
  search!: RefiningSearch
  landscape!: Landscape
  private readonly aims: readonly Aim[]
  private readonly shaper: PulseShaper
  private readonly start: number[]
  private readonly otherGuesses: (() => Float64Array)[]
  /** About the field that turns the initial state by a radian over the whole pulse. */
  private readonly strength: number
  private readonly responses = new Map<Device, FieldResponse>()
  private readonly judged = new WeakMap<readonly number[], number[]>()

  /** There is a device for each member of the ensemble. */
  constructor(
    private readonly settings: DesignSettings,
    private readonly nominal: Device,
    private readonly devices: readonly Device[],
  ) {
    const { objective, duration, guess, constraints, step, method } = settings
    const { system, directions } = nominal
    const { units } = system
    this.aims = devices.map((device) => objective.bind(device.system, system, duration))
    if (devices.some(({ coupling }) => coupling)) {
      if (step)
        refuse(
          "With a coupler the design takes the coupled run's own steps.",
          'Give "step" to the matter instead.',
          'invalid-option',
          AT_FAULT,
        )
      if (this.aims[0].initial.length > 1)
        refuse(
          'With back-action the dynamics is not linear in the state, so it is no gate.',
          'Leave the coupler out, or use stateTransfer().',
          'invalid-option',
          AT_FAULT,
        )
    }
    const aim = devices[0] === nominal ? this.aims[0] : objective.bind(system, system, duration)
    const transitions = guess && settings.samples ? [] : transitionsOf(system, aim, directions)
    const fastest = Math.max(
      ...transitions.map(({ angularFrequency }) => angularFrequency),
      ...(guess?.terms.map(({ waveform }) => waveform.band?.[1] ?? 0) ?? []),
      (constraints.band?.[1] ?? 0) / 2,
    )
    const samples =
      settings.samples ?? 1 + 100 * Math.max(1, Math.ceil((SAMPLES_PER_PERIOD * fastest * duration) / (200 * Math.PI)))
    if (samples > MOST_SAMPLES)
      refuse(
        `The pulse needs ${samples} samples.`,
        'Check the unit of the duration, or work in a rotating frame.',
        'invalid-option',
        AT_FAULT,
      )
    this.fields = new SampledFields(directions.length, samples, duration)
    this.axes = directions.map((direction) => AXIS_NAMES[direction])
    const [state] = aim.initial
    const spreads = directions.map((direction) => {
      const { apply, bound } = system.dipole(direction)
      const moved = apply(state)
      addTo(moved, -dot(state, moved), state)
      return Math.max(1e-3 * bound, norm(moved))
    })
    this.strength = units.hbar / (duration * Math.max(...spreads))
    const values = guess
      ? sampledGuess(guess, this.fields, directions)
      : resonantGuess(transitions, this.fields, units.hbar)
    const unit = Math.min(Math.max(maxNorm(values), this.strength), constraints.peak ?? Number.POSITIVE_INFINITY)
    this.shaper = new PulseShaper(constraints, this.fields, unit, units)
    this.start = this.shaper.fit(values)
    this.otherGuesses = (guess ? [] : TWISTS).map(
      (twist) => () => resonantGuess(transitions, this.fields, units.hbar, twist),
    )
    this.goal = settings.goal
    this.maxIterations = settings.maxIterations
    const { peak, fluence, band, rise, zeroArea } = constraints
    this.identity = {
      method: method.summary,
      objective: objective.summary,
      duration,
      samples,
      axes: this.axes,
      // Stored states hold the rise time under this name.
      constraints: { peak, fluence, band, ramp: rise, zeroArea },
      step,
      members: devices.length,
    }
  }

  /** Measures the fields' responses and builds the dynamics, unless that is done. */
  *prepare(): Generator<string> {
    if (this.landscape) return
    const { ensemble, duration, step, method } = this.settings
    const { fields } = this
    const total = ensemble.reduce((sum, { weight }) => sum + weight, 0)
    const members: Member[] = []
    for (const [n, device] of this.devices.entries()) {
      const { system, coupling, directions } = device
      const [aim, { amplitude, weight }] = [this.aims[n], ensemble[n]]
      const timing = timingOf(device, duration, step ?? fields.interval)
      if (coupling && !this.responses.has(device))
        this.responses.set(device, yield* measureResponse(coupling.link, system, coupling.snapshot, timing.exchanges))
      const response = this.responses.get(device)
      const experiment = { system, initial: aim.initial, directions, fields, amplitude, response }
      const diagonals = directions.flatMap((direction) => system.dipole(direction).diagonal ?? [])
      const trajectory =
        diagonals.length === directions.length
          ? new GridTrajectory(experiment, timing, diagonals)
          : new LevelTrajectory(experiment, timing)
      members.push({ system, aim, trajectory, weight: weight / total })
    }
    this.landscape = new Landscape(members, this.shaper)
    const free = members.map(({ trajectory }) => trajectory).filter(({ experiment }) => !step && !experiment.response)
    this.search = new RefiningSearch(
      method.search(this.landscape),
      free,
      this.shaper,
      0.15 * Math.sqrt(this.accuracy),
      this.goal,
    )
  }

  guess(): readonly number[] {
    return this.start
  }

  /** Tells a guess that happens to be stationary from an objective that no pulse can change. */
  inspect({ point, cost, gradient }: Candidate): readonly number[] | undefined {
    const { landscape, shaper } = this
    const flat = FLAT * this.aims[0].scale
    const isFlat = (slopes: ArrayLike<number>, by: number): boolean => maxNorm(slopes) * by * slopes.length <= flat
    if (cost <= (this.goal ?? Number.NaN)) return undefined
    if (!isFlat(gradient ?? shaper.pullBack(point, landscape.slope(shaper.apply(point)).gradient), 1)) return undefined
    const other = this.otherGuesses.shift()
    if (other) return shaper.fit(other())
    const isReachable = [1, 4, 16].some((factor) => {
      const size = factor * this.strength * Math.sqrt(this.fields.samples)
      const tried = landscape.slope(irregular(point.length).map((value) => size * value))
      return Math.abs(tried.cost - cost) > flat || !isFlat(tried.gradient, size)
    })
    if (isReachable) {
      const remedy = `Give a guess that does something, or ${this.settings.guess ? 'none for a resonant one' : 'loosen the constraints'}.`
      refuse(
        'The gradient is zero at the first guess, so the design cannot start from it.',
        remedy,
        'not-converged',
        AT_FAULT,
      )
    }
    const problem = `The target is unreachable: no field along ${this.axes.join(' or ')} changes the objective.`
    return refuse(
      problem,
      'Look for a selection rule or a missing dipole, and add a control that breaks it.',
      'not-converged',
      AT_FAULT,
    )
  }

  spent(): number {
    const { evaluations } = this.landscape
    this.landscape.evaluations = 0
    return evaluations
  }

  confirms(state: SearchState): boolean {
    const { point, cost } = state
    this.search.adopt(state)
    return Math.abs(this.landscape.cost(this.shaper.apply(point)) - cost) <= 1e-9 * this.aims[0].scale
  }

  stagnates = (costs: readonly number[]): boolean => {
    const cost = costs[costs.length - 1]
    const needed =
      this.goal === undefined ? 1e-6 * (costs[0] - cost) : 1e-3 * Math.min(cost - this.goal, costs[0] - cost)
    return costs.length > PATIENCE && costs[costs.length - 1 - PATIENCE] - cost <= needed
  }

  finish({ reason, message, cost, fields }: DesignedPulse): void {
    const { warn } = this.nominal.system.context
    if (reason === 'stalled' || reason === 'iterations') warn(message)
    if (this.responses.size > 0 || (reason === 'goal' && !this.settings.step)) return
    const values = Float64Array.from(this.axes.flatMap((axis) => fields[axis] ?? []))
    const finer = withHalfSteps(
      this.landscape.members.map(({ trajectory }) => trajectory),
      () => this.landscape.cost(values),
    )
    const allowed = Math.max(this.accuracy, 1e-3 * (this.goal === undefined ? 1 : cost / this.aims[0].scale))
    if (Math.abs(finer - cost) <= allowed * this.aims[0].scale) return
    const step = this.nominal.system.units.format(this.landscape.members[0].trajectory.timing.step, 'time')
    warn(
      `With half the time step the cost is ${brief(finer, 4)}, not ${brief(cost, 4)}. Give a "step" well below ${step}.`,
    )
  }

  result({ point }: Candidate, common: OptimisationResult): DesignedPulse {
    const { times, samples } = this.fields
    const all = this.shaper.apply(point)
    const rows = this.axes.map((_, control) => Array.from(all.subarray(control * samples, (control + 1) * samples)))
    const { evaluations } = this.landscape
    const values = this.judged.get(point) ?? this.landscape.verdicts(all).map(({ value }) => value)
    this.judged.set(point, values)
    this.landscape.evaluations = evaluations
    return {
      ...common,
      value: this.landscape.mean(values),
      values,
      times,
      fields: Object.fromEntries(this.axes.map((axis, control) => [axis, rows[control]])),
      pulse: pulseSum({
        pulses: this.axes.map((along, control) => sampledPulse({ times, values: rows[control], along })),
      }),
    }
  }

  /** The error of the cost that matters, as a share of its scale. */
  private get accuracy(): number {
    const { goal, objective } = this.settings
    return objective.goal === undefined ? 1e-6 : Math.min(1e-3, Math.max(1e-12, goal ?? 0))
  }
}
