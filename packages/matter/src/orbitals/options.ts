import { AXIS_NAMES, type AxisName, type Grid, PsiluxError, type Quantity, type Time } from '@psilux/core'
import type { StaticVectorPotential } from './hamiltonians/vector-potential.ts'
import type { WaveWall } from './space.ts'
import type { ModulatedPotential, MovingPotential } from './terms/driven-potential.ts'

/** What all orbitals on a grid take. Functions take and return numbers in the simulation's units. */
export interface OrbitalOptions {
  /** One or more potentials that change in time, on top of the static one. */
  readonly drivenPotential?: ModulatedPotential | MovingPotential | readonly (ModulatedPotential | MovingPotential)[]
  /** The vector potential of a static magnetic field. The levels include it. */
  readonly vectorPotential?: StaticVectorPotential
  /** Whether drives act through their vector potential or as −qE·r. Default: `'velocity'`. */
  readonly gauge?: 'velocity' | 'length'
  /** In the length gauge, a bound on the field, from which stable steps follow. Default: found from the drives. */
  readonly peakField?: Quantity
  /** The time step. Default: the propagator's choice for this Hamiltonian. */
  readonly step?: Time
}

/** The walls along x, y and z. */
export function wallsOf(given: WaveWall | Readonly<Partial<Record<AxisName, WaveWall>>>, grid: Grid): WaveWall[] {
  if (typeof given === 'string') return AXIS_NAMES.map(() => given)
  const absent = AXIS_NAMES.find((name, direction) => given[name] && !grid.axis(direction))
  if (!absent) return AXIS_NAMES.map((name) => given[name] ?? 'dirichlet')
  const problem = `Option "walls" names ${absent}, but the grid has no such axis.`
  throw new PsiluxError({ code: 'invalid-option', problem, remedy: 'Leave it out.' })
}
