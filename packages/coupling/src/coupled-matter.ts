import type { ChargedSystem } from '@psilux/core'
import type { Arrangement } from './arrangement.ts'
import type { CouplingLevel } from './levels/level.ts'

/**
 * What the matter feels of its own field.
 *
 * - `frozen-background`: all that its motion makes. The field starts at zero, as if a fixed charge cancelled the
 *   initial one, so an initial eigenstate stays at rest. Any later change of the density repels itself.
 * - `hartree`: all of it. The field starts as the electrostatic field of the matter's charge and the ions'.
 * - `corrected`: all but the Coulomb field of its own charge. Radiation reaction, echoes and other atoms' fields remain.
 * - `none`: nothing. The field acts on the matter, and the matter does not radiate.
 */
export type SelfField = 'frozen-background' | 'hartree' | 'corrected' | 'none'

/** One quantum system, and how it is coupled. */
export interface CoupledMatter {
  readonly system: ChargedSystem
  /** Its clock, grid and charge, with their defaults. */
  readonly matter: Required<Pick<ChargedSystem, 'clock' | 'grid' | 'charge'>>
  readonly geometry: Arrangement
  readonly level: CouplingLevel
  readonly selfField: SelfField
}
