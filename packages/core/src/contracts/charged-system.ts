import type { Box } from '@psilux/kernels'
import type { Grid } from '../grid/grid.ts'
import { type Token, token } from '../plugins/token.ts'
import type { Clock } from '../scheduler/clock.ts'
import type { MatterPort } from './matter-port.ts'
import type { Waveform } from './pulse.ts'

/** A field that is the same all over the matter, given by its vector potential: E = −dA/dt. */
export interface UniformDrive {
  /** The direction of the field: 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** When the field sets in. A step that would pass over it unseen is refused. */
  readonly start: number
  /** When it is over; Infinity if never. */
  readonly end: number
  /** Where known: the highest angular frequency in it, which steps must resolve. */
  readonly fastest?: number
  /** True for a coupler's field, which is known only for the step just taken. Monitors alone see such a drive. */
  readonly isCoupled?: boolean
  /** Called before each step, when the state may be read. A feedback law decides here. */
  beforeStep?(): void
  /** A at a time within the present step, its two ends included; at any time, without `beforeStep`. */
  potential(time: number): number
  /** E, likewise. */
  field(time: number): number
}

/** A share of a waveform as a field along one direction. What comes before time 0 does not act. */
export function driveOf(waveform: Waveform, direction: number, share: number): UniformDrive {
  const before = waveform.integral(0)
  return {
    direction,
    start: waveform.start,
    end: waveform.end,
    fastest: waveform.band?.[1],
    potential: (time) => share * (before - waveform.integral(time)),
    field: (time) => share * waveform.value(time),
  }
}

/** The atoms of an ensemble. */
export interface Atoms {
  /** How many there are. */
  readonly count: number
  /** True if they are many and alike, so that one initial state should fill a block rather than have its system copied. */
  readonly areAlike?: boolean
  /** A box with one point for each, in their order, on which their arrays are best kept for a port's `stepInKernel`. Default: a row. */
  readonly box?: Box
}

/**
 * Any matter that a field acts on, whatever its state is: a wave function, a density matrix or classical charges. It is
 * all that drives and couplers need. The methods that add to it are called during setup.
 */
export interface ChargedSystem {
  /** Its time. */
  readonly clock: Clock
  /** The directions along which a field acts on it. */
  readonly directions: readonly number[]
  /** Where its links lie. Default: it is a point. */
  readonly grid?: Grid
  /** The signed charge of its particle. Default: the electron's. */
  readonly charge?: number
  /** From `prepare` on: the population of a level, with the vector potential gauged away. Feedback can then fill it. */
  population?(level: number): number
  /**
   * From `prepare` on: the angular frequencies of all its lines, the one that matters most first. A corrected point emitter
   * is put right at them. Default: for a wave function, those between its lowest levels.
   */
  lines?(): readonly number[]
  /** Without a wave function: the energies of its lowest levels, ascending. Disorder then turns no atom upside down. */
  levelEnergies?(count: number): readonly number[]
  /** Adds a uniform field. One that is fed back is known only for the next step, and steps are then asked for singly. */
  addDrive(drive: Omit<UniformDrive, 'beforeStep'>): void
  /** Set by a coupler that turns the atoms. It takes the drives that point along the field's axes, and not the atoms' own. */
  laboratory?: Pick<ChargedSystem, 'addDrive'>
  /** Opens the port for a field that varies in space. In an `ensemble`, each of its atoms has links of its own;
   * matter that gives the links of one atom is copied to each place. */
  openPort(ensemble?: boolean): MatterPort
  /**
   * Opens the port for a field that is the same all over an atom: one link for each direction, and for each of any `atoms`.
   * At the level of the electric dipole, a coupler calls this in place of {@link openPort}.
   */
  openUniformPort?(atoms?: Atoms): MatterPort
  /** Before a port is opened: the incident waves that a coupler knows of, from which the matter may size its basis. They do not act. */
  anticipate?(incident: readonly UniformDrive[]): void
  /** Why it can take no field that varies across it, as a clause. Absent if it can. */
  readonly uniformOnly?: string
}

/** The contract of matter that can be driven and coupled. */
export const chargedSystem: Token<ChargedSystem> = token('charged system', 'schrodinger()')
