/**
 * The light of a source a. Its spectrum in the steady state, and that of a whole pulse of light, are
 *
 *     S(ω) = (1/π) Re ∫ ⟨a†(t) a(t + τ)⟩ exp(iωτ) dτ,   τ from 0 on,
 *
 * and the integral of that over t. The coherent part is what ⟨a⟩ alone would give.
 */
import { type ComplexNumber, optionsOf, type Quantity, refuse, type Time } from '@psilux/core'
import {
  type AnalysisOptions,
  type MasterEquation,
  type OperatorLike,
  operatorSchema,
  type QuantumOperator,
  type QuantumState,
  stateSchema,
} from '@psilux/matter'
import { complex, maxNorm } from '@psilux/numerics'
import { type Recorded, record } from './panels.ts'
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

/** The options of {@link emissionSpectrum}. */
export interface EmissionSpectrumOptions extends AnalysisOptions {
  /** The operator a to which the emitted field's positive frequencies are proportional, such as an atom's σ. */
  readonly source: OperatorLike
  /** In a rotating frame they count from its frequency. Default: evenly spaced ones that cover the lines and resolve them. */
  readonly angularFrequencies?: ArrayLike<Quantity>
}

/** What {@link emissionSpectrum} finds. */
export interface EmissionSpectrum {
  /** Where it is known. */
  readonly angularFrequencies: readonly number[]
  /** The spectrum of the fluctuations, whose integral over ω is ⟨a†a⟩ − |⟨a⟩|². */
  readonly incoherent: readonly number[]
  /** ⟨a†a⟩ */
  readonly intensity: number
  /** |⟨a⟩|²/⟨a†a⟩: the share of the light that lies in a sharp line at ω = 0. */
  readonly coherentShare: number
}

/** The options of {@link emittedPulse}. */
export interface EmittedPulseOptions extends AnalysisOptions {
  /** The operator a to which the emitted field's positive frequencies are proportional. */
  readonly source: OperatorLike
  /** The γ with which γ⟨a†a⟩ photons are collected in unit time. */
  readonly rate: Quantity
  /** The state at time 0. */
  readonly initial: QuantumState
  /** The end of the collection. Default: when the light has died away. */
  readonly until?: Time
  /** Where its spectrum is wanted. Default: nowhere. */
  readonly angularFrequencies?: ArrayLike<Quantity>
}

/** What {@link emittedPulse} finds. */
export interface EmittedPulse {
  /** The mean number n of photons. */
  readonly photons: number
  /** ⟨n(n − 1)⟩/⟨n⟩²: the area of the peak at zero delay in a pulsed measurement of g⁽²⁾, over that of a distant one. */
  readonly g2: number
  /** ∬|⟨a†(t) a(t′)⟩|² dt dt′ over (∫⟨a†a⟩ dt)²: the mean overlap of two such wave packets. */
  readonly indistinguishability: number
  /** The share of the photons that ⟨a⟩ alone would give. */
  readonly coherentShare: number
  /** Where the spectra are known. */
  readonly angularFrequencies: readonly number[]
  /** The photons in a unit of ω that ⟨a⟩ alone would give. */
  readonly coherent: readonly number[]
  /** All others. */
  readonly incoherent: readonly number[]
}

const squared = (value: ComplexNumber): number => complex.modulus(value) ** 2

/** Builds the function that gives the mean frequency of a state's light, ⟨a†[a, H]⟩/ħ⟨a†a⟩. */
function carrierOf({ system, context }: Analysis, source: QuantumOperator): (rho: QuantumOperator) => number {
  const [turning, number] = [source.commutator(system.hamiltonian), source].map((one) => source.dagger().times(one))
  return (rho) => {
    const intensity = number.expectation(rho)[0]
    const ratio = intensity > 1e-20 * number.norm() ? turning.expectation(rho)[0] / intensity : 0
    return Math.abs(ratio) <= 2 * system.hamiltonian.norm() ? ratio / context.units.hbar : 0
  }
}

const evenly = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, n) => from + ((to - from) * n) / (count - 1))

/** From the shortest panel follows how far a spectrum reaches, and from the record's length how fine it is. */
function frequenciesOf(field: Recorded): number[] {
  const { panels, carrier } = field
  const duration = panels.reduce((sum, { half }) => sum + 2 * half, 0)
  const resolving = (from: number, to: number): number[] =>
    evenly(from, to, Math.min(8001, Math.max(601, 2 * Math.ceil(((to - from) * duration) / 8) + 1)))
  const reach = 16 / Math.min(...panels.map(({ half }) => half))
  const survey = resolving(carrier - reach, carrier + reach)
  const values = survey.map((omega) => field.transform(omega)[0])
  const faint = 1e-4 * maxNorm(values)
  const [first, last] = [values.findIndex((value) => value >= faint), values.findLastIndex((value) => value >= faint)]
  return resolving(survey[Math.max(0, first - 1)], survey[Math.min(survey.length - 1, last + 1)])
}

const spectrumOptions = optionsOf((kit) => ({
  ...analysisShape(kit),
  source: operatorSchema(kit, 'dimensionless'),
  angularFrequencies: quantities(kit, 'angular frequency').optional(),
}))

/** The spectrum that a source emits in the steady state, with its coherent line apart. */
export function emissionSpectrum(equation: MasterEquation, given: EmissionSpectrumOptions): Promise<EmissionSpectrum> {
  return analyse(equation, given, spectrumOptions, async (laboratory, options) => {
    const source = onSpaceOf(laboratory.system, options.source, 'source')
    const [analysis, frame] = inRotatingFrame(laboratory, source)
    const rho = await analysis.steadyState()
    const [mean, intensity] = [source.expectation(rho), source.dagger().times(source).expectation(rho)[0]]
    requireLight(intensity, source)
    const fluctuation = source.minus(mean)
    const regression = new Regression(analysis, 1)
    regression.start(0, [rho.times(fluctuation.dagger())])
    const [field] = record(regression, [
      {
        measure: regression.trace(0, fluctuation),
        carrier: carrierOf(analysis, fluctuation)(rho),
        scale: intensity,
      },
    ])
    const { angularFrequencies = frequenciesOf(field).map((omega) => omega + frame) } = options
    const incoherent = angularFrequencies.map((omega) => field.transform(omega - frame)[0] / Math.PI)
    return { angularFrequencies, incoherent, intensity, coherentShare: squared(mean) / intensity }
  })
}

const pulseOptions = optionsOf((kit) => ({
  ...spectrumOptions(kit),
  rate: kit.quantity('rate', 'positive'),
  initial: stateSchema(kit),
  until: kit.quantity('time', 'positive').optional(),
}))

/** The light that a source emits from an initial state and under any driven terms, as a single-photon source does. */
export function emittedPulse(equation: MasterEquation, given: EmittedPulseOptions): Promise<EmittedPulse> {
  return analyse(equation, given, pulseOptions, (laboratory, { rate, until, angularFrequencies = [], ...options }) => {
    const source = onSpaceOf(laboratory.system, options.source, 'source')
    const [analysis, frame] = inRotatingFrame(laboratory, source)
    const initial = densityIn(analysis.system, options.initial)
    const [number, carrierIn] = [source.dagger().times(source), carrierOf(analysis, source)]
    const [forward, regression] = [new Regression(analysis, 1), new Regression(analysis, 2)]
    if (until === undefined && forward.drivenUntil === Infinity)
      refuse('A driven term has no end, so the light has none.', 'Give each its "start" and "end", or give "until".')
    forward.start(0, [initial])
    const [intensity, amplitude] = record(
      forward,
      [
        { measure: forward.trace(0, number), carrier: 0, scale: number.norm() },
        { measure: forward.trace(0, source), carrier: carrierIn(initial), scale: source.norm() },
      ],
      until,
    )
    const [area, end] = [intensity.integral(([re]) => re), forward.time]
    if (!(intensity.largest > 1e-14 * number.norm()))
      refuse('The source emits nothing.', 'Excite it in the "initial" state, or by a "driven" term.')

    // Each pair of times is counted once, from the earlier one.
    const [field, pairs] = [source, number].map((operator, n) => regression.trace(n, operator))
    const whole = angularFrequencies.map(() => 0)
    let [overlap, coincidences] = [0, 0]
    forward.start(0, [initial])
    for (const { time, weight, value } of intensity.samples) {
      if (weight * value[0] < 1e-12 * area) continue
      forward.advanceTo(time)
      const rho = forward.state()
      const lowered = rho.times(source.dagger())
      // What is small beside the brightest moment needs no digits of its own.
      const scale = 1e6 * intensity.largest
      regression.start(time, [lowered, source.times(lowered)])
      const [first, second] = record(
        regression,
        [
          { measure: field, carrier: carrierIn(rho), scale },
          { measure: pairs, carrier: 0, scale: scale * intensity.largest },
        ],
        end,
      )
      overlap += 2 * weight * first.integral(squared)
      coincidences += 2 * weight * second.integral(([re]) => re)
      for (const [n, omega] of angularFrequencies.entries())
        whole[n] += (weight * first.transform(omega - frame)[0]) / Math.PI
    }
    const coherent = angularFrequencies.map(
      (omega) => (rate * squared(amplitude.transform(omega - frame))) / (2 * Math.PI),
    )
    return {
      photons: rate * area,
      g2: coincidences / area ** 2,
      indistinguishability: overlap / area ** 2,
      coherentShare: amplitude.integral(squared) / area,
      angularFrequencies,
      coherent,
      incoherent: whole.map((value, n) => rate * value - coherent[n]),
    }
  })
}
