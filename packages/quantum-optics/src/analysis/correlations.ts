import { type ComplexNumber, type OptionKit, type Output, optionsOf, refuse, type Time } from '@psilux/core'
import {
  type AnalysisOptions,
  type MasterEquation,
  type OperatorLike,
  operatorSchema,
  type QuantumOperator,
  type QuantumState,
  stateSchema,
} from '@psilux/matter'
import { complex } from '@psilux/numerics'
import {
  type Analysis,
  analyse,
  analysisShape,
  densityIn,
  onSpaceOf,
  quantities,
  Regression,
  requireLight,
} from './regression.ts'
import { inRotatingFrame } from './rotating-frame.ts'

/** The pairs of times t and t + τ of a correlation. */
export interface TwoTimeOptions extends AnalysisOptions {
  /** The delays τ, in any order. */
  readonly delays: Time | ArrayLike<Time>
  /** The state at time 0. Default: the steady state. */
  readonly initial?: QuantumState
  /** With an `initial` state: the first times t, in any order. Default: 0. */
  readonly times?: Time | ArrayLike<Time>
}

/** The options of {@link correlation}: the operators of ⟨left(t) delayed(t + τ) right(t)⟩, without units. */
export interface CorrelationOptions extends TwoTimeOptions {
  /** Default: the identity. */
  readonly left?: OperatorLike
  /** The one at the later time. */
  readonly delayed: OperatorLike
  /** Default: the identity. */
  readonly right?: OperatorLike
}

/** The options of {@link coherence}. In the steady state, a delay may be negative. */
export interface CoherenceOptions extends TwoTimeOptions {
  /** The operator a to which the emitted field's positive frequencies are proportional, such as an atom's σ. */
  readonly source: OperatorLike
}

/** Where a function of two times is known. Its lists have one value for each time and delay, with the delay fastest. */
export interface TwoTimes {
  /** The times t. */
  readonly times: readonly number[]
  /** The delays τ. */
  readonly delays: readonly number[]
}

/** What {@link correlation} finds. */
export interface Correlation extends TwoTimes {
  /** ⟨left(t) delayed(t + τ) right(t)⟩ */
  readonly values: readonly ComplexNumber[]
}

/** What {@link coherence} finds. Where there is no light, g⁽¹⁾ and g⁽²⁾ are NaN. */
export interface Coherence extends TwoTimes {
  /** n(t) = ⟨a†a⟩, one for each time. */
  readonly intensity: readonly number[]
  /** ⟨a†(t) a(t + τ)⟩/√(n(t) n(t + τ)) */
  readonly g1: readonly ComplexNumber[]
  /** ⟨a†(t) a†(t + τ) a(t + τ) a(t)⟩/(n(t) n(t + τ)) */
  readonly g2: readonly number[]
}

const twoTimeShape = (kit: OptionKit) => ({
  ...analysisShape(kit),
  delays: quantities(kit, 'time'),
  initial: stateSchema(kit).optional(),
  times: quantities(kit, 'time', 'non-negative').optional(),
})

const ascending = (list: readonly number[]): number[] => [...list.keys()].sort((j, k) => list[j] - list[k])

/** The state at each first time in turn, with that time's place in the list. */
async function* statesAt(
  analysis: Analysis,
  { initial, times }: Output<ReturnType<typeof twoTimeShape>>,
): AsyncGenerator<[place: number, rho: QuantumOperator]> {
  if (!initial) {
    if (times) refuse('The steady state is the same at all "times".', 'Leave them out, or give an "initial" state.')
    yield [0, await analysis.steadyState()]
    return
  }
  const forward = new Regression(analysis, 1)
  forward.start(0, [densityIn(analysis.system, initial)])
  for (const place of ascending(times ?? [0])) {
    forward.advanceTo(times?.[place] ?? 0)
    yield [place, forward.state()]
  }
}

const correlationOptions = optionsOf((kit) => {
  const operator = operatorSchema(kit, 'dimensionless')
  return { ...twoTimeShape(kit), left: operator.optional(), delayed: operator, right: operator.optional() }
})

/** ⟨left(t) delayed(t + τ) right(t)⟩ by the regression theorem: in the steady state, or from an initial one under any drive. */
export function correlation(equation: MasterEquation, given: CorrelationOptions): Promise<Correlation> {
  return analyse(equation, given, correlationOptions, async (analysis, options) => {
    const { left, delayed, right, delays, times = [0] } = options
    if (delays.some((delay) => delay < 0))
      refuse(
        'A delay is negative.',
        'Give the operator at the later time as "delayed", and the other as "left" or "right".',
      )
    for (const [name, operator] of Object.entries({ left, right }))
      if (operator) onSpaceOf(analysis.system, operator, name)
    const regression = new Regression(analysis, 1)
    const measure = regression.trace(0, onSpaceOf(analysis.system, delayed, 'delayed'))
    const values = new Array<ComplexNumber>(times.length * delays.length)
    for await (const [place, rho] of statesAt(analysis, options)) {
      regression.start(times[place], [(right?.times(rho) ?? rho).times(left ?? 1)])
      for (const n of ascending(delays)) {
        regression.advanceTo(times[place] + delays[n])
        values[place * delays.length + n] = measure()
      }
    }
    return { times, delays, values }
  })
}

const coherenceOptions = optionsOf((kit) => ({ ...twoTimeShape(kit), source: operatorSchema(kit, 'dimensionless') }))

/** g⁽¹⁾ and g⁽²⁾ of the light of a source: in the steady state, or from an initial one under any drive. */
export function coherence(equation: MasterEquation, given: CoherenceOptions): Promise<Coherence> {
  return analyse(equation, given, coherenceOptions, async (laboratory, options) => {
    const { delays, initial, times = [0] } = options
    if (initial && delays.some((delay) => delay < 0))
      refuse('Only in the steady state may a delay be negative.', 'Give the earlier time among the "times".')
    const source = onSpaceOf(laboratory.system, options.source, 'source')
    const [analysis, frame] = inRotatingFrame(laboratory, source)
    const number = source.dagger().times(source)
    const regression = new Regression(analysis, 3)
    const [later, field, pairs] = [number, source, number].map((operator, n) => regression.trace(n, operator))
    const [intensity, g1, g2]: [number[], ComplexNumber[], number[]] = [[], [], []]
    for await (const [place, rho] of statesAt(analysis, options)) {
      const lowered = rho.times(source.dagger())
      intensity[place] = number.expectation(rho)[0]
      if (!initial) requireLight(intensity[place], source)
      regression.start(times[place], [rho, lowered, source.times(lowered)])
      for (const n of ascending(delays.map(Math.abs))) {
        regression.advanceTo(times[place] + Math.abs(delays[n]))
        const both = intensity[place] * later()[0]
        const first = complex.times(
          field(),
          complex.polar(both > 0 ? both ** -0.5 : Number.NaN, -frame * Math.abs(delays[n])),
        )
        g1[place * delays.length + n] = delays[n] < 0 ? complex.conjugate(first) : first
        g2[place * delays.length + n] = both > 0 ? pairs()[0] / both : Number.NaN
        if (initial && analysis.system.truncation) regression.state()
      }
    }
    return { times, delays, intensity, g1, g2 }
  })
}
