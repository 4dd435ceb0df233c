/**
 * Chebyshev-filtered subspace iteration (Zhou et al. 2006). A filter of degree m multiplies each eigenvector by Tₘ(X),
 * which stays within ±1 over the unwanted part of the spectrum and grows as cosh(m arcosh |X|) below it. A Rayleigh–Ritz
 * step then separates the vectors. The filter diverges if an eigenvalue lies above the bound that it is given.
 */
import { blockOf, type ComplexNumber, type Hamiltonian } from '@psilux/core'
import {
  boxOf,
  Complex,
  ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import { complex } from '../complex.ts'
import { type ComplexMatrix, diagonalise } from '../dense/hermitian-matrix.ts'
import { chebyshevTerm } from './series.ts'

/** The real part of some vectors, and the imaginary part unless they are real. */
type Parts = readonly View[]

const whole = ([re, im]: Parts): Complex => new Complex(re, im ?? 0)
const each = (parts: Parts, kind: 'set' | 'sum', { re, im }: Complex): Statement[] =>
  parts.map((part, n) => part[kind](n === 0 ? re : im))

/** A block of vectors, and the operations of subspace iteration on it. They are real if the Hamiltonian is. */
export class Subspace {
  /** The vectors, by a leading axis. Orthonormal in the plain dot product after {@link rayleighRitz}. */
  readonly vectors: Parts
  /** The products of the Hamiltonian with a vector so far. */
  products = 0
  private readonly matrix: Parts
  private readonly perVector: View
  private readonly ritzValues: View
  private readonly window: View
  private readonly programs: Readonly<
    Record<'start' | 'filter' | 'overlap' | 'project' | 'rotate' | 'residuals', Program>
  >

  /**
   * `size` is even: a real Hamiltonian acts on two real vectors at once, as the parts of a complex one.
   * With a `rowWeight` W, filters take θ + W(H − θ) for H, where θ is each vector's Ritz value.
   */
  constructor(
    hamiltonian: Hamiltonian,
    readonly size: number,
    engine: Engine,
    rowWeight?: Expr,
  ) {
    const parts = (allocate: () => View): Parts => Array.from({ length: hamiltonian.lacks.real ? 2 : 1 }, allocate)
    const [x, y] = [0, 1].map(() => parts(() => engine.array(blockOf(hamiltonian.storage, size), hamiltonian.layout)))
    const block = blockOf(hamiltonian.box, size)
    const pairs = blockOf(block, size)
    const paired = ([re, im]: Parts): ComplexView =>
      im
        ? new ComplexView(re, im)
        : new ComplexView(re.with({ box: blockOf(hamiltonian.storage, size / 2) }), re.shift(0, size / 2))
    const [px, py] = [paired(x), paired(y)]
    this.vectors = x
    this.matrix = parts(() => engine.array(boxOf(size, size)))
    this.perVector = engine.array(boxOf(size))
    this.window = engine.array(boxOf(2))
    const [centre, scale] = [0, 1].map((index) => this.window.slice(0, index))
    const { lo } = hamiltonian.box
    const anywhere = lo.map(() => null)
    this.ritzValues = engine.array(boxOf(size))
    const ritz = (offset: number): View => this.ritzValues.shift(0, offset).arrange([0, ...anywhere])
    const weighted = (h: Complex, of: ComplexView): Complex => {
      if (!rowWeight) return h
      const atRitz = new Complex(of.re.times(ritz(0)), of.im.times(ritz(x.length > 1 ? 0 : size / 2)))
      return h.minus(atRitz).times(rowWeight).plus(atRitz)
    }
    const recur = (from: ComplexView, into: ComplexView): Kernel[] =>
      hamiltonian.apply(from, (h) => into.set(chebyshevTerm(weighted(h, from), from, into, centre, scale.times(2))))
    const entries = this.matrix.map((part) => part.arrange([0, 1, ...anywhere]))
    const rows = (views: Parts): Parts => views.map((view) => view.arrange([0, null, ...lo.map((_, axis) => axis + 1)]))
    const bra = whole(rows(x)).conjugate()
    const applyH = hamiltonian.apply(px, (h) => py.set(h))
    const miss = whole(y).minus(whole(x).times(this.perVector.arrange([0, ...anywhere])))
    const misses = engine.array(boxOf(size))
    this.programs = {
      // T₋₁ = T₁, so the recurrence can start from the pair (T₀, T₋₁).
      start: engine.program(hamiltonian.apply(px, (h) => py.set(weighted(h, px).minus(px.times(centre)).times(scale)))),
      filter: engine.program([...recur(px, py), ...recur(py, px)]),
      overlap: engine.program([kernel(pairs, each(entries, 'sum', bra.times(whole(x))))]),
      project: engine.program([...applyH, kernel(pairs, each(entries, 'sum', bra.times(whole(y))))]),
      rotate: engine.program([
        kernel(pairs, each(rows(y), 'sum', whole(entries).times(whole(x)))),
        kernel(block, each(x, 'set', whole(y))),
      ]),
      residuals: engine.program([
        ...applyH,
        kernel(block, [misses.arrange([0, ...anywhere]).sum(miss.abs2())]),
        kernel(boxOf(size), [this.perVector.set(misses)]),
      ]),
    }
  }

  /** Multiplies by the Chebyshev polynomial of an even degree that is small for energies between `from` and `to`. */
  filter(from: number, to: number, degree: number): void {
    this.window.data.set([(to + from) / 2, 2 / (to - from)])
    this.products += (degree + 1) * this.size
    this.programs.start.run()
    this.programs.filter.run(degree / 2)
  }

  /** Turns the vectors into the best approximations to eigenvectors within their span. Returns the energies, ascending. */
  rayleighRitz(): number[] {
    this.orthonormalise()
    this.orthonormalise()
    this.products += this.size
    this.programs.project.run()
    const { values, vectors } = diagonalise(this.read())
    this.rotate(vectors)
    this.ritzValues.data.set(values)
    return values
  }

  /** ‖Hx − Ex‖ of each vector. */
  residuals(energies: readonly number[]): number[] {
    this.perVector.data.set(energies)
    this.products += this.size
    this.programs.residuals.run()
    return Array.from(this.perVector.data, Math.sqrt)
  }

  /** Through the eigenvectors of the scaled overlap matrix (Stathopoulos and Wu 2002); twice reaches round-off. */
  private orthonormalise(): void {
    this.programs.overlap.run()
    const overlap = this.read()
    const norms = overlap.map((row, n) => Math.sqrt(row[n][0]))
    const { values, vectors } = diagonalise(
      overlap.map((row, j) => row.map((entry, k) => complex.scaled(entry, 1 / (norms[j] * norms[k])))),
    )
    const lengths = values.map((value) => Math.sqrt(Math.max(value, 1e-15)))
    this.rotate(
      vectors.map((vector, n) => vector.map((entry, k) => complex.scaled(entry, 1 / (norms[k] * lengths[n])))),
    )
  }

  private read(): ComplexMatrix {
    const { size, matrix } = this
    const entry = (at: number): ComplexNumber => [matrix[0].data[at], matrix[1]?.data[at] ?? 0]
    return Array.from({ length: size }, (_, row) =>
      Array.from({ length: size }, (__, column) => entry(row * size + column)),
    )
  }

  private rotate(combinations: ComplexMatrix): void {
    for (const [n, part] of this.matrix.entries()) part.fill(([row, column]) => combinations[row][column][n])
    this.programs.rotate.run()
  }
}
