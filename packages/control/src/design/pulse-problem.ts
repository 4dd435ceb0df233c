import { type Aim, brief, refuse } from '@psilux/core'
import { type Candidate, maxNorm } from '@psilux/numerics'
import type { Operator } from '../dynamics/controlled-system.ts'
import { type FieldResponse, measureResponse } from '../dynamics/field-response.ts'
import { GridTrajectory } from '../dynamics/grid-trajectory.ts'
import { LevelTrajectory } from '../dynamics/level-trajectory.ts'
import type { SampledFields } from '../dynamics/sampled-fields.ts'
import { irregular } from '../dynamics/vectors.ts'
import type { DetailedVerdict } from '../objectives/verdict.ts'
import type { OptimisationResult } from '../optimisers/optimisation.ts'
import type { Problem } from '../optimisers/optimiser.ts'
import { controlSet } from './controls.ts'
import { couplingOf } from './couplings.ts'
import type { DesignSettings } from './design-options.ts'
import { type DesignedPulse, signalsOf } from './designed-pulse.ts'
import type { Device } from './device.ts'
import { FirstGuess } from './first-guess.ts'
import { Landscape, type Member } from './landscape.ts'
import { samplesOf } from './samples.ts'
import { PulseShaper } from './shaping/shaper.ts'
import { shortfallsOf } from './shaping/shortfalls.ts'
import { RefiningSearch, type SearchState, timingOf, withHalfSteps } from './time-steps.ts'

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
  readonly advice: string
  readonly fields: SampledFields
  readonly names: readonly string[]
  search!: RefiningSearch
  landscape!: Landscape
  private readonly aims: readonly Aim[]
  private readonly shaper: PulseShaper
  private readonly start: number[]
  private readonly otherGuesses: (() => number[])[]
  private readonly first: FirstGuess
  /** For each member, the operator of each control. */
  private readonly couplings: readonly (readonly Operator[])[]
  private readonly responses = new Map<Device, FieldResponse>()
  private readonly judged = new WeakMap<readonly number[], DetailedVerdict[]>()

  /** There is a device for each member of the ensemble. */
  constructor(
    private readonly settings: DesignSettings,
    private readonly nominal: Device,
    private readonly devices: readonly Device[],
  ) {
    const { objective, duration, guess, step, method } = settings
    const { system, directions } = nominal
    const { units } = system
    const set = controlSet(settings, settings.named, directions, units)
    const { controls } = set
    this.names = controls.map(({ name }) => name)
    this.couplings = devices.map((device) => controls.map((control) => couplingOf(control, device.system)))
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
    const couplings = controls.map((control) => couplingOf(control, system))
    const first = new FirstGuess(set, system, aim, couplings, guess, duration)
    const fields = samplesOf(settings, set, first)
    const values = first.values(fields)
    const scales = controls.map(({ limits: { peak = Number.POSITIVE_INFINITY } }, n) => {
      const own = set.isOneField ? values : values.subarray(n * fields.samples, (n + 1) * fields.samples)
      return Math.min(Math.max(maxNorm(own), first.strengths[n]), peak)
    })
    const shaper = new PulseShaper(set, fields, scales, units)
    if (method.isSequential && !shaper.isLocal)
      refuse(
        `${method.summary} changes a pulse in the order of time, and a parameter or a pixel acts at all times.`,
        'Use grape().',
        'unsupported',
        AT_FAULT,
      )
    this.first = first
    this.fields = fields
    this.shaper = shaper
    this.start = shaper.fit(values)
    this.otherGuesses = (first.isGiven && shaper.isLocal ? [] : TWISTS).map((twist) => () => {
      const point = shaper.fit(first.values(fields, twist))
      const nudges = irregular(point.length)
      return shaper.isLocal ? point : point.map((value, n) => value + 0.2 * twist * nudges[n])
    })
    this.goal = settings.goal
    this.maxIterations = settings.maxIterations
    const hasBand = controls.some(({ limits }) => limits.band)
    this.advice = `Lengthen the pulse, loosen the constraints${hasBand ? ` (such as the band's "leakage")` : ''}, add a control or try another guess.`
    const [{ peak, band, rise, zeroArea, ...hardware }, ...others] = controls.map(({ limits }) => limits)
    this.identity = {
      method: method.summary,
      objective: objective.summary,
      duration,
      samples: fields.samples,
      // Stored states hold the controls' names and the rise time under these names.
      axes: this.names,
      constraints: { peak, fluence: set.fluence, band, ramp: rise, zeroArea, ...hardware },
      step,
      members: devices.length,
      ...(!set.isOneField && { others, parameters: set.parameters }),
      ...(set.pairs.length > 0 && { pairs: set.pairs }),
      ...(settings.judgeBy === 'worst' && { judgeBy: 'worst' }),
    }
  }

  /** Measures the fields' responses and builds the dynamics, unless that is done. */
  *prepare(): Generator<string> {
    if (this.landscape) return
    const { ensemble, duration, step, method, objective, judgeBy } = this.settings
    const { fields } = this
    const total = ensemble.reduce((sum, { weight }) => sum + weight, 0)
    const members: Member[] = []
    for (const [n, device] of this.devices.entries()) {
      const { system, coupling } = device
      const [aim, { amplitude, weight }] = [this.aims[n], ensemble[n]]
      const timing = timingOf(device, duration, step ?? fields.interval)
      if (coupling && !this.responses.has(device))
        this.responses.set(device, yield* measureResponse(coupling.link, system, coupling.snapshot, timing.exchanges))
      const response = this.responses.get(device)
      const couplings = this.couplings[n]
      const experiment = { system, initial: aim.initial, couplings, fields, amplitude, response }
      const diagonals = couplings.flatMap(({ diagonal }) => diagonal ?? [])
      const trajectory =
        diagonals.length === couplings.length
          ? new GridTrajectory(experiment, timing, diagonals)
          : new LevelTrajectory(experiment, timing)
      members.push({ system, aim, trajectory, weight: weight / total })
    }
    const worst = objective.goal === undefined ? 'worst cost' : 'worst error'
    this.landscape = new Landscape(members, this.shaper, judgeBy === 'worst' ? worst : 'mean')
    const free = members.map(({ trajectory }) => trajectory).filter(({ experiment }) => !step && !experiment.response)
    this.search = new RefiningSearch(
      method.search(this.landscape),
      free,
      this.landscape,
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
    const isFlat = (slopes: ArrayLike<number>): boolean => maxNorm(slopes) * slopes.length <= flat
    if (cost <= (this.goal ?? Number.NaN)) return undefined
    const slopes = gradient ?? shaper.shape(point).pullBack(landscape.slope(shaper.apply(point)).gradient)
    if (!isFlat(slopes)) return undefined
    const other = this.otherGuesses.shift()
    if (other) return other()
    const isReachable = [1, 4, 16].some((factor) => {
      const { samples, controls } = this.fields
      const sizeAt = (at: number): number =>
        factor * this.first.strengths[Math.floor(at / samples)] * Math.sqrt(samples)
      const tried = landscape.slope(irregular(controls * samples).map((value, at) => sizeAt(at) * value))
      return Math.abs(tried.cost - cost) > flat || !isFlat(tried.gradient.map((slope, at) => sizeAt(at) * slope))
    })
    if (isReachable) {
      const remedy = shaper.isLocal
        ? `Give a guess that does something, or ${this.first.isGiven ? 'none for a resonant one' : 'loosen the constraints'}.`
        : 'Start the parameters or the pixels where they change the pulse, and where it keeps its limits.'
      refuse(
        'The gradient is zero at the first guess, so the design cannot start from it.',
        remedy,
        'not-converged',
        AT_FAULT,
      )
    }
    const problem = `The target is unreachable: no ${shaper.set.isOneField ? 'field along' : 'pulse on'} ${this.names.join(' or ')} changes the objective.`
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
    const shaper = state.isStrict ? this.shaper : this.shaper.withSineBand()
    const isSame = Math.abs(this.landscape.cost(shaper.apply(point)) - cost) <= 1e-9 * this.aims[0].scale
    if (isSame) this.landscape.shaper = shaper
    return isSame
  }

  stagnates = (costs: readonly number[]): boolean => {
    const cost = costs[costs.length - 1]
    const needed =
      this.goal === undefined ? 1e-6 * (costs[0] - cost) : 1e-3 * Math.min(cost - this.goal, costs[0] - cost)
    return costs.length > PATIENCE && costs[costs.length - 1 - PATIENCE] - cost <= needed
  }

  finish({ reason, message, cost, fields }: DesignedPulse, { point }: Candidate): void {
    const { warn } = this.nominal.system.context
    if (reason === 'stalled' || reason === 'iterations') warn(message)
    for (const shortfall of shortfallsOf(this.landscape.shaper, point)) warn(shortfall)
    if (this.responses.size > 0 || (reason === 'goal' && !this.settings.step)) return
    const values = Float64Array.from(this.names.flatMap((name) => fields[name]))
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
    const { landscape } = this
    const { evaluations, shaper } = landscape
    const verdicts: DetailedVerdict[] = this.judged.get(point) ?? landscape.verdicts(shaper.apply(point))
    this.judged.set(point, verdicts)
    landscape.evaluations = evaluations
    const values = verdicts.map(({ value }) => value)
    const worst = verdicts.reduce((most, verdict) => (verdict.cost > most.cost ? verdict : most))
    return {
      ...common,
      value: this.settings.judgeBy === 'worst' ? worst.value : landscape.mean(values),
      values,
      details: verdicts.map(({ details = {} }) => details),
      ...signalsOf(shaper, point),
    }
  }

  /** The error of the cost that matters, as a share of its scale. */
  private get accuracy(): number {
    const { goal, objective } = this.settings
    return objective.goal === undefined ? 1e-6 : Math.min(1e-3, Math.max(1e-12, (goal ?? 0) / this.aims[0].scale))
  }
}
