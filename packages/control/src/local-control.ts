/**
 * Local control (Kosloff, Hammerich and Tannor 1992; Xie et al. 2021). A field changes the target's population P at the
 * rate −E ∂P/∂A, so that under
 *
 *     E = −K (ħ/2q²) ∂P/∂A
 *
 * and no other field it only grows. For a wave function that is qE = −K Im⟨ψ′|W r|ψ′⟩, with W the projector on the target
 * level, and the growth is logistic at the rate K r₀₁²/ħ. Of other matter the slope is taken by a central difference. The
 * law is evaluated before each step and extrapolated linearly across it, which is second order.
 */
import {
  AXIS_NAMES,
  type AxisName,
  type ChargedSystem,
  chargedSystem,
  definePlugin,
  isMeasurable,
  type Log,
  type MatterSystem,
  type Measurable,
  matterSystem,
  type Plugin,
  type PluginContext,
  type Quantity,
  refuse,
  type Series,
  type Token,
  type UniformDrive,
} from '@psilux/core'

/** The options of {@link localControl}. */
export interface LocalControlOptions {
  /** The quantum system. Default: the only one. */
  readonly on?: Plugin<ChargedSystem>
  /**
   * The level to fill, counted from 0; or for plugin matter a population that it measures. It needs a small initial
   * population to start from.
   */
  readonly target: number | Measurable<number>
  /** K, such as `'130 eV/nm^2'`. A negative gain empties the level. */
  readonly gain: Quantity
  /** The direction of the field. Default: the axis of a 1D system. */
  readonly along?: AxisName
}

/** Local control as a plugin, with what can be measured of it. */
export interface LocalControl extends Plugin {
  /** The control field now. */
  readonly field: Measurable<number>
  /** The control field at every step so far, ready for `sampledPulse`. */
  readonly pulse: Measurable<Series<number>>
}

const [START, POTENTIAL, FIELD, SLOPE] = [0, 1, 2, 3]

/** Below this, a population is too small to grow from. */
const EMPTY = 1e-20
/** The central difference takes the least power of ten as its step that changes the population by this much. */
const FELT = 1e-8

const hasWaveFunction = (matter: ChargedSystem): matter is MatterSystem => 'projector' in matter

class Feedback implements UniformDrive {
  readonly start = 0
  readonly end = Infinity
  /** The field that the present state asks for. Known from `prepare` on. */
  law!: () => number
  /** The present step's start, and A, E and dE/dt there. */
  private readonly segment: Float64Array
  private readonly history: Log
  /** Added to A while a slope is measured. */
  private nudge = 0

  constructor(
    private readonly matter: ChargedSystem,
    readonly direction: number,
    { store }: PluginContext,
  ) {
    this.segment = store.numbers('control field', 4)
    this.history = store.log('pulse')
  }

  /** The function that measures the slope of a population against A. Undefined if no A changes it. */
  slopeOf(population: () => number, scale: number): (() => number) | undefined {
    const nudged = (by: number): number => {
      this.nudge = by
      const value = population()
      this.nudge = 0
      return value
    }
    for (let power = -20; power <= 6; power++) {
      const step = scale * 10 ** power
      if (Math.abs(nudged(step) - nudged(0)) > FELT) return () => (nudged(step) - nudged(-step)) / (2 * step)
    }
    return undefined
  }

  beforeStep(): void {
    const { segment, history } = this
    const { time, step } = this.matter.clock
    const field = this.law()
    segment[POTENTIAL] = this.potential(time)
    segment[SLOPE] = history.length > 0 ? (field - segment[FIELD]) / step : 0
    segment[FIELD] = field
    segment[START] = time
    history.push(field)
  }

  potential(time: number): number {
    const { segment } = this
    const since = time - segment[START]
    return this.nudge + segment[POTENTIAL] - since * (segment[FIELD] + (since * segment[SLOPE]) / 2)
  }

  field(time: number): number {
    const { segment } = this
    return segment[FIELD] + (time - segment[START]) * segment[SLOPE]
  }

  pulse(): Series<number> {
    const values = [...this.history.read(), this.law()]
    return { times: values.map((_, n) => n * this.matter.clock.step), values }
  }
}

/** Steers by the overlaps of a wave function with a level. Returns the level's initial population. */
function steerWave(feedback: Feedback, matter: MatterSystem, level: number, gain: number): number {
  const project = matter.projector(level, feedback.direction)
  feedback.law = () => {
    const overlaps = project()
    let sum = 0
    for (let n = 0; n < overlaps.length; n += 4)
      sum += overlaps[n] * overlaps[n + 3] - overlaps[n + 1] * overlaps[n + 2]
    return (-gain / matter.charge) * sum
  }
  return Array.from(project()).reduce((sum, part, n) => sum + (n % 4 < 2 ? part ** 2 : 0), 0)
}

/** Steers by the slope of any population, and returns its initial value. */
function steerPopulation(
  feedback: Feedback,
  matter: ChargedSystem,
  target: number | Measurable<number>,
  gain: number,
  { units, measure }: PluginContext,
): number {
  const population =
    typeof target !== 'number'
      ? measure(target)
      : (matter.population?.bind(matter, target) ??
        refuse(
          'This matter does not say which levels it has.',
          'As "target", give a population that it measures, such as emitter.population.',
        ))
  const slope =
    feedback.slopeOf(population, (units.electronMass * units.c) / units.elementaryCharge) ??
    refuse(
      `No field along ${AXIS_NAMES[feedback.direction]} changes the target, so there is nothing to feed back.`,
      "Check the direction and the initial state. Plugin matter must measure the population in the drives' present A.",
    )
  const factor = (-gain * units.hbar) / (2 * (matter.charge ?? units.elementaryCharge) ** 2)
  feedback.law = () => factor * slope()
  return population()
}

/** The feedback as matter sees it that takes only fields known in advance: it is known for the step being taken. */
function knownForOneStep(feedback: Feedback, { clock }: ChargedSystem): UniformDrive {
  const known = (time: number): number =>
    time < clock.time + 1.01 * clock.step
      ? time
      : refuse(
          'This matter reads its drives beyond the step that it is asked for, where no feedback is known yet.',
          "Let its clock's `advance` read them, for as many steps as it is given.",
          'unsupported',
        )
  const { direction, start, end } = feedback
  return {
    direction,
    start,
    end,
    potential: (time) => feedback.potential(known(time)),
    field: (time) => feedback.field(known(time)),
  }
}

const steerable: Token<ChargedSystem> = { ...chargedSystem, firstOf: [matterSystem, chargedSystem] }

/** Designs a pulse by feedback while the simulation runs, so the pulse allows for all else that acts on the system. */
export const localControl: (options: LocalControlOptions) => LocalControl = definePlugin({
  name: 'localControl',
  requires: { on: steerable },
  options: ({ z, quantity, axis }) => ({
    target: z.union(
      [z.int().min(0), z.custom<Measurable<number>>(isMeasurable)],
      "Give a level's number, from 0, or a population",
    ),
    gain: quantity('eV/nm^2'),
    along: axis().optional(),
  }),
  setup(context, { on: matter, target, gain, along }) {
    const { directions } = matter
    if (along === undefined && directions.length > 1) {
      const remedy = `Set "along" to ${directions.map((direction) => AXIS_NAMES[direction]).join(' or ')}.`
      refuse('The field could point along several axes.', remedy)
    }
    if (matter.charge === 0) refuse('A field cannot steer a neutral particle.', 'Give it a charge.', 'unsupported')
    const feedback = new Feedback(matter, along ?? directions[0] ?? 0, context)
    const name = typeof target === 'number' ? `level ${target}` : `the ${target.name}`
    let steer = (): number => steerPopulation(feedback, matter, target, gain, context)
    if (hasWaveFunction(matter)) {
      if (typeof target !== 'number')
        refuse('A wave function is steered by its levels.', 'As "target", give the number of one.')
      matter.addDrive(feedback)
      steer = () => steerWave(feedback, matter, target, gain)
    } else {
      matter.addDrive(knownForOneStep(feedback, matter))
      context.eachStep(matter.clock, { before: () => feedback.beforeStep() })
    }
    context.prepare(() => {
      if (steer() > EMPTY) return
      const subject = name[0].toUpperCase() + name.slice(1)
      context.warn(
        `${subject} starts empty, and feedback makes no field until it is not. Seed it, by a population such as 1e-4 or by a weak kick or drive.`,
      )
    })
    context.describe(() => ({
      target: `${name}, with a field along ${AXIS_NAMES[feedback.direction]}`,
      gain: context.units.format(gain, 'eV/nm^2'),
    }))
    return feedback
  },
  measurables: (define) => ({
    field: define({
      name: 'control field',
      dimension: 'electric field',
      isIntensive: true,
      bind: (feedback) => () => feedback.law(),
    }),
    pulse: define({ name: 'control pulse', dimension: 'electric field', bind: (feedback) => () => feedback.pulse() }),
  }),
})
