/**
 * From an optimiser's variables to controls that keep every limit, at every iteration, and back for a gradient:
 *
 *     variables → the values asked for → the generator's → the samples sent → divided by their group's excess.
 *
 * A peak on free values is kept value by value: by a box if all variables have the same, and otherwise by a sine. Every
 * other limit weakens the controls that share it, as a whole.
 */
import type { Units } from '@psilux/core'
import { addTo, dot, maxNorm } from '@psilux/numerics'
import type { SampledFields } from '../../dynamics/sampled-fields.ts'
import type { ControlSet } from '../controls.ts'
import { divisorOf, grouped, type Limit, limitsOf, type Signal } from './limits.ts'
import { PixelShaper } from './pixels.ts'
import { SignalPath } from './signal-path.ts'
import { boundedValues, formulaValues, freeValues, type Shape, type Source } from './sources.ts'

/** A guess beyond a limit is scaled down to this share of it. */
const HEADROOM = 0.95

/** A limit on the magnitude of one control, or of two together. */
type Peak = ControlSet['pairs'][number]

/** The controls at one point of a search. */
export interface Shaped {
  /** The samples that the system feels, one control's after another's. */
  readonly values: Float64Array
  /** Each control before the limits have weakened it. */
  readonly signals: readonly Signal[]
  /** What they divide each by. */
  readonly divisors: readonly number[]
  /** A gradient by the values as one by the variables. */
  pullBack(gradient: Float64Array): number[]
}

/** The peaks that can be kept value by value. A control has at most one, and that of a pair comes first. */
function pointwisePeaks({ controls, pairs }: ControlSet): Peak[] {
  const own = controls.flatMap(({ limits: { peak } }, n) => (peak ? [{ of: [n], peak }] : []))
  const open = controls.map(({ formula, pixels, limits }) => !(formula || pixels || limits.band || limits.zeroArea))
  const peaks: Peak[] = []
  for (const peak of [...pairs.toSorted((a, b) => a.peak - b.peak), ...own]) {
    if (!peak.of.every((n) => open[n])) continue
    for (const n of peak.of) open[n] = false
    peaks.push(peak)
  }
  return peaks
}

export class PulseShaper {
  /** The bound on each variable. */
  readonly limit: number
  readonly paths: readonly SignalPath[]
  /** The shaper of each control that has pixels. */
  readonly pixels: readonly (PixelShaper | undefined)[]
  private readonly sources: Source[] = []
  private readonly peaks: readonly Peak[]
  private readonly groups: readonly { readonly limits: readonly Limit[]; readonly controls: readonly number[] }[]

  constructor(
    readonly set: ControlSet,
    readonly fields: SampledFields,
    /** For each control, the value that a free variable of 1 stands for. */
    private readonly scales: readonly number[],
    private readonly units: Units,
    /** Whether a band is the sine modes within it, as in some stored states. */
    readonly hasSineBand: boolean = false,
  ) {
    const { controls } = set
    const paths = controls.map((control) => new SignalPath(control, fields, hasSineBand))
    const peaks = pointwisePeaks(set)
    const limits = limitsOf(set, paths, peaks, fields, units)
    const bounds = new Set(peaks.map(({ of, peak }) => peak / scales[of[0]]))
    this.paths = paths
    this.peaks = peaks
    this.pixels = controls.map(({ pixels }, n) => pixels && new PixelShaper(pixels, paths[n].times, paths[n].period))
    this.limit = peaks.length === controls.length && bounds.size === 1 ? [...bounds][0] : Number.POSITIVE_INFINITY
    this.groups = (set.isOneField && limits.length > 0 ? [limits] : grouped(limits)).map((group) => ({
      limits: group,
      controls: [...new Set(group.flatMap((limit) => limit.controls))],
    }))
    const formulas: number[] = []
    for (const [n, { formula }] of controls.entries()) {
      const bounded = this.limit === Number.POSITIVE_INFINITY ? peaks.find(({ of }) => of.includes(n)) : undefined
      const { length } = paths[n].times
      if (formula) formulas.push(n)
      else if (!bounded) this.add([n], this.pixels[n] ?? freeValues(length, scales[n]))
      else if (bounded.of[0] === n)
        this.add(bounded.of, boundedValues(length, bounded.of.length, this.scaleOf(n), bounded.peak))
    }
    const timed = formulas.map((n) => ({ control: controls[n], times: paths[n].times }))
    if (formulas.length > 0) this.add(formulas, formulaValues(timed, set.parameters))
  }

  /** Whether each variable acts at one time, which formulas' parameters and pixels do not. */
  get isLocal(): boolean {
    return !this.set.controls.some(({ formula, pixels }) => formula || pixels)
  }

  /** The same with each band as the sine modes within it. */
  withSineBand(): PulseShaper {
    return new PulseShaper(this.set, this.fields, this.scales, this.units, true)
  }

  /** The variables for a guess at the samples, which the constraints then shape. */
  fit(values: Float64Array): number[] {
    const { samples } = this.fields
    const guesses = this.paths.map(({ times, repeats }, control) =>
      Float64Array.from(times, (_, n) => values[control * samples + n * repeats + (repeats >> 1)]),
    )
    const signals = this.signalsOf(guesses)
    const excesses = [
      ...this.peaks.map(({ of, peak }) => ({
        controls: of,
        excess: maxNorm(guesses[of[0]].map((value, n) => Math.hypot(value, guesses[of[1]]?.[n] ?? 0))) / peak,
      })),
      ...this.groups.map(({ limits, controls }) => ({
        controls,
        excess: Math.max(...limits.map((limit) => maxNorm(limit.measure(signals).ratios))),
      })),
    ]
    const fitted = guesses.map((guess, control) => {
      const own = excesses.filter(({ controls }) => this.set.isOneField || controls.includes(control))
      const divisor = Math.max(1, ...own.map(({ excess }) => excess / HEADROOM))
      return guess.map((value) => value / divisor)
    })
    return this.sources.flatMap((source) => Array.from(source.start(source.controls.map((control) => fitted[control]))))
  }

  /** The samples at a point. */
  apply(point: readonly number[]): Float64Array {
    return this.shape(point).values
  }

  /** The controls at a point. */
  shape(point: readonly number[]): Shaped {
    const { samples } = this.fields
    const all = new Float64Array(point)
    const variables = this.sources.map(({ offset, size }) => all.subarray(offset, offset + size))
    const asked: Float64Array[] = []
    for (const [n, source] of this.sources.entries())
      for (const [k, row] of source.values(variables[n]).entries()) asked[source.controls[k]] = row
    const signals = this.signalsOf(asked)
    const excesses = this.groups.map(({ limits }) => divisorOf(limits, signals))
    const divisors = signals.map((_, n) => excesses[this.groups.findIndex((g) => g.controls.includes(n))]?.divisor ?? 1)
    const values = new Float64Array(signals.length * samples)
    const rowOf = (list: Float64Array, n: number): Float64Array => list.subarray(n * samples, (n + 1) * samples)
    for (const [n, { sent }] of signals.entries()) addTo(rowOf(values, n), 1 / divisors[n], sent)
    const pullBack = (gradient: Float64Array): number[] => {
      const slopes = signals.map(({ generated }, n): Signal => {
        const sent = new Float64Array(samples)
        addTo(sent, 1 / divisors[n], rowOf(gradient, n))
        return { sent, generated: new Float64Array(generated.length) }
      })
      for (const [group, { controls }] of this.groups.entries()) {
        const outward = controls.reduce((sum, n) => sum + dot(rowOf(gradient, n), rowOf(values, n)), 0)
        excesses[group].pullBack(-outward / excesses[group].divisor, slopes)
      }
      const byAsked = slopes.map(({ sent, generated }, n) => {
        addTo(generated, 1, this.paths[n].deliver.transpose(sent))
        return this.paths[n].generate.transpose(generated)
      })
      const byVariable = new Float64Array(point.length)
      for (const [n, source] of this.sources.entries()) {
        const own = source.controls.map((control) => byAsked[control])
        byVariable.set(source.pullBack(variables[n], own), source.offset)
      }
      return point.map((_, n) => byVariable[n])
    }
    return { values, signals, divisors, pullBack }
  }

  /** The variables from which a control's values come. */
  variablesOf(control: number, point: readonly number[]): Float64Array {
    const { offset, size } = this.sourceOf(control)
    return Float64Array.from(point.slice(offset, offset + size))
  }

  /**
   * About how a sample changes when the variables at a point move against the gradient, given the `step`: the gradient by
   * that sample, times the length of the move. It takes the gradient to be smooth and the filters to pass it.
   */
  preview(point: readonly number[]): (control: number, sample: number, step: number) => number {
    const { limit } = this
    const controls = this.paths.map(({ envelope, repeats }, control) => {
      const { offset, controls: partners } = this.sourceOf(control)
      const peak = limit === Number.POSITIVE_INFINITY && this.peaks.find(({ of }) => of.includes(control))?.peak
      const unit = peak ? this.scaleOf(control) : this.scales[control]
      const at = (partner: number, n: number): number => point[offset + partner * envelope.length + n]
      const reaches = envelope.map((share, n) => {
        const length = Math.hypot(...partners.map((_, partner) => at(partner, n)))
        return share * unit * (peak ? Math.cos((unit * length) / peak) : 1)
      })
      return { reaches, repeats, variables: reaches.map((_, n) => at(partners.indexOf(control), n)) }
    })
    return (control, sample, step) => {
      const { reaches, repeats, variables } = controls[control]
      const n = Math.floor(sample / repeats)
      if (n >= reaches.length) return 0
      const moved = variables[n] - step * repeats * reaches[n]
      return reaches[n] * (Math.min(limit, Math.max(-limit, moved)) - variables[n])
    }
  }

  /** The scale that a control shares with its partner under a peak. */
  private scaleOf(control: number): number {
    const { of, peak } = this.peaks.find((one) => one.of.includes(control)) as Peak
    return Math.min(peak, Math.max(...of.map((n) => this.scales[n])))
  }

  private sourceOf(control: number): Source {
    return this.sources.find(({ controls }) => controls.includes(control)) as Source
  }

  private add(controls: readonly number[], shape: Shape): void {
    this.sources.push({
      controls,
      offset: this.sources.reduce((sum, { size }) => sum + size, 0),
      size: shape.size,
      start: (guesses) => shape.start(guesses),
      values: (variables) => shape.values(variables),
      pullBack: (variables, slopes) => shape.pullBack(variables, slopes),
    })
  }

  private signalsOf(asked: readonly Float64Array[]): Signal[] {
    return this.paths.map(({ generate, deliver }, control) => {
      const generated = generate.apply(asked[control])
      return { generated, sent: deliver.apply(generated) }
    })
  }
}
