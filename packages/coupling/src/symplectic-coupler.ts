import { chargedSystem, definePlugin, fieldSystem, type Plugin } from '@psilux/core'
import {
  Coupling,
  type CouplingMeasurables,
  type CouplingOptions,
  couplingMeasurables,
  couplingOptions,
} from './coupling.ts'
import { upgradingEdges } from './one-link.ts'
import { Symplectic } from './schemes/symplectic.ts'

/** The options of {@link symplecticCoupler}. */
export interface SymplecticCouplerOptions extends CouplingOptions {
  /** The order in time. Each even one costs three times the last, and those above 2 rule out absorbing layers. Default: 2. */
  readonly order?: 1 | 2 | 4 | 6 | 8
  /** The `implicit` step is stable at any length, but needs a uniform medium and no `cpml()`. Default: `explicit`. */
  readonly fieldStep?: 'explicit' | 'implicit'
}

/** A symplectic coupler as a plugin, with what can be measured of it. */
export interface SymplecticCoupler extends Plugin, CouplingMeasurables {}

/** Couples a field on the Yee lattice and quantum systems by canonical maps, with no iteration and no drift in energy. */
export const symplecticCoupler: (options: SymplecticCouplerOptions) => SymplecticCoupler = definePlugin({
  name: 'symplecticCoupler',
  stateVersion: 2,
  requires: { field: fieldSystem, matter: [chargedSystem] as const },
  options: (kit) => ({
    ...couplingOptions(kit),
    order: kit.z.literal([1, 2, 4, 6, 8]).default(2),
    fieldStep: kit.z.enum(['explicit', 'implicit']).default('explicit'),
  }),
  setup(plain, { order, fieldStep, ...settings }) {
    const context = upgradingEdges(plain)
    const coupling = new Coupling(settings, () => scheme, context)
    const scheme: Symplectic = new Symplectic(
      settings.field,
      coupling.junctions,
      order,
      fieldStep === 'implicit',
      context,
    )
    context.prepare(() => scheme.prepare(coupling.clock.step))
    context.describe(() => ({ scheme: `order ${order}, ${fieldStep} field step` }))
    return { coupling }
  },
  measurables: (define) => couplingMeasurables(define),
})
