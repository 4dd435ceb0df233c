/**
 * Clenshaw's recurrence for a Faber series of exp(τA)v, as kernels read it:
 *
 *     bₙ = aₙv + xbₙ₊₁ − qbₙ₊₂,   x = (A − c)/γ,
 *
 * with 2q in the last step, whose b₀ is the result. The same terms give ∫exp(tA)v dt = Σ Fₙ₋₁(0) bₙ/γ.
 */
import { boxOf, type Engine, type Program, type View } from '@psilux/kernels'
import { FaberSeries, MOST_TERMS, type Rectangle } from './faber-series.ts'

/** `begin` clears both sums, `recurrence` takes two steps, and `end` copies the result. */
export type RecurrencePrograms = Readonly<Record<'begin' | 'recurrence' | 'end', Program>>

export class FaberRecurrence {
  /** 1/γ and c/γ. */
  readonly scale: View
  readonly shift: View
  private readonly series = new FaberSeries()
  private fitted = Number.NaN
  private readonly table: View
  private readonly ellipse: View

  /** It owns the rectangle, whose frequency each run sets. */
  constructor(
    engine: Engine,
    private readonly rectangle: Rectangle,
  ) {
    this.table = engine.array(boxOf(MOST_TERMS / 2, 2, 3))
    this.ellipse = engine.array(boxOf(2))
    this.scale = this.ellipse.slice(0, 0)
    this.shift = this.ellipse.slice(0, 1)
  }

  /** For the first or the second step of a pair: aₙ, q, and the weight of bₙ in the integral. */
  weights(parity: number): View[] {
    return [0, 1, 2].map((n) => this.table.slice(2, n).slice(1, parity).sweep(0))
  }

  /** Sums the series for a duration and the highest frequency of A. Returns the products with A that it took. */
  run(programs: RecurrencePrograms, duration: number, frequency: number): number {
    const { series, rectangle } = this
    if (duration !== this.fitted || frequency !== rectangle.frequency) {
      rectangle.frequency = frequency
      this.fit(duration)
    }
    for (let part = 0; part < series.parts; part++) {
      programs.begin.run()
      programs.recurrence.run(series.terms / 2)
      programs.end.run()
    }
    return series.parts * series.terms
  }

  private fit(duration: number): void {
    const { series } = this
    const { data } = this.table
    series.fit(this.rectangle, duration)
    this.fitted = duration
    this.ellipse.data[0] = 1 / series.capacity
    this.ellipse.data[1] = series.centre / series.capacity
    for (let n = series.terms - 1, row = 0; n >= 0; n--, row += 3) {
      data[row] = series.coefficients[n]
      data[row + 1] = (n === 0 ? 2 : 1) * series.flattening
      data[row + 2] = n === 0 ? 0 : series.atZero[n - 1] / series.capacity
    }
  }
}
