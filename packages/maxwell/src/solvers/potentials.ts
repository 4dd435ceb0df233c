import {
  type AxisName,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Grid,
  gridContract,
  type Part,
  type Plugin,
  type Time,
} from '@psilux/core'
import { type Medium, mediumSchema } from '../media/medium.ts'
import { type FieldMeasurables, fieldMeasurables } from '../monitors/readings.ts'
import { type Gauge, PotentialSolver } from './potential-solver.ts'

/** The options of {@link potentials}. */
export interface PotentialsOptions {
  /** The grid, absorbing layers included. */
  readonly grid: Part<Grid>
  /** It changes A and φ, but not E or B. Default: `lorenz`. */
  readonly gauge?: Gauge
  /** What fills the box. Default: vacuum. */
  readonly media?: readonly Medium[]
  /** The time step. Default: up to 0.99 of the stability limit. */
  readonly step?: Time
}

/** The E-B-A-φ solver as a plugin, with what can be measured of it. */
export interface Potentials extends Plugin<FieldSystem>, FieldMeasurables<`${'E' | 'B' | 'A'}${AxisName}` | 'phi'> {}

/** Solves Maxwell's equations in one to three dimensions for E, B and the potentials A and φ, within metal walls. */
export const potentials: (options: PotentialsOptions) => Potentials = definePlugin({
  name: 'potentials',
  provides: [fieldSystem],
  options: (kit) => ({
    grid: kit.part(gridContract),
    gauge: kit.z.enum(['lorenz', 'generalised-lorenz', 'temporal']).default('lorenz'),
    media: kit.z.array(mediumSchema(kit)).readonly().default([]),
    step: kit.quantity('time', 'positive').optional(),
  }),
  setup(context, settings) {
    const { grid, gauge, media } = settings
    context.describe(() => ({ grid: String(grid), gauge, media: media.length === 0 ? 'vacuum' : String(media.length) }))
    return new PotentialSolver(settings, context)
  },
  measurables: (define) => fieldMeasurables(define),
})
