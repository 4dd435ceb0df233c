/**
 * The product of a Liouvillian with a list of Hermitian matrices,
 *
 *     𝓛ρ = Kρ + ρK† + Σ LρL†,   K = −i(H + Σ fₖVₖ) − ½(Σ L†L + Γ).
 *
 * A packed matrix R and its transpose make Z = R − iRᵀ = (1 − i)ρ, and the packed 𝓛ρ is the real part of 𝓛Z. Operators with few
 * diagonals all act in one pass. The others are multiplied from the left, and add their adjoint through a transpose.
 */
import {
  type Box,
  boxOf,
  Complex,
  ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Statement,
  total,
  type View,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { operators } from '../operators/operators.ts'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import { KernelMatrix, offsetsOf, type ScaledOperator } from './kernel-matrix.ts'

/** The parts of a Liouvillian, with energies divided by ħ. */
export interface Generator {
  readonly hamiltonian: QuantumOperator
  /** Hermitian terms whose factors change. */
  readonly terms: readonly ScaledOperator[]
  /** Each holds the root of its rate. */
  readonly jumps: readonly QuantumOperator[]
  /** Γ: the rate at which probability leaves the system. */
  readonly decay?: QuantumOperator
}

/** The most diagonals of K, and the most pairs of them of all jumps, that one pass takes. */
const [MOST_DIAGONALS, MOST_PAIRS] = [33, 48]
/** A kernel for a single entry costs as much as this many entries of a pass. */
const COST_OF_AN_ENTRY = 50
/** Rows start on cache lines of this many numbers. */
const LINE = 8

const transposed = (view: View): View => view.arrange([0, 2, 1])

/** Σ LL† or Σ L†L, as `square` forms each. */
export const sumOver = (
  { hamiltonian, jumps }: Pick<Generator, 'hamiltonian' | 'jumps'>,
  square: (jump: QuantumOperator) => QuantumOperator,
): QuantumOperator => operators.zero(hamiltonian.dimensions).plus(...jumps.map(square))

export class Liouvillian {
  /** Over the axes matrix, row and column. */
  readonly box: Box
  private readonly drift: KernelMatrix
  private readonly isBanded: boolean
  /** The jumps, by the way in which they are applied. */
  private readonly banded: KernelMatrix[] = []
  private readonly entrywise: QuantumOperator[] = []
  private readonly general: KernelMatrix[] = []
  /** The furthest diagonal that a pass reads. */
  private readonly reach: number
  /** −Rᵀ of the matrices that are being multiplied. */
  private mirrored: View | undefined
  /** The commutators that it gives beside its own product. */
  private readonly commutators: readonly Liouvillian[]
  private readonly scratch: ComplexView[] = []

  /** For each Hermitian V of `apart`, it also gives −i[V, ρ]. */
  constructor(
    private readonly engine: Engine,
    generator: Generator,
    count: number,
    apart: readonly QuantumOperator[] = [],
  ) {
    const { hamiltonian, terms, jumps, decay } = generator
    const { size } = hamiltonian
    const losses = sumOver(generator, (jump) => jump.dagger().times(jump)).plus(decay ?? 0)
    const fixed = hamiltonian.times([0, -1]).minus(losses.times(0.5))
    const changing = terms.map(({ operator, factor }) => ({ operator: operator.times([0, -1]), factor }))
    const offsets = offsetsOf([fixed, ...changing.map(({ operator }) => operator)])
    this.box = boxOf(count, size, size)
    this.isBanded = offsets.length <= MOST_DIAGONALS
    this.drift = new KernelMatrix(engine, fixed, changing, this.isBanded)
    const read = this.isBanded ? offsets : []
    let pairs = 0
    for (const jump of jumps) {
      const own = offsetsOf([jump])
      if (COST_OF_AN_ENTRY * jump.sparse.re.length ** 2 <= own.length * size ** 2) this.entrywise.push(jump)
      else if (pairs + own.length ** 2 > MOST_PAIRS)
        this.general.push(new KernelMatrix(engine, jump.times(Math.SQRT1_2), [], false))
      else {
        pairs += own.length ** 2
        read.push(...own)
        this.banded.push(new KernelMatrix(engine, jump, [], true))
      }
    }
    this.commutators = apart.map((part) => new Liouvillian(engine, { hamiltonian: part, terms: [], jumps: [] }, count))
    this.reach = Math.max(0, ...read.map(Math.abs), ...this.commutators.map(({ reach }) => reach))
  }

  /** The kernels that bring it up to the present factors of its terms. */
  get assemble(): readonly Kernel[] {
    return this.drift.assemble
  }

  /** A list of matrices that it can multiply. Where a diagonal runs beyond a matrix, a zero multiplies what lies there. */
  array(): View {
    const [count, size] = this.box.hi
    const lines = Math.ceil(size / LINE)
    // With an odd number of lines in a row, a column spreads over the whole cache.
    const stride = size < LINE ? size : LINE * (lines + 1 - (lines % 2))
    const margin = LINE * Math.ceil((this.reach * (stride + 1)) / LINE)
    const memory = this.engine.array(boxOf(count * size * stride + 2 * margin), { alignAt: 0 })
    return memory.with({ offset: margin, strides: [size * stride, stride, 1], box: this.box })
  }

  /** The kernels that hand the product with one of its own arrays to `use`. */
  apply(source: View, use: (result: Expr, commutators: Expr[]) => Statement[]): Kernel[] {
    this.mirrored ??= this.array()
    const z = new ComplexView(source, this.mirrored)
    const products = [this, ...this.commutators].map((part) => part.product(z))
    const [result, ...commutators] = products.map(({ terms }) => total(terms))
    return [
      kernel(this.box, [this.mirrored.set(transposed(source).negate())]),
      ...products.flatMap(({ kernels }) => kernels),
      kernel(this.box, use(result, commutators)),
    ]
  }

  /** The terms of the packed product, and the kernels that must run before they are read. */
  private product(z: ComplexView): { kernels: Kernel[]; terms: Expr[] } {
    const { box } = this
    const beside = (rows: number, columns: number): Complex =>
      z.map((part) => part.shift(1, rows).shift(2, columns).with({ box }))
    const drifts = (this.isBanded ? this.drift.diagonals() : []).map(({ offset, byRow, byColumn }) =>
      offset === 0
        ? byRow.plus(byColumn.conjugate()).times(z)
        : byRow.times(beside(offset, 0)).plus(byColumn.conjugate().times(beside(0, offset))),
    )
    const jumps = this.banded.flatMap((jump) =>
      jump.diagonals().map((left) => {
        const rights = jump
          .diagonals()
          .map((right) => right.byColumn.conjugate().times(beside(left.offset, right.offset)))
        return left.byRow.times(rights.reduce((sum, term) => sum.plus(term)))
      }),
    )
    const rest = this.rest(z)
    return { kernels: rest.kernels, terms: [...[...drifts, ...jumps].map(({ re }) => re), ...rest.terms] }
  }

  /** What no pass takes. A part X of 𝓛ρ that comes with X† is added as (1 − i)X, and one without it to the real part alone. */
  private rest(z: ComplexView): { kernels: Kernel[]; terms: Expr[] } {
    const { box, drift, isBanded, entrywise, general } = this
    const hasAdjoint = !isBanded || general.length > 0
    if (!hasAdjoint && entrywise.length === 0) return { kernels: [], terms: [] }
    const scratch = (n: number): ComplexView => {
      this.scratch[n] ??= this.engine.complexArray(box)
      return this.scratch[n]
    }
    const sum = scratch(0)
    const clear = (array: ComplexView): Kernel => kernel(box, array.set(new Complex(0)))
    const entries = entrywise.flatMap((jump) =>
      [...jump.entries()].flatMap(([row, fromRow, left]) =>
        [...jump.entries()].map(([column, fromColumn, right]) => {
          const weight = new Complex(...complex.times(left, complex.conjugate(right)))
          const source = z.map((part) => part.slice(2, fromColumn).slice(1, fromRow))
          return kernel(boxOf(box.hi[0]), [sum.re.slice(2, column).slice(1, row).add(weight.times(source).re)])
        }),
      ),
    )
    const sandwiches = general.flatMap((jump) => {
      const [once, adjoint] = [scratch(1), scratch(2)]
      const turned = once.map(transposed).conjugate().times(new Complex(0, -1))
      return [
        clear(once),
        ...jump.addProduct(once, z),
        kernel(box, adjoint.set(turned)),
        ...jump.addProduct(sum, adjoint),
      ]
    })
    return {
      kernels: [clear(sum), ...entries, ...(isBanded ? [] : drift.addProduct(sum, z)), ...sandwiches],
      terms: hasAdjoint ? [sum.re.minus(transposed(sum.im))] : [sum.re],
    }
  }
}
