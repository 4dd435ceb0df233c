import type { Hamiltonian } from '@psilux/core'
import {
  type Box,
  boxOf,
  ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'

/** A block of real vectors, and the operations of subspace iteration on it, for a real Hamiltonian. */
export class Subspace {
  /** The vectors, by a leading axis. Orthonormal in the plain dot product after {@link rayleighRitz}. */
  readonly vectors: View
  private readonly matrix: View
  private readonly perVector: View
  private readonly window: View
  private readonly programs: Readonly<
    Record<'start' | 'filter' | 'overlap' | 'project' | 'rotate' | 'residuals', Program>
  >

  /** `size` is even: the Hamiltonian acts on two real vectors at once, as the parts of a complex one. */
  constructor(
    hamiltonian: Hamiltonian,
    readonly size: number,
    engine: Engine,
  ) {
    const stacked = ({ lo, hi }: Box): Box => ({ lo: [0, ...lo], hi: [size, ...hi] })
    const [x, y] = [0, 1].map(() => engine.array(stacked(hamiltonian.storage), { alignAt: 1 }))
    const [block, pairs] = [stacked(hamiltonian.box), stacked(stacked(hamiltonian.box))]
    const paired = (view: View): ComplexView =>
      new ComplexView(
        view.with({ box: { lo: view.box.lo, hi: view.box.hi.with(0, size / 2) } }),
        view.shift(0, size / 2),
      )
    const [px, py] = [paired(x), paired(y)]
    this.vectors = x
    this.matrix = engine.array(boxOf(size, size))
    this.perVector = engine.array(boxOf(size))
    this.window = engine.array(boxOf(2))
    const [centre, scale] = [0, 1].map((index) => this.window.slice(0, index))
    const recur = (from: ComplexView, into: ComplexView): Kernel[] =>
      hamiltonian.apply(from, (h) => into.set(h.minus(from.times(centre)).times(scale).times(2).minus(into)))
    const entries = this.matrix.arrange([0, 1, null, null, null])
    const rows = (view: View): View => view.arrange([0, null, 1, 2, 3])
    const each = this.perVector.arrange([0, null, null, null])
    const applyH = hamiltonian.apply(px, (h) => py.set(h))
    const miss = y.minus(x.times(each))
    const misses = engine.array(boxOf(size))
    this.programs = {
      // T₋₁ = T₁, so the recurrence can start from the pair (T₀, T₋₁).
      start: engine.program(hamiltonian.apply(px, (h) => py.set(h.minus(px.times(centre)).times(scale)))),
      filter: engine.program([...recur(px, py), ...recur(py, px)]),
      overlap: engine.program([kernel(pairs, [entries.sum(rows(x).times(x))])]),
      project: engine.program([...applyH, kernel(pairs, [entries.sum(rows(x).times(y))])]),
      rotate: engine.program([kernel(pairs, [rows(y).sum(entries.times(x))]), kernel(block, [x.set(y)])]),
      residuals: engine.program([
        ...applyH,
        kernel(block, [misses.arrange([0, null, null, null]).sum(miss.times(miss))]),
        kernel(boxOf(size), [this.perVector.set(misses)]),
      ]),
    }
  }

  /** Multiplies by the Chebyshev polynomial of an even degree that is small for energies between `from` and `to`. */
  filter(from: number, to: number, degree: number): void {
    this.window.data.set([(to + from) / 2, 2 / (to - from)])
    this.programs.start.run()
    this.programs.filter.run(degree / 2)
  }

  /** Turns the vectors into the best approximations to eigenvectors within their span. Returns the energies, ascending. */
  rayleighRitz(): number[] {
    this.orthonormalise()
    this.orthonormalise()
    this.programs.project.run()
    const { realEigenvalues, eigenvectorMatrix } = diagonalise(this.read())
    this.rotate((row, column) => eigenvectorMatrix.get(column, row))
    return realEigenvalues
  }

  /** ‖Hx − Ex‖ of each vector. */
  residuals(energies: readonly number[]): number[] {
    this.perVector.data.set(energies)
    this.programs.residuals.run()
    return Array.from(this.perVector.data, Math.sqrt)
  }

  /** Through the eigenvectors of the scaled overlap matrix (Stathopoulos and Wu 2002); twice reaches round-off. */
  private orthonormalise(): void {
    this.programs.overlap.run()
    const overlap = this.read()
    const norms = overlap.diag().map(Math.sqrt)
    const { realEigenvalues, eigenvectorMatrix } = diagonalise(overlap.divRowVector(norms).divColumnVector(norms))
    const lengths = realEigenvalues.map((value) => Math.sqrt(Math.max(value, 1e-15)))
    this.rotate((row, column) => eigenvectorMatrix.get(column, row) / (norms[column] * lengths[row]))
  }

  private read(): Matrix {
    return Matrix.from1DArray(this.size, this.size, [...this.matrix.data])
  }

  private rotate(coefficient: (row: number, column: number) => number): void {
    this.matrix.fill(([row, column]) => coefficient(row, column))
    this.programs.rotate.run()
  }
}

function diagonalise(matrix: Matrix): EigenvalueDecomposition {
  return new EigenvalueDecomposition(matrix.add(matrix.transpose()).mul(0.5), { assumeSymmetric: true })
}
