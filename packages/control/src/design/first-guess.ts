/**
 * A zero field is a stationary point of most objectives, so a design needs a guess that already does something. The
 * default drives each transition on the best-coupled way from the start to the target, somewhat short of a π pulse.
 */
import { type Aim, AXIS_NAMES, DIRECTIONS, type Pulse, polarisedTerms, refuse } from '@psilux/core'
import { addTo, dot, maxNorm } from '@psilux/numerics'
import type { ControlledSystem, Operator } from '../dynamics/controlled-system.ts'
import type { SampledFields } from '../dynamics/sampled-fields.ts'
import { norm, overlap, type Vector } from '../dynamics/vectors.ts'
import type { ControlSet } from './controls.ts'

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
function transitionsOf(
  system: ControlledSystem,
  { initial, targets = [] }: Aim,
  couplings: readonly Operator[],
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
  const dipoles = couplings.map(({ apply, bound }) => {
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
function resonantGuess(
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

/** A user's guess at the field along each of some axes, by axis. */
function fieldGuess(pulse: Pulse, directions: readonly number[]): (direction: number, time: number) => number {
  const terms = polarisedTerms(
    pulse,
    directions.length === 1 ? DIRECTIONS.map((d) => Number(d === directions[0])) : undefined,
  )
  const stray = DIRECTIONS.find((d) => !directions.includes(d) && terms.some(({ direction }) => direction[d] !== 0))
  if (stray !== undefined)
    refuse(
      `The guess has a field along ${AXIS_NAMES[stray]}, which is not a control.`,
      'Add a control along that axis, or turn the guess.',
    )
  return (d, time) => terms.reduce((sum, { direction, waveform }) => sum + direction[d] * waveform.value(time), 0)
}

/** Where the search of a design starts. */
export class FirstGuess {
  /** For each control, about the value that turns the initial state by a radian over the whole pulse. */
  readonly strengths: readonly number[]
  /** The value of each control that counts as 1 in the search for transitions, so that dimensions can mix. */
  private readonly norms: readonly number[]
  private readonly given: readonly (((time: number) => number) | undefined)[]
  private found: readonly Transition[] | undefined

  constructor(
    private readonly set: ControlSet,
    private readonly system: ControlledSystem,
    private readonly aim: Aim,
    private readonly couplings: readonly Operator[],
    pulse: Pulse | undefined,
    duration: number,
  ) {
    const { controls, isOneField } = set
    const [state] = aim.initial
    const spreads = couplings.map(({ apply, bound }) => {
      const moved = apply(state)
      addTo(moved, -dot(state, moved), state)
      return Math.max((isOneField || system.hasGrid ? 1e-3 : 0.25) * bound, norm(moved))
    })
    this.strengths = spreads.map((own) => system.units.hbar / (duration * (isOneField ? Math.max(...spreads) : own)))
    this.norms = couplings.map(({ bound }) => (isOneField ? 1 : 1 / bound))
    const axes = controls.map(({ along, guess, formula, pixels }) => (guess || formula || pixels ? undefined : along))
    const open = axes.filter((axis) => axis !== undefined)
    if (pulse && open.length === 0)
      refuse('The "guess" is a field, and no control takes one.', 'Give a "guess" to each control instead.')
    const field = pulse && fieldGuess(pulse, [...new Set(open)])
    this.given = controls.map(({ guess, formula, pixels }, n) => {
      const axis = axes[n]
      if (formula || pixels) return () => 0
      if (!field || axis === undefined) return guess?.value
      const sharing = open.filter((other) => other === axis).length
      return (time) => field(axis, time) / sharing
    })
  }

  /** Whether the user has said where every control starts. */
  get isGiven(): boolean {
    return this.given.every(Boolean)
  }

  /** The transitions on the way to the target. */
  get transitions(): readonly Transition[] {
    const couplings = (): Operator[] =>
      this.couplings.map(({ apply, bound }, n) => ({
        apply: (vector) => apply(vector).map((part) => part * this.norms[n]),
        bound: bound * this.norms[n],
      }))
    this.found ??= transitionsOf(this.system, this.aim, this.set.isOneField ? this.couplings : couplings())
    return this.found
  }

  /** The samples of all controls. A `twist` changes those that the user has left open. */
  values(fields: SampledFields, twist: number = 0): Float64Array {
    const { times, samples, duration } = fields
    const values = this.isGiven
      ? new Float64Array(this.given.length * samples)
      : resonantGuess(this.transitions, fields, this.system.units.hbar, twist)
    for (const [control, given] of this.given.entries()) {
      const row = values.subarray(control * samples, (control + 1) * samples)
      // A named control that drives none of those transitions starts from a small bump.
      const bump = !given && !this.set.isOneField && maxNorm(row) === 0 ? (0.5 + twist) * this.strengths[control] : 0
      for (const [n, time] of times.entries())
        row[n] = given ? given(time) : row[n] * this.norms[control] + bump * Math.sin((Math.PI * time) / duration) ** 2
      if (!row.every(Number.isFinite))
        refuse(
          `The guess of the control ${this.set.controls[control].name} is not finite.`,
          'Return a number at each time.',
        )
    }
    return values
  }
}
