import {
  type ChargedSystem,
  chargedSystem,
  definePlugin,
  type Measurable,
  type Plugin,
  type Time,
  type UnitSystem,
  Units,
} from '@psilux/core'
import { converges } from '../convergence.ts'
import { conclude, type Finding, isRefusal, skipped } from '../findings.ts'
import { stateChecks } from '../state.ts'
import {
  type CheckOptions,
  checkedOptions,
  differenceOf,
  open,
  outcomeOf,
  type Readings,
  type Settings,
  type Trial,
} from '../trial.ts'
import { dipoleOf, driveTap, portTap } from './taps.ts'
import { balancesWork } from './work.ts'

/** The options of {@link checkMatterSystem}. */
export interface CheckMatterSystemOptions<Matter extends Plugin<ChargedSystem>> extends CheckOptions {
  /** The unit system. */
  readonly units: UnitSystem
  /** Makes a small system with a given time step. */
  readonly create: (step: number) => Matter
  /** The longest step to try: one at which the error is some percent, or less. Each run lasts for 32 of them. */
  readonly step: Time
  /** The order in time that it claims, under a uniform drive. */
  readonly order: number
  /** What to compare of it. Leave out what is zero but for round-off. */
  readonly measure: (matter: Matter) => readonly Measurable<unknown>[]
  /** Its energy, for a system without loss. Without it, adjointness is skipped. */
  readonly energy?: (matter: Matter) => Measurable<number>
}

const STEPS = 32

/** How strong a dipole the matter has, and why it cannot be coupled if it cannot. */
async function survey(units: UnitSystem, matter: Plugin, settings: Settings): Promise<[number, string?]> {
  let dipole = Number.NaN
  const surveyor = definePlugin({
    name: 'test bench',
    requires: { matter: chargedSystem },
    options: () => ({}),
    setup(context, { matter }) {
      dipole = dipoleOf(matter, undefined, context.units)
      dipole = dipoleOf(matter, (matter.uniformOnly && matter.openUniformPort?.()) || matter.openPort(), context.units)
    },
  })
  try {
    await (await open({ units, plugins: [matter, surveyor()], measure: [], until: 0 }, settings)).dispose()
    return [dipole]
  } catch (error) {
    if (!isRefusal(error)) throw error
    return [dipole, error.problem]
  }
}

/**
 * Checks any matter that a field acts on: its order under a drive, that its current is the adjoint of its Hamiltonian, so
 * that it gains the very work that the field does, and all that {@link checkPlugins} does while it is driven and coupled.
 */
export async function checkMatterSystem<Matter extends Plugin<ChargedSystem>>(
  options: CheckMatterSystemOptions<Matter>,
): Promise<Finding[]> {
  const settings = checkedOptions(
    ({ z, callback }) => ({
      units: z.enum(['atomic', 'SI', 'eV-nm-fs', 'c=1']),
      create: callback(),
      step: z.union([z.number(), z.string()]),
      order: z.number().positive(),
      measure: callback(),
      energy: callback().optional(),
    }),
    options,
  )
  const { units, create, order, measure, energy } = options
  const step = new Units(units).value(options.step, 'time')
  const duration = STEPS * step
  const [dipole, refusal] = await survey(units, create(step), settings)
  const driven = (refinement: number, more: readonly Plugin[] = []): Trial => {
    const matter = create(step / refinement)
    // The run ends while the field is on, since a system that has followed it there and back hides its errors.
    const until = 0.75 * duration
    return { units, plugins: [matter, driveTap(duration, dipole), ...more], measure: measure(matter), until }
  }
  let coarser: Readings | undefined
  const changeOnHalving = async (refinement: number): Promise<number> => {
    const before = coarser ?? (await outcomeOf(driven(refinement), settings))
    coarser = await outcomeOf(driven(2 * refinement), settings)
    return differenceOf(before, coarser)
  }
  return conclude({
    order: () => converges({ order, tolerance: settings.tolerance, halvings: 3 }, changeOnHalving),
    async adjointness() {
      if (refusal !== undefined || !energy) return skipped(refusal ?? 'It needs the option "energy".')
      return balancesWork(
        { units, duration, order },
        (refinement) => {
          const matter = create(step / refinement)
          return { matter, energy: energy(matter) }
        },
        settings,
      )
    },
    ...stateChecks(driven(1, refusal === undefined ? [portTap(duration)] : []), settings),
  })
}
