/**
 * How fast a material is, from its equations for weak fields. Two quantities that drive each other with opposite signs
 * oscillate, and the product of those couplings is minus the squared frequency. With like signs they relax. Only the
 * couplings that a scheme steps explicitly limit its step.
 */

import { DIRECTIONS } from '@psilux/core'
import { bisect } from '@psilux/numerics'
import type { Dynamics } from './dynamics.ts'

/** As much of a material as sets its pace. */
interface Material {
  readonly epsilon: number | object
  readonly responses: readonly Dynamics[]
}

/** What a scheme steps explicitly: the couplings to staggered variables, or all. */
export type Explicit = 'staggered' | 'all'

/** A term weight/(resonance² − ω²) of the relative permittivity without loss. */
interface Oscillation {
  readonly weight: number
  readonly squaredResonance: number
}

const sum = (terms: readonly number[]): number => terms.reduce((a, b) => a + b, 0)

/** For each variable, its own rate of decay, and the products of its couplings to E and to each other variable. */
function couplings(
  { names, weakField }: Dynamics,
  direction: number,
): { decay: number; toField: number; toState: number[] }[] {
  const rates = weakField[direction]
  const current = rates[names.length]
  return names.map((_, n) => ({
    decay: Math.abs(rates[n].byState[n]),
    toField: -current.byState[n] * rates[n].byField,
    toState: names.map((_, m) => (m === n ? 0 : rates[n].byState[m] * rates[m].byState[n])),
  }))
}

function oscillations(dynamics: Dynamics, direction: number, explicit: Explicit): Oscillation[] {
  return couplings(dynamics, direction)
    .filter((_, n) => explicit === 'all' || dynamics.isStaggered[n])
    .map(({ toField, toState }) => ({
      weight: Math.max(0, -toField),
      squaredResonance: sum(toState.map((product) => Math.max(0, -product))),
    }))
}

/** Whether a material has free carriers: a current that E drives and next to nothing pulls back. */
export const hasFreeCarriers = ({ responses }: Material): boolean =>
  DIRECTIONS.flatMap((d) => responses.flatMap((one) => oscillations(one, d, 'all'))).some(
    ({ weight, squaredResonance }) => weight > 100 * squaredResonance,
  )

/** The highest root of ε(ω)ω² = c²k² without loss, where `vacuum` is ck. */
export function fastestMode({ epsilon, responses }: Material, vacuum: number, explicit: Explicit): number {
  const background = typeof epsilon === 'number' ? epsilon : 1
  const along = (direction: number): number => {
    const terms = responses.flatMap((one) => oscillations(one, direction, explicit))
    if (terms.length === 0) return 0
    const excess = (square: number): number =>
      terms.reduce(
        (rest, { weight, squaredResonance }) => rest - weight / (square - squaredResonance),
        background - vacuum ** 2 / square,
      )
    const lo = Math.max(...terms.map(({ squaredResonance }) => squaredResonance))
    const hi = terms.reduce((bound, { weight }) => bound + weight, lo + vacuum ** 2)
    return Math.sqrt(bisect((square) => excess(square) < 0, lo, hi))
  }
  return Math.max(vacuum, ...DIRECTIONS.map(along))
}

/** A bound on the rate at which E or any variable relaxes, from Gershgorin's discs. */
export function fastestDecay({ responses }: Material): number {
  const relaxing = (product: number): number => Math.sqrt(Math.max(0, product))
  const along = (direction: number): number => {
    const variables = responses.flatMap((one) => couplings(one, direction))
    const conduction = responses.map(({ names, weakField }) => Math.abs(weakField[direction][names.length].byField))
    return Math.max(
      sum([...conduction, ...variables.map(({ toField }) => relaxing(toField))]),
      ...variables.map(({ decay, toField, toState }) => decay + sum([toField, ...toState].map(relaxing))),
    )
  }
  return Math.max(...DIRECTIONS.map(along))
}

/** The shortest of the step limits that responses state themselves. */
export const statedLimit = (materials: readonly Material[]): number =>
  materials
    .flatMap(({ responses }) => responses)
    .reduce((least, { response }) => Math.min(least, response.stepLimit ?? Infinity), Infinity)
