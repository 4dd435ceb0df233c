import { AXIS_NAMES, type Part, type Pulse, pulseContract, refuse, type Series } from '@psilux/core'
import type { DrivenTerm, Modulation } from '@psilux/matter'
import { maxNorm } from '@psilux/numerics'
import type { SampledFields } from '../dynamics/sampled-fields.ts'
import type { OptimisationResult } from '../optimisers/optimisation.ts'
import { intervalAt } from '../pulses/antiderivative.ts'
import { pulseSum } from '../pulses/combined-pulses.ts'
import { sampledPulse } from '../pulses/sampled-pulse.ts'
import type { ControlDimension } from './constraints.ts'
import type { PixelMask } from './shaping/pixels.ts'
import type { PulseShaper } from './shaping/shaper.ts'
import { parametersAt } from './shaping/sources.ts'

/** Among points that are joined by lines, a held value changes within this share of an interval. */
const STEP_WIDTH = 1e-9

/** Each control's value at each sample, by name. Without named controls they are the fields `x`, `y` and `z`. */
export type ControlFields = Readonly<Record<string, readonly number[]>>

/** One control of a design, and how to set its hardware. */
export interface DesignedControl {
  /** What its values are. */
  readonly dimension: ControlDimension
  /** What the system feels, as a driven term takes it: `drivenPotential: { shape, ...modulation }`. */
  readonly modulation: Modulation
  /** The values of the generator, before any line. With a `hold`, each lasts from its time to the next. */
  readonly generator: Series<number>
  /** The factor by which the limits have weakened it. The signals have it already; a formula and pixels need it. */
  readonly attenuation: number
  /** The settings of its pixels. */
  readonly pixels?: PixelMask
}

/** The controls that a design finds, as the system feels them, in the simulation's units. */
export interface DesignedSignals {
  /** When each sample is taken. */
  readonly times: readonly number[]
  /** The controls there. Each is linear in between, unless it has a `hold` and no `transfer`: then it stays until the next. */
  readonly fields: ControlFields
  /** More about each control, by name. */
  readonly controls: Readonly<Record<string, DesignedControl>>
  /** The parameters of the formulas. */
  readonly parameters: Readonly<Record<string, number>>
  /** The controls along axes as a pulse, for `drive` or as another design's guess. */
  readonly pulse: Part<Pulse>
  /** The controls on operators, for the option `driven` of `nLevel`, `densityMatrix` or any master equation. */
  readonly driven: readonly DrivenTerm[]
  /** The `time` and each control, all linear between rows, for a study's `output.csv`. A held value's step takes two rows. */
  readonly columns: ControlFields
  /** The same as the text of a CSV file. */
  csv(): string
}

/** What a design finds, in the simulation's units. */
export interface DesignedPulse extends OptimisationResult, DesignedSignals {
  /** The objective's value, a fidelity or an expectation. In an ensemble it is the weighted mean, or the worst member's. */
  readonly value: number
  /** The same for each member of the ensemble. */
  readonly values: readonly number[]
  /** For each member, what else the objective found, such as the values of a sum's `terms`. */
  readonly details: readonly Readonly<Record<string, readonly number[]>>[]
}

/** The times and the rows of points that are joined by lines. */
function corners({ times, interval, isHeld }: SampledFields, rows: readonly number[][]): (readonly number[])[] {
  if (!isHeld.includes(true)) return [times, ...rows]
  const points = times.flatMap((time, n) => {
    const now = [time, ...rows.map((row) => row[n])]
    if (n === 0 || rows.every((row, k) => !isHeld[k] || row[n] === row[n - 1])) return [now]
    return [[time - STEP_WIDTH * interval, ...rows.map((row, k) => row[isHeld[k] ? n - 1 : n])], now]
  })
  return points[0].map((_, column) => points.map((point) => point[column]))
}

function modulationOf(times: readonly number[], values: readonly number[]): Modulation {
  const end = times[times.length - 1]
  const amplitude = (time: number): number => {
    if (time < 0 || time > end) return 0
    const n = intervalAt(times, time)
    return values[n] + ((values[n + 1] - values[n]) * (time - times[n])) / (times[n + 1] - times[n])
  }
  return { amplitude, peak: maxNorm(values) || Number.MIN_VALUE, start: 0, end }
}

const NO_FIELD: Part<Pulse> = {
  name: 'designPulse',
  fills: pulseContract as Part<Pulse>['fills'],
  resolve: () => refuse('No control of the design is a field.', 'Give the result\'s "driven" to the system instead.'),
}

/** The controls at a point of a search. */
export function signalsOf(shaper: PulseShaper, point: readonly number[]): DesignedSignals {
  const { set, fields } = shaper
  const { values, signals, divisors } = shaper.shape(point)
  const rows = set.controls.map((_, n) => Array.from(values.subarray(n * fields.samples, (n + 1) * fields.samples)))
  const [times, ...lines] = corners(fields, rows)
  const byName = <Value>(list: readonly Value[]): Record<string, Value> =>
    Object.fromEntries(set.controls.map(({ name }, n) => [name, list[n]]))
  const controls = set.controls.map(({ dimension, limits }, n): DesignedControl => {
    const { times: middles, period } = shaper.paths[n]
    const pixels = shaper.pixels[n]?.mask(shaper.variablesOf(n, point))
    const generator = {
      times: limits.hold ? middles.map((_, step) => step * period) : middles,
      values: Array.from(signals[n].generated.map((value) => value * (1 / divisors[n]))),
    }
    const modulation = modulationOf(times, lines[n])
    return { dimension, modulation, generator, attenuation: 1 / divisors[n], ...(pixels && { pixels }) }
  })
  const pulses = set.controls.flatMap(({ along }, n) =>
    along === undefined ? [] : [sampledPulse({ times, values: lines[n], along: AXIS_NAMES[along] })],
  )
  const columns = { time: times, ...byName(lines) }
  const formula = set.controls.findIndex((control) => control.formula)
  return {
    times: fields.times,
    fields: byName(rows),
    controls: byName(controls),
    parameters: formula < 0 ? {} : parametersAt(set.parameters, shaper.variablesOf(formula, point)),
    pulse: pulses.length > 0 ? pulseSum({ pulses }) : NO_FIELD,
    driven: set.controls.flatMap(({ name, operator }, n) =>
      operator ? [{ name, matrix: operator, ...controls[n].modulation }] : [],
    ),
    columns,
    // A control's name is letters and digits, so nothing needs quotes.
    csv: () =>
      `${[Object.keys(columns), ...times.map((time, n) => [time, ...lines.map((line) => line[n])])].join('\n')}\n`,
  }
}
