import { brief, type FieldSystem, type Grid, grid, type Part, type Plugin } from '@psilux/core'
import { yee } from '@psilux/maxwell'
import { maxNorm } from '@psilux/numerics'
import { conclude, type Finding, verdict } from '../findings.ts'
import { stateChecks } from '../state.ts'
import { type CheckOptions, checkedOptions, open, type Settings, type Trial } from '../trial.ts'
import { type Reach, sourceTap, type Term } from './taps.ts'

/** The options of {@link checkFieldAbsorber}. */
export interface CheckFieldAbsorberOptions extends CheckOptions {
  /** The absorber, up to 20 cells thick, on all faces of a 2D grid with 10 cells to a wavelength. Units are c = 1. */
  readonly absorber: Plugin
  /** The most that it claims to send back, as a share of the amplitude that arrives. */
  readonly reflection: number
  /** Makes the solver. Default: `yee`. */
  readonly field?: (options: { grid: Part<Grid>; step: number }) => Plugin<FieldSystem>
}

const [SPACING, STEP] = [0.1, 0.05]
/** Half the side, in cells: of the square that is watched, of the box, and of one from whose walls nothing returns. */
const [WATCHED, BOX, OPEN] = [10, 32, 64]
/** By the end, what the walls behind the absorber reflect has passed the square too. */
const [PEAK, DURATION] = [2.5, 11]

/** Both polarisations, in a pulse of a few cycles. It has no net area, so it leaves no charge behind. */
const FLASH: Term = {
  shape: (direction, { x, y }) => (direction === 0 ? 0 : Math.exp(-(x * x + y * y) / 0.05)),
  signal: (time) => Math.exp(-(((time - PEAK) / 0.65) ** 2)) * Math.sin(2 * Math.PI * (time - PEAK)),
}

const square: Reach = ({ grid }) => grid.box(({ cells }) => [cells / 2 - WATCHED, cells / 2 + WATCHED])

/** E along one side of the square, at every other step. */
async function rimOf(trial: Trial, settings: Settings): Promise<number[]> {
  await using sim = await open(trial, settings)
  const rim: number[] = []
  for (let steps = 2; steps * STEP <= DURATION; steps += 2) {
    await sim.run({ until: steps * STEP })
    const values = sim.measure(trial.measure[0]) as number[]
    rim.push(...values.filter((_, n) => n % (2 * WATCHED) === 0))
  }
  return rim
}

/**
 * Checks an absorber of light: what it reflects of a pulse at all angles, against a box too large for echoes, and all that
 * {@link checkPlugins} does while the pulse is inside it.
 */
export async function checkFieldAbsorber(options: CheckFieldAbsorberOptions): Promise<Finding[]> {
  const { absorber, reflection, field, ...settings } = checkedOptions(
    ({ z, callback }) => ({
      absorber: z.custom<Plugin>(Boolean),
      reflection: z.number().positive().max(1),
      field: callback<NonNullable<CheckFieldAbsorberOptions['field']>>().optional(),
    }),
    options,
  )
  const trial = (half: number, absorbers: readonly Plugin[]): Trial => {
    const light = (field ?? yee)({ grid: grid({ cells: [2 * half, 2 * half], spacing: SPACING }), step: STEP })
    const tap = sourceTap([FLASH], square)
    return { units: 'c=1', plugins: [light, tap, ...absorbers], measure: [tap.electric], until: PEAK + 4 }
  }
  return conclude({
    async reflection() {
      const [found, free] = [await rimOf(trial(BOX, [absorber]), settings), await rimOf(trial(OPEN, []), settings)]
      const share = maxNorm(found.map((value, n) => value - free[n])) / maxNorm(free)
      return verdict(
        share <= reflection,
        `It sends back ${brief(share, 2)} of the amplitude, and claims ${reflection}.`,
      )
    },
    ...stateChecks(trial(BOX, [absorber]), settings),
  })
}
