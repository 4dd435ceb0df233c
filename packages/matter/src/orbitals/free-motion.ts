import type { FreeMotion, WaveSource } from '@psilux/core'
import type { Model } from './model.ts'

function obstacleOf(model: Model, source?: WaveSource): string | undefined {
  const { settings, space, spin, portGauge } = model
  const { grid } = space
  if (grid.axes.some(({ isUniform }) => !isUniform)) return 'its grid is mapped'
  if (model.links.length > 0 && !portGauge)
    return "a coupler gives it a field that varies in space, as level: 'electric-dipole' would not"
  if (portGauge && portGauge !== settings.gauge && model.drives.all.length > 0)
    return 'its drives act in the length gauge, which a periodic axis denies to its coupled field'
  if (settings.vectorPotential || spin?.settings.magneticField) return 'it lies in a magnetic field'
  if (space.components > 1 && !spin) return 'its potential couples electronic levels'
  return source && 'a source feeds it'
}

export function freeMotionOf(model: Model, overwriter: FreeMotion['overwriter'], source?: WaveSource): FreeMotion {
  const { grid, mass, kinetic, gauge, walls } = model.settings
  return {
    obstacle: obstacleOf(model, source),
    mass,
    occupations: model.settings.initial.map(({ occupation = 1 }) => occupation),
    kinetic,
    periodic: grid.axes.map(({ direction }) => direction).filter((direction) => walls[direction] === 'periodic'),
    drives: model.drives.all,
    gauge: model.portGauge ?? gauge,
    absorbers: model.absorption.all,
    potential: model.bare.localPotential,
    overwriter,
  }
}
