/** H(t) = H₀ + Σ aₖ(t)Mₖ − iW, for dense Hermitian matrices and a diagonal W. */
import { blockOf, type Hamiltonian, type Interval, type Lacks, orbitalsOf, type SpectralBounds } from '@psilux/core'
import {
  type ArrayOptions,
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import { type ComplexMatrix, complex, diagonalise, maxNorm } from '@psilux/numerics'

/** A matrix with a factor that changes in time. */
export interface Variable {
  readonly matrix: ComplexMatrix
  readonly peak: number
  factor(time: number): number
}

/** Up to this size a product is one kernel, written out. */
const UNROLLED_UP_TO = 8
/** Beyond this many rows to diagonalise in all, the bounds of the parts are added instead. */
const MOST_CORNER_ROWS = 128

function rangeOf(matrix: ComplexMatrix): Interval {
  const { values } = diagonalise(matrix)
  return { lower: values[0], upper: values[values.length - 1] }
}

/** The extreme eigenvalues are convex in the factors, so they are reached with every factor at ±peak. */
function rangeOfAll(fixed: ComplexMatrix, variables: readonly Variable[]): Interval {
  if (variables.length === 0 || fixed.length * 2 ** variables.length > MOST_CORNER_ROWS) {
    const { lower, upper } = rangeOf(fixed)
    const swing = variables.reduce((sum, { matrix, peak }) => sum + peak * maxNorm(diagonalise(matrix).values), 0)
    return { lower: lower - swing, upper: upper + swing }
  }
  const [{ matrix, peak }, ...others] = variables
  const [low, high] = [-peak, peak].map((factor) =>
    rangeOfAll(
      fixed.map((row, j) => row.map((entry, k) => complex.plus(entry, complex.scaled(matrix[j][k], factor)))),
      others,
    ),
  )
  return { lower: Math.min(low.lower, high.lower), upper: Math.max(low.upper, high.upper) }
}

export class MatrixHamiltonian implements Hamiltonian {
  readonly box: Box
  readonly storage: Box
  readonly layout: ArrayOptions = {}
  readonly weight = 1
  readonly spectrum: SpectralBounds
  readonly lacks: Lacks
  /** By column, then row. */
  private readonly matrix: ComplexView
  private readonly isReal: boolean
  private readonly factors: View
  private readonly assemble: Program

  constructor(
    private readonly engine: Engine,
    fixed: ComplexMatrix,
    private readonly variables: readonly Variable[] = [],
    damping: readonly number[] = [],
  ) {
    const size = fixed.length
    const square = boxOf(size, size)
    const upload = (matrix: ComplexMatrix): ComplexView => {
      const array = engine.complexArray(square)
      array.re.fill(([column, row]) => matrix[row][column][0])
      array.im.fill(([column, row]) => matrix[row][column][1])
      return array
    }
    const decays = damping.some((value) => value > 0)
    this.box = boxOf(size)
    this.storage = this.box
    this.isReal = !decays && [fixed, ...variables.map(({ matrix }) => matrix)].flat(2).every(([, im]) => im === 0)
    this.spectrum = {
      ...rangeOfAll(fixed, variables),
      imaginary: decays ? { lower: -Math.max(...damping), upper: 0 } : undefined,
    }
    this.lacks = {
      splittable: 'a matrix of levels has no kinetic part',
      local: 'a matrix of levels has no grid',
      ...(this.isReal ? {} : { real: 'its matrix is complex' }),
      ...(decays ? { hermitian: 'its levels decay' } : {}),
      ...(variables.length > 0 ? { static: 'it is driven' } : {}),
    }
    const base = upload(fixed.map((row, j) => row.map(([re, im], k) => [re, j === k ? -(damping[j] ?? 0) : im])))
    this.factors = engine.array(boxOf(Math.max(1, variables.length)))
    this.matrix = variables.length > 0 ? engine.complexArray(square) : base
    const sum = variables.reduce<Complex>(
      (all, { matrix }, n) => all.plus(upload(matrix).times(this.factors.slice(0, n))),
      base,
    )
    this.assemble = engine.program(variables.length > 0 ? [kernel(square, this.matrix.set(sum))] : [])
  }

  /** The matrix as of the time last set. */
  read(): ComplexMatrix {
    const { re, im } = this.matrix
    const size = this.box.hi[0]
    return Array.from({ length: size }, (_, row) =>
      Array.from({ length: size }, (__, column) => [re.data[column * size + row], im.data[column * size + row]]),
    )
  }

  setTime(time: number): void {
    const { variables, factors } = this
    for (let n = 0; n < variables.length; n++) factors.data[n] = variables[n].factor(time)
    this.assemble.run()
  }

  /** Makes kernels see (1 − share)·H(early) + share·H(late). */
  setBetween(early: number, late: number, share: number): void {
    const { variables, factors } = this
    for (let n = 0; n < variables.length; n++)
      factors.data[n] = (1 - share) * variables[n].factor(early) + share * variables[n].factor(late)
    this.assemble.run()
  }

  /** The factor exp(−iHτ) on each level, if the matrix is static and diagonal. */
  diagonalExponential(tau: number): ComplexView | undefined {
    const matrix = this.read()
    const isDiagonal = matrix.every((row, j) => row.every((entry, k) => j === k || complex.modulus(entry) === 0))
    if (!isDiagonal || this.lacks.static) return undefined
    const factors = this.engine.complexArray(this.box)
    factors.re.fill(([n]) => Math.exp(tau * matrix[n][n][1]) * Math.cos(tau * matrix[n][n][0]))
    factors.im.fill(([n]) => -Math.exp(tau * matrix[n][n][1]) * Math.sin(tau * matrix[n][n][0]))
    return factors
  }

  refresher(): () => void {
    return () => undefined
  }

  apply(psi: ComplexView, use: (result: Complex) => Statement[]): Kernel[] {
    const [size, orbitals] = [this.box.hi[0], orbitalsOf(psi)]
    const box = blockOf(this.box, orbitals)
    const entries = ({ re, im }: ComplexView): Complex => new Complex(re, this.isReal ? 0 : im)
    if (size <= UNROLLED_UP_TO) {
      const products = Array.from({ length: size }, (_, k) =>
        entries(this.matrix.map((part) => part.slice(0, k))).times(psi.map((part) => part.pin(1, k))),
      )
      return [kernel(box, use(products.reduce((sum, product) => sum.plus(product))))]
    }
    const result = this.engine.complexArray(box)
    const product = entries(this.matrix).times(psi.map((part) => part.arrange([0, 1, null])))
    return [
      kernel(boxOf(orbitals, size, size), result.map((part) => part.arrange([0, null, 1])).sum(product)),
      kernel(box, use(result)),
    ]
  }

  deposit(): Kernel[] {
    return []
  }
}
