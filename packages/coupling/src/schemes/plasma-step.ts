/**
 * The steps that coupled matter allows. At high frequencies any matter is a plasma, with a frequency Ω that its sum rule
 * gives, and it raises the field's highest frequency ω to √(ω² + Ω²). A leapfrog is stable while that times Δt is below 2,
 * so a step near the field's own limit has no room for dense matter. An exchange T of several steps also pumps the waves
 * with ωT near π, at a rate that falls as (ΩT)².
 */
import { brief, type Clock, type FieldSystem, type PluginContext, roundStep, type StepWish } from '@psilux/core'
import { type Box, hull, intersect, kernel, type Operand, sizeOf } from '@psilux/kernels'
import { maxNorm } from '@psilux/numerics'
import type { Junction } from '../junction.ts'
import { routine } from '../routine.ts'

/** Ω² counts this many times over, since a packet may contract and splittings of high order have lower limits. */
const SAFETY = 2
/** The share by which a solver's own step may exceed the coupled one, as it keeps twice that below its limit. */
const SLACK = 1.005
/** The most ΩΔt of a default step of the field. A plasma oscillation then has its frequency to 1%. */
const FIELD_PHASE = 0.5
/** The most ΩT of a default exchange that takes several of those. */
const EXCHANGE_PHASE = 0.1

/** For a port that does not say: two levels with its largest dipole, which turn by a radian in a step. */
function guessedSumRule({ port, coupled: { matter } }: Junction, step: number, { units }: PluginContext): Operand {
  if (port.largestDipole !== undefined) return (2 * port.largestDipole ** 2) / (units.hbar * step)
  return matter.charge ** 2 / units.electronMass / (sizeOf(matter.grid.cells) || 1)
}

/** Ω² where a junction's matter is densest: the current that a uniform A of 1 drives there, over ε₀. */
function plasmaSquared(junction: Junction, sumRule: Operand, { engine, units }: PluginContext): number {
  const { elements, interaction } = junction
  const responses = elements.map(({ response }) => response)
  const clear = elements.map(({ box, response }) => kernel(box, [response.set(0)]))
  const respond = routine(engine, [
    ...interaction.sample('potentialSum', responses, 1),
    ...elements.map(({ box, kind, response }) =>
      kernel(box, [response.set(kind === 'A' ? response.times(sumRule) : 0)]),
    ),
    ...interaction.deposit(1),
    ...clear,
  ])
  const { ports } = interaction
  const sums = ports.map(() => 0)
  for (const { potentialSum } of ports) {
    potentialSum.data.fill(1)
    respond()
    potentialSum.data.fill(0)
    for (const [n, { current }] of ports.entries()) sums[n] += maxNorm(current.read())
  }
  for (const { current } of ports) current.data.fill(0)
  return Math.max(0, ...sums) / units.epsilon0
}

/** Ω of some junctions together. Those that share cells add up. */
function plasmaFrequency(
  junctions: readonly Junction[],
  wishOf: (clock: Clock) => StepWish,
  context: PluginContext,
): number {
  const parts = junctions
    .filter(({ interaction }) => interaction.ports.length > 0)
    .map((junction): { box: Box; square: number } => {
      const { port, interaction, coupled } = junction
      const sumRule = port.sumRule?.() ?? guessedSumRule(junction, wishOf(coupled.matter.clock).preferred, context)
      const box = hull(interaction.ports.map(({ current }) => current.box))
      // However thin a filling is, it rings across itself at the plasma frequency of its bulk.
      const bulk =
        coupled.geometry.cells && junction.isCorrected && typeof sumRule === 'number' ? sumRule * junction.toDensity : 0
      return { box, square: Math.max(bulk / context.units.epsilon0, plasmaSquared(junction, sumRule, context)) }
    })
  const within = (box: Box): number =>
    parts.reduce((sum, other) => sum + (sizeOf(intersect(box, other.box)) > 0 ? other.square : 0), 0)
  return Math.sqrt(Math.max(0, ...parts.map(({ box }) => within(box))))
}

/** The wishes of a field and its matter, with default steps that suit their coupling. Weak matter changes none. */
export function coupledWishes(
  field: FieldSystem,
  radiating: readonly Junction[],
  wishOf: (clock: Clock) => StepWish,
  context: PluginContext,
): Map<Clock, StepWish> {
  const plasma = plasmaFrequency(radiating, wishOf, context)
  const own = wishOf(field.clock)
  const shortened = (step: number, weight: number): number => 1 / Math.sqrt(step ** -2 + (weight * plasma ** 2) / 4)
  const preferred = Math.min(own.preferred, SLACK * shortened(own.preferred, SAFETY), FIELD_PHASE / plasma)
  const limit = shortened(own.limit ?? Infinity, 1)
  if (own.given !== undefined && own.given > SLACK * limit) {
    const [given, safe] = [own.given, limit].map((step) => context.units.format(step, 'time'))
    context.warn(
      `The field's step of ${given} may be unstable: the matter's plasma frequency turns by ${brief(plasma * own.given, 2)} in it, which can lower the limit to ${safe}. Leave "step" out to get a stable one.`,
    )
  }
  const longest = Math.max(own.given ?? preferred, plasma > 0 ? roundStep(EXCHANGE_PHASE / plasma) : Infinity)
  const wishes = new Map<Clock, StepWish>([[field.clock, { ...own, preferred }]])
  for (const { clock } of radiating.map(({ coupled }) => coupled.matter)) {
    const wish = wishOf(clock)
    wishes.set(clock, { ...wish, preferred: Math.min(wish.preferred, longest) })
  }
  return wishes
}
