/**
 * ψ ← exp(τK)ψ to round-off for a batch of kets, up to a common phase, where K = −i(H + Σ fₖVₖ) − Γ/2 is sparse. Clenshaw's
 * recurrence sums a Faber series. K is read by its diagonals where those are few, as in products of ladders and spins, and
 * otherwise through a list of each row's columns.
 */
import {
  type Box,
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  gather,
  type Kernel,
  kernel,
  type Program,
  type Statement,
  type View,
} from '@psilux/kernels'
import type { QuantumOperator } from '../operators/quantum-operator.ts'
import { FaberRecurrence, type RecurrencePrograms } from './faber-recurrence.ts'
import { offsetsOf } from './kernel-matrix.ts'
import { eigenvalueBounds, widthOf } from './liouvillian-exponential.ts'

/** The parts of K, with energies divided by ħ. */
export interface KetGenerator {
  readonly hamiltonian: QuantumOperator
  /** Γ = Σ L†L */
  readonly losses: QuantumOperator
  /** The Hermitian Vₖ. */
  readonly terms: readonly QuantumOperator[]
}

/** Shorter kets than this lie across the rows of a kernel, which then runs along the batch. */
const SHORTEST_ROW = 16
/** The lines of K that one kernel takes. */
const LINES_AT_ONCE = 8

/** How a batch of kets lies in an array with two axes. */
export class KetLayout {
  readonly box: Box
  /** The axis along which a ket's components lie. */
  readonly axis: number

  constructor(
    readonly count: number,
    readonly size: number,
  ) {
    this.axis = size >= SHORTEST_ROW || size >= count ? 1 : 0
    this.box = boxOf(...this.index(count, size))
  }

  index(ket: number, state: number): number[] {
    return this.axis === 1 ? [ket, state] : [state, ket]
  }

  /** A row with one value for each state, as the batch sees it. */
  byState(row: View): View {
    return row.arrange(this.axis === 1 ? [null, 0] : [0, null])
  }

  /** A row with one value for each ket. */
  byKet(row: View): View {
    return row.arrange(this.axis === 1 ? [0, null] : [null, 0])
  }
}

function centred(operator: QuantumOperator): QuantumOperator {
  const { lower, upper } = eigenvalueBounds(operator)
  return operator.minus((lower + upper) / 2)
}

/** A sum of sparse matrices, as lines that each hold one entry of every row. */
class Lines {
  /** Brings the values up to the present factors. */
  readonly assemble: Kernel[]
  private readonly lines: { value: Complex; of(kets: ComplexView): Complex }[]
  private readonly reach: number
  private partial: ComplexView | undefined

  constructor(
    private readonly engine: Engine,
    private readonly layout: KetLayout,
    parts: readonly QuantumOperator[],
    factors: View,
  ) {
    const { size, box, axis } = layout
    const columnsOf = (row: number): number[] => [
      ...new Set(
        parts.flatMap(({ sparse: { starts, columns } }) => [...columns.subarray(starts[row], starts[row + 1])]),
      ),
    ]
    let width = 1
    for (let row = 0; row < size; row++)
      width = Math.max(
        width,
        parts.reduce((sum, { sparse: { starts } }) => sum + starts[row + 1] - starts[row], 0),
      )
    const offsets = offsetsOf(parts)
    const lineOfOffset = new Map(offsets.map((offset, line) => [offset, line]))
    const isBanded = offsets.length <= 3 * width
    const listed = isBanded ? [] : Array.from({ length: size }, (_, row) => columnsOf(row))
    const count = listed.reduce(
      (most, { length }) => Math.max(most, length),
      isBanded ? Math.max(1, offsets.length) : 1,
    )
    engine.expect(
      8 * size * count * (2 * parts.length + 2 + (isBanded ? 0 : layout.count)),
      'Keep fewer states, or run fewer trajectories at once.',
    )
    const [hasRe, hasIm] = [new Uint8Array(count), new Uint8Array(count)]
    const [fixed, ...changing] = parts.map((part) => {
      const array = engine.complexArray(boxOf(count, size))
      const [real, imaginary] = [array.re.data, array.im.data]
      for (const [row, column, [re, im]] of part.entries()) {
        const line = isBanded ? (lineOfOffset.get(column - row) as number) : listed[row].indexOf(column)
        real[line * size + row] = re
        imaginary[line * size + row] = im
        hasRe[line] ||= Number(re !== 0)
        hasIm[line] ||= Number(im !== 0)
      }
      return array
    })
    const values = changing.length > 0 ? engine.complexArray(boxOf(count, size)) : fixed
    const sum = changing.reduce<Complex>((all, part, n) => all.plus(part.times(factors.slice(0, n))), fixed)
    this.assemble = changing.length > 0 ? [kernel(boxOf(count, size), values.set(sum))] : []
    this.reach = isBanded ? Math.max(0, ...offsets.map(Math.abs)) : 0
    const reader = (line: number): ((kets: ComplexView) => Complex) => {
      if (isBanded) return (kets) => kets.map((part) => part.shift(axis, offsets[line] ?? 0))
      const positions = engine.array(box)
      positions.fill((index) => positions.positionOf(index.with(axis, listed[index[axis]][line] ?? 0)))
      return ({ re, im }) => new Complex(gather(re, positions), gather(im, positions))
    }
    // Lines of one kind side by side give kernels that share their code.
    const kind = (line: number): number => 2 * hasRe[line] + hasIm[line]
    this.lines = [...hasRe.keys()]
      .sort((a, b) => kind(a) - kind(b))
      .map((line) => {
        const { re, im } = values.map((part) => layout.byState(part.slice(0, line)))
        return { value: new Complex(hasRe[line] ? re : 0, hasIm[line] ? im : 0), of: reader(line) }
      })
  }

  /** A batch that it can multiply. Where a diagonal runs beyond a ket, it meets zeros. */
  array(): ComplexView {
    const { box, axis, size } = this.layout
    return this.engine.complexArray({ lo: box.lo.with(axis, -this.reach), hi: box.hi.with(axis, size + this.reach) })
  }

  /** The kernels that hand the product with one of its own arrays to `use`. */
  apply(kets: ComplexView, use: (product: Complex) => Statement[]): Kernel[] {
    const { lines, layout } = this
    const kernels: Kernel[] = []
    for (let first = 0; first < lines.length; first += LINES_AT_ONCE) {
      const terms = lines.slice(first, first + LINES_AT_ONCE).map(({ value, of }) => value.times(of(kets)))
      const sum = [...terms, ...(first > 0 ? [this.partial as Complex] : [])].reduce((all, term) => all.plus(term))
      if (first + LINES_AT_ONCE >= lines.length) kernels.push(kernel(layout.box, use(sum)))
      else {
        this.partial ??= this.engine.complexArray(layout.box)
        kernels.push(kernel(layout.box, this.partial.set(sum)))
      }
    }
    return kernels
  }
}

export class KetExponential {
  /** A bound on the rate at which a squared norm falls. */
  readonly fastestLoss: number
  private readonly recurrence: FaberRecurrence
  /** The largest frequency of H, and of each Vₖ. */
  private readonly radii: readonly number[]
  private readonly factors: View
  private readonly programs: RecurrencePrograms & { readonly assemble: Program }

  /** It acts on `kets`, in place. */
  constructor(engine: Engine, { hamiltonian, losses, terms }: KetGenerator, layout: KetLayout, kets: ComplexView) {
    const { box } = layout
    const [fixed, ...changing] = [hamiltonian, ...terms].map((operator) => centred(operator).times([0, -1]))
    this.factors = engine.array(boxOf(Math.max(1, terms.length)))
    const lines = new Lines(engine, layout, [fixed.minus(losses.times(0.5)), ...changing], this.factors)
    this.fastestLoss = Math.max(0, eigenvalueBounds(losses).upper)
    this.radii = [hamiltonian, ...terms].map((operator) => widthOf(operator) / 2)
    this.recurrence = new FaberRecurrence(engine, { damping: this.fastestLoss / 2, growth: 0, frequency: 0 })
    const { scale, shift } = this.recurrence
    const sums = [lines.array(), lines.array()]
    const step = (parity: number): Kernel[] => {
      const [last, next] = [sums[parity], sums[1 - parity]]
      const [coefficient, q] = this.recurrence.weights(parity)
      return lines.apply(last, (product) =>
        next.set(kets.times(coefficient).plus(product.times(scale)).minus(last.times(shift)).minus(next.times(q))),
      )
    }
    this.programs = {
      assemble: engine.program(lines.assemble),
      begin: engine.program(sums.map((sum) => kernel(box, sum.set(new Complex(0))))),
      recurrence: engine.program([...step(0), ...step(1)]),
      end: engine.program([kernel(box, kets.set(sums[0]))]),
    }
  }

  /** Acts for a duration, with a factor for each Vₖ. */
  run(duration: number, factors: ArrayLike<number>): void {
    const { radii, programs } = this
    if (!(duration > 0)) return
    let frequency = radii[0]
    for (let n = 1; n < radii.length; n++) {
      this.factors.data[n - 1] = factors[n - 1]
      // The guard names what is not finite, which a series without end would keep it from.
      if (Number.isFinite(factors[n - 1])) frequency += radii[n] * Math.abs(factors[n - 1])
    }
    if (radii.length > 1) programs.assemble.run()
    this.recurrence.run(programs, duration, frequency)
  }
}
