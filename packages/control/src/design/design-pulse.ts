import { compose, type Plugin, parseOptions, refuse, type Series, type Units } from '@psilux/core'
import { overlap } from '../dynamics/vectors.ts'
import { stateSchema, type TargetState, vectorOf } from '../objectives/states.ts'
import type { Optimisation } from '../optimisers/optimisation.ts'
import { Optimiser } from '../optimisers/optimiser.ts'
import { type DesignPulseOptions, settingsOf } from './design-options.ts'
import type { ControlFields, DesignedPulse } from './designed-pulse.ts'
import { composeDevice, type Device } from './device.ts'
import type { Landscape } from './landscape.ts'
import { PulseProblem } from './pulse-problem.ts'

/** Populations are taken about this often over a pulse. */
const POPULATION_SAMPLES = 1000

/** A cost with its derivative by the field at each sample. */
export interface CostGradient {
  /** The cost. */
  readonly cost: number
  /** Its derivative. */
  readonly gradient: ControlFields
  /** The memory that the adjoint's checkpoints and states take. */
  readonly bytes: number
}

/** A pulse design, ready to run. Dispose of it as of a simulation. */
export interface PulseDesign extends Optimisation<DesignedPulse>, AsyncDisposable {
  /** The unit system of all bare numbers. */
  readonly units: Units
  /** When each sample is taken. */
  readonly times: readonly number[]
  /** The cost of any fields, as they are: no constraint applies. */
  cost(fields: ControlFields): number
  /** The same with its gradient, which is exact for the design's time steps. */
  gradient(fields: ControlFields): CostGradient
  /** The populations of some states under some fields, in the first member and from its first initial state. */
  populations(fields: ControlFields, states: readonly TargetState[]): Series<number>[]
  /** Ends the simulations' threads. */
  dispose(): Promise<void>
}

class Design extends Optimiser<DesignedPulse> implements PulseDesign {
  readonly units: Units
  readonly times: readonly number[]

  constructor(
    private readonly pulse: PulseProblem,
    private readonly devices: readonly Device[],
  ) {
    super(pulse)
    this.units = devices[0].sim.units
    this.times = pulse.fields.times
  }

  cost(fields: ControlFields): number {
    return this.landscape.cost(this.flat(fields))
  }

  gradient(fields: ControlFields): CostGradient {
    const { length } = this.times
    const { cost, gradient } = this.landscape.slope(this.flat(fields))
    const rows = this.pulse.names.map((name, n) => [name, Array.from(gradient.subarray(n * length, (n + 1) * length))])
    const bytes = this.landscape.members.reduce((sum, { trajectory }) => sum + 8 * trajectory.stored, 0)
    return { cost, gradient: Object.fromEntries(rows), bytes }
  }

  populations(fields: ControlFields, states: readonly TargetState[]): Series<number>[] {
    const [{ system, trajectory }] = this.landscape.members
    const { exchanges, step, stepsPerExchange } = trajectory.timing
    const times: number[] = []
    const checked = parseOptions((kit) => ({ states: kit.z.array(stateSchema(kit)).min(1) }), { states }, this.units)
    const levels = checked.states.map((state) => ({ vector: vectorOf(state, system), values: [] as number[] }))
    trajectory.start(this.flat(fields))
    for (let n = 0, last = Math.min(exchanges, POPULATION_SAMPLES); n <= last; n++) {
      trajectory.advance(Math.round((n * exchanges) / last))
      const [state] = trajectory.states()
      times.push(trajectory.exchange * stepsPerExchange * step)
      for (const { vector, values } of levels) values.push(Math.hypot(...overlap(vector, state)) ** 2)
    }
    return levels.map(({ values }) => ({ times, values }))
  }

  async dispose(): Promise<void> {
    await Promise.all(this.devices.map(({ sim }) => sim.dispose()))
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose()
  }

  private get landscape(): Landscape {
    for (const _ of this.pulse.prepare());
    return this.pulse.landscape
  }

  private flat(fields: ControlFields): Float64Array {
    const { names } = this.pulse
    const rows = names.map((name) => Array.from(fields?.[name] ?? []))
    const fits = rows.every((row) => row.length === this.times.length && row.every(Number.isFinite))
    if (fits && Object.keys(fields).length === names.length) return Float64Array.from(rows.flat())
    return refuse(
      'The fields do not fit the design.',
      `Give ${this.times.length} finite numbers for each of ${names.join(', ')}.`,
    )
  }
}

/**
 * Sets up the design of a pulse by optimal control. With a field and a coupler among the plugins, the design sees the
 * field that the matter's own motion makes.
 */
export async function designPulse(options: DesignPulseOptions): Promise<PulseDesign> {
  const settings = settingsOf(options)
  const { composition, objective, method, ensemble, named } = settings
  const devices = new Map<readonly Plugin[], Device>()
  const deviceOf = async (plugins: readonly Plugin[], along: readonly number[] | undefined): Promise<Device> => {
    const description = {
      objective: objective.summary,
      method: method.summary,
      ...(named && { controls: named.map(({ name }) => name).join(', ') }),
    }
    const device =
      devices.get(plugins) ??
      (await composeDevice(settings.compose ?? compose, { ...composition, plugins }, along, description))
    devices.set(plugins, device)
    return device
  }
  try {
    const nominal = await deviceOf(composition.plugins, settings.along)
    const members: Device[] = []
    for (const { plugins = composition.plugins } of ensemble) members.push(await deviceOf(plugins, nominal.directions))
    return new Design(new PulseProblem(settings, nominal, members), [...devices.values()])
  } catch (error) {
    await Promise.all([...devices.values()].map(({ sim }) => sim.dispose()))
    throw error
  }
}
