/** Views of the amplitudes b(k₁, k₂) of two free electrons (Zielinski, Majety and Scrinzi 2016). Atomic units inside. */
import { type ComplexNumber, refuse } from '@psilux/core'
import { type ComplexArray, complex } from '@psilux/numerics'
import { Matrix, SingularValueDecomposition } from 'ml-matrix'
import { shareOf, span } from '../angular/channels.ts'
import { meridianHarmonics } from '../angular/harmonics.ts'
import type { Space } from '../hamiltonian/space.ts'

/** Both electrons by their kinetic energies. */
export interface JointEnergies {
  /** Ascending, and the same for both. */
  readonly energies: Float64Array
  /** d²P/dE₁dE₂, with E₂ fastest. Its integral over all pairs is the double yield. */
  readonly values: Float64Array
}

/** Both electrons by their momenta: signed on a line, and otherwise by magnitude. */
export interface JointMomenta {
  /** Ascending, evenly spaced, and the same for both. */
  readonly momenta: Float64Array
  /** d²P/dp₁dp₂, with p₂ fastest. Its integral over all pairs is the double yield. */
  readonly values: Float64Array
}

/** Both electrons by their directions in one plane. */
export interface JointAngles {
  /** The energies at which it was taken: those of the nearest momenta. */
  readonly energies: readonly [number, number]
  /** From 0 to 2π, with both ends, and the same for both. */
  readonly angles: Float64Array
  /** d⁴P/dE₁dE₂dΩ₁dΩ₂, with the second angle fastest. */
  readonly values: Float64Array
  /** (Σs)²/Σs² over the singular values s of that matrix: 1 for independent electrons, and more for correlated ones. */
  readonly correlation: number
}

/** The second electron by direction, with the first one fixed. */
export interface DifferentialCrossSection {
  /** The energy of the first at which it was taken: that of the nearest momentum. */
  readonly energy: number
  /** From 0 to 2π, with both ends. */
  readonly angles: Float64Array
  /** d³σ/dE₁dΩ₁dΩ₂ at each. */
  readonly values: Float64Array
}

/** Angles count from the first axis towards the second. */
type Plane = readonly [number, number]

/** The probability of each pair of momenta. */
function pairs({ momenta }: Space, { re, im }: ComplexArray): Float64Array {
  const sums = new Float64Array(momenta.length ** 2)
  for (let n = 0; n < re.length; n++) sums[n % sums.length] += re[n] ** 2 + im[n] ** 2
  return sums
}

export function jointMomenta(space: Space, amplitudes: ComplexArray): JointMomenta {
  const { momentum } = space.model.scales
  return {
    momenta: Float64Array.from(space.momenta, (k) => k * momentum),
    values: pairs(space, amplitudes).map((value) => value / (space.momentumStep * momentum) ** 2),
  }
}

export function jointEnergies(space: Space, amplitudes: ComplexArray): JointEnergies {
  const { momenta, momentumStep, model } = space
  const lengths = momenta.filter((k) => k > 0)
  const shells = momenta.map((k) => Math.floor(Math.abs(k) / momentumStep))
  const values = new Float64Array(lengths.length ** 2)
  for (const [n, probability] of pairs(space, amplitudes).entries()) {
    const [i, j] = [shells[Math.floor(n / momenta.length)], shells[n % momenta.length]]
    values[i * lengths.length + j] +=
      probability / (lengths[i] * lengths[j] * (momentumStep * model.scales.energy) ** 2)
  }
  return { energies: Float64Array.from(lengths, (k) => (k ** 2 / 2) * model.scales.energy), values }
}

/** The index of the momentum nearest to an energy in the simulation's units. */
export function nearestShell({ momenta, momentumStep, model }: Space, energy: number): number {
  if (model.isLine) refuse('Electrons on a line have no angles.', 'Use jointMomenta.', 'unsupported')
  const shell = Math.floor(Math.sqrt((2 * energy) / model.scales.energy) / momentumStep)
  if (shell < momenta.length) return shell
  return refuse(
    `The energy ${model.units.format(energy, 'energy')} is above "maxEnergy".`,
    'Raise that, or lower this.',
  )
}

/** Y_lm in a direction within a plane. */
function harmonicsAt([first, second]: Plane, angle: number, degree: number): (l: number, m: number) => ComplexNumber {
  const [x, y, z] = [0, 0, 0].with(first, Math.cos(angle)).with(second, Math.sin(angle))
  const meridian = meridianHarmonics(z, degree)
  const azimuth = Math.atan2(y, x)
  return (l, m) => complex.scaled([Math.cos(m * azimuth), Math.sin(m * azimuth)], meridian(l, m))
}

const circle = ({ model }: Space): Float64Array => {
  const count = 72 * Math.ceil((model.maxL + 1) / 6)
  return Float64Array.from(span(0, count), (n) => (2 * Math.PI * n) / count)
}

/** The probability of a pair of momenta per solid angle of each, by the two angles, added up over the atoms. */
function angularDensity(
  space: Space,
  { re, im }: ComplexArray,
  plane: Plane,
  firsts: ArrayLike<number>,
  parity?: number,
) {
  const { channels, momenta, model } = space
  const terms = channels.flatMap((channel, index) =>
    span(-channel.l2, channel.l2)
      .map((m2) => ({ ...channel, index, m2, share: shareOf(channel, m2) }))
      .filter(({ share, l1, l2 }) => share !== 0 && (l1 + l2) % 2 === (parity ?? (l1 + l2) % 2)),
  )
  const at = (angle: number): ReturnType<typeof harmonicsAt> => harmonicsAt(plane, angle, model.maxL)
  const ones = Array.from(firsts, at).map((Y) =>
    terms.map(({ l1, M, m2, share }) => complex.scaled(Y(l1, M - m2), share)),
  )
  const twos = Array.from(circle(space), at).map((Y) => terms.map(({ l2, m2 }) => Y(l2, m2)))
  return (i: number, j: number): number[][] =>
    ones.map((one) => {
      const row = twos.map(() => 0)
      for (let first = 0; first < re.length; first += channels.length * momenta.length ** 2) {
        const weights = terms.map(({ index }, t) => {
          const n = first + (index * momenta.length + i) * momenta.length + j
          return complex.times(one[t], [re[n], im[n]])
        })
        for (const [angle, two] of twos.entries())
          row[angle] +=
            complex.modulus(
              weights.reduce((sum, weight, t) => complex.plus(sum, complex.times(weight, two[t])), [0, 0]),
            ) ** 2
      }
      return row
    })
}

export function jointAngles(
  space: Space,
  amplitudes: ComplexArray,
  [i, j]: number[],
  plane: Plane,
  parity?: number,
): JointAngles {
  const { momenta, momentumStep, model } = space
  const { energy } = model.scales
  const angles = circle(space)
  const rows = angularDensity(space, amplitudes, plane, angles, parity)(i, j)
  const peak = rows.flat().reduce((most, value) => Math.max(most, value))
  const distinct = new Matrix(rows).subMatrix(1, angles.length - 1, 1, angles.length - 1).div(peak || 1)
  const { diagonal } = new SingularValueDecomposition(distinct, {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  })
  return {
    energies: [(momenta[i] ** 2 / 2) * energy, (momenta[j] ** 2 / 2) * energy],
    angles,
    values: Float64Array.from(rows.flat(), (value) => value / (momenta[i] * momenta[j] * (momentumStep * energy) ** 2)),
    correlation: peak > 0 ? (diagonal.reduce((sum, s) => sum + s) / Math.hypot(...diagonal)) ** 2 : 1,
  }
}

/** ∫P dE₂ times a factor, with the first electron at one momentum and angle. */
export function coincidences(
  space: Space,
  amplitudes: ComplexArray,
  { shell, angle, plane }: { shell: number; angle: number; plane: Plane },
  factor: number,
): DifferentialCrossSection {
  const { momenta, momentumStep, model } = space
  const density = angularDensity(space, amplitudes, plane, [angle])
  const rows = momenta.map((_, j) => density(shell, j)[0])
  const width = momenta[shell] * momentumStep * model.scales.energy
  const angles = circle(space)
  return {
    energy: (momenta[shell] ** 2 / 2) * model.scales.energy,
    angles,
    values: angles.map((_, n) => (factor * rows.reduce((sum, row) => sum + row[n], 0)) / width),
  }
}
