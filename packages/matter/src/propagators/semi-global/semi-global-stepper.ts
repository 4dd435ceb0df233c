import type { ComplexNumber, PluginContext, Propagation, Stepper } from '@psilux/core'
import { Complex, type ComplexView, type Kernel, kernel, type Program, type View } from '@psilux/kernels'
import { ComplexStack } from '@psilux/numerics'
import { focusOn, schrodingerRate } from '../../evolution/rate.ts'
import { notConverged } from '../failure.ts'
import { arnoldi, type Basis, chebyshevBasis } from './bases.ts'
import { Combination } from './combination.ts'
import { interpolation } from './interpolation.ts'

/** The options once checked. */
export interface SemiGlobalSettings {
  readonly nodes: number
  readonly basis: 'arnoldi' | 'chebyshev'
  readonly terms?: number
  readonly tolerance: number
  readonly maxIterations: number
  readonly maxError: number
}

const [ITERATIONS, TIME_ERROR, FUNCTION_ERROR] = [0, 1, 2]
/** The share of the tolerance that the basis may leave out. */
const BASIS_SHARE = 0.01

type ProgramName = 'place' | 'rate' | 'source' | 'subtract' | 'begin' | 'recur' | 'compare' | 'miss' | 'end'

export class SemiGlobalStepper implements Stepper {
  readonly diagnostics: Stepper['diagnostics']
  private readonly points: readonly number[]
  /** The points of the next step, and then this one's end. */
  private readonly ahead: readonly number[]
  /** ψ at the points, less ψ at the step's start. Between steps it is the next one's first guess. */
  private readonly changes: ComplexStack
  /** The extended source at the points, and then by powers of x. */
  private readonly sources: ComplexStack
  private readonly newton: ComplexStack
  /** The terms of ψ's Taylor series, from the first power of x. */
  private readonly taylor: ComplexStack
  private readonly basis: Basis
  private readonly sums: Readonly<Record<'newton' | 'powers' | 'taylor' | 'taylorAhead' | 'remainder', Combination>>
  private readonly programs: Readonly<Record<ProgramName, Program>>
  private readonly deposits: readonly Program[]
  private readonly focus: (time: number) => void
  private readonly factor: View
  private readonly square: View
  private readonly size: View
  private readonly record: Float64Array
  private readonly isFrozen: boolean
  /** The norm of the vector that the basis starts from. */
  private seed = 0

  constructor(
    private readonly settings: SemiGlobalSettings,
    private readonly propagation: Propagation,
    private readonly context: PluginContext,
  ) {
    const { hamiltonian, psi, box, step, source, scratch } = propagation
    const { engine, store, units } = context
    const { nodes, terms } = settings
    const { points, newton, powers, weights } = interpolation(nodes)
    const { layout } = hamiltonian
    const stack = (count: number): ComplexStack => new ComplexStack(engine, { box, layout }, count)
    const [work, reached] = [scratch(), scratch()]
    this.points = points
    this.ahead = [...points.map((x) => 1 + x), 1]
    this.isFrozen = !hamiltonian.lacks.static && !hamiltonian.lacks.linear
    this.changes = new ComplexStack(engine, { box, layout }, nodes + 1, (part, all) =>
      store.array(`${part} guess of ψ`, all, layout),
    )
    ;[this.sources, this.newton, this.taylor] = [stack(nodes + 1), stack(nodes + 1), stack(nodes - 1)]
    this.basis = (settings.basis === 'arnoldi' ? arnoldi : chebyshevBasis)(
      { work, order: nodes, terms },
      propagation,
      context,
    )
    ;[this.factor, this.square, this.size] = [engine.scalar(), engine.scalar(), engine.scalar()]
    const { changes, sources, taylor, factor, square, size } = this
    const series = (term: (x: number, power: number) => number): Combination =>
      new Combination(engine, taylor, changes).with(points.map((x) => points.map((_, n) => term(x, n + 1))))
    this.sums = {
      newton: new Combination(engine, sources, this.newton).with(newton),
      powers: new Combination(engine, this.newton, sources).with(powers),
      taylor: series((x, power) => x ** power),
      taylorAhead: series((x, power) => (1 + x) ** power - 1),
      remainder: new Combination(engine, this.basis.vectors, changes),
    }
    const unforced = schrodingerRate({ ...propagation, source: undefined }, units.hbar)
    const copy = (into: ComplexView, value: Complex): Kernel => kernel(box, into.set(value))
    const end = psi.plus(changes.entry)
    this.programs = {
      place: engine.program([copy(work, end)]),
      rate: engine.program(schrodingerRate(propagation, units.hbar)(work, (rate) => sources.entry.set(rate))),
      source: engine.program([copy(sources.entry, source?.value ?? new Complex(0))]),
      subtract: engine.program(unforced(work, (rate) => sources.entry.set(sources.entry.minus(rate)))),
      begin: engine.program([copy(work, psi)]),
      recur: engine.program([
        ...unforced(work, (rate) => taylor.entry.set(rate.plus(sources.entry).times(factor))),
        kernel(box, [...work.set(taylor.entry), square.sum(taylor.entry.abs2())]),
      ]),
      compare: engine.program([
        kernel(box, [square.sum(end.minus(reached).abs2()), size.sum(end.abs2()), ...reached.set(end)]),
      ]),
      miss: engine.program([kernel(box, [square.sum(this.newton.entry.abs2())])]),
      end: engine.program([copy(psi, reached)]),
    }
    this.deposits = hamiltonian.lacks.uncoupled
      ? weights.map((weight) => engine.program(hamiltonian.deposit(work, weight * step)))
      : []
    this.focus = focusOn(propagation, work)
    const record = store.numbers('semi-global record', 3)
    this.record = record
    this.diagnostics = {
      iterations: () => record[ITERATIONS],
      'time error': () => record[TIME_ERROR],
      'function error': () => record[FUNCTION_ERROR],
    }
  }

  step(time: number): void {
    const { settings, sums, programs, propagation } = this
    const { tolerance, maxIterations, nodes } = settings
    this.compare()
    let iterations = 0
    let miss = Infinity
    while (!(miss <= tolerance)) {
      if (iterations >= maxIterations || Number.isNaN(miss)) {
        const remedy = 'Take a shorter step, or raise "tolerance" if the error is round-off.'
        const shortfall = { what: 'The semi-global iteration', effort: `${iterations} passes`, time, remedy }
        throw notConverged({ ...shortfall, residual: miss, tolerance }, this.context.units)
      }
      iterations++
      this.extendSource(time)
      this.expand()
      this.evaluate(this.points, sums.taylor)
      miss = this.compare() * Number(!this.isFrozen)
    }
    this.account(time, iterations)
    for (let node = 0; node < this.deposits.length; node++) {
      this.place(node)
      propagation.hamiltonian.setTime(time + this.points[node] * propagation.step)
      this.deposits[node].run()
    }
    programs.end.run()
    if (!this.isFrozen) this.evaluate(this.ahead, sums.taylorAhead)
    propagation.tally(iterations * nodes * (this.isFrozen ? 1 : 3))
  }

  frequency(energy: number): ComplexNumber {
    return [energy / this.context.units.hbar, 0]
  }

  private place(point: number): void {
    this.changes.load(point)
    this.programs.place.run()
  }

  /** s + (G − Ḡ)ψ at each point, and then as a polynomial. It leaves the Hamiltonian frozen at the middle node. */
  private extendSource(time: number): void {
    const { points, programs, sources, sums, isFrozen } = this
    const { step, source } = this.propagation
    if (isFrozen && !source) return
    const middle = Math.floor(this.settings.nodes / 2)
    for (let n = 1; n <= points.length; n++) {
      const point = (middle + n) % points.length
      this.place(point)
      this.focus(time + points[point] * step)
      ;(isFrozen || point === middle ? programs.source : programs.rate).run()
      sources.save(point)
    }
    for (let point = 0; point < points.length && !isFrozen; point++) {
      if (point === middle) continue
      this.place(point)
      sources.load(point)
      programs.subtract.run()
      sources.save(point)
    }
    sums.newton.set(points.length)
    sums.powers.set(points.length - 1)
  }

  /** The Taylor terms, and the basis for their remainder. */
  private expand(): void {
    const { nodes, tolerance } = this.settings
    this.programs.begin.run()
    for (let power = 1; power <= nodes; power++) {
      this.sources.load(power - 1)
      this.factor.data[0] = this.propagation.step / power
      this.programs.recur.run()
      if (power < nodes) this.taylor.save(power - 1)
    }
    this.seed = Math.sqrt(this.square.data[0])
    if (Number.isFinite(this.seed)) this.basis.build(this.seed, BASIS_SHARE * tolerance * Math.sqrt(this.size.data[0]))
  }

  /** The changes of ψ up to some times: from the step's start, or from one more time that follows the others. */
  private evaluate(times: readonly number[], series: Combination): void {
    const { remainder, size } = this.basis
    const { values, capacity } = remainder
    const { length } = this.points
    const { re, im } = this.sums.remainder.weights
    remainder.solve(size, times)
    for (let k = 0; k < size; k++) {
      // Values that were not asked for are zero.
      const origin = 2 * (capacity * length + k)
      for (let point = 0; point < length; point++) {
        const at = 2 * (capacity * point + k)
        re.data[k * length + point] = this.seed * (values[at] - values[origin])
        im.data[k * length + point] = this.seed * (values[at + 1] - values[origin + 1])
      }
    }
    series.set(this.settings.nodes - 1)
    this.sums.remainder.add(size)
  }

  /** The relative change of ψ at the step's end, since the last call. */
  private compare(): number {
    this.changes.load(this.settings.nodes - 1)
    this.programs.compare.run()
    return Math.sqrt(this.square.data[0] / (this.size.data[0] || 1))
  }

  private account(time: number, iterations: number): void {
    const { record, settings } = this
    const norm = Math.sqrt(this.size.data[0]) || 1
    this.newton.load(settings.nodes)
    this.programs.miss.run()
    const inTime = (Math.abs(this.propagation.step) * Math.sqrt(this.square.data[0])) / norm
    const inFunction = (this.basis.error + Number.EPSILON * this.seed) / norm
    record[ITERATIONS] += iterations
    record[TIME_ERROR] += inTime
    record[FUNCTION_ERROR] += inFunction
    if (inTime + inFunction <= settings.maxError) return
    const remedy = `Take a shorter step, or raise "${inTime > inFunction ? 'nodes' : 'terms'}" or "maxError".`
    const shortfall = {
      what: 'The semi-global expansion',
      effort: `${settings.nodes} + ${this.basis.size} terms`,
      time,
    }
    throw notConverged(
      { ...shortfall, residual: inTime + inFunction, tolerance: settings.maxError, remedy },
      this.context.units,
    )
  }
}
