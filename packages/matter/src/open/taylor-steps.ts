/**
 * Long steps under a master equation that changes, dρ/dt = 𝓛ρ + Σ fₖ(t)𝒱ₖρ. Over a step τ each factor is a polynomial Σ fₖⱼxʲ in
 * x = t/τ, and ρ = Σ cₙxⁿ is its Taylor series:
 *
 *     (n + 1)cₙ₊₁ = τ(𝓛cₙ + Σ fₖⱼ𝒱ₖcₙ₋ⱼ).
 *
 * One pass gives 𝓛cₙ and each 𝒱ₖcₙ, and sets aside what they add to later terms. The series ends where its terms reach round-off,
 * so its length follows the states that are occupied. It then solves a master equation with real factors exactly, which keeps the
 * trace and is completely positive. A step is halved if a polynomial misses its factor, or if large terms would cancel.
 */
import type { PluginContext } from '@psilux/core'
import { boxOf, type Kernel, kernel, type Program, total, type View } from '@psilux/kernels'
import type { ScaledOperator } from './kernel-matrix.ts'
import { type Generator, Liouvillian } from './liouvillian.ts'
import { widthOf } from './liouvillian-exponential.ts'
import { type Changing, MOST_PIECES, NEGLIGIBLE, refuseRough, refuseUnbounded } from './magnus-steps.ts'
import { DEGREE, SignalPolynomial } from './signal-polynomial.ts'

/** The most that a step turns the fastest motion by. Round-off in that motion may grow by its exponential within the series. */
export const LONGEST_ANGLE = 48
/** As shares of a matrix's norm: the term at which a series ends, and the largest that it may hold. */
const [LAST_TERM, LARGEST_TERM] = [1e-15, 16]
/** The fewest terms keep the digits of the small populations that a weak drive leaves. */
const [FEWEST_TERMS, MOST_TERMS] = [8, 160]
/** The samples of a factor in a step, and in the shortest time that must be resolved, at least. */
const SAMPLES = 16
/** The angle by which the fastest motion turns between two samples, for each state and at most. No pulse of that area can hide. */
const [SAMPLE_ANGLE, MOST_SAMPLE_ANGLE] = [0.005, 0.25]

/** A master equation's fixed part beside its changing terms, with a bound on all of its frequencies and rates. */
interface DrivenEquation extends Changing {
  readonly generator: Omit<Generator, 'terms'>
  readonly fastest: number
  readonly context: Pick<PluginContext, 'engine' | 'units'>
}

/** Is told the terms of each series as they pass. */
export interface SeriesWatcher {
  term(degree: number, matrices: View): void
  /** The last series is kept. It has so many terms, and covers this share of the whole duration. */
  keep(terms: number, share: number): void
}

export interface TaylorOptions {
  /** Packed matrices, and an array like it to which their integral over time is added. */
  readonly matrices: View
  readonly integral?: View
  /** Hermitian terms whose factors differ from matrix to matrix, and stay as they are. */
  readonly terms?: readonly ScaledOperator[]
  /** The shortest time in which a factor is expected to change, where that is known. */
  readonly resolution?: number
  readonly watcher?: SeriesWatcher
}

export class TaylorSteps {
  /** The products with 𝓛 so far. */
  products = 0
  private readonly signals: readonly { polynomial: SignalPolynomial; width: number }[]
  private readonly resolution: number
  private readonly watcher: SeriesWatcher | undefined
  /** The latest terms of even and of odd degree. */
  private readonly latest: readonly View[]
  /** fₖⱼ. */
  private readonly factors: View
  /** τ/n for the next three degrees n. */
  private readonly scales: View
  /** For each matrix, its squared norm, and that of all that the next terms are made from. */
  private readonly norms: Readonly<Record<'start' | 'rest', View>>
  private readonly programs: Readonly<Record<'begin' | 'twoDegrees' | 'keep', Program>>
  /** Whether the last series would also have done for twice its step. */
  private hasRoom = false

  constructor(
    private readonly dynamics: DrivenEquation,
    { matrices, integral, terms = [], resolution = Infinity, watcher }: TaylorOptions,
  ) {
    const { engine } = dynamics.context
    const count = matrices.box.hi[0]
    const changing = dynamics.signals.map(({ operator }) => operator)
    const liouvillian = new Liouvillian(engine, { ...dynamics.generator, terms }, count, changing)
    const { box } = liouvillian
    this.signals = dynamics.signals.map(({ operator, at }) => ({
      polynomial: new SignalPolynomial(at),
      width: widthOf(operator),
    }))
    const angle = Math.min(MOST_SAMPLE_ANGLE, SAMPLE_ANGLE * box.hi[1])
    this.resolution = Math.min(resolution, (SAMPLES * angle) / dynamics.fastest)
    this.watcher = watcher
    this.factors = engine.array(boxOf(changing.length, DEGREE + 1))
    this.scales = engine.array(boxOf(3))
    this.norms = { start: engine.array(boxOf(count)), rest: engine.array(boxOf(count)) }
    const [even, odd, sum] = [0, 1, 2].map(() => liouvillian.array())
    const area = integral && liouvillian.array()
    const setAside = Array.from({ length: DEGREE }, () => liouvillian.array())
    this.latest = [even, odd]
    const scale = (n: number): View => this.scales.slice(0, n)
    const ofMatrix = (norms: View): View => norms.arrange([0, null, null])
    const degree = (parity: number): Kernel[] =>
      liouvillian.apply(this.latest[parity], (product, commutators) => {
        const [now, ...later] = Array.from({ length: DEGREE + 1 }, (_, power) =>
          total([
            ...commutators.map((commutator, k) => commutator.times(this.factors.slice(0, k).slice(0, power))),
            ...setAside.slice(power, power + 1),
          ]),
        )
        const term = product.plus(now).times(scale(parity))
        const statements = [this.latest[1 - parity].set(term), ...setAside.map((array, n) => array.set(later[n]))]
        if (parity === 0) return statements
        const waiting = total(later.map((part) => part.times(part))).times(scale(2).times(scale(2)))
        return [
          ...statements,
          sum.add(odd.plus(term)),
          ...(area ? [area.add(odd.times(scale(1)).plus(term.times(scale(2))))] : []),
          ofMatrix(this.norms.rest).sum(term.times(term).plus(waiting)),
        ]
      })
    this.programs = {
      begin: engine.program([
        ...liouvillian.assemble,
        kernel(box, [
          even.set(matrices),
          sum.set(0),
          ...(area ? [area.set(matrices.times(scale(0)))] : []),
          ...setAside.map((array) => array.set(0)),
          ofMatrix(this.norms.start).sum(matrices.times(matrices)),
        ]),
      ]),
      twoDegrees: engine.program([...degree(0), ...degree(1)]),
      keep: engine.program([kernel(box, [matrices.add(sum), ...(integral && area ? [integral.add(area)] : [])])]),
    }
  }

  /** Goes on from a time for any duration. */
  advance(time: number, duration: number): void {
    if (!(duration > 0)) return
    const parts = Math.max(1, Math.ceil((duration * this.dynamics.fastest) / LONGEST_ANGLE - 1e-9))
    const longest = duration / parts
    const resolution = Math.min(longest, this.resolution)
    // The place and the length of a step are binary fractions of the longest, and so add up exactly.
    let [place, length, halvings, countedFrom] = [0, 1, 0, 0]
    while (place < parts) {
      const [start, step] = [time + place * longest, length * longest]
      const terms = this.fit(start, step, Math.ceil(SAMPLES * Math.max(1, step / resolution))) ? this.sum(step) : 0
      if (terms === 0) {
        length /= 2
        if (++halvings > MOST_PIECES || place + length === place) refuseRough(this.dynamics, start, resolution)
        continue
      }
      this.programs.keep.run()
      this.watcher?.keep(terms, length / parts)
      place += length
      if (this.hasRoom && length < 1 && place % (2 * length) === 0) length *= 2
      if ((place - countedFrom) * longest < resolution) continue
      countedFrom = place
      halvings = 0
    }
  }

  /** Finds the factors' polynomials, and says whether they are close enough. */
  private fit(time: number, step: number, intervals: number): boolean {
    for (let k = 0; k < this.signals.length; k++) {
      const { polynomial, width } = this.signals[k]
      const isClose = polynomial.fit(time, step, intervals, NEGLIGIBLE / (width * step))
      if (!Number.isFinite(polynomial.coefficients[0])) refuseUnbounded(this.dynamics, time)
      if (!isClose) return false
      this.factors.data.set(polynomial.coefficients, k * (DEGREE + 1))
    }
    return true
  }

  /** Sums the series of a step. Gives the number of its terms, or 0 if the step is too long. */
  private sum(step: number): number {
    const { programs, watcher, latest } = this
    const scales = this.scales.data
    scales[0] = step
    programs.begin.run()
    watcher?.term(0, latest[0])
    this.hasRoom = true
    for (let degree = 2; degree <= MOST_TERMS; degree += 2) {
      for (let n = 0; n < 3; n++) scales[n] = step / (degree - 1 + n)
      programs.twoDegrees.run()
      this.products += 2
      const rest = this.rest()
      if (!(rest <= LARGEST_TERM)) return 0
      if (rest * 2 ** degree > LARGEST_TERM) this.hasRoom = false
      watcher?.term(degree - 1, latest[1])
      watcher?.term(degree, latest[0])
      if (rest <= LAST_TERM && degree >= FEWEST_TERMS) return degree + 1
    }
    return 0
  }

  /** The largest share of a matrix that is still to be added. A matrix that is not finite is left for the guard to name. */
  private rest(): number {
    const start = this.norms.start.data
    const rest = this.norms.rest.data
    let largest = 0
    for (let n = 0; n < this.norms.start.box.hi[0]; n++)
      if (start[n] > 0 && start[n] < Infinity) largest = Math.max(largest, rest[n] / start[n])
    return Math.sqrt(largest)
  }
}
