/**
 * A zero field is a stationary point of most objectives, so a design needs a guess that already does something. The
 * default drives each transition on the best-coupled way from the start to the target, somewhat short of a π pulse.
 */
import { type Aim, AXIS_NAMES, DIRECTIONS, type Pulse, polarisedTerms, refuse } from '@psilux/core'
import type { ControlledSystem } from '../dynamics/controlled-system.ts'
import type { SampledFields } from '../dynamics/sampled-fields.ts'
import { overlap, type Vector } from '../dynamics/vectors.ts'

const ANGLE = 0.8 * Math.PI
/** On a grid, no more levels than this are searched for the initial state. */
const MOST_LEVELS = 24
/** A dipole below this share of the operator's size is a forbidden transition's round-off. */
const FORBIDDEN = 1e-7

/** A transition between two levels. */
export interface Transition {
  readonly angularFrequency: number
  /** The magnitude of its dipole along each control. */
  readonly dipoles: readonly number[]
}

/** The steps of the quickest way between two levels, by Dijkstra's search; none if there is no way. */
function route(from: number, to: number, strengths: readonly (readonly number[])[]): [number, number][] {
  const times = strengths.map((_, n) => (n === from ? 0 : Number.POSITIVE_INFINITY))
  const ways = strengths.map((): [number, number][] => [])
  for (const open = new Set(times.keys()); open.size > 0; ) {
    const nearest = [...open].reduce((best, n) => (times[n] < times[best] ? n : best))
    open.delete(nearest)
    for (const next of open) {
      const time = times[nearest] + 1 / strengths[nearest][next]
      if (time >= times[next]) continue
      times[next] = time
      ways[next] = [...ways[nearest], [nearest, next]]
    }
  }
  return ways[to]
}

/** The transitions that lead from an aim's initial states to its targets, or else the strongest out of the first. */
export function transitionsOf(
  system: ControlledSystem,
  { initial, targets = [] }: Aim,
  directions: readonly number[],
): Transition[] {
  const weightsOf = (state: Vector, count: number): number[] =>
    system.levels(count).map(({ vector }) => Math.hypot(...overlap(vector, state)) ** 2)
  const most = Math.floor(system.size / 2)
  let count = system.hasGrid ? Math.min(most, Math.max(system.levelsKnown, 2) + 2) : system.size
  while (
    count < Math.min(most, MOST_LEVELS) &&
    weightsOf(initial[0], count)
      .slice(0, -1)
      .reduce((a, b) => a + b, 0) < 0.5
  )
    count = Math.min(most, 2 * count)
  const levels = system.levels(Math.max(count, system.levelsKnown))
  const dipoles = directions.map((direction) => {
    const { apply, bound } = system.dipole(direction)
    return levels.map(({ vector }) => {
      const moved = apply(vector)
      return levels
        .map((other) => Math.hypot(...overlap(other.vector, moved)))
        .map((size) => (size > FORBIDDEN * bound ? size : 0))
    })
  })
  const strengths = levels.map((_, j) =>
    levels.map((__, k) => (j === k ? 0 : Math.hypot(...dipoles.map((d) => d[j][k])))),
  )
  const top = (values: readonly number[]): number => values.indexOf(Math.max(...values))
  const starts = initial.map((state) => top(weightsOf(state, levels.length)))
  const steps = targets.flatMap((target, n) => {
    const weights = weightsOf(target, levels.length)
    return [...weights.keys()]
      .filter((level) => weights[level] > 0.2 * Math.max(...weights))
      .flatMap((level) => route(starts[n], level, strengths))
  })
  if (steps.length === 0) steps.push([starts[0], top(strengths[starts[0]])])
  const distinct = new Map(steps.map((step) => [String(step.toSorted()), step]))
  return [...distinct.values()]
    .filter(([j, k]) => strengths[j][k] > 0)
    .map(([j, k]) => ({
      angularFrequency: Math.abs(levels[j].energy - levels[k].energy) / system.context.units.hbar,
      dipoles: dipoles.map((d) => d[j][k]),
    }))
}

/** The fields that drive some transitions at once, each under a sin² envelope. A `twist` strengthens them, and sweeps their phases. */
export function resonantGuess(
  transitions: readonly Transition[],
  { times, duration, controls }: SampledFields,
  hbar: number,
  twist: number = 0,
): Float64Array {
  const field = (control: number, time: number): number =>
    transitions.reduce((sum, { angularFrequency, dipoles }) => {
      // Equally spaced levels share one carrier, and a slow transition feels both halves of the cosine.
      const alike = transitions.filter(
        (other) => Math.abs(other.angularFrequency - angularFrequency) * duration < Math.PI,
      ).length
      const halves = angularFrequency * duration < Math.PI ? 2 : 1
      const peak =
        (2 * ANGLE * hbar * dipoles[control]) / (Math.hypot(...dipoles) ** 2 * duration * halves * Math.sqrt(alike))
      // The phases break symmetries that would make the guess a saddle point.
      const phase = 0.3 + 0.5 * control + twist * (Math.PI * (time / duration) + control)
      return sum + (1 + twist) * peak * Math.cos(angularFrequency * (time - duration / 2) + phase)
    }, 0) *
    Math.sin((Math.PI * time) / duration) ** 2
  return Float64Array.from({ length: controls * times.length }, (_, n) =>
    field(Math.floor(n / times.length), times[n % times.length]),
  )
}

/** A user's guess at the samples. */
export function sampledGuess(pulse: Pulse, { times }: SampledFields, directions: readonly number[]): Float64Array {
  const terms = polarisedTerms(
    pulse,
    directions.length === 1 ? DIRECTIONS.map((d) => Number(d === directions[0])) : undefined,
  )
  const stray = DIRECTIONS.find((d) => !directions.includes(d) && terms.some(({ direction }) => direction[d] !== 0))
  if (stray !== undefined)
    refuse(
      `The guess has a field along ${AXIS_NAMES[stray]}, which is not a control.`,
      'Add that axis to "along", or turn the guess.',
    )
  return Float64Array.from(
    directions.flatMap((d) =>
      times.map((time) => terms.reduce((sum, { direction, waveform }) => sum + direction[d] * waveform.value(time), 0)),
    ),
  )
}
