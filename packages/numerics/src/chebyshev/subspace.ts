/**
 * Chebyshev-filtered subspace iteration (Zhou et al. 2006). A filter of degree m multiplies each eigenvector by Tₘ(X),
 * which stays within ±1 over the unwanted part of the spectrum and grows as cosh(m arcosh |X|) below it. A Rayleigh–Ritz
 * step then separates the vectors. The filter diverges if an eigenvalue lies above the bound that it is given.
 */
import { blockOf, type ComplexNumber, type Hamiltonian, orbitalsOf } from '@psilux/core'
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  matrixProduct,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import { complex } from '../complex.ts'
import { type ComplexMatrix, diagonalise } from '../dense/hermitian-matrix.ts'
import { batchesOf } from './batches.ts'
import { BlockFilter } from './block-filter.ts'

/** The real part of some vectors, and the imaginary part unless they are real. */
type Parts = readonly View[]

const whole = ([re, im]: Parts): Complex => new Complex(re, im ?? 0)
const each = (parts: Parts, kind: 'set' | 'sum', { re, im }: Complex): Statement[] =>
  parts.map((part, n) => part[kind](n === 0 ? re : im))

/** From this smallest eigenvalue of their scaled overlaps, vectors become orthonormal to round-off in one go. */
const INDEPENDENT = 0.1

const product = (rows: ComplexMatrix, columns: ComplexMatrix): ComplexMatrix =>
  rows.map((row) =>
    row.map((_, k): ComplexNumber => {
      let [re, im] = [0, 0]
      for (let j = 0; j < row.length; j++) {
        re += row[j][0] * columns[j][k][0] - row[j][1] * columns[j][k][1]
        im += row[j][0] * columns[j][k][1] + row[j][1] * columns[j][k][0]
      }
      return [re, im]
    }),
  )
const transposed = (matrix: ComplexMatrix): ComplexMatrix => matrix.map((_, j) => matrix.map((row) => row[j]))

/** The kernels that fill a matrix with the products of all vectors x and y, and that set y to combinations of the x. */
function products(box: Box, size: number, matrix: Parts, x: Parts, y: Parts) {
  // One plane of all vectors stays in cache, and threads share the planes.
  const long = box.lo.flatMap((lo, axis) => (box.hi[axis] - lo > 2 ? [axis] : []))
  const lead = long.length > 1 ? long.slice(0, 1) : []
  const rest = [...box.lo.keys()].filter((axis) => !lead.includes(axis))
  const ordered = <Entry>(row: Entry, column: Entry, of: (axis: number) => Entry): Entry[] => [
    ...lead.map(of),
    row,
    column,
    ...rest.map(of),
  ]
  const pairs = { lo: ordered(0, 0, (axis) => box.lo[axis]), hi: ordered(size, size, (axis) => box.hi[axis]) }
  const laid = (parts: Parts, row: 0 | null, column: 0 | null): Parts =>
    parts.map((part) => part.arrange(ordered<number | null>(row, column, (axis) => axis + 1)))
  const entries = matrix.map((part) => part.arrange(ordered<number | null>(0, 1, () => null)))
  const withRows = (kets: Parts): Kernel =>
    matrixProduct(
      pairs,
      each(
        entries,
        'sum',
        whole(laid(x, 0, null))
          .conjugate()
          .times(whole(laid(kets, null, 0))),
      ),
    )
  return {
    overlaps: withRows(x),
    projections: withRows(y),
    combinations: matrixProduct(pairs, each(laid(y, 0, null), 'sum', whole(entries).times(whole(laid(x, null, 0))))),
  }
}

/** A block of vectors, and the operations of subspace iteration on it. They are real if the Hamiltonian is. */
export class Subspace {
  /** The vectors, by a leading axis. Orthonormal in the plain dot product after {@link rayleighRitz}. */
  readonly vectors: Parts
  /** The products of the Hamiltonian with a vector so far. */
  products = 0
  private readonly matrix: Parts
  private readonly perVector: View
  private ritzValues: readonly number[] = []
  private readonly polynomials: BlockFilter
  private readonly batches: number
  private readonly programs: Readonly<Record<'apply' | 'overlap' | 'project' | 'rotate' | 'residuals', Program>>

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
    const { box, storage, layout } = hamiltonian
    const isReal = !hamiltonian.lacks.real
    const parts = (allocate: () => View): Parts => Array.from({ length: isReal ? 1 : 2 }, allocate)
    const [x, y] = [0, 1].map(() => parts(() => engine.array(blockOf(storage, size), layout)))
    const block = blockOf(box, size)
    /** Some complex vectors, or as many pairs of real ones. */
    const paired = ([re, im]: Parts, count: number, first: number = 0): ComplexView => {
      const every = (part: View, start: number, by: number): View => {
        const { strides } = part.layout
        return part.shift(0, start).with({ box: blockOf(storage, count), strides: strides.with(0, by * strides[0]) })
      }
      return im
        ? new ComplexView(every(re, first, 1), every(im, first, 1))
        : new ComplexView(every(re, 2 * first, 2), every(re, 2 * first + 1, 2))
    }
    const [px, py] = [x, y].map((vectors) => paired(vectors, isReal ? size / 2 : size))
    const [{ batch, count }, { batch: images }] = [px, py].map((all) => batchesOf(all, hamiltonian))
    const members = orbitalsOf(batch)
    const batches = Array.from({ length: count }, (_, n) => paired(x, members, n * members))
    this.batches = count
    this.polynomials = new BlockFilter(hamiltonian, batches, py, engine, rowWeight)
    this.vectors = x
    this.matrix = parts(() => engine.array(boxOf(size, size)))
    this.perVector = engine.array(boxOf(size))
    const anywhere = box.lo.map(() => null)
    const { overlaps, projections, combinations } = products(box, size, this.matrix, x, y)
    const miss = whole(y).minus(whole(x).times(this.perVector.arrange([0, ...anywhere])))
    const misses = engine.array(boxOf(size))
    this.programs = {
      apply: engine.program(hamiltonian.apply(batch, (h) => images.set(h), { into: images, factor: new Complex(1) })),
      overlap: engine.program([overlaps]),
      project: engine.program([projections]),
      rotate: engine.program([combinations, kernel(block, each(x, 'set', whole(y)))]),
      residuals: engine.program([
        kernel(block, [misses.arrange([0, ...anywhere]).sum(miss.abs2())]),
        kernel(boxOf(size), [this.perVector.set(misses)]),
      ]),
    }
  }

  /**
   * Multiplies by the Chebyshev polynomial of an even degree that is small for energies between `from` and `to`. With a
   * degree for each vector, each gets at least its own.
   */
  filter(from: number, to: number, degree: number | readonly number[]): void {
    const degrees = typeof degree === 'number' ? Array(this.size).fill(degree) : degree
    this.products += this.polynomials.run(from, to, degrees, this.ritzValues)
  }

  /** Turns the vectors into the best approximations to eigenvectors within their span. Returns the energies, ascending. */
  rayleighRitz(): number[] {
    let { basis, independence } = this.orthonormal()
    for (let pass = 0; pass < 2 && independence < INDEPENDENT; pass++) {
      this.rotate(basis)
      ;({ basis, independence } = this.orthonormal())
    }
    this.applyHamiltonian()
    this.programs.project.run()
    const bras = basis.map((row) => row.map(complex.conjugate))
    const { values, vectors } = diagonalise(product(product(bras, this.read()), transposed(basis)))
    this.rotate(product(vectors, basis))
    this.ritzValues = values
    return values
  }

  /** ‖Hx − Ex‖ of each vector. */
  residuals(energies: readonly number[]): number[] {
    this.perVector.data.set(energies)
    this.applyHamiltonian()
    this.programs.residuals.run()
    return Array.from(this.perVector.data, Math.sqrt)
  }

  private applyHamiltonian(): void {
    this.products += this.size
    this.programs.apply.run(this.batches)
  }

  /** Orthonormal combinations, from the eigenvectors of the scaled overlaps (Stathopoulos and Wu 2002), and the least eigenvalue. */
  private orthonormal(): { basis: ComplexMatrix; independence: number } {
    this.programs.overlap.run()
    const overlap = this.read()
    const norms = overlap.map((row, n) => Math.sqrt(row[n][0]))
    const { values, vectors } = diagonalise(
      overlap.map((row, j) => row.map((entry, k) => complex.scaled(entry, 1 / (norms[j] * norms[k])))),
    )
    const lengths = values.map((value) => Math.sqrt(Math.max(value, 1e-15)))
    return {
      basis: vectors.map((vector, n) => vector.map((entry, k) => complex.scaled(entry, 1 / (norms[k] * lengths[n])))),
      independence: values[0],
    }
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
