import { brief, PsiluxError } from '../errors.ts'
import type { Units } from '../units/units.ts'
import type { StepWish, SystemClock } from './clock.ts'

const TOLERANCE = 1e-9
/** Exact matter must still resolve its transitions, or a field's kicks would alias them. */
const EXACT_STRETCH = 25

const wanted = ({ given, preferred }: StepWish): number => given ?? preferred

/** The longest step up to `preferred` that divides `slower` and is a multiple of `faster`. One of them is known. */
function fit(preferred: number, slower: number | undefined, faster: number | undefined): number {
  const multiples = (step: number): number => Math.floor(preferred / step + TOLERANCE)
  if (slower === undefined) return faster === undefined ? preferred : faster * multiples(faster)
  if (faster === undefined) return slower / Math.ceil(slower / preferred - TOLERANCE)
  const ratio = Math.round(slower / faster)
  let multiple = Math.min(ratio, multiples(faster))
  while (multiple > 1 && ratio % multiple !== 0) multiple--
  return faster * multiple
}

/**
 * Gives each clock its step, such that every step is a whole multiple of every shorter one. Given steps are kept, and
 * the others shrink to fit. The shortest is the scheduler's tick. The steps of an `earlier` run, one for each clock, stand
 * in for those that were not given.
 */
export function settleRates(clocks: readonly SystemClock[], units: Units, earlier?: readonly number[]): void {
  for (const [n, clock] of clocks.entries()) {
    clock.completeWish()
    if (earlier?.length === clocks.length) clock.prefer(earlier[n])
  }
  const own = clocks
    .flatMap((clock) => (clock.wish ? [{ clock, wish: clock.wish }] : []))
    .sort((a, b) => wanted(b.wish) - wanted(a.wish))
  const fixed = own.filter(({ wish }) => wish.given !== undefined)
  for (const [index, { clock, wish }] of fixed.slice(1).entries()) {
    const slower = fixed[index]
    const ratio = wanted(slower.wish) / wanted(wish)
    if (Math.abs(ratio - Math.round(ratio)) <= TOLERANCE * ratio) continue
    throw new PsiluxError({
      code: 'invalid-option',
      plugin: clock.plugin,
      problem: `The step of ${slower.clock.plugin} is ${brief(ratio, 9)} times this one's, where a whole number is needed.`,
      remedy: `Leave one of the steps out, or divide ${units.format(wanted(slower.wish), 'time')} by ${Math.ceil(ratio)}.`,
      value: wish.given,
    })
  }
  let slower: number | undefined
  for (const [index, { clock, wish }] of own.entries()) {
    const faster = own.slice(index + 1).find((other) => other.wish.given !== undefined)?.wish.given
    const follows = wish.isExact && own.slice(0, index).some((other) => clock.driver?.driven.includes(other.clock))
    slower =
      wish.given ??
      fit(follows ? Math.min(EXACT_STRETCH * wish.preferred, slower as number) : wish.preferred, slower, faster)
    clock.settle(slower)
  }
  const tick = slower ?? Number.NaN
  // A clock is declared after those that it drives, so theirs are settled by now.
  for (const clock of clocks) {
    if (!clock.wish) clock.settle(Math.max(...clock.driven.map(({ step }) => step)))
    clock.period = Math.round(clock.step / tick)
  }
}
