import { brief, type PluginContext, refuse } from '@psilux/core'
import { sizeOf } from '@psilux/kernels'
import { Model, Space, Spin } from '@psilux/matter'
import { Poisson } from '@psilux/numerics'
import { atomicUnits } from './atomic-units.ts'
import { FUNCTIONALS } from './functionals.ts'
import { groundState } from './ground-state.ts'
import { guessDensity } from './guess.ts'
import { Interaction } from './interaction.ts'
import { Ehrenfest } from './ions/ehrenfest.ts'
import { ionsOf } from './ions/ion.ts'
import { background } from './jellium.ts'
import { type KohnShamSettings, KohnShamSystem } from './system.ts'

/** The least memory, in arrays on the grid: for the potentials, and for the orbitals with their trial and work copies. */
const [FIXED_ARRAYS, ARRAYS_PER_ELECTRON] = [80, 6]
/** The default temperature, in hartrees: 0.01 eV. */
const SMEARING = 3.675e-4

function countElectrons(
  { electrons, occupations, spin, walls, groundState }: KohnShamSettings,
  positive: number,
): number {
  if (occupations && (electrons ?? groundState.smearing) !== undefined)
    refuse('Fixed "occupations" leave nothing to "electrons" or "smearing".', 'Leave those out.')
  if (occupations?.some((value) => value > (spin ? 1 : 2)))
    refuse(`An orbital holds at most ${spin ? 'one electron with spin' : 'two electrons'}.`, 'Lower the occupations.')
  const count = electrons ?? occupations?.reduce((a, b) => a + b, 0) ?? positive
  if (!(count > 0)) refuse('There are no electrons.', 'Give "ions", "jellium", or a "potential" with "electrons".')
  if (walls.includes('periodic') && Math.abs(count - positive) > 1e-9 * count) {
    refuse(
      `A periodic cell must be neutral, but has ${brief(count, 10)} electrons and a positive charge of ${brief(positive, 10)}.`,
      'Leave "electrons" out, or add "jellium".',
    )
  }
  return count
}

/** Finds the ground state, and builds the system that starts from it. */
export function kohnShamSystem(settings: KohnShamSettings, context: PluginContext): KohnShamSystem {
  const { grid, walls, functional, spin, ionMotion, occupations } = settings
  const { engine, units } = context
  const space = new Space({ grid, walls, reach: 0, components: 1, occupations: [1] }, context)
  const ions = ionsOf(settings.ions, functional === 'pbe' ? 'pbe' : 'lda', ionMotion === 'ehrenfest', space)
  if (ionMotion === 'ehrenfest' && ions.length === 0) refuse('There are no ions to move.', 'Leave "ionMotion" out.')
  engine.expect(8 * FIXED_ARRAYS * sizeOf(space.nodes))
  const jellium = background(settings.jellium, space)
  const electrons = countElectrons(
    settings,
    ions.reduce((sum, { species }) => sum + species.valence, jellium.charge),
  )
  engine.expect(8 * (FIXED_ARRAYS + ARRAYS_PER_ELECTRON * electrons) * sizeOf(space.nodes))
  const poisson = new Poisson(engine, { grid, box: space.nodes, periodic: walls.map((wall) => wall === 'periodic') })
  const cluster = {
    space,
    poisson,
    functional: FUNCTIONALS[functional],
    jellium: jellium.density,
    ions,
    hasSpin: !!spin,
  }
  const interaction = new Interaction(cluster, ionMotion === 'ehrenfest' ? new Ehrenfest(ions, context) : undefined)
  const zeeman = spin && new Spin(spin, settings.vectorPotential)
  const extensions = zeeman ? [zeeman, interaction] : [interaction]
  const model = new Model({ ...settings, initial: [{}], drivenPotential: [], extensions }, context)
  guessDensity(interaction.ground, cluster, electrons, zeeman?.easyAxis(model.motion) ?? [])
  const { smearing = SMEARING * atomicUnits(units).hartree, ...iteration } = settings.groundState
  const ground = groundState(model.bare, model.space, interaction.ground, {
    ...iteration,
    electrons,
    occupations,
    smearing,
  })
  interaction.range = interaction.ground.range()
  return new KohnShamSystem(settings, { interaction, ground, extensions }, context)
}
