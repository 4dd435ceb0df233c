/** Multiplies vectors by Chebyshev polynomials of a Hamiltonian, batch by batch in arrays that stay in cache. */
import { blockOf, type Hamiltonian, orbitalsOf } from '@psilux/core'
import {
  boxOf,
  Complex,
  type ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  type View,
} from '@psilux/kernels'
import { chebyshevTerm } from './series.ts'

/** The arrays in which one thread filters a batch, and the kernels that do it. */
interface Lane {
  readonly current: ComplexView
  readonly ritzValues: View
  readonly start: Program
  /** Raises the degree by two. */
  readonly recurrence: readonly Kernel[]
  readonly alone: Program
}

export class BlockFilter {
  private readonly window: View
  private readonly lanes: readonly Lane[]
  private readonly allLanes: Program
  private readonly copies: readonly Readonly<Record<'load' | 'save', Program>>[]

  /**
   * If the Hamiltonian is real, each complex vector of a batch stands for two real ones. A single batch is filtered where it
   * is, with the help of `spare`. With a `rowWeight` W, θ + W(H − θ) stands for H, where θ is each vector's Ritz value.
   */
  constructor(
    hamiltonian: Hamiltonian,
    batches: readonly ComplexView[],
    spare: ComplexView,
    engine: Engine,
    rowWeight?: Expr,
  ) {
    const { box, storage, layout, lacks } = hamiltonian
    const members = orbitalsOf(batches[0])
    this.window = engine.array(boxOf(2))
    const [centre, scale] = [0, 1].map((index) => this.window.slice(0, index))
    const lane = (current: ComplexView, previous: ComplexView): Lane => {
      const ritzValues = engine.array(boxOf(members, lacks.real ? 1 : 2))
      const ritz = (part: number): View => ritzValues.slice(1, part).arrange([0, ...box.lo.map(() => null)])
      const weighted = (h: Complex, of: ComplexView): Complex => {
        if (!rowWeight) return h
        const atRitz = new Complex(of.re.times(ritz(0)), of.im.times(ritz(lacks.real ? 0 : 1)))
        return h.minus(atRitz).times(rowWeight).plus(atRitz)
      }
      const term = (from: ComplexView, into: ComplexView, by: Expr, before: Complex = into): Kernel[] =>
        hamiltonian.apply(from, (h) => into.set(chebyshevTerm(weighted(h, from), from, before, centre, by)), {
          into,
          factor: new Complex(by.times(rowWeight ?? 1)),
        })
      // T₋₁ = T₁, so the recurrence can start from the pair (T₀, T₋₁).
      const start = engine.program(term(current, previous, scale, new Complex(0)))
      const recurrence = [...term(current, previous, scale.times(2)), ...term(previous, current, scale.times(2))]
      return { current, ritzValues, start, recurrence, alone: engine.program(recurrence) }
    }
    const room = (): ComplexView => engine.complexArray(blockOf(storage, members), layout)
    const count = batches.length < engine.threads ? 1 : engine.threads
    const isWhole = batches.length === 1
    this.lanes = isWhole ? [lane(batches[0], spare)] : Array.from({ length: count }, () => lane(room(), room()))
    this.allLanes = engine.sideBySide(this.lanes.map(({ recurrence }) => recurrence))
    const copy = (from: ComplexView, into: ComplexView): Program =>
      engine.program(isWhole ? [] : [kernel(blockOf(box, members), into.set(from))])
    this.copies = batches.map((batch, n) => {
      const { current } = this.lanes[n % count]
      return { load: copy(batch, current), save: copy(current, batch) }
    })
  }

  /** Damps energies between `from` and `to`. A batch takes the highest even degree of its vectors. Returns the products taken. */
  run(from: number, to: number, degrees: readonly number[], ritzValues: readonly number[]): number {
    const { lanes, copies } = this
    const width = degrees.length / copies.length
    const ofBatch = (values: readonly number[], n: number): number[] => values.slice(n * width, (n + 1) * width)
    const repeats = copies.map((_, n) => Math.max(...ofBatch(degrees, n)) / 2)
    this.window.data.set([(to + from) / 2, 2 / (to - from)])
    for (let first = 0; first < copies.length; first += lanes.length) {
      const busy = lanes.slice(0, copies.length - first)
      for (const [n, lane] of busy.entries()) {
        lane.ritzValues.data.set(ofBatch(ritzValues, first + n))
        copies[first + n].load.run()
        lane.start.run()
      }
      const common = busy.length < lanes.length ? 0 : Math.min(...repeats.slice(first, first + lanes.length))
      this.allLanes.run(common)
      for (const [n, lane] of busy.entries()) {
        lane.alone.run(repeats[first + n] - common)
        copies[first + n].save.run()
      }
    }
    return repeats.reduce((sum, count) => sum + (2 * count + 1) * width, 0)
  }
}
