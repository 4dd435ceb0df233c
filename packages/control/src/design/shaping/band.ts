/**
 * Pulses that end and yet keep within a band. Let B pass the band and then cut the result to the pulse's length, so that
 * ⟨y|B|y⟩/⟨y|y⟩ is the share of the energy of y within the band. Its eigenvectors are Slepian's sequences. Every sum of
 * those with eigenvalues above 1 − leakage keeps the limit, so the map is the projection on them.
 *
 * All but a few dozen eigenvalues are 0 or 1 to round-off, and for those B is that projection already. The others span
 * the range of B(1 − B), which random vectors find. So the work grows as N log N in the N samples.
 */
import { addTo, diagonalise, dot, seededRandom } from '@psilux/numerics'
import { convolution, type LinearMap, symmetric } from './convolution.ts'

/** An eigenvalue this near to 0 or 1 counts as that. */
const NEGLIGIBLE = 1e-10
/** So many random vectors in a row must add nothing to the range. */
const CONFIRMATIONS = 3
/** If no sequence is good enough, those are kept that leak at most this many times as much as the best. */
const NEAR_BEST = 3

/** The share of the energy that may lie outside a band, unless a control says otherwise. */
export const LEAKAGE = 1e-6
/** Where that would leave fewer shapes than so many, the best of them are kept, up to a share. */
const FEWEST = { shapes: 4, leakage: 1e-3 }

/** B, for a band in radians a sample. */
const bandPass = (length: number, [low, high]: readonly number[]): LinearMap['apply'] =>
  convolution(length, (lag) => (lag === 0 ? high - low : (Math.sin(high * lag) - Math.sin(low * lag)) / lag) / Math.PI)
    .apply

/** Takes from a vector its parts along some orthonormal ones. */
function without(basis: readonly Float64Array[], vector: Float64Array): Float64Array {
  for (const unit of basis) addTo(vector, -dot(unit, vector), unit)
  return vector
}

/** An orthonormal basis of the sequences that lie partly within the band. */
function edgeSequences(length: number, pass: LinearMap['apply']): Float64Array[] {
  const random = seededRandom(length)
  const basis: Float64Array[] = []
  /** Adds what is new in a vector, and says whether that was above a size. */
  const extend = (vector: Float64Array, least: number): boolean => {
    const fresh = without(basis, without(basis, vector))
    const size = Math.sqrt(dot(fresh, fresh))
    if (size > least) basis.push(fresh.map((value) => value / size))
    return size > least
  }
  for (let idle = 0; idle < CONFIRMATIONS; ) {
    const passed = pass(Float64Array.from({ length }, () => 2 * random() - 1))
    addTo(passed, -1, pass(passed))
    idle = extend(passed, NEGLIGIBLE) ? 0 : idle + 1
  }
  // The last vectors mix eigenvalues near 0 with those near 1. Their images part them.
  for (let n = 0; n < basis.length; n++) extend(pass(basis[n]), Math.sqrt(NEGLIGIBLE))
  return basis
}

/** The projection of so many values on those that leak at most a share of their energy from a band, in radians a sample. Its `leakage` is the share that it allows. */
export function strictBand(
  length: number,
  band: readonly number[],
  leakage?: number,
): LinearMap & { readonly leakage: number } {
  const pass = bandPass(length, band)
  const edge = edgeSequences(length, pass)
  const { values, vectors } = diagonalise(edge.map(pass).map((image) => edge.map((unit) => dot(unit, image))))
  const leaks = values.map((value) => 1 - value).toReversed()
  const wanted = leakage ?? Math.max(LEAKAGE, ...leaks.slice(0, FEWEST.shapes).filter((leak) => leak < FEWEST.leakage))
  const allowed = leaks[0] > wanted ? NEAR_BEST * leaks[0] : wanted
  const kept = vectors
    .filter((_, n) => 1 - values[n] <= allowed && values[n] >= Math.min(0.5, values[values.length - 1]))
    .map((weights) => {
      const sequence = new Float64Array(length)
      for (const [n, unit] of edge.entries()) addTo(sequence, weights[n], unit)
      return sequence
    })
  const projection = symmetric((row) => {
    const passed = without(edge, pass(without(edge, row.slice())))
    for (const sequence of kept) addTo(passed, dot(sequence, row), sequence)
    return passed
  })
  return { ...projection, leakage: allowed }
}

/** The share of the energy of some values that lies outside a band, in radians a sample. */
export const shareOutside = (values: Float64Array, band: readonly number[]): number =>
  1 - dot(values, bandPass(values.length, band)(values)) / dot(values, values) || 0

/** The projection on the modes sin(kπt/T) with k in a range. It leaks, and serves stored states whose variables mean these modes. */
export function sineModes(length: number, [low, high]: readonly number[]): LinearMap {
  const period = 2 * (length - 1)
  const [first, last] = [Math.max(1, Math.ceil(low)), Math.floor(high)]
  const sines = Float64Array.from({ length: period }, (_, n) => Math.sin((2 * Math.PI * n) / period))
  return symmetric((row) => {
    const passed = new Float64Array(length)
    for (let k = first; k <= last; k++) {
      let share = 0
      for (let n = 1; n < length - 1; n++) share += row[n] * sines[(k * n) % period]
      for (let n = 1; n < length - 1; n++) passed[n] += (4 / period) * share * sines[(k * n) % period]
    }
    return passed
  })
}
