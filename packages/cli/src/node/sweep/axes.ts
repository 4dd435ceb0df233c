import { refuse } from '@psilux/core'
import type { ResultValue } from '@psilux/io'
import Papa from 'papaparse'
import type { Parameter } from '../../study/parameter.ts'
import type { ParameterSet } from '../../study/study.ts'
import { parameterValues } from '../../study/values.ts'

const MOST_POINTS = 100_000
const NUMERIC: readonly Parameter<unknown>['kind'][] = ['quantity', 'number', 'integer']

/** A parameter and the values that a sweep gives it. */
export interface SweepAxis {
  readonly name: string
  readonly unit?: string
  readonly values: readonly ResultValue[]
}

async function valuesOf(declared: ParameterSet, name: string, text: string): Promise<ResultValue[]> {
  const own = Object.hasOwn(declared, name) ? { [name]: declared[name] } : declared
  const read = async (given: unknown): Promise<ResultValue> =>
    (await parameterValues(own, { [name]: given }))[name] as ResultValue
  if (!text.includes(':') || !NUMERIC.includes(own[name]?.kind)) {
    const { data, errors } = Papa.parse<string[]>(text, { delimiter: ',' })
    if (errors.length > 0 || data.length !== 1)
      refuse(`--vary ${name}=${text} is not a list of values.`, `Write it like --vary ${name}=a,b,c.`)
    return Promise.all(data[0].map((item) => read(item.trim())))
  }
  const parts = text.split(':')
  const count = /^\s*\d+\s*$/.test(parts[2]) ? Number(parts[2]) : 0
  if (parts.length !== 3 || count < 2 || count > MOST_POINTS) {
    const remedy = `Write from:to:count, with a whole count from 2 to ${MOST_POINTS}, as in --vary ${name}=1:2:11.`
    refuse(`--vary ${name}=${text} is not a range.`, remedy)
  }
  const [from, to] = [Number(await read(parts[0])), Number(await read(parts[1]))]
  // Rounded, so that 0:1:11 has the very 0.3 that a list would, and its finished point is found again.
  const point = (n: number): number => {
    const value = (from * (count - 1 - n) + to * n) / (count - 1)
    return Math.abs(value) < 1e-14 * Math.abs(to - from) ? 0 : Number(value.toPrecision(14))
  }
  return Promise.all(Array.from({ length: count }, (_, n) => read(n === 0 ? from : n === count - 1 ? to : point(n))))
}

/** The axes that `--vary` describes, with every value checked. */
export async function sweepAxes(
  declared: ParameterSet,
  varied: Readonly<Record<string, string>>,
): Promise<SweepAxis[]> {
  const axes: SweepAxis[] = []
  for (const [name, text] of Object.entries(varied)) {
    const values = await valuesOf(declared, name, text)
    if (new Set(values.map(String)).size < values.length)
      refuse(`--vary ${name}=${text} has a value twice.`, 'Give each value once.')
    axes.push({ name, unit: declared[name].unit, values })
  }
  if (axes.length === 0) refuse('There is nothing to vary.', 'Add --vary key=a,b,c or --vary key=from:to:count.')
  const count = axes.reduce((product, { values }) => product * values.length, 1)
  if (count > MOST_POINTS) refuse(`The sweep has ${count} points.`, `Keep it to ${MOST_POINTS}.`)
  return axes
}

/** Every combination of the axes' values, with the last axis fastest. */
export function combinations(axes: readonly SweepAxis[]): Record<string, ResultValue>[] {
  return axes.reduce<Record<string, ResultValue>[]>(
    (earlier, { name, values }) => earlier.flatMap((rest) => values.map((value) => ({ ...rest, [name]: value }))),
    [{}],
  )
}
