/** A pseudopotential as sums of products of one Gaussian per axis, in the simulation's units. */
import type { Grid, Units } from '@psilux/core'
import { gaussLegendre } from '@psilux/numerics'
import { atomicUnits } from '../atomic-units.ts'
import { bandLimited, gaussian, type Profile } from './profile.ts'
import type { Pseudopotential } from './pseudopotentials.ts'

/** A sum of terms, each a factor times one profile along each of x, y and z. */
export type Shape = readonly { readonly factor: number; readonly profiles: readonly Profile[] }[]

/** Terms as a factor and the powers of x, y and z. */
type Polynomial = readonly (readonly [factor: number, x: number, y: number, z: number])[]

/** The width, in cells, of the Gaussian charge that stands for an ion in Poisson's equation. The grid resolves it. */
const SPREAD = 1.3
/** The Gaussians that make up the difference between the potentials of the true charge and of the spread one. */
const SCREENS = gaussLegendre(8)

const [ROOT_3, ROOT_5, ROOT_15] = [3, 5, 15].map(Math.sqrt)
/** √4π rˡ Yₗₘ for s, p and d. */
// biome-ignore format: one harmonic a line
const HARMONICS: readonly (readonly Polynomial[])[] = [
  [[[1, 0, 0, 0]]],
  [[[ROOT_3, 1, 0, 0]], [[ROOT_3, 0, 1, 0]], [[ROOT_3, 0, 0, 1]]],
  [
    [[ROOT_15, 1, 1, 0]], [[ROOT_15, 0, 1, 1]], [[ROOT_15, 1, 0, 1]],
    [[ROOT_15 / 2, 2, 0, 0], [-ROOT_15 / 2, 0, 2, 0]],
    [[ROOT_5, 0, 0, 2], [-ROOT_5 / 2, 2, 0, 0], [-ROOT_5 / 2, 0, 2, 0]],
  ],
]

/** Times r² so many times. */
const raised = (polynomial: Polynomial, times: number): Polynomial =>
  times === 0
    ? polynomial
    : raised(
        polynomial.flatMap(
          ([c, x, y, z]): Polynomial => [
            [c, x + 2, y, z],
            [c, x, y + 2, z],
            [c, x, y, z + 2],
          ],
        ),
        times - 1,
      )

/** Γ(n + ½) */
const gammaOfHalf = (n: number): number => (n === 0 ? Math.sqrt(Math.PI) : (n - 0.5) * gammaOfHalf(n - 1))

/** The width of every ion's spread charge on a grid. */
export const spreadOn = ({ axes }: Grid): number => SPREAD * Math.max(...axes.map(({ spacing }) => spacing))

export class Species {
  readonly valence: number
  /** The spread charge per volume, in units of e. */
  readonly charge: Shape
  /** The local potential less that of the spread charge. */
  readonly local: Shape
  readonly projectors: readonly Shape[]
  /** h between any two projectors. */
  readonly strengths: readonly (readonly number[])[]
  private readonly profiles = new Map<string, Profile>()

  constructor(
    readonly given: Pseudopotential,
    private readonly grid: Grid,
    units: Units,
  ) {
    const { valence, coefficients, channels = [] } = given
    const { bohr, hartree } = atomicUnits(units)
    const [radius, spread] = [given.radius * bohr, spreadOn(grid)]
    const [[one]] = HARMONICS
    this.valence = valence
    this.charge = [
      { factor: valence / (Math.sqrt(2 * Math.PI) * spread) ** 3, profiles: Array(3).fill(gaussian(spread)) },
    ]
    // erf(r/√2a)/r − erf(r/√2b)/r = √(2/π) ∫ exp(−r²/2σ²) d(1/σ), which is taken in ln σ.
    const span = Math.log(spread / radius)
    const screens = SCREENS.flatMap(({ node, weight }) => {
      const width = radius * Math.exp(node * span)
      return this.shape(one, width, (-valence * hartree * bohr * Math.sqrt(2 / Math.PI) * weight * span) / width)
    })
    this.local = [...screens, ...coefficients.flatMap((c, k) => this.shape(raised(one, k), radius, c * hartree))]
    const projectors = channels.flatMap((channel, l) =>
      HARMONICS[l].flatMap((harmonic) =>
        channel.strengths.map((_, i) => {
          const width = channel.radius * bohr
          const norm = (2 * Math.PI * gammaOfHalf(l + 2 * i + 1) * width ** 3) ** -0.5
          return { harmonic, i, rows: channel.strengths, shape: this.shape(raised(harmonic, i), width, norm) }
        }),
      ),
    )
    this.projectors = projectors.map(({ shape }) => shape)
    this.strengths = projectors.map(({ harmonic, i, rows }) =>
      projectors.map((other) =>
        other.harmonic === harmonic ? hartree * rows[Math.min(i, other.i)][Math.abs(i - other.i)] : 0,
      ),
    )
  }

  /** A polynomial in r/σ times exp(−r²/2σ²), without the waves that the grid cannot hold. */
  private shape(polynomial: Polynomial, width: number, scale: number): Shape {
    return polynomial.map(([factor, ...powers]) => ({
      factor: factor * scale,
      profiles: this.grid.axes.map(({ spacing }, a) => {
        const key = `${width} ${powers[a]} ${spacing}`
        const profile = this.profiles.get(key) ?? bandLimited(width, powers[a], spacing)
        this.profiles.set(key, profile)
        return profile
      }),
    }))
  }
}
