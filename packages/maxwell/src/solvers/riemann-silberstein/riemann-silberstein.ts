import { type AxisName, definePlugin, type FieldSystem, fieldSystem, type Plugin } from '@psilux/core'
import { type FieldComponent, type FieldMeasurables, fieldMeasurables } from '../../monitors/readings.ts'
import { type FieldSolverOptions, fieldSolverOptions } from '../field-solver.ts'
import { RiemannSilbersteinSolver } from './solver.ts'

/** The options of {@link riemannSilberstein}. */
export interface RiemannSilbersteinOptions extends FieldSolverOptions {
  /** The nodes on each side that a derivative takes, from 1 to 8. The order in space is twice that. Default: 4. */
  readonly halfWidth?: number
}

/** The part of E that is free of divergence, or the part that is the Coulomb field of all charges, bound ones included. */
export type SplitComponent = `${'transverse' | 'longitudinal'}E${AxisName}`

/** The Riemann–Silberstein solver as a plugin, with what can be measured of it. */
export interface RiemannSilberstein extends Plugin<FieldSystem>, FieldMeasurables<FieldComponent | SplitComponent> {}

/** Solves Maxwell's equations to high order with all components on the nodes, in one to three dimensions. */
export const riemannSilberstein: (options: RiemannSilbersteinOptions) => RiemannSilberstein = definePlugin({
  name: 'riemannSilberstein',
  provides: [fieldSystem],
  options: (kit) => ({ ...fieldSolverOptions(kit), halfWidth: kit.z.int().min(1).max(8).default(4) }),
  setup: (context, settings) => new RiemannSilbersteinSolver(settings, context),
  measurables: (define) => fieldMeasurables(define),
})
