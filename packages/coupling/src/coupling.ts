/** What the two couplers share: their options, their junctions and Gauss's law. */
import {
  type ChargedSystem,
  type Clock,
  type DefineMeasurable,
  type FieldSystem,
  Grid,
  type Measurable,
  type OptionKit,
  type Part,
  type Plugin,
  type PluginContext,
  type Position,
  refuse,
  type Schema,
  type StepWish,
} from '@psilux/core'
import type { SelfField } from './coupled-matter.ts'
import { requireRoom } from './fit.ts'
import { type Geometry, geometryContract } from './geometry.ts'
import { Junction } from './junction.ts'
import type { CouplingLevel } from './levels/level.ts'
import { type EnsembleMeasurables, ensembleMeasurables } from './material/atoms.ts'
import { ONE_LINK } from './one-link.ts'
import { coupledWishes } from './schemes/plasma-step.ts'
import { coulombCorrection } from './self-field/correction.ts'
import { GaussLaw } from './self-field/gauss-law.ts'
import { startHartreeField } from './self-field/hartree.ts'
import { type PointSystem, pointCorrections } from './self-field/point-emitters.ts'
import { type Timing, timingOf } from './self-field/timing.ts'
import { EmitterSites } from './transfer/emitter-sites.ts'

/** What every coupler takes. With a list of quantum systems, `geometry` is a list too, and `selfField` and `level` may be. */
export interface CouplingOptions {
  /** The field solver. Default: the only one. */
  readonly field?: Plugin<FieldSystem>
  /** One quantum system, or several that share the field. Default: the only one. */
  readonly matter?: Plugin<ChargedSystem> | readonly Plugin<ChargedSystem>[]
  /** How the matter sits in the field: `volume()`, `tube()`, `sheet()` or `point()`. */
  readonly geometry: Part<Geometry> | readonly Part<Geometry>[]
  /** It changes the physics, so it has no default. */
  readonly selfField: SelfField | readonly SelfField[]
  /** Default: `electric-dipole` for a point or a system of levels, and otherwise `minimal`. */
  readonly level?: CouplingLevel | readonly CouplingLevel[]
  /** For `hartree`: a fixed charge density, in the field's coordinates. The matter's potential must not hold it too. */
  readonly ions?: (position: Position) => number
}

/** What can be measured of every coupler. */
export interface CouplingMeasurables extends EnsembleMeasurables {
  /**
   * How far ∇·D outside the absorbers is from the matter's charge plus the fixed one, relative to the matter's charge.
   * Charge that sources or conductors move counts too.
   */
  readonly gaussResidual: Measurable<number>
}

type Ions = (position: Position) => number

interface Settings {
  readonly field: FieldSystem
  readonly matter: readonly ChargedSystem[]
  readonly geometry: readonly Geometry[]
  readonly selfField: readonly SelfField[]
  readonly level?: readonly CouplingLevel[]
  readonly ions?: Ions
}

type Listed<Checked, Given = Checked> = Schema<Checked[], Given | readonly Given[]>

/** The schemas of {@link CouplingOptions}. */
export function couplingOptions({ z, part, list, callback }: OptionKit): {
  geometry: Listed<Geometry, Part<Geometry>>
  selfField: Listed<SelfField>
  level: ReturnType<Listed<CouplingLevel>['optional']>
  ions: ReturnType<Schema<Ions, Ions>['optional']>
} {
  const policy = z.enum(['frozen-background', 'hartree', 'corrected', 'none'])
  return {
    geometry: list(part(geometryContract)),
    selfField: z
      .union([policy, z.array(policy).readonly()], `Set it to one of ${policy.options.join(', ')}`)
      .transform((given) => [given].flat()),
    level: list(z.enum(['electric-dipole', 'magnetic-dipole', 'electric-quadrupole', 'minimal'])).optional(),
    ions: callback<Ions>().optional(),
  }
}

/** What takes a coupler's exchanges. */
export interface Scheme {
  /** The most in one call. Default: 1. */
  readonly batch?: number
  /** For a scheme that splits the field's step. */
  readonly splitting?: Timing['splitting']
  /** True if the field's own program steps the matter, own field and all. */
  readonly isEmbedded?: boolean
  advance(exchanges: number): void
  /** Shortens default steps further, where the scheme needs it. */
  restrain?(wishes: Map<Clock, StepWish>, wishOf: (clock: Clock) => StepWish): void
}

/** Gives each junction under the corrected policy its correction. */
function correct(junctions: readonly Junction[], timing: Timing, context: PluginContext): void {
  const points = junctions.filter(
    (junction): junction is Junction & PointSystem => junction.sites instanceof EmitterSites,
  )
  for (const [n, correction] of pointCorrections(points, timing, context).entries()) points[n].correction = correction
  for (const junction of junctions)
    if (junction.isCorrected) junction.correction ??= coulombCorrection(junction, timing, context)
}

/** A field, with the quantum systems in it. */
export class Coupling {
  readonly clock: Clock
  readonly junctions: readonly Junction[]
  /** Those whose current drives the field. */
  readonly radiating: readonly Junction[]
  gaussLaw: GaussLaw | undefined

  constructor(
    { field, matter: systems, ions, ...lists }: Settings,
    scheme: () => Scheme,
    readonly context: PluginContext,
  ) {
    for (const name of ['geometry', 'selfField', 'level'] as const) {
      const length = lists[name]?.length ?? 1
      if (length === systems.length || (length === 1 && name !== 'geometry')) continue
      refuse(
        `Option "${name}" has ${length} entr${length === 1 ? 'y' : 'ies'}, and "matter" ${systems.length}.`,
        'Give one for each system.',
      )
    }
    this.clock = context.clock({
      step: [field.clock, ...systems.map(({ clock }) => clock)],
      restrain: (wishOf) => {
        const wishes = coupledWishes(field, this.radiating, wishOf, context)
        for (const { drives, coupled } of this.junctions)
          drives?.restrain([field.clock, coupled.matter.clock], wishes, wishOf)
        scheme().restrain?.(wishes, wishOf)
        return wishes
      },
      get batch() {
        return scheme().batch
      },
      advance: (exchanges) => scheme().advance(exchanges),
    })
    const labelOf = (n: number): string => (systems.length > 1 ? `matter ${n + 1}: ` : '')
    this.junctions = systems.map((system, n) => {
      const { clock, grid = new Grid([], context.units), charge = -context.units.elementaryCharge } = system
      const geometry = lists.geometry[n].populate(field, { system, index: n, context })
      // A field that has none of the matter's axes is uniform across it, so there the dipole level loses nothing.
      const isUniform =
        system.uniformOnly !== undefined && !grid.axes.some(({ direction }) => field.grid.axis(direction))
      const isExtended = geometry.resolved && grid.axes.length > 0 && !isUniform
      const level = lists.level?.[n] ?? lists.level?.[0] ?? (isExtended ? 'minimal' : 'electric-dipole')
      const selfField = lists.selfField[n] ?? lists.selfField[0]
      const coupled = { system, matter: { clock, grid, charge }, geometry, level, selfField }
      const hasOneLink = level === 'electric-dipole' && system.openUniformPort !== undefined && grid.axes.length > 0
      return new Junction(field, coupled, (hasOneLink ? ONE_LINK : '') + labelOf(n), context)
    })
    this.radiating = this.junctions.filter(({ coupled }) => coupled.selfField !== 'none')
    const charged = this.junctions.filter(({ coupled }) => coupled.selfField === 'hartree')
    if (ions && charged.length === 0)
      refuse('Option "ions" has an effect only on a Hartree field.', "Leave it out, or set selfField: 'hartree'.")
    context.prepare(() => {
      for (const { coupled, port } of this.junctions) requireRoom(field, coupled, port)
      if (!scheme().isEmbedded) correct(this.junctions, timingOf(field, this.clock.step, scheme().splitting), context)
      const fixed = charged.length > 0 ? startHartreeField(field, charged, ions, context) : undefined
      if (this.radiating.length > 0 && this.radiating.every(({ coupled }) => coupled.level === 'minimal'))
        this.gaussLaw = new GaussLaw(field, this.radiating, fixed, context.engine)
    })
    context.describe(() =>
      Object.fromEntries(
        this.junctions.flatMap(({ coupled }, n) => [
          [`${labelOf(n)}geometry`, coupled.geometry.summary],
          [`${labelOf(n)}level`, coupled.level],
          [`${labelOf(n)}self-field`, coupled.selfField],
        ]),
      ),
    )
  }
}

/** The measurables that every coupler has. */
export function couplingMeasurables(define: DefineMeasurable<{ readonly coupling: Coupling }>): CouplingMeasurables {
  return {
    ...ensembleMeasurables(define),
    gaussResidual: define({
      name: 'Gauss residual',
      dimension: 'dimensionless',
      bind: ({ coupling: { gaussLaw } }) =>
        gaussLaw?.meter() ??
        refuse(
          "The field does not see this matter's charge, so Gauss's law cannot be checked.",
          "Use a self-field, and level: 'minimal'.",
          'unsupported',
        ),
    }),
  }
}
