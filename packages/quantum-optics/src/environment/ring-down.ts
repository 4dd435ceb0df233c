/** Runs a structure until its fields, continued by their resonances, have a transform that a longer run does not change. */
import {
  brief,
  type ComplexNumber,
  everyStep,
  type FieldSystem,
  refuse,
  type Simulation,
  type Units,
} from '@psilux/core'
import { addTo, type ComplexArray, ContinuedSeries, complex, maxNorm } from '@psilux/numerics'
import { isUnknown } from './linearity.ts'
import { tailWeights } from './outflow.ts'
import type { Probe } from './probe.ts'

/** The samples from which resonances are found, at least and at most. */
const [SHORTEST_STRETCH, LONGEST_STRETCH] = [24, 400]
/** Each stage is longer than the last by this share of the free ringing so far. */
const GROWTH = 0.4
/** The frequencies throughout the band at which two stages are compared, beside the lines and the resonances. */
const CHECKS = 32
/** A resonance is compared as if it were at least this broad, as a share of its frequency. */
const NARROWEST = 1e-6
/** The default limit of a run, in periods and in crossings of the grid. */
const [MOST_PERIODS, MOST_CROSSINGS] = [1000, 50]

/** The most resonances by which the transforms on the boundary are continued. */
const MOST_RINGING = 24

/** What a run must find. */
export interface Goal {
  readonly field: FieldSystem
  /** When the sources end, and their highest angular frequency. */
  readonly end: number
  readonly fastest: number
  readonly band: readonly number[]
  readonly lines: readonly number[]
  /** How many of the readings are fields at points. */
  readonly points: number
  readonly tolerance: number
  readonly duration?: number
  /** The size of transform against which changes count. */
  scale(transforms: readonly ComplexNumber[], frequency: ComplexNumber): number
  warn(message: string): void
}

/** How long light takes to cross a field's interior, at the speed of its densest medium. */
export function crossingTime(field: FieldSystem, omega: number, { c }: Units): number {
  const { grid, interior } = field
  const sides = grid.axes.map(({ direction: d, spacing }) => (interior.hi[d] - interior.lo[d]) * spacing)
  return (Math.hypot(...sides) * field.highestIndex(omega)) / c
}

function changeBetween(
  before: ContinuedSeries,
  after: ContinuedSeries,
  { band: [low, high], lines, points, scale }: Goal,
): number {
  const even = Array.from({ length: CHECKS + 1 }, (_, n) => low + ((high - low) * n) / CHECKS)
  const resonances = after.ringing.map(({ pole: [omega] }) => omega).filter((omega) => omega > low && omega < high)
  const changes = [...even, ...lines, ...resonances].map((omega) => {
    const frequency: ComplexNumber = [omega, NARROWEST * omega]
    const [was, is] = [before, after].map((series) => series.transform(frequency))
    const change = maxNorm(is.slice(0, points).map((value, n) => complex.modulus(complex.minus(value, was[n]))))
    return change === 0 ? 0 : change / scale(is, frequency)
  })
  return Math.max(...changes)
}

/** The readings of a whole run, and how long its samples are apart. */
export async function ringDown(
  sim: Simulation,
  probe: Probe,
  goal: Goal,
): Promise<{ series: ContinuedSeries; interval: number }> {
  const { field, end, lines, tolerance } = goal
  const { units } = sim
  // Coupled matter lets the field be seen only once in each exchange.
  const period = isUnknown(field) ? (await sim.run({ until: field.clock.step / 2 })).time : field.clock.step
  const stride = Math.max(1, Math.floor(Math.PI / goal.fastest / period))
  const { times, values } = sim.record(probe.readings, everyStep(stride))
  const interval = stride * period
  const crossing = crossingTime(field, Math.max(...lines), units)
  const longest =
    goal.duration ?? Math.max((MOST_PERIODS * 2 * Math.PI) / Math.min(...lines), MOST_CROSSINGS * crossing)
  let [before, loudest]: [ContinuedSeries | undefined, number] = [undefined, Infinity]
  // Stages lie a round trip apart, so that the quiet before an echo does not pass for the end.
  const least = Math.max(2 * crossing, (SHORTEST_STRETCH * interval) / 2)
  for (let free = Math.max(crossing, (SHORTEST_STRETCH + 1) * interval); ; free += Math.max(least, GROWTH * free)) {
    await sim.run({ until: end + free })
    if (!(Math.abs(times[1] - times[0] - interval) < 1e-6 * interval))
      refuse('The structure holds a system that is not coupled to the field.', 'Leave it out of "structure".')
    const stretch = Math.min(LONGEST_STRETCH, Math.max(SHORTEST_STRETCH, Math.floor((0.6 * free) / interval)))
    // Unrelated weights keep a resonance from cancelling between two points.
    const guide = values.map((row) =>
      row.slice(0, goal.points).reduce((sum, value, n) => sum + value * Math.sqrt(n + 1.5), 0),
    )
    const columns = values[0].map((_, n) => values.map((row) => row[n]))
    const series = new ContinuedSeries(columns, guide, { first: times[0], interval, stretch })
    if (maxNorm(guide.slice(-stretch)) > 10 * loudest)
      refuse(
        'The field grows after its source has ended, so the structure is active or its absorbers amplify.',
        'Leave gain out, and leave more room between the absorbers and all bodies.',
        'unsupported',
      )
    if (before && loudest === Infinity) loudest = maxNorm(guide)
    const change = before ? changeBetween(before, series, goal) : Infinity
    if (change < tolerance) return { series, interval }
    if (before && free >= longest) {
      goal.warn(
        `${units.format(free, 'time')} after the pulse, running on still changes the result by ${brief(change, 2)} of itself. Raise "duration", or narrow "band".`,
      )
      return { series, interval }
    }
    before = series
  }
}

/** The transforms on the boundary at each line. While a resonance rings, the run goes on for a few snapshots. */
export async function boundaryTransforms(
  sim: Simulation,
  plugin: Probe,
  series: ContinuedSeries,
  interval: number,
  goal: Goal,
): Promise<ComplexArray[]> {
  const { lines, field, tolerance } = goal
  const allowed = lines.map((omega) => 0.01 * tolerance * goal.scale(series.transform([omega, 0]), [omega, 0]))
  const matters = series.ringing.some(({ pole, amplitude }) =>
    lines.some((omega, n) => amplitude > allowed[n] * complex.modulus(complex.minus(pole, [omega, 0]))),
  )
  const ringing = matters ? series.ringing.slice(0, MOST_RINGING) : []
  const snapshots: { time: number; fields: Float64Array }[] = []
  for (let n = 0; matters && n < 2 * ringing.length + 2; n++) {
    await sim.run({ until: sim.time + interval * (1.5 + Math.sin(n * n)) })
    snapshots.push({ time: sim.time, fields: sim.measure(plugin.boundaryFields) })
  }
  const sums = sim.measure(plugin.boundaryTransforms)
  const size = sums.length / (2 * lines.length)
  return lines.map((omega, line) => {
    const [re, im] = [0, 1].map((part) => sums.slice((2 * line + part) * size, (2 * line + part + 1) * size))
    const weights = matters
      ? tailWeights(
          ringing,
          snapshots.map(({ time }) => time),
          omega,
          field.clock.step,
        )
      : []
    for (const [n, [real, imaginary]] of weights.entries()) {
      addTo(re, real, snapshots[n].fields)
      addTo(im, imaginary, snapshots[n].fields)
    }
    return { re, im }
  })
}
