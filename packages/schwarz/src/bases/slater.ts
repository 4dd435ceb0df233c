/**
 * Slater determinants of local orbitals (Lorin). The orbitals of an interval are the lowest levels of one particle
 * between hard walls that stand some way outside it, found among sines. Each is cut off at its own interval, so a
 * determinant of two is their product in one box, and minus the mirrored product in the mirrored box.
 */
import { definePart, type Length, type Part, type Quantity } from '@psilux/core'
import { diagonalise, gaussLegendre } from '@psilux/numerics'
import { finite } from '../decomposition/finite.ts'
import { gaussian, gaussianPoints } from './gaussian.ts'
import { type LocalBasis, type LocalFunction, localBasisContract } from './local-basis.ts'

/** The options of {@link slaterBasis}. */
export interface SlaterBasisOptions {
  /** The orbitals of each interval. */
  readonly size: number
  /** The potential of one particle, such as that of the nuclei. */
  readonly potential: (coordinate: number) => number
  /** How far outside its interval an orbital's walls stand. Default: a quarter of the interval. */
  readonly margin?: Length
  /** Adds a Gaussian with this exponent at each end of the interval. */
  readonly exponent?: Quantity
}

/** The lowest levels of −κ∂² + V between two walls. */
function orbitals(
  count: number,
  from: number,
  to: number,
  kappa: number,
  potential: (x: number) => number,
): LocalFunction[] {
  const wavenumbers = Array.from({ length: 2 * count + 24 }, (_, n) => (Math.PI * (n + 1)) / (to - from))
  const rule = gaussLegendre(4 * wavenumbers.length).map(({ node, weight }) => {
    const x = from + node * (to - from)
    return { node, share: weight * finite(potential(x), "The orbitals' potential", [x]) }
  })
  const cosines = Array.from({ length: 2 * wavenumbers.length + 1 }, (_, m) =>
    rule.reduce((sum, { node, share }) => sum + share * Math.cos(Math.PI * m * node), 0),
  )
  const { vectors } = diagonalise(
    wavenumbers.map((k, m) =>
      wavenumbers.map((_, n) => cosines[Math.abs(m - n)] - cosines[m + n + 2] + (m === n ? kappa * k * k : 0)),
    ),
    'jacobi',
  )
  return vectors
    .slice(0, count)
    .map(
      (vector) => (x) =>
        wavenumbers.reduce<[number, number]>(
          ([value, slope], k, n) => [
            value + vector[n] * Math.sin(k * (x - from)),
            slope + vector[n] * k * Math.cos(k * (x - from)),
          ],
          [0, 0],
        ),
    )
}

/** Determinants of local orbitals, or permanents if the exchange is symmetric. */
export const slaterBasis: (options: SlaterBasisOptions) => Part<LocalBasis> = definePart({
  name: 'slaterBasis',
  fills: localBasisContract,
  options: ({ z, quantity, callback }) => ({
    size: z.int().min(2).max(60),
    potential: callback<(coordinate: number) => number>(),
    margin: quantity('length', 'positive').optional(),
    exponent: quantity('m^-2', 'positive').optional(),
  }),
  create: ({ size, potential, margin: given, exponent }, { hbar }): LocalBasis => ({
    summary: `${size} local orbitals${exponent ? ' and 2 Gaussians' : ''} a side`,
    needsExchange: true,
    on(from, to, mass) {
      const margin = given ?? (to - from) / 4
      const ends = exponent ? [gaussian(from, exponent), gaussian(to, exponent)] : []
      return {
        functions: [...orbitals(size, from - margin, to + margin, hbar ** 2 / (2 * mass), potential), ...ends],
        points: Math.max(3 * size + 32, gaussianPoints(to - from, exponent ?? 0) + 8),
      }
    },
  }),
})
