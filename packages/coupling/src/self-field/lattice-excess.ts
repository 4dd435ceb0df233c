/**
 * The two matrices by which point emitters feel each other, and themselves, more on the lattice than in the continuum: a
 * Coulomb field in proportion to their dipoles, and a vector potential in proportion to their currents. Both are
 * symmetric and real, so taking them away makes and loses no energy.
 */
import type { FieldSystem, LocalMedium, Units } from '@psilux/core'
import {
  complex,
  type Footprint,
  gradedCoulomb,
  imageOf,
  LatticeResponse,
  type NearFieldExcess,
  type Neighbour,
  neighboursOf,
} from '@psilux/numerics'
import type { Coefficient } from '../transfer/emitter-sites.ts'
import { type Line, massAndStiffness, waveNumberIn } from './at-the-line.ts'
import type { Timing } from './timing.ts'

/** In two dimensions, matter that does not name its line is put right at this kΔ, which is 31 cells to a wavelength. */
const UNKNOWN_LINE = 0.2
/** The cells over which a graded host is summed for a few emitters, and for a crowd. */
const [GRADED_RADIUS, GRADED_RADIUS_IN_CROWD, CROWD] = [9, 3, 20]

/** One atom. */
export interface Emitter {
  readonly at: readonly number[]
  readonly host: LocalMedium
  /** Some of those that are known and resolved, the main one first. */
  readonly lines: readonly Line[]
  /** The factor on its coupling to the field. */
  readonly gain: number
  /** The particles that share its wave function. */
  readonly multiplicity: number
  /** Its multipoles, each with its place in the list of all emitters' multipoles. */
  readonly multipoles: readonly (Coefficient & { readonly index: number; readonly footprint: Footprint })[]
}

/** What one multipole feels of another. */
export interface Entry {
  readonly row: number
  readonly column: number
  /** E per dipole, were the host vacuum. */
  readonly coulomb: number
  /** A per current. */
  readonly inductance: number
  /** −A per rate of change of the current. It is 0 unless the host is lossy or the current is held for several steps. */
  readonly damping: number
  /** E per dipole, which no host screens. It is 0 unless the emitter has several lines. */
  readonly stiffness: number
}

export interface LatticeExcess {
  /** For each emitter. */
  readonly entries: readonly (readonly Entry[])[]
  /** The share of each that lies within the walls: on a mirror, its image is its other half. */
  readonly shares: readonly number[]
  /** The distance in cells up to which pairs count. */
  readonly range: number
}

/** The least of Im k²/ω over the frequencies that a step resolves: the part of the host's loss that any line meets. */
function steadyLoss(host: LocalMedium, direction: number, { period }: Timing, units: Units): number {
  const losses = [1e-3, 1e-2, 0.1, 1].map((angle) => {
    const [re, im] = waveNumberIn(host, angle / period, direction, units)
    return (2 * re * im * period) / angle
  })
  return Math.min(...losses)
}

/** With the images of each multipole added up. */
function merged(entries: readonly Entry[]): Entry[] {
  const sums = new Map<string, Entry>()
  for (const { row, column, coulomb, inductance, damping, stiffness } of entries) {
    const sum = sums.get(`${row} ${column}`) ?? { coulomb: 0, inductance: 0, damping: 0, stiffness: 0 }
    sums.set(`${row} ${column}`, {
      row,
      column,
      coulomb: sum.coulomb + coulomb,
      inductance: sum.inductance + inductance,
      damping: sum.damping + damping,
      stiffness: sum.stiffness + stiffness,
    })
  }
  return [...sums.values()]
}

export function latticeExcess(
  field: FieldSystem,
  emitters: readonly Emitter[],
  timing: Timing,
  units: Units,
): LatticeExcess {
  const response = new LatticeResponse(field)
  const { axes } = field.grid
  const { range, neighbours } = neighboursOf(
    field,
    emitters.map(({ at }) => at),
  )
  const shares = neighbours.map((near, n) => 1 / near.filter((one) => one.source === n && !one.displacement).length)
  const { drifts = [], kicks = [], implicit = false } = timing.splitting ?? {}
  const cubes = (values: readonly number[]): number => values.reduce((sum, value) => sum + value ** 3, 0)
  // An implicit drift does not leave a steady current's field at rest.
  const unrest = implicit ? ((cubes(drifts) - cubes(kicks)) * (units.c * timing.period) ** 2) / 12 : 0

  /** ⟨KᵢKⱼ/K²⟩, the constant in A/μJ, its imaginary part over ω, and its term in 1/ω², each less the continuum's. */
  function between(
    a: Footprint,
    b: Footprint,
    { displacement }: Neighbour,
    lines: readonly Line[],
    host: LocalMedium,
  ): number[] {
    if (displacement) {
      const { coulomb, inductance } = response.between(a, b, displacement)
      return [coulomb, inductance, 0, 0]
    }
    const atLine = (line?: Line): NearFieldExcess =>
      response.coincident(a, b, line ? complex.modulus(line.waveNumbers[a.component]) : UNKNOWN_LINE / axes[0].spacing)
    const excess = atLine(lines[0])
    if (lines.length === 0 || a.component !== b.component)
      return [excess.coulomb, excess.inductance, excess.curvature * steadyLoss(host, a.component, timing, units), 0]
    const values = lines.map((line, n) => line.excess(n > 0 && axes.length === 2 ? atLine(line) : excess, a, b))
    const [inductance, stiffness] = massAndStiffness(
      lines,
      values.map(([real]) => real),
      axes.length,
    )
    return [excess.coulomb, inductance, values[0][1] / lines[0].angularFrequency, stiffness]
  }

  function entriesOf(target: Emitter, neighbour: Neighbour, graded: number[][] | undefined): Entry[] {
    const source = emitters[neighbour.source]
    const [its, own] = [source, target].map(({ lines }) => lines[0]?.angularFrequency ?? Infinity)
    const { lines } = its < own ? source : target
    const [epsilon, mu] = [(target.host.epsilon + source.host.epsilon) / 2, (target.host.mu + source.host.mu) / 2]
    const strength = target.gain * source.gain * source.multiplicity * shares[neighbour.source]
    // A sheet's mass shifts it by under kΔ/4 linewidths, so without a line it is left, and the exchange stays explicit.
    const hasMass = axes.length > 1 || Math.max(its, own) < Infinity
    return source.multipoles.flatMap((acting, n) => {
      const b = imageOf(acting.footprint, neighbour.image)
      // On a mirror, a gradient across it is turned round too.
      const turned = acting.derivative === undefined ? 1 : neighbour.image[acting.derivative].sign
      return target.multipoles.flatMap(({ index: row, footprint: a, derivative }, m): Entry[] => {
        const areDipoles = derivative === undefined && acting.derivative === undefined
        if (!areDipoles && neighbour.displacement) return []
        const [uniform, steady, lossy, stiff] = areDipoles
          ? between(a, b, neighbour, lines, target.host)
          : [response.coulomb(a, b), 0, 0, 0]
        const coulomb = (uniform + turned * (graded?.[m][n] ?? 0)) * (target.host.epsilon / epsilon)
        const transverse = unrest !== 0 && areDipoles ? response.contact(a, b) - response.coulomb(a, b) : 0
        const inductance = hasMass ? mu * steady + (unrest * transverse) / epsilon : 0
        const factor = b.sign * strength
        return [
          {
            row,
            column: acting.index,
            coulomb: (-factor * coulomb) / units.epsilon0,
            inductance: factor * inductance * units.mu0,
            damping: factor * lossy * mu * units.mu0,
            stiffness: hasMass ? factor * stiff * mu * units.mu0 : 0,
          },
        ]
      })
    })
  }

  const radius = emitters.length > CROWD ? GRADED_RADIUS_IN_CROWD : GRADED_RADIUS
  const entries = emitters.map((target, n) => {
    const footprints = target.multipoles.map(({ footprint }) => footprint)
    const graded = gradedCoulomb(field, response, target.at, footprints, radius + 2 * field.spread)
    const all = neighbours[n].flatMap((one) =>
      entriesOf(target, one, one.source === n && !one.displacement ? graded : undefined),
    )
    return merged(all)
  })
  return { entries, shares, range }
}
