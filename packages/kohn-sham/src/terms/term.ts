import type { Expr, Kernel, View } from '@psilux/kernels'
import type { OrbitalSpace } from '@psilux/matter'
import type { Poisson } from '@psilux/numerics'
import type { Functional } from '../functionals.ts'
import type { Ion } from '../ions/ion.ts'
import type { IonVectors } from '../ions/vectors.ts'

/** All that electrons are in, and how they interact. */
export interface Cluster {
  readonly space: OrbitalSpace
  readonly poisson: Poisson
  readonly functional: Functional
  /** Its charge per volume, in units of e. */
  readonly jellium: View
  readonly ions: readonly Ion[]
  readonly hasSpin: boolean
}

/** The arrays that the terms of one mean field share. */
export interface Fields {
  /** The density, and for spinors the three components of ψ†σψ. */
  readonly densities: readonly View[]
  /** The charge per volume of jellium and ions, in units of e. */
  readonly positiveCharge: View
  /** An electron's energy in the field of all charges. */
  readonly electrostatic: View
}

/** A term of the Kohn–Sham energy that acts on electrons through a local potential, if at all. */
export interface LocalTerm {
  /** The part of the energy to which it belongs. */
  readonly part: 'electrostatic' | 'exchangeCorrelation' | 'external'
  /** Run at first and whenever ions have moved. They may add to the positive charge. */
  readonly draw?: readonly Kernel[]
  /** Run whenever the densities have changed, before the expressions below are read. */
  readonly update?: readonly Kernel[]
  readonly potential?: Expr
  /** The b of b·σ. */
  readonly spinField?: readonly Expr[]
  /** Its energy per volume. */
  readonly energyDensity?: Expr
  /** Its energy that is no integral over the grid. */
  energy?(): number
  /** Returns whether it must be drawn again. */
  moveIons?(positions: IonVectors): boolean
  /** Builds the function that adds −∂E/∂R to the force on each ion. Only the electrostatic terms are updated before it. */
  forces?(): (forces: IonVectors) => void
}

export type LocalTermOf = (cluster: Cluster, fields: Fields) => LocalTerm
