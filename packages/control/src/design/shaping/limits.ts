/**
 * Limits that tie samples together. Each is a list of ratios r, which must stay within ±1 and which grow in proportion to
 * the controls. Controls that share limits are all divided by D = (1 + Σ rᵖ)^(1/p), a smooth form of max(1, |r|).
 */
import { refuse, type Units } from '@psilux/core'
import { addTo, dot, maxNorm } from '@psilux/numerics'
import type { SampledFields } from '../../dynamics/sampled-fields.ts'
import type { ControlSet } from '../controls.ts'
import type { SignalPath } from './signal-path.ts'

/** The power p. It costs a percent or two of a peak, and next to none of a fluence. */
const SHARPNESS = 256

/** One control at both ends of its line, or a cost's derivative by those. */
export type Signal = Readonly<Record<'generated' | 'sent', Float64Array>>

/** A limit on some controls. */
export interface Limit {
  readonly controls: readonly number[]
  /** Its ratios, and what adds the derivative of their weighted sum to `slopes`. */
  measure(signals: readonly Signal[]): {
    readonly ratios: Float64Array
    pullBack(weights: Float64Array, slopes: readonly Signal[]): void
  }
}

/** The magnitude of one control, or √(I² + Q²) of two. Both are convex, so they are greatest at a sample. */
const peakLimit = (controls: readonly number[], end: keyof Signal, peakAt: (n: number) => number): Limit => ({
  controls,
  measure(signals) {
    const rows = controls.map((control) => signals[control][end])
    const ratios = rows[0].map((first, n) => Math.sqrt(first ** 2 + (rows[1]?.[n] ?? 0) ** 2) / peakAt(n))
    return {
      ratios,
      pullBack(weights, slopes) {
        for (const [k, control] of controls.entries()) {
          const slope = slopes[control][end]
          for (let n = 0; n < slope.length; n++)
            if (weights[n] !== 0) slope[n] += (weights[n] * rows[k][n]) / (ratios[n] * peakAt(n) ** 2)
        }
      },
    }
  },
})

/** The change from each value to the next, from zero before the first and to zero after the last. */
const slewLimit = (control: number, end: keyof Signal, step: number): Limit => ({
  controls: [control],
  measure(signals) {
    const row = signals[control][end]
    return {
      ratios: Float64Array.from({ length: row.length + 1 }, (_, n) => ((row[n] ?? 0) - (row[n - 1] ?? 0)) / step),
      pullBack(weights, slopes) {
        addTo(slopes[control][end], 1 / step, weights)
        addTo(slopes[control][end], -1 / step, weights.subarray(1))
      },
    }
  },
})

/** The root of Σ∫u²dt. */
const energyLimit = (controls: readonly number[], energy: number, fields: SampledFields): Limit => ({
  controls,
  measure(signals) {
    const weighted = controls.map((control) => fields.weighted(signals[control].sent, control))
    const ratio = Math.sqrt(
      controls.reduce((sum, control, k) => sum + dot(signals[control].sent, weighted[k]), 0) / energy,
    )
    return {
      ratios: Float64Array.of(ratio),
      pullBack([weight], slopes) {
        if (weight === 0) return
        for (const [k, control] of controls.entries())
          addTo(slopes[control].sent, weight / (ratio * energy), weighted[k])
      },
    }
  },
})

/** The limits of some controls, but for the peaks that are `kept` at the generator already. */
export function limitsOf(
  { controls, pairs, fluence: total }: ControlSet,
  paths: readonly SignalPath[],
  kept: ControlSet['pairs'],
  fields: SampledFields,
  units: Units,
): Limit[] {
  const isKept = (of: readonly number[], peak: number): boolean =>
    kept.some((other) => other.peak <= peak && of.every((n) => other.of.includes(n)))
  const energy = (of: readonly number[], fluence: number): Limit =>
    energyLimit(of, fluence / (controls[of[0]].dimension === 'electric field' ? units.c * units.epsilon0 : 1), fields)
  const limits: Limit[] = total ? [energy([...controls.keys()], total)] : []
  for (const [n, control] of controls.entries()) {
    const { peak, fluence, slew, transfer } = control.limits
    const { ceiling, period } = paths[n]
    if (peak && !isKept([n], peak)) limits.push(peakLimit([n], 'generated', (at) => peak * (ceiling?.[at] ?? 1)))
    if (peak && transfer) limits.push(peakLimit([n], 'sent', () => peak))
    if (fluence) limits.push(energy([n], fluence))
    if (slew)
      limits.push(transfer ? slewLimit(n, 'sent', slew * fields.interval) : slewLimit(n, 'generated', slew * period))
  }
  for (const { of, peak } of pairs) {
    if (paths[of[0]].times.length !== paths[of[1]].times.length)
      refuse(
        `The pair ${of.map((n) => controls[n].name).join(' and ')} has no common clock.`,
        'Give both the same "hold", or neither.',
      )
    if (!isKept(of, peak)) limits.push(peakLimit(of, 'generated', () => peak))
    if (of.some((n) => controls[n].limits.transfer)) limits.push(peakLimit(of, 'sent', () => peak))
  }
  return limits
}

/** The lists of limits that have controls in common. */
export function grouped(limits: readonly Limit[]): Limit[][] {
  return limits.reduce<Limit[][]>((groups, limit) => {
    const touches = (group: readonly Limit[]): boolean =>
      group.some(({ controls }) => controls.some((control) => limit.controls.includes(control)))
    return [...groups.filter((group) => !touches(group)), [...groups.filter(touches).flat(), limit]]
  }, [])
}

/** The divisor D of a group of limits, and what adds a multiple of its derivative to `slopes`. */
export function divisorOf(
  group: readonly Limit[],
  signals: readonly Signal[],
): { readonly divisor: number; pullBack(factor: number, slopes: readonly Signal[]): void } {
  const measured = group.map((limit) => limit.measure(signals))
  const most = Math.max(1, ...measured.map(({ ratios }) => maxNorm(ratios)))
  let sum = (1 / most) ** SHARPNESS
  for (const { ratios } of measured) for (const ratio of ratios) sum += (ratio / most) ** SHARPNESS
  const divisor = most * sum ** (1 / SHARPNESS)
  return {
    divisor,
    pullBack(factor, slopes) {
      for (const { ratios, pullBack } of measured)
        pullBack(
          ratios.map((ratio) => factor * (ratio / divisor) ** (SHARPNESS - 1)),
          slopes,
        )
    },
  }
}
