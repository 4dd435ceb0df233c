/**
 * Local control (Kosloff, Hammerich and Tannor 1992; Xie et al. 2021). With W the projector on the target level,
 *
 *     qE = −K Im⟨ψ′|W r|ψ′⟩,
 *
 * so that without other fields the target's population only grows, logistically at the rate K r₀₁²/ħ. The law is
 * evaluated before each step and extrapolated linearly across it, which is second order.
 */
import {
  AXIS_NAMES,
  type AxisName,
  definePlugin,
  type Log,
  type MatterSystem,
  type Measurable,
  matterSystem,
  type Plugin,
  type PluginContext,
  PsiluxError,
  type Quantity,
  type Series,
  type UniformDrive,
} from '@psilux/core'

/** The options of {@link localControl}. */
export interface LocalControlOptions {
  /** The quantum system. Default: the only one. */
  readonly on?: Plugin<MatterSystem>
  /** The level to fill, counted from 0. It needs a small initial population to start from. */
  readonly target: number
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

class Feedback implements UniformDrive {
  readonly start = 0
  readonly end = Infinity
  /** The present step's start, and A, E and dE/dt there. */
  private readonly segment: Float64Array
  private readonly history: Log
  private project!: () => ArrayLike<number>

  constructor(
    private readonly matter: MatterSystem,
    readonly direction: number,
    target: number,
    private readonly gain: number,
    { store, prepare, warn }: PluginContext,
  ) {
    this.segment = store.numbers('control field', 4)
    this.history = store.log('pulse')
    prepare(() => {
      this.project = matter.projector(target, direction)
      const overlap = this.project()
      if (Math.hypot(overlap[0], overlap[1]) > 1e-10) return
      warn(
        `Level ${target} starts empty, and feedback makes no field until it is not. Give it a population such as 1e-4.`,
      )
    })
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
    return segment[POTENTIAL] - since * (segment[FIELD] + (since * segment[SLOPE]) / 2)
  }

  field(time: number): number {
    const { segment } = this
    return segment[FIELD] + (time - segment[START]) * segment[SLOPE]
  }

  law(): number {
    const overlaps = this.project()
    return (-this.gain / this.matter.charge) * (overlaps[0] * overlaps[3] - overlaps[1] * overlaps[2])
  }

  pulse(): Series<number> {
    const values = [...this.history.read(), this.law()]
    return { times: values.map((_, n) => n * this.matter.clock.step), values }
  }
}

/** Designs a pulse by feedback while the simulation runs, so the pulse allows for all else that acts on the system. */
export const localControl: (options: LocalControlOptions) => LocalControl = definePlugin({
  name: 'localControl',
  requires: { on: matterSystem },
  options: ({ z, quantity, axis }) => ({ target: z.int().min(0), gain: quantity('eV/nm^2'), along: axis().optional() }),
  setup(context, { on: matter, target, gain, along }) {
    const { directions } = matter
    if (along === undefined && directions.length > 1) {
      const remedy = `Set "along" to ${directions.map((direction) => AXIS_NAMES[direction]).join(' or ')}.`
      throw new PsiluxError({ code: 'invalid-option', problem: 'The field could point along several axes.', remedy })
    }
    if (matter.charge === 0) {
      throw new PsiluxError({
        code: 'unsupported',
        problem: 'A field cannot steer a neutral particle.',
        remedy: 'Give it a charge.',
      })
    }
    const feedback = new Feedback(matter, along ?? directions[0] ?? 0, target, gain, context)
    matter.addDrive(feedback)
    context.describe(() => ({
      target: `level ${target}, with a field along ${AXIS_NAMES[feedback.direction]}`,
      gain: context.units.format(gain, 'eV/nm^2'),
    }))
    return feedback
  },
  measurables: (define) => ({
    field: define({ name: 'control field', dimension: 'electric field', bind: (feedback) => () => feedback.law() }),
    pulse: define({ name: 'control pulse', dimension: 'electric field', bind: (feedback) => () => feedback.pulse() }),
  }),
})
