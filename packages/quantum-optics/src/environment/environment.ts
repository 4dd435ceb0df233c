import {
  brief,
  type ComplexNumber,
  optionsOf,
  parseOptions,
  type Quantity,
  refuse,
  type UnitSystem,
  Units,
} from '@psilux/core'
import { type ComplexMatrix, complex, diagonalise } from '@psilux/numerics'
import { Dense } from './dense.ts'
import { arrange, strengthOf } from './emitters.ts'
import { GreenTensor } from './green-tensor.ts'
import { lightModel } from './light-model.ts'
import { markovTerms } from './markov.ts'
import type { LightModel, LightModelOptions } from './model-types.ts'
import { type EnvironmentOptions, environmentShape } from './options.ts'

/** A rate that is negative by more than this share of the largest, or of that in vacuum, is no error of the lattice. */
const NEGATIVE = 0.02

/** What its surroundings do to one transition. */
export interface EmitterTransition {
  /** The number of its emitter. */
  readonly emitter: number
  /** Its lower and its upper level. */
  readonly levels: readonly [lower: number, upper: number]
  /** Its line in the endless host. */
  readonly angularFrequency: number
  /** The magnitude of its dipole. */
  readonly dipole: number
  /** Its rate of decay in vacuum. */
  readonly vacuumRate: number
  /** Its rate of decay here. */
  readonly rate: number
  /** The ratio of the two. */
  readonly purcell: number
  /** The Lamb shift of its angular frequency by the surroundings. */
  readonly shift: number
  /** The share of its light that leaves through the absorbers. */
  readonly radiated: number
  /** The share that the media absorb. */
  readonly absorbed: number
}

/** The light round some emitters. Matrices are between their transitions, and all numbers are in its units. */
export interface Environment {
  /** The unit system. */
  readonly units: UnitSystem
  /** The angular frequencies between which it is known. */
  readonly band: readonly [low: number, high: number]
  /** Those of all emitters, in the order given. */
  readonly transitions: readonly EmitterTransition[]
  /** The cooperative rates Γₐᵦ, with each transition's own on the diagonal. */
  readonly rates: readonly (readonly number[])[]
  /** The exchange Jₐᵦ of Σ ħJₐᵦ σₐ†σᵦ, with the shifts on the diagonal. */
  readonly exchange: readonly (readonly number[])[]
  /** The imaginary parts of both, which only elliptical dipoles have. */
  readonly imaginary: {
    readonly rates: readonly (readonly number[])[]
    readonly exchange: readonly (readonly number[])[]
  }
  /** uₐ†G uᵦ for the transitions' unit vectors, where E = μ₀ω²Gp. At one place it lacks the real part of the endless host. */
  green(angularFrequency: Quantity): ComplexMatrix
  /** The Purcell factor that each transition would have at an angular frequency. */
  purcell(angularFrequency: Quantity): number[]
  /** The real part of dₐ† Im(μ₀ω²G) dᵦ/πħ, which at a line is Γ/2π. */
  spectralDensity(angularFrequency: Quantity): number[][]
  /** The master equation of the emitters. It takes no further runs. */
  model(options?: LightModelOptions): LightModel
}

const environmentOptions = optionsOf(environmentShape)

function warnOfGain(tensor: GreenTensor, responses: ReadonlyMap<number, Dense>): void {
  const { strengths, units } = tensor
  const inVacuum = Math.max(...strengths.map(({ dipole, vacuumRate }) => vacuumRate / (2 * dipole ** 2)))
  for (const [omega, response] of responses) {
    const { values } = diagonalise(response.part(1))
    const share = -values[0] / Math.max(inVacuum, ...values)
    if (share > NEGATIVE)
      tensor.warn(
        `At ${units.format(omega, 'angular frequency')} a rate is negative by ${brief(share, 2)} of the largest, and is taken as 0. Leave more room to the absorbers, or give them more layers.`,
      )
  }
}

/**
 * Measures the Green's tensor between some emitters in a linear structure, with one broadband run of the field solver for
 * each direction of dipole at each place.
 */
export async function measureEnvironment(options: EnvironmentOptions): Promise<Environment> {
  const { units: system, backend, threads, ledger, warn, ...rest } = options ?? {}
  const units = new Units(system)
  const settings = parseOptions(environmentOptions, rest, units)
  const emitters = arrange(settings.emitters, units)
  const tensor = new GreenTensor(emitters, settings, { units: system, backend, threads, ledger, warn }, units)
  await tensor.measure()

  const { lines } = emitters
  const { plan, strengths, axes, density } = tensor
  const columns = (size: (t: number) => number): Dense =>
    Dense.of(plan.dipoles.length, lines.length, (row, t) => complex.scaled(lines[t].weights[row], size(t)))
  const [directions, dipoles] = [columns(() => 1), columns((t) => strengths[t].dipole)]
  const responses = new Map(plan.lines.map((omega) => [omega, tensor.at([omega, 0]).scaled(1 / units.hbar)]))
  warnOfGain(tensor, responses)
  const { rates, exchange } = markovTerms(
    dipoles,
    lines.map(({ angularFrequency }) => responses.get(angularFrequency) as Dense),
  )
  const inBand = (given: Quantity): number => {
    const omega = units.value(given, 'angular frequency')
    if (omega >= plan.band[0] && omega <= plan.band[1]) return omega
    const ends = plan.band.map((end) => units.format(end, 'angular frequency'))
    return refuse(`${given} lies outside the band, from ${ends.join(' to ')}.`, 'Measure with a wider "band".')
  }
  const spectralDensity = (angularFrequency: Quantity): number[][] => {
    const response = tensor.at([inBand(angularFrequency), 0])
    const loss = Dense.of(response.rows, response.rows, (a, b) => response.at(a, b)[1] / (Math.PI * units.hbar))
    return dipoles.adjoint().times(loss).times(dipoles).part(0)
  }

  return {
    units: system,
    band: plan.band,
    transitions: lines.map(({ emitter, lower, upper, angularFrequency, weights }, t) => {
      const [[rate], [shift], { dipole, vacuumRate }] = [rates.at(t, t), exchange.at(t, t), strengths[t]]
      const leaving = tensor.radiated(weights, angularFrequency)
      const radiated =
        leaving === undefined ? 1 : Math.min(1, Math.max(0, (2 * dipole ** 2 * leaving) / (units.hbar * rate) || 0))
      return {
        emitter,
        levels: [lower, upper],
        angularFrequency,
        dipole,
        vacuumRate,
        rate,
        purcell: rate / vacuumRate,
        shift,
        radiated,
        absorbed: 1 - radiated,
      }
    }),
    rates: rates.part(0),
    exchange: exchange.part(0),
    imaginary: { rates: rates.part(1), exchange: exchange.part(1) },
    green(angularFrequency) {
      const omega = inBand(angularFrequency)
      const green = directions
        .adjoint()
        .times(tensor.at([omega, 0]))
        .times(directions)
        .scaled(1 / (density * units.mu0 * omega ** 2))
      return lines.map((_, a) => lines.map((_, b): ComplexNumber => green.at(a, b)))
    },
    purcell: (angularFrequency) =>
      spectralDensity(angularFrequency).map((row, t) => {
        const moved = { ...lines[t], angularFrequency: inBand(angularFrequency), dipole: strengths[t].dipole }
        return (2 * Math.PI * row[t]) / strengthOf(moved, axes, density, units).vacuumRate
      }),
    spectralDensity,
    model: (given) => lightModel(tensor, dipoles, given),
  }
}
