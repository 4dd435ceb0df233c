import type { Box, Expr } from '@psilux/kernels'
import { type Token, token } from '../plugins/token.ts'
import type { Instant } from '../scheduler/timetable.ts'
import type { PulseTerm, Waveform } from './pulse.ts'

/**
 * What a current drives: J in ∂D/∂t = ∇×H − J, or M in ∂B/∂t = −∇×E − M. A `gauge` term g on the nodes changes no
 * field, but makes a Lorenz condition act on ∇·A − g; solvers without potentials never ask for it.
 */
export type CurrentKind = 'electric' | 'magnetic' | 'gauge'

/**
 * One component of a current density, on a box of that component's lattice. The solver adds the images that its walls
 * make. So the box may reach one point beyond a wall, and a point on a wall stands for the half cell inside.
 */
export interface Current {
  /** 0, 1 or 2 for x, y or z. */
  readonly direction: number
  /** The points that carry it. */
  readonly box: Box
  /** Its value. */
  readonly density: Expr
  /** Its imaginary part, between Bloch walls. */
  readonly imaginary?: Expr
}

/** Prescribed currents. */
export interface CurrentSource {
  /** After this time they are zero; Infinity if they never end. Read from `prepare` on. */
  readonly end: number
  /** How they vary in time, if that is known, so that a monitor can tell at which frequencies they have no power. */
  readonly waveforms?: readonly Pick<Waveform, 'start' | 'end' | 'value' | 'band'>[]
  /** Where known: the highest angular frequency in them. Read from `prepare` on. */
  readonly fastest?: number
  /** For a wave of one strength throughout: its electric field at some point. */
  readonly incident?: readonly Required<PulseTerm>[]
  /** The number of mirror walls on which they lie, and so meet their own image. Default: 0. */
  readonly mirrors?: number
  /** The currents of one kind at an instant of the step. Called from `prepare` on, for each stage and by monitors. */
  currents(kind: CurrentKind, instant: Instant): readonly Current[]
}

/** The contract of a source, for monitors of the power that it gives. */
export const currentSource: Token<CurrentSource> = token('source', 'dipole()')
