/**
 * What one dipole feels of another in an endless lattice, less what it would feel in the continuum. With K the wave vector
 * as the solver's differences see it, and ⟨ ⟩ the mean over all waves weighted by the two footprints,
 *
 *     Eᵢ = −⟨KᵢKⱼ/K²⟩ pⱼ/ε,    Aᵢ = μ ⟨(δᵢⱼ − KᵢKⱼ/K²)/(K² − k²)⟩ Jⱼ,    k² = εμω².
 *
 * Since 1/K² = ∫ exp(−tK²) dt, each mean is an integral of a product of three one-dimensional heat kernels. The
 * trapezoidal rule in ln t takes it to about 10⁻¹⁰. Where the dipoles coincide, the continuum's terms that diverge are left
 * out, so that only its radiation remains.
 */
import { type Axis, DIRECTIONS, type FieldSystem, type Weights } from '@psilux/core'
import type { Footprint } from './axis-weights.ts'

/** The nodes in ln t, where t is counted in squares of the finest spacing. */
const [LOG_STEP, FIRST_NODE, LAST_NODE] = [0.4, -60, 90]
const NODES = LAST_NODE - FIRST_NODE + 1
/** A heat kernel is negligible beyond this many times 1/√t in wave number. */
const KERNEL_REACH = 10
/** The waves that resolve a kernel up to as many cells away. */
const WAVES = 48
const CHECKERBOARD_RANGE = 0.1
const EULER_GAMMA = 0.5772156649015329

/** The lattice's excess over the continuum. */
export interface NearFieldExcess {
  /** In ⟨KᵢKⱼ/K²⟩: the Coulomb field. */
  readonly coulomb: number
  /** In A/μJ at k = 0. It acts as a mass. */
  readonly inductance: number
  /** The coefficient of k² in A/μJ, where the dipoles coincide in three dimensions. */
  readonly curvature: number
}

interface Wave {
  readonly phase: number
  readonly k: number
  readonly weight: number
}

/** What the solver's differences make of a wave number. */
export function latticeWaveNumber(field: FieldSystem, { direction, spacing }: Axis, phasePerCell: number): number {
  const stagger = field.electricStagger(direction)[direction]
  return field.stencil.reduce((sum, a, m) => sum + 2 * a * Math.sin((m + 1 - stagger) * phasePerCell), 0) / spacing
}

/** The near field of point dipoles on a solver's lattice, which must be taken away to leave that of the continuum. */
export class LatticeResponse {
  private readonly times: Float64Array
  private readonly dimensions: number
  /** By the spacing, the power of K, and the distance in cells. */
  private readonly kernels: ReadonlyMap<number, readonly Map<number, Float64Array>[]>
  private readonly waves = new Map<string, Wave[][]>()
  private readonly ones = new Float64Array(NODES).fill(1)

  constructor(private readonly field: FieldSystem) {
    const finest = Math.min(...field.grid.axes.map(({ spacing }) => spacing))
    this.times = Float64Array.from({ length: NODES }, (_, n) => finest ** 2 * Math.exp(LOG_STEP * (FIRST_NODE + n)))
    this.kernels = new Map(field.grid.axes.map(({ spacing }) => [spacing, [0, 1, 2].map(() => new Map())]))
    this.dimensions = field.grid.axes.length
  }

  /** For two dipoles a displacement apart. */
  between(a: Footprint, b: Footprint, displacement: readonly number[]): NearFieldExcess {
    const lattice = this.integrands(a, b, (axis, power) => this.overlap(axis, power, a, b))
    const continuum = this.integrands(a, b, ({ direction }, power) => this.gaussian(displacement[direction], power))
    const [all, longitudinal] = [0, 1].map((n) => lattice[n].map((value, node) => value - continuum[n][node]))
    const inductance = this.integral(all, 0) - this.integral(longitudinal, 1)
    return { coulomb: this.integral(longitudinal, 0), inductance, curvature: 0 }
  }

  /** For two dipoles at one place. In two dimensions the inductance has a logarithm, which is taken at `waveNumber`. */
  coincident(a: Footprint, b: Footprint, waveNumber: number): NearFieldExcess {
    const { dimensions, times } = this
    const [all, longitudinal] = this.integrands(a, b, (axis, power) => this.overlap(axis, power, a, b))
    const isParallel = a.component === b.component
    const strength = isParallel ? (4 * Math.PI) ** (-dimensions / 2) : 0
    const longitudinalStrength = this.field.grid.axis(a.component) ? strength / 2 : 0
    const split = times[-FIRST_NODE]
    const logarithm = LOG_STEP / 2 - EULER_GAMMA - Math.log(waveNumber ** 2 * split)
    /** From `split` on the continuum's c/t^decay is taken out, and its sum is put back in closed form. */
    const finitePart = (values: Float64Array, power: number, c: number, decay: number, atZero: number): number => {
      const rest = values.map((value, n) => (times[n] < split ? value : value - c * times[n] ** -decay))
      const exponent = power + 1 - decay
      const tail = exponent === 0 ? atZero : (LOG_STEP * split ** exponent) / -Math.expm1(LOG_STEP * exponent)
      return this.integral(rest, power) + c * tail
    }
    const ofAll = (power: number): number => finitePart(all, power, strength, dimensions / 2, logarithm)
    const ofLongitudinal = (power: number): number =>
      finitePart(longitudinal, power, longitudinalStrength, dimensions / 2 + 1, logarithm + 1)
    return {
      coulomb: ofLongitudinal(0),
      inductance: ofAll(0) - ofLongitudinal(1),
      curvature: dimensions === 3 ? ofAll(1) - ofLongitudinal(2) / 2 : 0,
    }
  }

  /** ⟨KᵢKⱼ/K²⟩ on the lattice alone, for any footprints. */
  coulomb(a: Footprint, b: Footprint): number {
    return this.integral(this.integrands(a, b, (axis, power) => this.overlap(axis, power, a, b))[1], 0)
  }

  /** ⟨δᵢⱼ⟩ */
  contact(a: Footprint, b: Footprint): number {
    return this.integrands(a, b, (axis, power) => this.overlap(axis, power, a, b))[0][0]
  }

  /** ∫ values × t^power dt */
  private integral(values: Float64Array, power: number): number {
    const { times } = this
    let sum = 0
    for (let n = 0; n < NODES; n++)
      sum += values[n] * (power === 0 ? 1 : power === 1 ? times[n] : times[n] ** 2) * times[n]
    return LOG_STEP * sum
  }

  /** ⟨δᵢⱼ exp(−tK²)⟩ and ⟨KᵢKⱼ exp(−tK²)⟩, from their factors along each axis. */
  private integrands(a: Footprint, b: Footprint, factor: (axis: Axis, power: number) => Float64Array): Float64Array[] {
    const { grid } = this.field
    const product = (sign: number, power: (direction: number) => number): Float64Array => {
      const values = new Float64Array(NODES)
      if (sign === 0) return values
      const [x, y, z] = DIRECTIONS.map((d) => {
        const axis = grid.axis(d)
        return axis ? factor(axis, power(d)) : this.ones
      })
      for (let n = 0; n < NODES; n++) values[n] = sign * x[n] * y[n] * z[n]
      return values
    }
    const isParallel = a.component === b.component
    const movesCharge = grid.axis(a.component) && grid.axis(b.component)
    return [
      product(Number(isParallel), () => 0),
      // Each factor with a single K is imaginary.
      product(movesCharge ? (isParallel ? 1 : -1) : 0, (d) => Number(d === a.component) + Number(d === b.component)),
    ]
  }

  /** One axis's heat kernel, times a power of K, between two footprints. */
  private overlap(axis: Axis, power: number, a: Footprint, b: Footprint): Float64Array {
    const [to, from]: Weights[] = [a, b].map(({ along }) => along[axis.direction])
    const values = new Float64Array(NODES)
    for (let lag = 1 - from.weights.length; lag < to.weights.length; lag++) {
      const weight = from.weights.reduce((sum, value, n) => sum + value * (to.weights[n + lag] ?? 0), 0)
      const cells = to.first - from.first + lag
      const kernel = this.kernel(axis, power, Math.abs(cells))
      const signed = power === 1 && cells < 0 ? -weight : weight
      for (let n = 0; n < NODES; n++) values[n] += signed * kernel[n]
    }
    return values
  }

  private kernel(axis: Axis, power: number, cells: number): Float64Array {
    const known = this.kernels.get(axis.spacing)?.[power] as Map<number, Float64Array>
    const values =
      known.get(cells) ??
      Float64Array.from(this.wavesAlong(axis, WAVES * Math.max(1, Math.ceil(cells / WAVES))), (waves) => {
        let sum = 0
        for (const { phase, k, weight } of waves)
          sum +=
            weight * (power === 1 ? k * Math.sin(phase * cells) : (power === 0 ? 1 : k * k) * Math.cos(phase * cells))
        return sum
      })
    known.set(cells, values)
    return values
  }

  /** For each t, the midpoint rule over the waves that exp(−tK²) has not yet damped. */
  private wavesAlong(axis: Axis, count: number): Wave[][] {
    const { direction, spacing } = axis
    const isStaggered = this.field.electricStagger(direction)[direction] > 0
    const waves =
      this.waves.get(`${spacing} ${count}`) ??
      Array.from(this.times, (time) => {
        const range = Math.min(isStaggered ? Math.PI : Math.PI / 2, (KERNEL_REACH * spacing) / Math.sqrt(time))
        const phases = Array.from({ length: count }, (_, n) => (range * (n + 0.5)) / count)
        // Without staggering K vanishes again at two cells to a wavelength. Those waves count near the source only.
        const checkerboard = isStaggered || range < CHECKERBOARD_RANGE ? [] : phases.map((phase) => Math.PI - phase)
        return [...phases, ...checkerboard].map((phase) => {
          const k = latticeWaveNumber(this.field, axis, phase)
          return { phase, k, weight: (Math.exp(-time * k * k) * range) / (Math.PI * count * spacing) }
        })
      })
    this.waves.set(`${spacing} ${count}`, waves)
    return waves
  }

  /** The continuum's heat kernel at a distance, times a power of K. */
  private gaussian(distance: number, power: number): Float64Array {
    return this.times.map((time) => {
      const slope = distance / (2 * time)
      const factor = power === 0 ? 1 : power === 1 ? slope : 1 / (2 * time) - slope ** 2
      return (factor * Math.exp((-slope * distance) / 2)) / Math.sqrt(4 * Math.PI * time)
    })
  }
}
