import {
  brief,
  definePlugin,
  type FieldSystem,
  fieldSystem,
  type Grid,
  grid,
  type Part,
  type Plugin,
} from '@psilux/core'
import { converges } from '../convergence.ts'
import { conclude, type Finding, type Verdict, verdict } from '../findings.ts'
import { stateChecks } from '../state.ts'
import { type CheckOptions, checkedOptions, differenceOf, outcomeOf, type Settings, type Trial } from '../trial.ts'
import { fieldCourse, onLattice, potentialCourse, STANDING_WAVE, standingWave, stencilOrder } from './standing-wave.ts'
import { everywhere, portTap, sourceTap, type Term } from './taps.ts'

/** The options of {@link checkFieldSystem}. */
export interface CheckFieldSystemOptions extends CheckOptions {
  /** Makes the solver, in vacuum and in the units c = 1. */
  readonly create: (options: { grid: Part<Grid>; step: number; walls: 'periodic' }) => Plugin<FieldSystem>
  /** The orders that it claims. */
  readonly order: { readonly time: number; readonly space: number }
  /** The axes of the grid. Default: 3. */
  readonly dimensions?: 1 | 2 | 3
}

const [CELLS, SPACINGS] = [
  [8, 10, 9],
  [1, 0.9, 0.8],
]
/** The longest step is 0.4 of the Yee lattice's limit. */
const [STEP, DURATION] = [0.2, 4]

/** A current without pattern, which flows during the first step. */
const noise = (seed: number): Term => ({
  shape: (direction, { x, y, z }) => Math.sin(1e3 * Math.sin(seed + 7 * direction + 3 * x + 5 * y + 11 * z)),
  signal: (time) => Number(time < STEP),
})

/** Runs one solver with taps on it. */
class Bench {
  /** The solver of the latest trial. */
  field!: FieldSystem

  constructor(
    private readonly create: (step: number) => Plugin<FieldSystem>,
    private readonly settings: Settings,
  ) {}

  trial(taps: readonly Plugin[], measure: Trial['measure'], refinement: number = 1): Trial {
    const finder = definePlugin({
      name: 'test bench',
      requires: { field: fieldSystem },
      options: () => ({}),
      setup: (_, { field }) => {
        this.field = field
      },
    })
    return { units: 'c=1', plugins: [this.create(STEP / refinement), finder(), ...taps], measure, until: DURATION }
  }

  async sourceError(refinement: number): Promise<number> {
    const tap = sourceTap(STANDING_WAVE, everywhere)
    const found = await outcomeOf(this.trial([tap], [tap.electric], refinement), this.settings)
    const time = DURATION + (this.field.placement('Ex').timeOffset * STEP) / refinement
    return differenceOf(found, [standingWave(this.field, fieldCourse(time))])
  }

  async portError(refinement: number): Promise<number> {
    const tap = portTap(STANDING_WAVE)
    const found = await outcomeOf(this.trial([tap], [tap.potential, tap.midStep], refinement), this.settings)
    const times = [DURATION, DURATION - STEP / refinement / 2]
    return differenceOf(
      found,
      times.map((time) => standingWave(this.field, potentialCourse(time))),
    )
  }

  /** Lorentz reciprocity: one current does as much work against another's field as the other against its own. */
  async reciprocity(): Promise<Verdict> {
    const work = async (source: Term, probe: Term): Promise<number[]> => {
      const tap = portTap([source])
      const [potential] = await outcomeOf(this.trial([tap], [tap.midStep]), this.settings)
      return onLattice(this.field, probe.shape).map((current, n) => current * potential[n])
    }
    const [there, back] = [await work(noise(1), noise(2)), await work(noise(2), noise(1))]
    const gap = Math.abs(there.reduce((sum, term, n) => sum + term - back[n], 0)) / Math.hypot(...there, ...back)
    const detail = `Two currents that swap places couple by amounts ${brief(gap, 2)} apart.`
    return verdict(gap <= this.settings.tolerance, detail)
  }
}

/**
 * Checks a solver of Maxwell's equations against an exact standing wave: its orders, that its ports give −∫E dt to second
 * order, that reading a port is the adjoint of driving it, and all that {@link checkPlugins} does.
 */
export async function checkFieldSystem(options: CheckFieldSystemOptions): Promise<Finding[]> {
  const { create, order, dimensions, ...settings } = checkedOptions(
    ({ z, object, callback }) => ({
      create: callback<CheckFieldSystemOptions['create']>(),
      order: object({ time: z.number().positive(), space: z.number().positive() }),
      dimensions: z.literal([1, 2, 3]).default(3),
    }),
    options,
  )
  const ranges = ['x', 'y', 'z'].slice(0, dimensions).map((name, d) => [name, [0, CELLS[d] * SPACINGS[d]]])
  const box = grid({ ...Object.fromEntries(ranges), cells: CELLS.slice(0, dimensions) })
  const bench = new Bench((step) => create({ grid: box, step, walls: 'periodic' }), settings)
  const { tolerance } = settings
  const [source, port] = [sourceTap(STANDING_WAVE, everywhere), portTap([noise(1), ...STANDING_WAVE])]
  return conclude({
    'order in time': () => converges({ order: order.time, tolerance, halvings: 3 }, (n) => bench.sourceError(n)),
    'order in space': async () => {
      const found = stencilOrder(bench.field)
      return verdict(found >= order.space, `Its stencil is of order ${found}, where ${order.space} is due.`)
    },
    ports: () => converges({ order: Math.min(order.time, 2), tolerance, halvings: 2 }, (n) => bench.portError(n)),
    adjointness: () => bench.reciprocity(),
    ...stateChecks(bench.trial([source, port], [source.electric, port.potential]), settings),
  })
}
