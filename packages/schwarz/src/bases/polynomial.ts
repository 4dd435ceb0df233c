import { definePart, type Part } from '@psilux/core'
import { type LocalBasis, type LocalFunction, localBasisContract } from './local-basis.ts'

/** The options of {@link polynomialBasis}. */
export interface PolynomialBasisOptions {
  /** The functions along each side of a box, which is the degree plus 1. Default: 12. */
  readonly size?: number
}

const legendre =
  (degree: number, from: number, to: number): LocalFunction =>
  (coordinate) => {
    const x = (2 * coordinate - from - to) / (to - from)
    let [last, value, slope] = [0, 1, 0]
    for (let n = 1; n <= degree; n++)
      [last, value, slope] = [value, ((2 * n - 1) * x * value - (n - 1) * last) / n, n * value + x * slope]
    return [value, (2 * slope) / (to - from)]
  }

/** Legendre polynomials. For a smooth potential the error falls exponentially with the size. The default. */
export const polynomialBasis: (options?: PolynomialBasisOptions) => Part<LocalBasis> = definePart({
  name: 'polynomialBasis',
  fills: localBasisContract,
  options: ({ z }) => ({ size: z.int().min(3).max(200).default(12) }),
  create: ({ size }): LocalBasis => ({
    summary: `${size} polynomials a side`,
    on: (from, to) => ({
      functions: Array.from({ length: size }, (_, n) => legendre(n, from, to)),
      points: 2 * size + 4,
    }),
  }),
})
