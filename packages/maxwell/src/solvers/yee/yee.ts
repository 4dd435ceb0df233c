import { type AxisName, definePlugin, type FieldSystem, fieldSystem, type OptionKit, type Plugin } from '@psilux/core'
import { integratorSchema } from '../../lattice/integrators.ts'
import { type FieldComponent, type FieldMeasurables, fieldMeasurables } from '../../monitors/readings.ts'
import { type FieldSolverOptions, fieldSolverOptions } from '../field-solver.ts'
import type { Gauge } from './gauge-fields.ts'
import { YeeSolver } from './yee-solver.ts'

/** The options of {@link yee}. */
export interface YeeOptions extends FieldSolverOptions {
  /** The order of the differences in space. Default: 2. */
  readonly order?: 2 | 4
  /**
   * `leapfrog` is second order in time. `fourth-order` costs three times as much; `symplectic` is a deprecated name of it.
   * Default: `leapfrog`.
   */
  readonly integrator?: 'leapfrog' | 'fourth-order' | 'symplectic'
}

/** The options of {@link potentials}. */
export interface PotentialsOptions extends YeeOptions {
  /** It changes A and φ, but not E or B. Default: `lorenz`. */
  readonly gauge?: Gauge
}

/** The Yee solver as a plugin, with what can be measured of it. */
export interface Yee extends Plugin<FieldSystem>, FieldMeasurables<FieldComponent> {}

/** The E-B-A-φ solver as a plugin, with what can be measured of it. */
export interface Potentials extends Plugin<FieldSystem>, FieldMeasurables<FieldComponent | `A${AxisName}` | 'phi'> {}

const schemeOptions = (kit: OptionKit) => ({
  ...fieldSolverOptions(kit),
  order: kit.z.literal([2, 4]).default(2),
  integrator: integratorSchema(kit).default('leapfrog'),
})

/** Solves Maxwell's equations for E and H on the Yee lattice, in one to three dimensions. */
export const yee: (options: YeeOptions) => Yee = definePlugin({
  name: 'yee',
  stateVersion: 3,
  provides: [fieldSystem],
  options: schemeOptions,
  setup: (context, settings) => new YeeSolver(settings, context),
  measurables: (define) => fieldMeasurables(define),
})

/** All that {@link yee} does, and also the potentials A and φ. */
export const potentials: (options: PotentialsOptions) => Potentials = definePlugin({
  name: 'potentials',
  stateVersion: 3,
  provides: [fieldSystem],
  options: (kit) => ({
    ...schemeOptions(kit),
    gauge: kit.z.enum(['lorenz', 'generalised-lorenz', 'temporal']).default('lorenz'),
  }),
  setup: (context, settings) => new YeeSolver(settings, context),
  measurables: (define) => fieldMeasurables(define),
})
