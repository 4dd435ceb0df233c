import { brief, grid, type Plugin } from '@psilux/core'
import { rungeKutta } from '@psilux/matter'
import { schrodinger } from '@psilux/schrodinger'
import { conclude, type Finding, verdict } from '../findings.ts'
import { stateChecks } from '../state.ts'
import { type CheckOptions, checkedOptions, outcomeOf, type Trial } from '../trial.ts'

/** The options of {@link checkWaveAbsorber}. */
export interface CheckWaveAbsorberOptions extends CheckOptions {
  /** The absorber, up to 20 bohr wide, at both ends of a 1D grid. It meets electrons of momentum 2, in atomic units. */
  readonly absorber: Plugin
  /** The most that it claims to send back, as a share of the amplitude that arrives. */
  readonly reflection: number
}

const [SPACING, STEP] = [0.25, 0.025]
/** Half the length: of the stretch that is watched, of the box, and of one from whose walls nothing returns. */
const [WATCHED, BOX, OPEN] = [20, 40, 120]
/** When the packets meet the absorber, and when what its face and the wall behind it reflect is back in the middle. */
const [INSIDE, ECHOES] = [20, [20, 30, 40]]

/**
 * Checks an absorber of wave functions: what it reflects of two packets, against a box too large for echoes, and all that
 * {@link checkPlugins} does while they are inside it.
 */
export async function checkWaveAbsorber(options: CheckWaveAbsorberOptions): Promise<Finding[]> {
  const { absorber, reflection, ...settings } = checkedOptions(
    ({ z }) => ({ absorber: z.custom<Plugin>(Boolean), reflection: z.number().positive().max(1) }),
    options,
  )
  const trial = (half: number, absorbers: readonly Plugin[], until: number): Trial => {
    const matter = schrodinger({
      grid: grid({ x: [-half, half], spacing: SPACING }),
      initial: { wavefunction: ({ x }) => Math.cos(2 * x) * Math.exp(-((x / 4) ** 2)) },
      propagator: rungeKutta(),
      step: STEP,
    })
    return { units: 'atomic', plugins: [matter, ...absorbers], measure: [matter.wavefunction()], until }
  }
  const watched = async (half: number, absorbers: readonly Plugin[], until: number): Promise<number[]> => {
    const [parts] = await outcomeOf(trial(half, absorbers, until), settings)
    const nodes = parts.length / 2
    return parts.filter((_, n) => Math.abs((n % nodes) - (nodes - 1) / 2) * SPACING < WATCHED)
  }
  return conclude({
    async reflection() {
      let share = 0
      for (const until of ECHOES) {
        const [found, free] = [await watched(BOX, [absorber], until), await watched(OPEN, [], until)]
        share = Math.max(share, Math.hypot(...found.map((value, n) => value - free[n])) * Math.sqrt(SPACING))
      }
      return verdict(
        share <= reflection,
        `It sends back ${brief(share, 2)} of the amplitude, and claims ${reflection}.`,
      )
    },
    ...stateChecks(trial(BOX, [absorber], INSIDE), settings),
  })
}
