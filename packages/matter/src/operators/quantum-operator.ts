import { type ComplexNumber, type Dimension, type Quantity, refuse, type UnitSystem, Units } from '@psilux/core'
import { complex, diagonalise } from '@psilux/numerics'
import { checkedDimensions, requireIndex, requireRoom, sharedDimensions, statesIn } from './dimensions.ts'
import { finiteComplex, Ket } from './ket.ts'
import { oneOf, splitQuantity, unitProduct, unitRatio } from './operator-units.ts'
import {
  applied,
  blocksOf,
  buildRows,
  checksumOf,
  combination,
  conjugated,
  fromEntries,
  placeOf,
  product,
  rowNorm,
  type SparseRows,
  transposed,
} from './sparse.ts'

/** A pure state as a ket, or any state as its density matrix. */
export type QuantumState = Ket | QuantumOperator

const ONE: ComplexNumber = [1, 0]
const identityRows = (size: number): SparseRows => buildRows(size, (row, add) => add(row, 1, 0))

/** A linear operator on a space of finitely many states, kept as a sparse matrix. It never changes: each method returns a new one. */
export class QuantumOperator {
  /** The number of states of each factor of its space. The last factor's index runs fastest. */
  readonly dimensions: readonly number[]
  /** Its entries that are not zero. */
  readonly sparse: SparseRows
  /** The unit of its entries, from a factor such as `'5 GHz'`. Without one they are in the simulation's units. */
  readonly unit?: string

  /** From a square matrix by rows, whose entries are real or `[re, im]`. */
  constructor(
    matrix: readonly ArrayLike<number | ComplexNumber>[] | SparseRows,
    dimensions?: readonly number[],
    unit?: string,
  ) {
    if (typeof matrix === 'object' && matrix !== null && 'starts' in matrix) this.sparse = matrix
    else if (Array.isArray(matrix) && matrix.every((row) => row?.length === matrix.length))
      this.sparse = buildRows(matrix.length, (row, add) => {
        for (let column = 0; column < matrix.length; column++)
          add(column, ...finiteComplex(matrix[row][column], `Entry [${row}][${column}] of a matrix`))
      })
    else refuse('An operator is made from a square matrix.', 'Give a list of rows, each as long as the list.')
    if (!this.sparse.re.every(Number.isFinite) || !this.sparse.im.every(Number.isFinite))
      refuse('An operator has an entry that is not finite.', 'Check the numbers that it was made from.')
    this.dimensions = checkedDimensions(dimensions ?? this.size, this.size)
    this.unit = unit
    Object.freeze(this)
  }

  /** From its entries `[row, column, value]` in any order. Those at one place add up. */
  static fromEntries(
    dimensions: number | readonly number[],
    entries: Iterable<readonly [row: number, column: number, value: number | ComplexNumber]>,
  ): QuantumOperator {
    const checked = checkedDimensions(dimensions)
    const size = statesIn(checked)
    const [rows, columns, re, im]: number[][] = [[], [], [], []]
    for (const [row, column, value] of entries) {
      requireIndex(row, size, 'state')
      requireIndex(column, size, 'state')
      const [x, y] = finiteComplex(value, `Entry [${row}][${column}] of a matrix`)
      rows.push(row)
      columns.push(column)
      re.push(x)
      im.push(y)
    }
    return new QuantumOperator(fromEntries(size, rows, columns, re, im), checked)
  }

  /** The number of states of its space. */
  get size(): number {
    return this.sparse.starts.length - 1
  }

  /** What a checkpoint knows it by. */
  get fingerprint(): string {
    const { starts, columns, re, im } = this.sparse
    return `an operator on ${this.size} states${this.unit ? ` in ${this.unit}` : ''} with the checksum ${checksumOf(starts, columns, re, im)}`
  }

  /** The entry ⟨row|A|column⟩. */
  at(row: number, column: number): ComplexNumber {
    requireIndex(row, this.size, 'row')
    requireIndex(column, this.size, 'column')
    const place = placeOf(this.sparse, row, column)
    return place < 0 ? [0, 0] : [this.sparse.re[place], this.sparse.im[place]]
  }

  /** Its entries that are not zero, row by row. */
  *entries(): Generator<[row: number, column: number, value: ComplexNumber]> {
    const { starts, columns, re, im } = this.sparse
    for (let row = 0; row < this.size; row++)
      for (let n = starts[row]; n < starts[row + 1]; n++) yield [row, columns[n], [re[n], im[n]]]
  }

  /** The whole matrix by rows, with entries `[re, im]`. */
  toArray(): ComplexNumber[][] {
    requireRoom(4 * this.size ** 2, 'The dense matrix')
    const rows = Array.from({ length: this.size }, () => Array.from({ length: this.size }, () => complex.of(0)))
    for (const [row, column, value] of this.entries()) rows[row][column] = value
    return rows
  }

  /** Its sum with other operators. A number stands for that multiple of the identity. */
  plus(...terms: readonly (QuantumOperator | Quantity | ComplexNumber)[]): QuantumOperator {
    return this.sum(1, terms)
  }

  /** What is left when other operators are taken from it. */
  minus(...terms: readonly (QuantumOperator | Quantity | ComplexNumber)[]): QuantumOperator {
    return this.sum(-1, terms)
  }

  /** A|ψ⟩ */
  times(ket: Ket): Ket
  /** Its product with an operator on its right, a real number, a pair `[re, im]`, or a quantity such as `'5 GHz'`. */
  times(factor: QuantumOperator | Quantity | ComplexNumber): QuantumOperator
  times(factor: QuantumState | Quantity | ComplexNumber): QuantumState {
    if (factor instanceof Ket) return new Ket(applied(this.sparse, factor), this.dimensionsWith(factor, 'A product'))
    if (factor instanceof QuantumOperator) {
      const dimensions = this.dimensionsWith(factor, 'A product')
      return new QuantumOperator(product(this.sparse, factor.sparse), dimensions, unitProduct(this.unit, factor.unit))
    }
    const { value, unit } = typeof factor === 'string' ? splitQuantity(factor) : { value: factor, unit: undefined }
    const scaled = combination([[finiteComplex(value, 'The factor of an operator'), this.sparse]])
    return new QuantumOperator(scaled, this.dimensions, unitProduct(this.unit, unit))
  }

  /** Its product with itself, of so many factors. */
  power(exponent: number): QuantumOperator {
    if (!Number.isInteger(exponent) || exponent < 0)
      refuse(`An operator has no power ${exponent}.`, 'Give a whole number, from 0 up.')
    if (exponent < 2) return exponent === 1 ? this : this.identity()
    const half = this.power(Math.floor(exponent / 2))
    return exponent % 2 ? half.times(half).times(this) : half.times(half)
  }

  /** The adjoint A†. */
  dagger(): QuantumOperator {
    return this.transpose().conjugate()
  }

  /** Aᵀ */
  transpose(): QuantumOperator {
    return new QuantumOperator(transposed(this.sparse), this.dimensions, this.unit)
  }

  /** The complex conjugate of each entry. */
  conjugate(): QuantumOperator {
    return new QuantumOperator(conjugated(this.sparse), this.dimensions, this.unit)
  }

  /** A + A†: what a paper writes as "+ h.c.". */
  plusAdjoint(): QuantumOperator {
    return this.plus(this.dagger())
  }

  /** AB − BA */
  commutator(other: QuantumOperator): QuantumOperator {
    return this.times(other).minus(other.times(this))
  }

  /** AB + BA */
  anticommutator(other: QuantumOperator): QuantumOperator {
    return this.times(other).plus(other.times(this))
  }

  /** The sum of its diagonal. */
  trace(): ComplexNumber {
    let sum = complex.of(0)
    for (let state = 0; state < this.size; state++) sum = complex.plus(sum, this.at(state, state))
    return sum
  }

  /** The largest sum of magnitudes along a row, which no eigenvalue exceeds. */
  norm(): number {
    return rowNorm(this.sparse)
  }

  /** Whether A = A†, to 10⁻¹² of its norm. */
  isHermitian(): boolean {
    return this.minus(this.dagger()).norm() <= 1e-12 * this.norm()
  }

  /** ⟨ψ|A|ψ⟩ or tr(Aρ), in the operator's unit. The state is taken as it is, and not normalised. */
  expectation(state: QuantumState): ComplexNumber {
    this.dimensionsWith(state, 'An expectation value')
    if (state instanceof Ket) return state.overlap(this.times(state))
    let sum = complex.of(0)
    for (const [row, column, value] of this.entries())
      sum = complex.plus(sum, complex.times(value, state.at(column, row)))
    return sum
  }

  /** The expectation value of a Hermitian operator, which is real. */
  mean(state: QuantumState): number {
    if (!this.isHermitian())
      refuse('The operator is not Hermitian, so its mean is complex.', 'Call expectation(), which gives [re, im].')
    return this.expectation(state)[0]
  }

  /** exp(A), to round-off: a Taylor series of A/2ⁿ, squared n times. */
  exponential(): QuantumOperator {
    if (this.unit)
      refuse(
        `An operator in ${this.unit} has no exponential.`,
        "Make it bare numbers first, as in H.in('GHz-ns').times([0, -t]).exponential().",
        'wrong-dimension',
      )
    this.requireDenseBlocks('The exponential')
    const squarings = Math.max(0, Math.ceil(Math.log2(this.norm())))
    const [small, one] = [this.times(2 ** -squarings), this.identity()]
    let terms = 1
    for (let left = small.norm(); left > Number.EPSILON / 4; left *= small.norm() / terms) terms++
    let result = one
    for (let n = terms; n > 0; n--) result = one.plus(small.times(1 / n).times(result))
    for (let n = 0; n < squarings; n++) result = result.times(result)
    return result
  }

  /**
   * The eigenvalues of a Hermitian operator, ascending and in its unit, with their kets. With `count`, only the lowest.
   * States that the operator does not join are never mixed, and each ket's largest component is real and positive.
   */
  eigenstates(count: number = this.size): { values: number[]; states: Ket[] } {
    if (!this.isHermitian())
      refuse('The operator is not Hermitian.', 'Add its adjoint with plusAdjoint(), or leave out its losses.')
    if (!Number.isInteger(count) || count < 1 || count > this.size)
      refuse(`There are no ${count} eigenstates among ${this.size}.`, `Ask for 1 to ${this.size}.`)
    requireRoom(count * this.size, 'The eigenstates')
    const found = this.requireDenseBlocks('The eigenstates').flatMap((block) => {
      const { values, vectors } = diagonalise(block.map((row) => block.map((column) => this.at(row, column))))
      return values.map((value, n) => ({ value, block, vector: vectors[n] }))
    })
    const lowest = found.sort((a, b) => a.value - b.value).slice(0, count)
    const states = lowest.map(({ block, vector }) => {
      const largest = vector.reduce((a, b) => (complex.modulus(b) > complex.modulus(a) * (1 + 1e-9) ? b : a))
      const phase = complex.scaled(complex.conjugate(largest), 1 / complex.modulus(largest))
      const [re, im] = [new Float64Array(this.size), new Float64Array(this.size)]
      for (const [n, state] of block.entries()) [re[state], im[state]] = complex.times(vector[n], phase)
      return new Ket({ re, im }, this.dimensions)
    })
    return { values: lowest.map(({ value }) => value), states }
  }

  /** The same operator as bare numbers of a unit system. Its entries are energies, unless another dimension is named. */
  in(system: UnitSystem, dimension: Dimension = 'energy'): QuantumOperator {
    const units = new Units(system)
    if (!this.unit) return this
    return new QuantumOperator(this.sparse, this.dimensions).times(units.value(oneOf(this.unit, dimension), dimension))
  }

  /** The same matrix, on a space with these factors. */
  withDimensions(dimensions: readonly number[]): QuantumOperator {
    return new QuantumOperator(this.sparse, dimensions, this.unit)
  }

  private identity(): QuantumOperator {
    return new QuantumOperator(identityRows(this.size), this.dimensions)
  }

  private requireDenseBlocks(what: string): number[][] {
    const blocks = blocksOf(this.sparse)
    const entries = blocks.reduce((sum, { length }) => sum + length ** 2, 0)
    requireRoom(4 * entries, what)
    return blocks
  }

  private dimensionsWith(other: QuantumState, what: string): readonly number[] {
    if (!(other instanceof Ket || other instanceof QuantumOperator))
      refuse(`${what} needs a ket or an operator.`, 'Make one with "states" or "operators".')
    return sharedDimensions(this.dimensions, other.dimensions, what)
  }

  private sum(sign: number, given: readonly (QuantumOperator | Quantity | ComplexNumber)[]): QuantumOperator {
    if (given.some((term) => term instanceof Ket))
      refuse('A ket is added to an operator.', 'Make it one with operators.projector(ket).')
    const terms = given.map((term) => (term instanceof QuantumOperator ? term : this.identity().times(term)))
    const dimensions = terms.reduce((all, term) => sharedDimensions(all, term.dimensions, 'A sum'), this.dimensions)
    // Zero is the same in every unit.
    const isZero = (term: QuantumOperator): boolean => term.sparse.re.length === 0
    const { unit } = [this, ...terms].find((term) => !isZero(term)) ?? this
    const scaled = terms
      .filter((term) => !isZero(term))
      .map((term) => [complex.of(sign * unitRatio(term.unit, unit)), term.sparse] as const)
    return new QuantumOperator(combination([[ONE, this.sparse], ...scaled]), dimensions, unit)
  }
}
