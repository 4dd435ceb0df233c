import type { FreeMotion } from '@psilux/core'
import { Spin } from './spin/spin.ts'
import type { WaveSystem } from './wave-system.ts'

function obstacleOf({ grid, model, settings, space, source }: WaveSystem): string | undefined {
  const spin = settings.extensions?.find((extension) => extension instanceof Spin)
  if (grid.axes.some(({ isUniform }) => !isUniform)) return 'its grid is mapped'
  if (model.links.length > 0) return 'a coupler gives it a field that varies in space'
  if (settings.vectorPotential || spin?.settings.magneticField) return 'it lies in a magnetic field'
  if (space.components > 1 && !spin) return 'its potential couples electronic levels'
  return source && 'a source feeds it'
}

export function freeMotionOf(system: WaveSystem): FreeMotion {
  const { mass, kinetic, gauge, walls } = system.settings
  return {
    obstacle: obstacleOf(system),
    mass,
    occupations: system.occupations,
    kinetic,
    periodic: system.directions.filter((direction) => walls[direction] === 'periodic'),
    drives: system.drives,
    gauge,
    absorbers: system.model.absorption.all,
    potential: system.bare.localPotential,
    overwriter: () => system.evolution.overwriter(),
  }
}
