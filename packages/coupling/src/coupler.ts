import {
  type BackAction,
  backAction,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type MatterSystem,
  type Measurable,
  matterSystem,
  type Part,
  type Plugin,
  PsiluxError,
} from '@psilux/core'
import { FieldAlone } from './field-alone.ts'
import { GaussLaw } from './gauss-law.ts'
import { type Geometry, geometryContract } from './geometry.ts'
import { Junction } from './junction.ts'
import { type Exchange, PredictorCorrector } from './predictor-corrector.ts'

/**
 * What the matter feels of its own field.
 *
 * - `frozen-background`: all that its motion makes. The field starts at zero, as if a fixed charge cancelled the
 *   initial one, so an initial eigenstate stays at rest. Any later change of the density repels itself.
 * - `none`: nothing. The field acts on the matter, and the matter does not radiate.
 */
export type SelfField = 'frozen-background' | 'none'

/** The options of {@link coupler}. */
export interface CouplerOptions {
  /** The field solver. Default: the only one. */
  readonly field?: Plugin<FieldSystem>
  /** The quantum system. Default: the only one. */
  readonly matter?: Plugin<MatterSystem>
  /** How the matter sits in the field: `tube()`, `sheet()`, `point()` or `volume()`. */
  readonly geometry: Part<Geometry>
  /** It changes the physics, so it has no default. */
  readonly selfField: SelfField
  /** The relative change of the coupling field at which an exchange is accepted. Default: 1e-6. */
  readonly tolerance?: number
  /** The passes after which an exchange fails. Default: 30. */
  readonly maxPasses?: number
}

/** A coupler as a plugin, with what can be measured of it. */
export interface Coupler extends Plugin {
  /** The passes and the residual of the latest exchange. */
  readonly exchange: Measurable<Exchange>
  /**
   * How far ∇·D outside the absorbers is from the matter's charge less the background, relative to the matter's charge.
   * Charge that sources or conductors move counts too.
   */
  readonly gaussResidual: Measurable<number>
}

/** Couples a field and a quantum system, each at its own rate, by a predictor–corrector. */
export const coupler: (options: CouplerOptions) => Coupler = definePlugin({
  name: 'coupler',
  requires: { field: fieldSystem, matter: matterSystem },
  provides: [backAction],
  options: ({ z, part }) => ({
    geometry: part(geometryContract),
    selfField: z.enum(['frozen-background', 'none']),
    tolerance: z.number().positive().max(0.1).optional(),
    maxPasses: z.int().min(2).optional(),
  }),
  setup(context, { field, matter, geometry, selfField, tolerance, maxPasses }) {
    if (selfField === 'none' && (tolerance ?? maxPasses) !== undefined) {
      const problem = 'Without a self-field there is nothing to iterate, so "tolerance" and "maxPasses" have no effect.'
      throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Leave them out.' })
    }
    const clock = context.clock({ step: [field.clock, matter.clock], advance: () => scheme.exchange() })
    const junction = new Junction(field, matter, geometry, context.engine)
    const convergence = selfField === 'none' ? undefined : { tolerance: tolerance ?? 1e-6, maxPasses: maxPasses ?? 30 }
    const scheme: PredictorCorrector = new PredictorCorrector(junction, convergence, context)
    const service: BackAction & { scheme: PredictorCorrector; gaussLaw?: GaussLaw } = Object.assign(
      new FieldAlone(junction, clock, convergence !== undefined, context.engine),
      { scheme },
    )
    context.prepare(() => {
      junction.requireRoom()
      scheme.prepare(clock.step)
      if (convergence && geometry.resolved) service.gaussLaw = new GaussLaw(junction, context.engine)
    })
    context.describe(() => ({ geometry: geometry.summary, 'self-field': selfField }))
    return service
  },
  measurables: (define) => ({
    exchange: define({
      name: 'exchange',
      dimension: 'dimensionless',
      bind:
        ({ scheme }) =>
        () =>
          scheme.lastExchange,
    }),
    gaussResidual: define({
      name: 'Gauss residual',
      dimension: 'dimensionless',
      bind({ gaussLaw }) {
        if (gaussLaw) return gaussLaw.meter()
        const problem = "The field does not see this matter's charge, so Gauss's law cannot be checked."
        throw new PsiluxError({
          code: 'unsupported',
          problem,
          remedy: 'Use a self-field, and a geometry other than point().',
        })
      },
    }),
  }),
})
