/** The light that some neighbouring lines meet, in Markov's approximation or as a few modes. */
import { brief, type ComplexNumber } from '@psilux/core'
import { complex } from '@psilux/numerics'
import { Dense } from './dense.ts'
import { markovTerms, type QuadraticTerms } from './markov.ts'
import { ModeFit, type ModeNetwork } from './mode-fit.ts'
import { type Errors, OneExcitation, type Setting } from './one-excitation.ts'

/** Without a bandwidth, the spectral error may be this many tolerances. */
const SPECTRAL_ALLOWANCE = 10
/** The most modes that are tried, unless their number is given. */
export const MOST_MODES = 8
/** The delays that are tried in each of two scans. */
const DELAYS = 64

/** The field at a detector, as a sum of the modes' and the transitions' lowering operators a while before. */
export interface Emission {
  readonly weights: readonly ComplexNumber[]
  readonly delay: number
  /** The relative error of the field that one excitation emits. */
  readonly error: number
}

/** Its terms are between the modes and then the transitions. The modes' frequencies count from `middle`. */
export interface Reservoir extends QuadraticTerms, Errors {
  readonly modes: number
  readonly middle: number
  /** The error that Markov's approximation has. */
  readonly markovError: number
  /** Σ between the transitions. */
  selfEnergy(angularFrequency: number): Dense
  /** For a detector whose field per unit dipole is known, and which light reaches within a time. */
  emission(detected: (frequency: ComplexNumber) => Dense, longest: number): Emission
}

/** How the light is to be treated. */
export interface Wish {
  readonly light: 'auto' | 'markov' | 'modes'
  readonly modes?: number
  readonly tolerance: number
  /** How far from the lines the tensor itself must be matched. */
  readonly halfWidth?: number
}

const effective = ({ exchange, rates }: QuadraticTerms): Dense => exchange.plus(rates, [0, -1 / 2])

/** For each sample, what the detector sees when each linear dipole is excited, and the dipoles' amplitudes. */
function emitted(exact: OneExcitation, detected: (frequency: ComplexNumber) => Dense) {
  return exact.samples.map(({ frequency, width, propagator }) => {
    const amplitudes = exact.linear.times(propagator).scaled(Math.sqrt(width))
    const row = detected(exact.unscaled(frequency))
    const field = Dense.of(1, exact.used.length, (_, n) => complex.scaled(row.at(0, exact.used[n]), exact.sizes[n]))
    return { frequency, amplitudes, field: field.times(amplitudes) }
  })
}

/** exp(−i(ω − middle) delay) */
const advance = ([x, y]: ComplexNumber, delay: number): ComplexNumber => complex.polar(Math.exp(y * delay), -x * delay)

function markovReservoir(exact: OneExcitation): Reservoir {
  const { lines, dipoles, response } = exact.setting
  const responses = new Map(lines.map((line) => [line, response([line, 0])]))
  const termsOf = (columns: Dense, at: readonly number[]): QuadraticTerms =>
    markovTerms(
      columns,
      at.map((line) => responses.get(line) as Dense),
    )
  const linear = Dense.of(dipoles.rows, exact.linear.columns, (row, column) => {
    const n = exact.used.indexOf(row)
    return n < 0 ? 0 : complex.scaled(exact.linear.at(n, column), exact.sizes[n])
  })
  const constant = effective(termsOf(linear, exact.linearLines)).scaled(1 / exact.unit)
  const errors = exact.errorsOf(() => constant, exact.near)
  const terms = termsOf(dipoles, lines)
  return {
    ...terms,
    ...errors,
    modes: 0,
    middle: exact.middle,
    markovError: errors.error,
    selfEnergy: () => effective(terms),
    emission(detected, longest) {
      const [here, beside] = [0, 0.01 / longest].map((offset) => detected([exact.middle + offset, 0]).times(dipoles))
      const [re, im] = beside.times(here.adjoint()).at(0, 0)
      const delay = Math.max(0, (Math.atan2(im, re) * longest) / 0.01)
      const weightsOf = (columns: Dense, at: readonly number[]): ComplexNumber[] =>
        at.map((line, t) =>
          complex.times(detected([line, 0]).times(columns).at(0, t), advance([line - exact.middle, 0], delay)),
        )
      const ofLinear = weightsOf(linear, exact.linearLines)
      const row = Dense.of(1, ofLinear.length, (_, t) => ofLinear[t])
      let [miss, whole] = [0, Number.MIN_VALUE]
      for (const [n, { frequency, field }] of emitted(exact, detected).entries()) {
        const { propagator, width } = exact.samples[n]
        miss +=
          row
            .times(propagator)
            .scaled(-Math.sqrt(width))
            .plus(field, advance(frequency, delay * exact.unit))
            .norm() ** 2
        whole += field.norm() ** 2
      }
      return { weights: weightsOf(dipoles, lines), delay, error: Math.sqrt(miss / whole) }
    },
  }
}

/** The weights of the network's amplitudes, and the delay, that come nearest to a detector's field by least squares. */
function fitEmission(
  exact: OneExcitation,
  network: ModeNetwork,
  detected: (frequency: ComplexNumber) => Dense,
  longest: number,
) {
  const size = network.energies.rows
  let gram = new Dense(size, size)
  const overlaps = emitted(exact, detected).map(({ frequency, amplitudes, field }) => {
    const all = network.amplitudes(frequency).times(amplitudes)
    gram = gram.plus(all.times(all.adjoint()))
    return { frequency, overlap: all.times(field.adjoint()), square: field.norm() ** 2 }
  })
  const raised = gram.plus(Dense.diagonal(size, () => 1e-12 * gram.norm()))
  const fitAt = (delay: number): { weights: Dense; delay: number; error: number } => {
    let right = new Dense(size, 1)
    let whole = Number.MIN_VALUE
    for (const { frequency, overlap, square } of overlaps) {
      const factor = advance(frequency, delay * exact.unit)
      right = right.plus(overlap, complex.conjugate(factor))
      whole += square * complex.modulus(factor) ** 2
    }
    const weights = raised.solve(right).adjoint()
    return { weights, delay, error: Math.sqrt(Math.abs(1 - weights.times(right).re[0] / whole)) }
  }
  let best = fitAt(0)
  for (const [reach, from] of [
    [longest, () => 0],
    [(2 * longest) / DELAYS, () => Math.max(0, best.delay - longest / DELAYS)],
  ] as const) {
    const start = from()
    for (let n = 0; n <= DELAYS; n++) {
      const trial = fitAt(start + (reach * n) / DELAYS)
      if (trial.error < best.error) best = trial
    }
  }
  return best
}

function modeReservoir(exact: OneExcitation, network: ModeNetwork, markovError: number): Reservoir {
  const { used, sizes, unit, middle, setting } = exact
  const { modes, energies, losses } = network
  const inSizes = Dense.of(used.length, setting.lines.length, (n, t) =>
    complex.scaled(setting.dipoles.at(used[n], t), 1 / sizes[n]),
  )
  const expand = Dense.of(energies.rows, modes + inSizes.columns, (a, b) =>
    a < modes || b < modes ? Number(a === b && a < modes) : inSizes.at(a - modes, b - modes),
  )
  const [exchange, rates] = [energies, losses.times(losses)].map((matrix) =>
    expand.adjoint().times(matrix).times(expand).scaled(unit),
  )
  return {
    ...exact.errorsOf((frequency) => exact.between(network.selfEnergy(frequency)), exact.windowed),
    exchange,
    rates,
    modes,
    middle,
    markovError,
    selfEnergy: (omega) =>
      inSizes
        .adjoint()
        .times(network.selfEnergy([exact.scaled(omega), 0]))
        .times(inSizes)
        .scaled(unit),
    emission(detected, longest) {
      const { weights, delay, error } = fitEmission(exact, network, detected, longest)
      const row = weights.times(expand)
      return { weights: Array.from(row.re, (_, n) => row.at(0, n)), delay, error }
    },
  }
}

/** Markov's approximation if it meets the tolerance, and otherwise the fewest modes that do. */
export function reservoirOf(
  setting: Setting,
  { light, modes, tolerance, halfWidth }: Wish,
  warn: (message: string) => void,
): Reservoir {
  const exact = new OneExcitation(setting, halfWidth)
  const markov = markovReservoir(exact)
  const excess = ({ error, spectralError, modes }: Reservoir): number =>
    Math.max(error, halfWidth !== undefined ? spectralError : modes > 0 ? spectralError / SPECTRAL_ALLOWANCE : 0) /
    tolerance
  const errors = ({ error, spectralError }: Reservoir): string =>
    `an error of ${brief(error, 2)} in the amplitudes, and ${brief(spectralError, 2)} in the tensor round the lines`
  if (light === 'markov' || (light === 'auto' && excess(markov) <= 1)) {
    if (excess(markov) > 1)
      warn(`Markov's approximation has ${errors(markov)}. Use light: 'modes', or raise "tolerance".`)
    return markov
  }
  const fit = new ModeFit(exact)
  let best = modeReservoir(exact, fit.addMode(), markov.error)
  for (let count = 1; count < (modes ?? MOST_MODES) && (modes !== undefined || excess(best) > 1); count++) {
    const next = modeReservoir(exact, fit.addMode(), markov.error)
    // A mode must earn the states that it adds.
    if (modes !== undefined || excess(next) < Math.max(1, 0.8 * excess(best))) best = next
  }
  if (excess(best) > 1)
    warn(
      `The fit with ${best.modes} ${best.modes === 1 ? 'mode' : 'modes'} has ${errors(best)}. Give more "modes", or raise "tolerance".`,
    )
  return best
}
