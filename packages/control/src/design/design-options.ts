import {
  type AxisName,
  type ComposeOptions,
  type Objective,
  objectiveContract,
  optionsOf,
  type Part,
  type Plugin,
  type Pulse,
  parseOptions,
  pulseContract,
  refuse,
  type Simulation,
  type Time,
  Units,
} from '@psilux/core'
import type { Constraints } from './constraints.ts'
import {
  type Control,
  type ControlSettings,
  type FormulaParameter,
  type GivenControls,
  namedControls,
} from './controls.ts'
import { type DesignMethod, grape, methodContract } from './grape.ts'

/** A variant of the system, for which the same pulse must work. */
export interface EnsembleMember {
  /** Its plugins, such as a detuned copy of the system. Default: the design's. */
  readonly plugins?: readonly Plugin[]
  /** The factor on the pulse. Default: 1. */
  readonly amplitude?: number
  /** Its share of the cost, relative to the others. Default: 1. */
  readonly weight?: number
}

/** The options of {@link designPulse}. The plugins are one quantum system and, for back-action, its field and coupler. */
export interface DesignPulseOptions extends ComposeOptions {
  /** What the pulse should achieve: `stateTransfer()`, `gate()`, `perfectEntangler()`, `expectation()` or `weightedSum()`. */
  readonly objective: Part<Objective>
  /** The pulse's length. It starts at time 0. */
  readonly duration: Time
  /** `grape()` or `krotov()`. Default: `grape()`. */
  readonly method?: Part<DesignMethod>
  /** The controls by name. Default: the field along each axis, named after it. */
  readonly controls?: Readonly<Record<string, Control>>
  /** The numbers in the controls' formulas, by name. */
  readonly parameters?: Readonly<Record<string, FormulaParameter>>
  /** Without `controls`, the axes of the field. Default: all along which a field acts on the system. */
  readonly along?: AxisName | readonly AxisName[]
  /** The field to start from, which the constraints then shape. Default: one resonant with the transitions on the way. */
  readonly guess?: Part<Pulse>
  /** Limits that every iteration keeps. */
  readonly constraints?: Constraints
  /** The variants for which the pulse must work. Default: the system alone. */
  readonly ensemble?: readonly EnsembleMember[]
  /** Whether the cost is the members' mean, or a smooth bound just above the worst one's. Default: `mean`. */
  readonly judgeBy?: 'mean' | 'worst'
  /** The evenly spaced values between which the field is linear. Default: 24 per period and at least 101, or more for a formula, pixels or a transfer function. */
  readonly samples?: number
  /** The time step. Default: one whose error is well below the goal. With a coupler it is the matter's, and cannot be given. */
  readonly step?: Time
  /** The cost that is good enough. Default: the objective's. */
  readonly goal?: number
  /** Default: 1000. */
  readonly maxIterations?: number
  /** What composes the simulations. In a study, pass the study's. */
  readonly compose?: (options: ComposeOptions) => Promise<Simulation>
}

/** {@link DesignPulseOptions} once checked. */
export interface DesignSettings
  extends Pick<DesignPulseOptions, 'compose' | 'samples' | 'goal' | 'judgeBy'>,
    GivenControls {
  readonly composition: ComposeOptions
  readonly objective: Objective
  readonly method: DesignMethod
  readonly duration: number
  readonly along?: readonly number[]
  readonly guess?: Pulse
  /** The named controls. */
  readonly named?: readonly ControlSettings[]
  readonly ensemble: readonly (EnsembleMember & { readonly amplitude: number; readonly weight: number })[]
  readonly step?: number
  readonly maxIterations: number
}

/** The most samples of one control. */
export const MOST_SAMPLES = 100_000

const designOptions = optionsOf((kit) => {
  const { z, object, part, quantity, list, axis, callback } = kit
  const pluginList = z.array(z.custom<Plugin>())
  // What these hold depends on each control's dimension, so they are checked later, and only if they are given.
  const later = z
    .custom<never>((given) => typeof given === 'object' && given !== null && !Array.isArray(given), 'Give an object')
    .optional()
  const member = object({
    plugins: pluginList.optional(),
    amplitude: z.number().default(1),
    weight: z.number().positive().default(1),
  })
  return {
    units: z.custom<ComposeOptions['units']>(),
    plugins: pluginList,
    backend: z.custom<ComposeOptions['backend']>().optional(),
    threads: z.number().optional(),
    warn: callback<(message: string) => void>().optional(),
    objective: part(objectiveContract),
    duration: quantity('time', 'positive'),
    method: part(methodContract).prefault(grape()),
    along: list(axis())
      .refine((axes) => axes.length > 0, 'There are no controls without an axis: give one')
      .refine((axes) => new Set(axes).size === axes.length, 'Give each axis once')
      .optional(),
    guess: part(pulseContract).optional(),
    controls: later,
    constraints: later,
    parameters: later,
    judgeBy: z.enum(['mean', 'worst']).optional(),
    ensemble: z.array(member).min(1).prefault([{}]),
    samples: z.int().min(3).max(MOST_SAMPLES).optional(),
    step: quantity('time', 'positive').optional(),
    goal: z.number().optional(),
    maxIterations: z.int().min(0).default(1000),
    compose: callback<NonNullable<DesignPulseOptions['compose']>>().optional(),
  }
})

/** Checks the options, but for those that `compose` will. */
export function settingsOf(options: DesignPulseOptions): DesignSettings {
  const system = new Units(options?.units)
  const { units, plugins, backend, threads, warn, goal, ...settings } = parseOptions(designOptions, options, system)
  const named = namedControls(settings, system)
  if (named && settings.along) refuse('Both "controls" and "along" are given.', 'Give each control its own "along".')
  if (settings.judgeBy === 'worst' && settings.ensemble.some(({ weight }) => weight !== 1))
    refuse('The worst member is the worst whatever its weight.', 'Leave the weights out, or judge by the mean.')
  return {
    ...settings,
    named,
    along: named ? [...new Set(named.flatMap(({ along }) => along ?? []))] : settings.along,
    goal: goal ?? settings.objective.goal,
    composition: { units, plugins, backend, threads, warn },
  }
}
