/**
 * The polarisability of any charged system, from its dipole p(t) after a step A of the vector potential:
 *
 *     α(ω + iη) = −(1/A) ∫ p(t) exp(iωt − ηt) dt.
 *
 * Kicks of both signs are subtracted, which removes the response of second order and any drift of the initial state.
 * The integral is the trapezoid rule with its end correction, of fourth order in the matter's step.
 */
import {
  type ChargedSystem,
  type ComplexNumber,
  type MatterPort,
  type PluginContext,
  refuse,
  type Snapshot,
} from '@psilux/core'
import { maxNorm } from '@psilux/numerics'
import { LEAST_ASKEW, type Polarisability, type Sampling, type Spectrometer } from './polarisability.ts'

/** The most phase that the kick gives to any part of the matter. */
const PHASE = 2e-3
/** The record ends when exp(−ηt) has fallen by e to this power. */
const DECAYS = 11
/** The most that matter may move on its own, over what it does in answer to the kick. */
const MOST_DRIFT = 3
const MOST_STEPS = 2e7
/** Matter that has not swung back within so many steps is taken for free charge. */
const LONGEST_SWING = 20_000

/** The mean change of the dipole per step, under a Gaussian window of which some widths fill the record. */
function meanCurrent(dipole: Float64Array, widths: number): number {
  let [current, weights] = [0, 0]
  for (let n = 1; n < dipole.length; n++) {
    const weight = Math.exp(-((widths * (n / dipole.length - 0.5)) ** 2) / 2)
    current += weight * (dipole[n] - dipole[n - 1])
    weights += weight
  }
  return current / weights
}

/** Takes a steady current out of a record of the dipole. A slow line looks like one too, but not alike in two windows. */
function removeDrift(dipole: Float64Array): void {
  const [wide, narrow] = [10, 20].map((widths) => meanCurrent(dipole, widths))
  if (Math.abs(wide - narrow) > 0.02 * Math.abs(wide)) return
  for (let n = 0; n < dipole.length; n++) dipole[n] -= (n + 1) * wide
}

export class KickSpectrometer implements Spectrometer {
  readonly method = 'kick'
  private readonly kick: number
  /** Particles between walls carry no steady current. Any that they show is their scheme's breach of the sum rule. */
  private readonly isBound: boolean

  /** `start` is saved here, before any step. */
  constructor(
    private readonly system: ChargedSystem,
    private readonly port: MatterPort,
    private readonly start: Snapshot,
    private readonly context: PluginContext,
  ) {
    const { hbar, elementaryCharge } = context.units
    const reach = Math.max(0, ...(system.grid?.axes ?? []).map(({ min, max }) => (max - min) / 2))
    const dipole = port.largestDipole ?? Math.abs(system.charge ?? elementaryCharge) * reach
    if (!(dipole > 0))
      refuse(
        'This matter does not say how large its dipole can be, so no kick is known to be weak.',
        'Give its port a "largestDipole".',
      )
    this.kick = (PHASE * hbar) / dipole
    this.isBound = 'bare' in system && !port.periodic?.length
    start.save()
  }

  typicalFrequency(along: readonly number[]): number {
    const next = this.kicked(along, 1)
    for (let steps = 0, last = 0; steps < LONGEST_SWING; steps++) {
      const dipole = Math.abs(next().reduce((sum, part, d) => sum + part * along[d], 0))
      if (dipole < last) return Math.PI / (2 * steps * this.system.clock.step)
      last = dipole
    }
    return 0
  }

  measure(along: readonly number[], { omegas, eta }: Sampling): Polarisability {
    const { step } = this.system.clock
    const { units } = this.context
    const steps = Math.ceil(DECAYS / (eta * step))
    if (Math.max(...omegas) * step > 1)
      refuse(
        `The matter's step of ${units.format(step, 'time')} does not resolve the band.`,
        'Shorten it, or lower "band".',
      )
    if (steps > MOST_STEPS) refuse(`The kick would take ${steps} steps of the matter.`, 'Raise "resolution".')
    const [up, down] = [1, -1].map((sign) => {
      const next = this.kicked(along, sign)
      const [parallel, across] = [new Float64Array(steps), new Float64Array(steps)]
      for (let n = 0; n < steps; n++) {
        const dipole = next()
        for (let d = 0; d < 3; d++) {
          parallel[n] += dipole[d] * along[d]
          // Unequal weights, so that two components cannot cancel by symmetry.
          if (along[d] === 0) across[n] += dipole[d] * Math.sqrt(1 + d)
        }
      }
      return { parallel, across }
    })
    const half = (part: 'parallel' | 'across', sign: number): Float64Array =>
      up[part].map((value, n) => (value + sign * down[part][n]) / 2)
    const answer = half('parallel', -1)
    const largest = maxNorm(answer)
    if (!answer.every(Number.isFinite))
      refuse('The matter blew up after the kick.', 'Shorten its step.', 'not-converged')
    if (largest > 0 && maxNorm(half('parallel', 1)) > MOST_DRIFT * largest)
      refuse(
        'The matter does not start in a stationary state, so its response changes with time.',
        'Start it in one level.',
      )
    if (this.isBound) removeDrift(answer)
    const at = (omega: number): ComplexNumber => {
      let [re, im] = [answer[0] / 12, 0]
      for (let n = 0; n < steps; n++) {
        const time = (n + 1) * step
        const damped = answer[n] * Math.exp(-eta * time)
        re += damped * Math.cos(omega * time)
        im += damped * Math.sin(omega * time)
      }
      return [(-re * step) / this.kick, (-im * step) / this.kick]
    }
    return { at, isAskew: maxNorm(half('across', -1)) > LEAST_ASKEW * largest }
  }

  /** Kicks the initial state. Each call of the result takes a step, and gives the dipole's change so far by direction. */
  private kicked(along: readonly number[], sign: number): () => Float64Array {
    const { port, system } = this
    this.start.restore()
    for (const { direction, potential, stepPotential, dipoleChange } of port.links) {
      for (const view of [potential, stepPotential]) view.fill(() => sign * this.kick * along[direction])
      dipoleChange.fill(() => 0)
    }
    port.settle?.(true)
    const dipole = new Float64Array(3)
    return () => {
      system.clock.advance(1)
      port.settle?.(true)
      dipole.fill(0)
      for (const { direction, dipoleChange } of port.links)
        for (const part of dipoleChange.data) dipole[direction] += part
      return dipole
    }
  }
}
