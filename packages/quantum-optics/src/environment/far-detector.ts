/**
 * The field at a great distance r in a direction n, from the equivalent currents J = n×H and M = E×n on the boundary:
 *
 *     E → ik g(r) (Z N⊥ − n×L),    N = ∮ J exp(−iks) dS,    L likewise from M,    s = n·r′,
 *
 * with g the host's Green's function. Since exp(−ikSx) = Σ (2 − δₘ₀)(−i)ᵐ Jₘ(kS) Tₘ(x), a few Chebyshev moments of the
 * currents serve all frequencies. They are series in time, and so can be continued while a resonance rings. A bare wall
 * adds the boundary's image.
 */
import { type ComplexNumber, DIRECTIONS, type FieldSystem, type PlainMedium, refuse, type Units } from '@psilux/core'
import { withRange } from '@psilux/kernels'
import { besselJ, complex, dot } from '@psilux/numerics'
import { type Boundary, type Face, isOpen } from './boundary.ts'

/** The Bessel functions are summed down to this. */
const SMALLEST_TERM = 1e-8

/** The reflection of space in some walls. */
interface Image {
  readonly turns: readonly number[]
  readonly shifts: readonly number[]
  /** −1 for each electric wall. */
  readonly sign: number
}

function imagesOf(field: FieldSystem, way: readonly number[], what: string): Image[] {
  let images: Image[] = [{ turns: [1, 1, 1], shifts: [0, 0, 0], sign: 1 }]
  for (const { direction: d, name, min, max } of field.grid.axes) {
    const bare = [0, 1].filter((side) => !isOpen(field, d, side))
    if (bare.length === 2 || bare.some((side) => way[d] * (2 * side - 1) > 0))
      refuse(
        `${what} looks where a wall along ${name} lets no light go.`,
        'Put an absorber there, or give the detector a point with "at".',
        'unsupported',
      )
    // In one dimension all that arrives has crossed one face.
    for (const side of field.grid.axes.length > 1 ? bare : [])
      images = images.flatMap((image) => [
        image,
        {
          turns: image.turns.with(d, -1),
          shifts: image.shifts.with(d, 2 * (side === 0 ? min : max)),
          sign: field.walls[d][side] === 'electric' ? -image.sign : image.sign,
        },
      ])
  }
  return images
}

function mediumBeyond(field: FieldSystem, { nodes }: Boundary, faces: readonly Face[], what: string): PlainMedium {
  const all = field.grid.points()
  const [first, ...others] = faces.map(({ normal: d, side }) =>
    field.plainMedium(
      side === 0 ? withRange(all, d, 0, nodes.lo[d] + 1) : withRange(all, d, nodes.hi[d] - 1, all.hi[d]),
    ),
  )
  if (first && others.every((other) => other?.epsilon === first.epsilon && other.mu === first.mu)) return first
  return refuse(
    `${what} needs one lossless medium all round the structure, and a body reaches the absorbers.`,
    'Enlarge the grid, or give the detector a point with "at".',
    'unsupported',
  )
}

/** One polarisation of E times r exp(−ikr) in three dimensions, √r exp(−ikr) in two, and exp(−ikr) in one. */
export class FarDetector {
  readonly medium: PlainMedium
  private readonly orders: number
  private readonly middle: number
  private readonly radius: number
  private readonly dimensions: number
  private readonly slowness: number
  /** For each face and image: s at its points, and the factors of E and H. */
  private readonly sheets: readonly { face: number; distances: Float64Array; factors: readonly number[] }[]

  constructor(
    field: FieldSystem,
    private readonly boundary: Boundary,
    { direction: way, along, name }: { direction: readonly number[]; along: readonly number[]; name: string },
    highestFrequency: number,
    { c, mu0 }: Units,
  ) {
    const what = `The detector "${name}"`
    if (DIRECTIONS.some((d) => Math.abs(way[d]) > 1e-12 && !field.grid.axis(d)))
      refuse(
        `${what} looks out of the grid's plane or line.`,
        'Give "direction" components along the grid’s axes only.',
      )
    const transverse = along.map((part, d) => part - dot(along, way) * way[d])
    if (Math.hypot(...transverse) < 1e-6)
      refuse(`${what} is polarised along its direction, and far light is not.`, 'Turn "along".')
    const u = transverse.map((part) => part / Math.hypot(...transverse))
    const uCrossWay = DIRECTIONS.map((d) => u[(d + 1) % 3] * way[(d + 2) % 3] - u[(d + 2) % 3] * way[(d + 1) % 3])
    const images = imagesOf(field, way, what)
    this.dimensions = field.grid.axes.length
    const faces = boundary.faces.filter(({ normal, side }) => this.dimensions > 1 || way[normal] * (2 * side - 1) > 0)
    this.medium = mediumBeyond(field, boundary, faces, what)
    const { epsilon, mu } = this.medium
    this.slowness = Math.sqrt(epsilon * mu) / c
    const impedance = mu0 * c * Math.sqrt(mu / epsilon)
    this.sheets = faces.flatMap((face) =>
      images.map(({ turns, shifts, sign }) => ({
        face: boundary.faces.indexOf(face),
        distances: face.areas.map((_, n) =>
          DIRECTIONS.reduce((s, d) => s + way[d] * (turns[d] * face.points[d][n] + shifts[d]), 0),
        ),
        // J is a polar vector and M an axial one.
        factors: [
          sign * turns[0] * turns[1] * turns[2] * turns[face.h] * uCrossWay[face.h],
          -sign * turns[face.e] * impedance * u[face.e],
        ],
      })),
    )
    const [least, most] = [Math.min, Math.max].map((pick) =>
      pick(...this.sheets.map(({ distances }) => distances.reduce((a, b) => pick(a, b)))),
    )
    this.middle = (least + most) / 2
    this.radius = (most - least) / 2 + field.grid.axes[0].spacing
    this.orders = besselJ(highestFrequency * this.slowness * this.radius, SMALLEST_TERM).length
  }

  /** The number of its series: the moments of E, then those of H. */
  get count(): number {
    return 2 * this.orders
  }

  /** The present value of each, from E and H on each face. */
  moments(fields: readonly (readonly ArrayLike<number>[])[]): number[] {
    const { orders, middle, radius } = this
    const sums = new Float64Array(2 * orders)
    for (const { face, distances, factors } of this.sheets) {
      const { areas } = this.boundary.faces[face]
      for (const [kind, factor] of factors.entries()) {
        if (factor === 0) continue
        const values = fields[face][kind]
        for (let n = 0; n < areas.length; n++) {
          const x = (distances[n] - middle) / radius
          let term = factor * areas[n] * values[n]
          let before = x * term
          for (let m = kind * orders; m < (kind + 1) * orders; m++) {
            sums[m] += term
            const next = 2 * x * term - before
            before = term
            term = next
          }
        }
      }
    }
    return [...sums]
  }

  /** From the transforms of the moments. The damping of the frequency is slight, so the Bessel functions leave it out. */
  amplitude(moments: readonly ComplexNumber[], [omega, damping]: ComplexNumber): ComplexNumber {
    const k = omega * this.slowness
    const bessels = besselJ(k * this.radius, SMALLEST_TERM).slice(0, this.orders)
    const sums = this.boundary.delays.flatMap((delay, kind) =>
      bessels.map((bessel, m) => {
        const phase = omega * delay - k * this.middle - (m * Math.PI) / 2
        const size = (m === 0 ? 1 : 2) * bessel * Math.exp(damping * (this.slowness * this.middle - delay))
        return complex.times(complex.polar(size, phase), moments[kind * this.orders + m])
      }),
    )
    const spreading = [1 / 2, Math.sqrt(k / (8 * Math.PI)), k / (4 * Math.PI)][this.dimensions - 1]
    return complex.times(complex.polar(spreading, (Math.PI * (5 - this.dimensions)) / 4), sums.reduce(complex.plus))
  }
}
