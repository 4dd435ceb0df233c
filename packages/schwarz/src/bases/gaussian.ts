import { definePart, type Part, type Quantity } from '@psilux/core'
import { type LocalBasis, type LocalFunction, localBasisContract } from './local-basis.ts'

/** The options of {@link gaussianBasis}. */
export interface GaussianBasisOptions {
  /** The functions along each side of a box, with centres spread evenly from end to end. */
  readonly size: number
  /** δ in exp(−δ(x − centre)²). Default: 0.15 over the square of the distance between centres. */
  readonly exponent?: Quantity
}

export const gaussian =
  (centre: number, exponent: number): LocalFunction =>
  (x) => {
    const value = Math.exp(-exponent * (x - centre) ** 2)
    return [value, -2 * exponent * (x - centre) * value]
  }

/** The Gauss points that such functions ask for on an interval. */
export const gaussianPoints = (length: number, exponent: number): number => Math.ceil(4 * length * Math.sqrt(exponent))

/** Gaussians of one width (Lorin). Combinations that nearly vanish are left out. */
export const gaussianBasis: (options: GaussianBasisOptions) => Part<LocalBasis> = definePart({
  name: 'gaussianBasis',
  fills: localBasisContract,
  options: ({ z, quantity }) => ({ size: z.int().min(3).max(200), exponent: quantity('m^-2', 'positive').optional() }),
  create: ({ size, exponent: given }): LocalBasis => ({
    summary: `${size} Gaussians a side`,
    on(from, to) {
      const gap = (to - from) / (size - 1)
      const exponent = given ?? 0.15 / gap ** 2
      return {
        functions: Array.from({ length: size }, (_, n) => gaussian(from + n * gap, exponent)),
        points: Math.max(2 * size, gaussianPoints(to - from, exponent)) + 8,
      }
    },
  }),
})
