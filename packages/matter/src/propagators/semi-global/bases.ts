/**
 * Bases q₀, q₁, … for polynomials in A = −iHΔt/ħ acting on a unit vector q₀, each with the matrix of A in it. Arnoldi's
 * (Arnoldi 1951) adapts to the vector and takes any H. Chebyshev's needs a Hermitian H, but no inner product.
 */
import type { PluginContext, Propagation } from '@psilux/core'
import { boxOf, Complex, type ComplexView, kernel } from '@psilux/kernels'
import { ComplexStack, chebyshevTerm } from '@psilux/numerics'
import { Remainder } from './remainder.ts'

export interface Basis {
  readonly vectors: ComplexStack
  readonly remainder: Remainder
  /**
   * Builds the basis from the work array, whose plain norm is given, and which it overwrites. It stops once the terms
   * left out of the remainder at the step's end are below `goal`, or at its capacity.
   */
  build(norm: number, goal: number): void
  /** The number of vectors in it. */
  size: number
  /** The estimated norm of the terms left out. */
  error: number
}

/** What a basis is made for. */
export interface BasisSettings {
  /** The array that holds the first vector. */
  readonly work: ComplexView
  /** The terms before the remainder. */
  readonly order: number
  /** The most vectors. Default: enough. */
  readonly terms?: number
}

type BasisMaker = (settings: BasisSettings, propagation: Propagation, context: PluginContext) => Basis

/** The most vectors in any basis. */
export const MOST_TERMS = 200
const ARNOLDI_TERMS = 30
const END = [1]

export const arnoldi: BasisMaker = ({ work, order, terms = ARNOLDI_TERMS }, propagation, { engine, units }) => {
  const { hamiltonian, box, step, tally } = propagation
  const vectors = new ComplexStack(engine, { box, layout: hamiltonian.layout }, terms)
  const remainder = new Remainder(order, terms, order + 2)
  const { entry: next, each } = vectors
  const [scale, square, overlaps] = [engine.scalar(), engine.scalar(), engine.complexArray(boxOf(terms))]
  const overlap = overlaps.map((part) => part.sweep(0))
  const first = engine.program([kernel(box, next.set(work))])
  const normalise = engine.program([kernel(box, [...work.set(next.times(scale)), ...next.set(next.times(scale))])])
  const multiply = engine.program(hamiltonian.apply(work, (h) => next.set(h.times(new Complex(0, -step / units.hbar)))))
  const rest = next.minus(each.times(overlap))
  const orthogonalise = engine.program([
    kernel(box, overlap.sum(each.conjugate().times(next))),
    kernel(box, [...next.set(rest), square.sum(rest.abs2())]),
  ])
  const basis: Basis = {
    vectors,
    remainder,
    size: 0,
    error: 0,
    build(norm, goal) {
      let [size, length, bound] = [0, norm, norm]
      first.run()
      for (; size < terms && bound > goal; size++) {
        if (size > 0) remainder.set(size, size - 1, length, 0)
        scale.data[0] = 1 / length
        normalise.run()
        vectors.save(size)
        multiply.run()
        orthogonalise.run(size + 1)
        for (let row = 0; row <= size; row++) remainder.set(row, size, overlaps.re.data[row], overlaps.im.data[row])
        length = Math.sqrt(square.data[0])
        bound *= length / (order + size + 1)
      }
      tally(size)
      basis.size = size
      basis.error = bound
      if (!(bound > goal && Number.isFinite(bound))) return
      // The bound is that of a Taylor series, which the projection beats by far on a wide spectrum.
      remainder.solve(size, END)
      basis.error = (norm * length * remainder.modulus(size - 1)) / (order + size)
    },
  }
  return basis
}

export const chebyshevBasis: BasisMaker = ({ work, order, terms }, propagation, { engine, units }) => {
  const { hamiltonian, box, step, scratch, tally } = propagation
  const { lower, upper } = hamiltonian.spectrum
  const [centre, radius] = [(upper + lower) / 2, (upper - lower) / 2]
  const tau = step / units.hbar
  const angle = Math.abs(tau) * radius
  const capacity = Math.min(MOST_TERMS, Math.ceil(angle + 10 * Math.cbrt(angle) + 10))
  const most = Math.min(terms ?? MOST_TERMS, capacity - 1)
  const vectors = new ComplexStack(engine, { box, layout: hamiltonian.layout }, most)
  const remainder = new Remainder(order, capacity, order + 2)
  for (let k = 0; k < capacity; k++) {
    remainder.set(k, k, 0, -tau * centre)
    if (k > 0) remainder.set(k - 1, k, 0, (-tau * radius) / 2)
    if (k + 1 < capacity) remainder.set(k + 1, k, 0, (-tau * radius) / (k === 0 ? 1 : 2))
  }
  remainder.solve(capacity, END)
  const tails = new Float64Array(capacity + 1)
  for (let k = capacity - 1; k >= 0; k--) tails[k] = tails[k + 1] + remainder.modulus(k)
  const [scale, previous, next] = [engine.scalar(), scratch(), vectors.entry]
  const first = engine.program([
    kernel(box, [...next.set(work.times(scale)), ...work.set(work.times(scale)), ...previous.set(new Complex(0))]),
  ])
  const recur = engine.program([
    ...hamiltonian.apply(work, (h) => next.set(chebyshevTerm(h, work, previous, centre, scale))),
    kernel(box, [...previous.set(work), ...work.set(next)]),
  ])
  const basis: Basis = {
    vectors,
    remainder,
    size: 0,
    error: 0,
    build(norm, goal) {
      let size = 0
      for (; size < most && norm * tails[size] > goal; size++) {
        scale.data[0] = size === 0 ? 1 / norm : Math.min(size, 2) / radius
        ;(size === 0 ? first : recur).run()
        vectors.save(size)
      }
      tally(Math.max(0, size - 1))
      basis.size = size
      basis.error = norm * tails[size]
    },
  }
  return basis
}
