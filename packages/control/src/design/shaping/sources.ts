/**
 * Where the values asked of a generator come from: free variables, or a formula's parameters. A range is kept by a sine,
 * v = peak × sin(x/peak), which reaches its ends and leaves a minimum there smooth. For a pair, x is the vector (I, Q).
 */
import { refuse } from '@psilux/core'
import { addTo, dot } from '@psilux/numerics'
import type { ControlSet, ControlSettings } from '../controls.ts'

/** A variable at the very end of its range has no gradient, so none starts further out than this share. */
const INSIDE = 0.999
/** The step of the differences of a formula, in a variable that crosses its parameter's range in π. */
const NUDGE = 2e-5

/** The values of one control, or of a pair, as a function of some of a design's variables. */
export interface Source {
  readonly controls: readonly number[]
  /** Where its variables start among the design's. */
  readonly offset: number
  /** Its variables at first. Free samples take them from a guess for each control. */
  start(guesses: readonly Float64Array[]): ArrayLike<number>
  /** Each control's values, given its variables. */
  values(variables: Float64Array): Float64Array[]
  /** The derivative by its variables, from that by the values. */
  pullBack(variables: Float64Array, slopes: readonly Float64Array[]): Float64Array
  /** The number of its variables. */
  readonly size: number
}

/** A {@link Source} before it has its place. */
export type Shape = Omit<Source, 'controls' | 'offset'>

const scaled = (values: Float64Array, factor: number): Float64Array => {
  const product = new Float64Array(values.length)
  for (let n = 0; n < values.length; n++) product[n] = factor * values[n]
  return product
}

/** Values that are each a variable, in some unit. */
export const freeValues = (size: number, unit: number): Shape => ({
  size,
  start: ([guess]) => scaled(guess, 1 / unit),
  values: (variables) => [scaled(variables, unit)],
  pullBack: (_, [slopes]) => scaled(slopes, unit),
})

const sinc = (angle: number): number => (angle === 0 ? 1 : Math.sin(angle) / angle)

/** The values of one or two controls, whose magnitude together stays within a peak. */
export function boundedValues(count: number, controls: number, unit: number, peak: number): Shape {
  const rowsOf = (variables: Float64Array): Float64Array[] =>
    Array.from({ length: controls }, (_, k) => variables.subarray(k * count, (k + 1) * count))
  const lengthsOf = ([first, second]: readonly Float64Array[]): Float64Array =>
    first.map((value, n) => Math.sqrt(value ** 2 + (second?.[n] ?? 0) ** 2))
  const joined = (rows: readonly Float64Array[]): Float64Array => Float64Array.from(rows.flatMap((row) => [...row]))
  return {
    size: controls * count,
    start(guesses) {
      const angles = lengthsOf(guesses).map((length) => Math.asin(Math.min(INSIDE, length / peak)))
      return joined(guesses.map((row) => row.map((value, n) => value / (unit * sinc(angles[n])))))
    },
    values(variables) {
      const rows = rowsOf(variables)
      // The last factor keeps round-off from passing the peak.
      const factors = lengthsOf(rows).map((length) => unit * sinc((unit * length) / peak) * (1 - 8 * Number.EPSILON))
      return rows.map((row) => row.map((value, n) => factors[n] * value))
    },
    pullBack(variables, slopes) {
      const rows = rowsOf(variables)
      const gradient = new Float64Array(variables.length)
      for (const [n, length] of lengthsOf(rows).entries()) {
        const angle = (unit * length) / peak
        const across = sinc(angle)
        const outward = length === 0 ? 0 : rows.reduce((sum, row, k) => sum + row[n] * slopes[k][n], 0) / length ** 2
        for (let k = 0; k < controls; k++)
          gradient[k * count + n] = unit * (across * slopes[k][n] + (Math.cos(angle) - across) * outward * rows[k][n])
      }
      return gradient
    },
  }
}

/** The parameters that some variables stand for. */
export const parametersAt = (ranges: ControlSet['parameters'], variables: ArrayLike<number>): Record<string, number> =>
  Object.fromEntries(
    Object.entries(ranges).map(([name, { min, max }], n) => [
      name,
      Math.min(max, min + ((max - min) * (1 + Math.sin(variables[n]))) / 2),
    ]),
  )

/** A control's formula at some times. */
export const formulaAt = (
  { name, formula }: ControlSettings,
  times: readonly number[],
  parameters: Readonly<Record<string, number>>,
): Float64Array =>
  Float64Array.from(times, (time) => {
    const value = formula?.(time, parameters)
    if (Number.isFinite(value)) return value as number
    return refuse(
      `The formula of the control ${name} gives ${value} at time ${time}, with ${JSON.stringify(parameters)}.`,
      'Return a finite number throughout the ranges, and list each of its "parameters".',
    )
  })

/** The values of all formulas, which share their parameters. Their derivatives are central differences of fourth order. */
export function formulaValues(
  formulas: readonly { readonly control: ControlSettings; readonly times: readonly number[] }[],
  ranges: ControlSet['parameters'],
): Shape {
  const values = (variables: Float64Array): Float64Array[] => {
    const parameters = parametersAt(ranges, variables)
    return formulas.map(({ control, times }) => formulaAt(control, times, parameters))
  }
  return {
    size: Object.keys(ranges).length,
    start: () =>
      Object.values(ranges).map(({ min, max, start }) =>
        Math.asin(Math.max(-INSIDE, Math.min(INSIDE, (2 * (start - min)) / (max - min) - 1))),
      ),
    values,
    pullBack: (variables, slopes) =>
      variables.map((variable, n) => {
        const rise = (by: number): number => {
          const [above, below] = [by, -by].map((nudge) => values(variables.with(n, variable + nudge)))
          for (const [k, row] of above.entries()) addTo(row, -1, below[k])
          return above.reduce((sum, row, k) => sum + dot(row, slopes[k]), 0)
        }
        return (8 * rise(NUDGE) - rise(2 * NUDGE)) / (12 * NUDGE)
      }),
  }
}
