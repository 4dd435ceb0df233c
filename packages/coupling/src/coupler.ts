import {
  backAction,
  chargedSystem,
  definePlugin,
  fieldSystem,
  type Measurable,
  type Plugin,
  refuse,
} from '@psilux/core'
import {
  Coupling,
  type CouplingMeasurables,
  type CouplingOptions,
  couplingMeasurables,
  couplingOptions,
  type Scheme,
} from './coupling.ts'
import { Embedding } from './material/embedding.ts'
import { upgradingEdges } from './one-link.ts'
import { FieldAlone } from './schemes/field-alone.ts'
import { type Exchange, PredictorCorrector } from './schemes/predictor-corrector.ts'

/** The options of {@link coupler}. */
export interface CouplerOptions extends CouplingOptions {
  /** The relative change of the coupling field at which an exchange is accepted. Default: 1e-6. */
  readonly tolerance?: number
  /** The passes after which an exchange fails. Default: 30. */
  readonly maxIterations?: number
  /** @deprecated Use `maxIterations`. */
  readonly maxPasses?: number
}

/** A predictor–corrector as a plugin, with what can be measured of it. */
export interface Coupler extends Plugin, CouplingMeasurables {
  /** The passes and the residual of the latest exchange. */
  readonly exchange: Measurable<Exchange>
}

/** Couples any field solver and any quantum systems, each at its own rate, by a predictor–corrector. */
export const coupler: (options: CouplerOptions) => Coupler = definePlugin({
  name: 'coupler',
  requires: { field: fieldSystem, matter: [chargedSystem] as const },
  provides: [backAction],
  stateVersion: 2,
  options: (kit) => ({
    ...couplingOptions(kit),
    tolerance: kit.z.number().positive().max(0.1).optional(),
    maxIterations: kit.z.int().min(2).optional(),
    maxPasses: kit.aliasOf('maxIterations'),
  }),
  setup(plain, { tolerance, maxIterations, ...settings }) {
    const context = upgradingEdges(plain)
    const coupling = new Coupling(settings, () => scheme, context)
    const { junctions, radiating, clock } = coupling
    if (radiating.length === 0 && (tolerance ?? maxIterations) !== undefined)
      refuse(
        'Without a self-field there is nothing to iterate, so "tolerance" and "maxIterations" have no effect.',
        'Leave them out.',
      )
    const convergence =
      radiating.length > 0 ? { tolerance: tolerance ?? 1e-6, maxIterations: maxIterations ?? 30 } : undefined
    const passes = new PredictorCorrector(settings.field, junctions, convergence, context)
    const embedding = new Embedding(settings.field, junctions, context)
    const chosen = (): Embedding | PredictorCorrector => (embedding.isActive ? embedding : passes)
    const scheme: Scheme = {
      get batch() {
        return chosen().batch
      },
      get isEmbedded() {
        return embedding.isActive
      },
      advance: (exchanges) => chosen().advance(exchanges),
      restrain: (wishes, wishOf) => embedding.restrain(wishes, wishOf),
    }
    context.prepare(() => chosen().prepare(clock.step))
    return Object.assign(new FieldAlone(junctions, clock, context.engine), { coupling, chosen })
  },
  measurables: (define) => ({
    ...couplingMeasurables(define),
    exchange: define({
      name: 'exchange',
      dimension: 'dimensionless',
      bind:
        ({ chosen }) =>
        () =>
          chosen().lastExchange,
    }),
  }),
})
