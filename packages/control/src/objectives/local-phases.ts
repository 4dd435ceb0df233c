/**
 * A gate's fidelity up to rotations of each qubit about Z: the greatest |tr U†Z(α)VZ(β)|²/d² over the angles. The trace is
 * A + B exp(iθ) in each angle θ, so each in turn is set to its best value, from several starts. At the maximum the
 * angles' own change does not matter, so the costates are those of the turned gate.
 */
import type { ComplexNumber } from '@psilux/core'
import { type ComplexMatrix, complex, seededRandom } from '@psilux/numerics'
import { combine, overlap, type Vector } from '../dynamics/vectors.ts'
import type { DetailedVerdict } from './verdict.ts'

const STARTS_PER_ANGLE = 4
/** Each start gets so many sweeps over the angles, and the best goes on until they have settled. */
const FIRST_SWEEPS = 12
const MOST_SWEEPS = 5000
const SETTLED = 1e-12

/** One term of the trace, with a bit for each angle that turns it. */
interface Term {
  readonly bits: number
  readonly value: ComplexNumber
}

/** The sum of the angles that some bits choose. */
const angleOf = (bits: number, angles: readonly number[]): number =>
  angles.reduce((sum, angle, n) => sum + ((bits >> n) & 1) * angle, 0)

/** Improves the angles in place, and gives the trace. */
function ascend(terms: readonly Term[], angles: number[], sweeps: number): ComplexNumber {
  const turned = terms.map(({ bits, value }) => complex.times(value, complex.polar(1, angleOf(bits, angles))))
  const sumOf = (mask: number, bits: number): ComplexNumber => {
    let [re, im] = [0, 0]
    for (let n = 0; n < terms.length; n++) {
      if ((terms[n].bits & mask) !== bits) continue
      re += turned[n][0]
      im += turned[n][1]
    }
    return [re, im]
  }
  for (let sweep = 0, moved = 1; sweep < sweeps && moved > SETTLED; sweep++) {
    moved = 0
    for (const which of angles.keys()) {
      const bit = 1 << which
      const [re, im] = complex.times(sumOf(bit, 0), complex.conjugate(sumOf(bit, bit)))
      const change = Math.atan2(im, re)
      const turn = complex.polar(1, change)
      for (let n = 0; n < terms.length; n++) if (terms[n].bits & bit) turned[n] = complex.times(turned[n], turn)
      angles[which] += change
      moved = Math.max(moved, Math.abs(im))
    }
  }
  return sumOf(0, 0)
}

/** Judges the final states against a gate on some basis, with free rotations after it or on both sides. */
export function upToLocalZ(
  unitary: ComplexMatrix,
  basis: readonly Vector[],
  sides: 'after' | 'both',
): (final: readonly Vector[]) => DetailedVerdict {
  const { length } = unitary
  const qubits = Math.log2(length)
  const count = sides === 'both' ? 2 * qubits : qubits
  const bitsOf = (row: number, column: number): number => (sides === 'both' ? row | (column << qubits) : row)
  const random = seededRandom(count)
  const starts = Array.from({ length: STARTS_PER_ANGLE * count }, (_, n) =>
    Array.from({ length: count }, () => (n === 0 ? 0 : 2 * Math.PI * random())),
  )
  /** By qubit, the first being the highest bit, and between ±π. */
  const reported = (angles: readonly number[]): number[] =>
    angles.toReversed().map((angle) => Math.atan2(Math.sin(angle), Math.cos(angle)))
  return (final) => {
    const terms = unitary.flatMap((entries, row) =>
      entries.flatMap((entry, column): Term[] => {
        if (complex.modulus(entry) === 0) return []
        const value = complex.times(complex.conjugate(entry), overlap(basis[row], final[column]))
        return [{ bits: bitsOf(row, column), value: complex.scaled(value, 1 / length) }]
      }),
    )
    const tried = starts
      .map((start) => [...start])
      .map((angles) => ({ angles, size: complex.modulus(ascend(terms, angles, FIRST_SWEEPS)) }))
    const { angles } = tried.reduce((best, one) => (one.size > best.size + Number.EPSILON ? one : best))
    const trace = ascend(terms, angles, MOST_SWEEPS)
    const value = complex.modulus(trace) ** 2
    const costates = final.map((_, column) =>
      combine(
        basis,
        unitary.map((entries, row) => {
          const target = complex.times(entries[column], complex.polar(1, -angleOf(bitsOf(row, column), angles)))
          return complex.times(target, complex.scaled(trace, -2 / length))
        }),
      ),
    )
    const details = {
      zAfter: reported(angles.slice(0, qubits)),
      ...(sides === 'both' && { zBefore: reported(angles.slice(qubits)) }),
    }
    return { cost: 1 - value, value, costates, details }
  }
}
