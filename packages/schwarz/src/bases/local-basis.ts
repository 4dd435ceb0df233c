import { type Token, token } from '@psilux/core'

/** A real function of one coordinate, as its value and its derivative. */
export type LocalFunction = (coordinate: number) => readonly [value: number, slope: number]

/** Functions on each side of a box. The box's basis is their products, one factor for each axis. */
export interface LocalBasis {
  /** Its name and size, for descriptions. */
  readonly summary: string
  /**
   * Whether it stands for determinants or permanents, so that the particles must be identical.
   * @internal
   */
  readonly needsExchange?: boolean
  /**
   * The functions on an interval, which need not be orthogonal, and how many Gauss points integrate their products.
   * @internal
   */
  on(from: number, to: number, mass: number): { readonly functions: readonly LocalFunction[]; readonly points: number }
}

/** The contract of a local basis. */
export const localBasisContract: Token<LocalBasis> = token('local basis', 'polynomialBasis({ size: 12 })')
