/**
 * What the lattice and the steps still do to an emitter once its Coulomb field and its mass are gone. These are of higher
 * order in the spacing or the step, and no causal filter undoes them at all frequencies. So they are undone at the
 * matter's main line, by a factor on its coupling and a change of the mass. What the lattice itself adds to the loss there
 * is taken away too. With further lines, a mass and a stiffness are fitted to all of them.
 */
import { type ComplexNumber, DIRECTIONS, type FieldSystem, type LocalMedium, type Units } from '@psilux/core'
import { complex, type Footprint, latticeWaveNumber, type NearFieldExcess } from '@psilux/numerics'
import type { Timing } from './timing.ts'

/** A line that turns further in a period, or from cell to cell, is not resolved, and nothing is undone for it. */
const MOST_ANGLE = 1.2
/** The waves along each half axis over which the harmonics' response is summed, and the bins that they fall into. */
const [WAVES, BINS] = [20, 256]

const sinc = (angle: number): number => Math.sin(angle) / angle

/** k in a host, of a wave with E along a direction. */
export function waveNumberIn(
  host: LocalMedium,
  angularFrequency: number,
  direction: number,
  { c }: Units,
): ComplexNumber {
  const index = complex.sqrt(complex.scaled(host.permittivity(angularFrequency, direction), host.mu))
  return complex.scaled(index, angularFrequency / c)
}

/** An emitter's line in a field. */
export class Line {
  /** In its host, by the direction of E. */
  readonly waveNumbers: readonly ComplexNumber[]

  constructor(
    readonly angularFrequency: number,
    private readonly host: LocalMedium,
    private readonly field: FieldSystem,
    private readonly timing: Timing,
    private readonly units: Units,
  ) {
    this.waveNumbers = DIRECTIONS.map((d) => waveNumberIn(host, angularFrequency, d, units))
  }

  /** For dipoles along some components. */
  isResolved(components: readonly number[]): boolean {
    const largest = Math.max(...components.map((d) => complex.modulus(this.waveNumbers[d])))
    const angles = this.field.grid.axes.map(({ spacing }) => largest * spacing)
    return Math.max(this.angularFrequency * this.timing.period, ...angles) < MOST_ANGLE
  }

  /**
   * The factor on the dipole that restores the rate. The current and the potential are held over a period, the matter
   * takes them in steps of its own, and a leapfrog radiates as if the frequency were a little lower.
   */
  gain(matterStep: number): number {
    const { angularFrequency: omega, field } = this
    const { period, splitting } = this.timing
    if (splitting && (splitting.implicit || splitting.kicks.length > 2)) return 1
    const held = sinc((omega * period) / 2) * sinc((omega * (splitting ? period : matterStep)) / 2)
    return (field.latticeFrequency(omega) / omega) ** (2 - field.grid.axes.length / 2) / held
  }

  /** A/μJ at the line for parallel dipoles at one place, less the continuum's radiative loss. */
  excess({ inductance, curvature }: NearFieldExcess, a: Footprint, b: Footprint): ComplexNumber {
    const { grid } = this.field
    const k = this.waveNumbers[a.component]
    const sheet = grid.axis(a.component) ? 0 : k[1] / (2 * complex.modulus(k) ** 2)
    // In a lossy host the continuum's radiation has a real part too.
    const radiation = grid.axes.length === 3 ? -k[1] / (6 * Math.PI) : grid.axes.length === 1 ? sheet : 0
    const fundamental = complex.plus([inductance + radiation, 0], complex.scaled(complex.times(k, k), curvature))
    return this.timing.fieldSteps === 1 ? fundamental : this.withHarmonics(fundamental, a, b)
  }

  /** A current that is held over several steps has harmonics, and their response comes back at the line. */
  private withHarmonics(fundamental: ComplexNumber, a: Footprint, b: Footprint): ComplexNumber {
    const { angularFrequency: omega, field, host, units } = this
    const { period, fieldSteps } = this.timing
    const shareAt = (frequency: number): number =>
      ((2 * Math.sin((frequency * period) / 2)) / (period * field.latticeFrequency(frequency))) ** 2
    const { width, weights } = transverseSpectrum(field, a, b)
    // The sum is over few waves, so each is broadened to meet the next.
    const broadening = (width * BINS) / WAVES / 2
    let [real, imaginary] = complex.scaled(fundamental, shareAt(omega))
    for (let order = 1; order < fieldSteps; order++) {
      const signed = omega + (2 * Math.PI * (2 * order > fieldSteps ? order - fieldSteps : order)) / period
      const frequency = Math.abs(signed)
      const k = complex.scaled(
        waveNumberIn(host, frequency, a.component, units),
        field.latticeFrequency(frequency) / frequency,
      )
      const broadened = complex.plus(k, [0, broadening])
      const [square, loss] = complex.times(broadened, broadened)
      const share = shareAt(frequency)
      for (let bin = 0; bin < BINS; bin++) {
        const detuning = ((bin + 0.5) * width) ** 2 - square
        const size = (share * weights[bin]) / (detuning ** 2 + loss ** 2)
        real += size * detuning
        imaginary += size * loss * Math.sign(signed)
      }
    }
    return [real, imaginary]
  }
}

/**
 * The L and S with which L + S/ω² passes through the first line's A/μJ, and as near as it can to the others'. The misses
 * count in linewidths, so each is over the radiative loss, which goes as ω^(dimensions − 2).
 */
export function massAndStiffness(
  lines: readonly Line[],
  values: readonly number[],
  dimensions: number,
): [inductance: number, stiffness: number] {
  const [{ angularFrequency: main }] = lines
  let [product, square] = [0, 0]
  for (const [n, { angularFrequency: omega }] of lines.entries()) {
    const [apart, weight] = [omega ** -2 - main ** -2, omega ** (4 - 2 * dimensions)]
    product += weight * apart * (values[n] - values[0])
    square += weight * apart ** 2
  }
  const stiffness = square > 0 ? product / square : 0
  return [values[0] - stiffness / main ** 2, stiffness]
}

/** ⟨1 − Kᵢ²/K²⟩ for two parallel footprints, in bins of |K|. */
function transverseSpectrum(field: FieldSystem, a: Footprint, b: Footprint): { width: number; weights: Float64Array } {
  const [xs, ys, zs] = DIRECTIONS.map((d) => {
    const axis = field.grid.axis(d)
    if (!axis) return [{ square: 0, weight: 1 }]
    return Array.from({ length: WAVES }, (_, n) => {
      const phase = (Math.PI * (n + 0.5)) / WAVES
      const [to, from] = [a, b].map(({ along }) =>
        along[d].weights.reduce<ComplexNumber>(
          (sum, weight, point) => complex.plus(sum, complex.polar(weight, phase * (along[d].first + point))),
          [0, 0],
        ),
      )
      const weight = complex.times(to, complex.conjugate(from))[0] / (WAVES * axis.spacing)
      return { square: latticeWaveNumber(field, axis, phase) ** 2, weight }
    })
  })
  const highest = [xs, ys, zs].reduce((sum, waves) => sum + Math.max(...waves.map(({ square }) => square)), 0)
  const width = Math.sqrt(highest) / (BINS - 1)
  const weights = new Float64Array(BINS)
  for (const x of xs)
    for (const y of ys)
      for (const z of zs) {
        const square = x.square + y.square + z.square
        const along = (a.component === 0 ? x : a.component === 1 ? y : z).square
        weights[Math.floor(Math.sqrt(square) / width)] += x.weight * y.weight * z.weight * (1 - along / square)
      }
  return { width, weights }
}
