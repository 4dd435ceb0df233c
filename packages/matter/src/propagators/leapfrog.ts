/**
 * Leapfrog for ψ = R + iI under a real K = H/ħ, with I half a step behind R (Bekmambetova and Triverio 2023):
 *
 *     Iⁿ⁺½ = Iⁿ⁻½ − G Rⁿ,   Rⁿ⁺¹ = Rⁿ + G Iⁿ⁺½,   G = KΔt.
 *
 * It is second order, and stable for |K|Δt < 2. With G = 2 sin(KΔt/2) as a Taylor polynomial it has any even order
 * (Elliott 2011). A mode obeys sin(ωΔt/2) = G/2, so Iⁿ⁻½ = √(1 − G²/4) Iⁿ + GRⁿ/2. That starts the run and brings both
 * parts to one time, as a series in G which, unlike one in K, stays small over the whole spectrum.
 */
import {
  definePart,
  type Part,
  type Propagation,
  type Propagator,
  propagatorContract,
  type Stepper,
} from '@psilux/core'
import {
  type ComplexView,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  sqrt,
  type View,
} from '@psilux/kernels'
import { focusOn } from '../evolution/rate.ts'
import { radiusOf, stepsBelow } from '../evolution/stability.ts'
import { stepperOf } from '../evolution/stages.ts'
import { REAL_NEEDS, type RealOperator, realProduct } from './real-product.ts'

/** The options of {@link leapfrog}. */
export interface LeapfrogOptions {
  /** The order in time. Above 2 the Hamiltonian must be static; 4 and 8 allow the longest steps. Default: 2. */
  readonly order?: 2 | 4 | 6 | 8 | 10
}

/** Rⁿ and Iⁿ⁻½, with the changes that lead to and from them. */
export interface Staggered {
  readonly state: ComplexView
  /** Rⁿ − Rⁿ⁻¹ and Iⁿ⁻½ − Iⁿ⁻³ᐟ². */
  readonly last: ComplexView
  /** Iⁿ⁺½ − Iⁿ⁻½ */
  readonly next: View
  /** Works the changes out, at the present time. */
  update(time: number): void
}

/** The second-order scheme at work. */
export interface LeapfrogStepper extends Stepper {
  staggered(): Staggered
}

/** By order, the first |K|Δt at which |G| reaches 2. At orders 6 and 10 it dips below again, which is of no use. */
const REACH = { 2: 2, 4: 5.694644, 6: 2.98264, 8: 7.58531, 10: 3.136316 } as const

/** A coupled field turns ψ between steps. That is stable only while no wave comes near half a turn, where |G| is 2. */
const COUPLED_REACH = 2.4

/** The factors of Horner's rule for G = X(1 − f₁X²(1 − f₂X²(…))), where X = KΔt, from the inside out. */
const sineFactors = (terms: number): number[] =>
  Array.from({ length: terms }, (_, n) => 1 / (8 * (terms - n) * (2 * (terms - n) + 1)))

/** The factors of Horner's rule for (1 − G²/4) to a power, likewise. */
const binomialFactors = (power: number, terms: number): number[] =>
  Array.from({ length: terms }, (_, n) => (power - (terms - n) + 1) / (4 * (terms - n)))

/** (1 − f₁X²(1 − f₂X²(…)))u: the kernels that find it, and where it is then. */
function horner(operator: RealOperator, factors: readonly number[], block: View, { scratch }: Propagation) {
  if (factors.length === 0) return { kernels: [], result: block }
  const { re: once, im: result } = scratch()
  const kernels = factors.flatMap((factor, n) => [
    ...operator(n === 0 ? block : result, (value) => [once.set(value)]),
    ...operator(once, (value) => [result.set(block.minus(value.times(factor)))]),
  ])
  return { kernels, result }
}

function staggeredOf(state: ComplexView, kick: RealOperator, propagation: Propagation, engine: Engine): Staggered {
  const { step, source, scratch } = propagation
  const [last, { re: before, im: next }] = [scratch(), scratch()]
  const inflow = (part: 're' | 'im'): Expr | number => source?.value[part].times(step) ?? 0
  const programs = [
    kick(state.re, (g) => [next.set(g.negate().plus(inflow('im')))]),
    kick(state.im, (g) => [last.re.set(g.plus(inflow('re'))), before.set(state.re.minus(g.plus(inflow('re'))))]),
    kick(before, (g) => [last.im.set(g.negate().plus(inflow('im')))]),
  ].map((kernels) => engine.program(kernels))
  const update = (time: number): void => {
    for (const [halves, program] of programs.entries()) {
      source?.setTime(time - (halves * step) / 2)
      program.run()
    }
  }
  return { state, last, next, update }
}

function build(terms: number, propagation: Propagation, hbar: number, engine: Engine): Stepper | LeapfrogStepper {
  const { psi, box, step, mask, source, scratch } = propagation
  const state = propagation.declare('staggered ψ')
  const product = realProduct(propagation, step / hbar)
  let work: ComplexView | undefined
  const shared = { ...propagation, scratch: () => (work ??= scratch()) }
  const kick: RealOperator = (block, use) => {
    const { kernels, result } = horner(product, sineFactors(terms), block, shared)
    return [...kernels, ...product(result, use)]
  }
  const [real, imaginary] = [source?.value.re.times(step) ?? 0, source?.value.im.times(step) ?? 0]
  // Half the mask before each change and half after it keeps the scheme centred, and so of second order.
  const damping = mask ? scratch().re : 1
  const damped = (part: View, change: Expr) => [part.set(part.times(damping).plus(change).times(damping))]
  const focus = focusOn(propagation, psi)
  const series = (power: number, block: View) => horner(kick, binomialFactors(power, terms), block, propagation)
  const start = series(1 / 2, psi.im)
  focus(0)
  engine
    .program([
      kernel(box, [state.re.set(psi.re), ...(mask ? [(damping as View).set(sqrt(mask))] : [])]),
      ...start.kernels,
      ...kick(state.re, (g) => [state.im.set(start.result.plus(g.minus(imaginary).times(0.5)))]),
    ])
    .run()
  const settled = (into: ComplexView): Kernel[] => {
    const end = series(-1 / 2, into.im)
    return [
      ...kick(state.re, (g) => [
        into.re.set(state.re),
        into.im.set(state.im.times(damping).minus(g.minus(imaginary).times(0.5))),
      ]),
      ...end.kernels,
      kernel(box, end.result === into.im ? [] : [into.im.set(end.result)]),
    ]
  }
  // The two series are inverses only to the scheme's order, so just what has changed in ψ goes through them again.
  const adopted = (change: ComplexView): Kernel[] => {
    const { kernels, result } = series(1 / 2, change.im)
    return [
      ...settled(change),
      kernel(box, [...change.set(psi.minus(change)), state.re.set(psi.re)]),
      ...kernels,
      ...kick(change.re, (g) => [state.im.add(result.plus(g.times(0.5)))]),
    ]
  }
  const settle = engine.program(settled(psi))
  let adoption: Program | undefined
  const stages = [
    { delay: 0, state, kernels: kick(state.re, (g) => damped(state.im, g.negate().plus(imaginary))) },
    { delay: step / 2, state, kernels: kick(state.im, (g) => damped(state.re, g.plus(real))) },
  ]
  return {
    ...stepperOf(stages, 2 * terms + 1, propagation, engine),
    own: {
      synchronise(time) {
        focus(time)
        settle.run()
      },
      adopt(time) {
        adoption ??= engine.program(adopted(scratch()))
        focus(time)
        adoption.run()
      },
    },
    frequency(energy) {
      const x = (energy * step) / hbar
      const g = x * sineFactors(terms).reduce((inner, factor) => 1 - factor * x * x * inner, 1)
      return [(2 * Math.asin(g / 2)) / step, 0]
    },
    ...(terms === 0 ? { staggered: () => staggeredOf(state, kick, propagation, engine) } : {}),
  }
}

/** The cheapest explicit step, for a real Hamiltonian. At second order, `balance()` gives what it conserves exactly. */
export const leapfrog: (options?: LeapfrogOptions) => Part<Propagator> = definePart({
  name: 'leapfrog',
  fills: propagatorContract,
  options: ({ z }) => ({ order: z.literal([2, 4, 6, 8, 10]).default(2) }),
  create: ({ order }, { hbar }): Propagator => ({
    summary: `leapfrog of order ${order}`,
    order,
    needs: { ...REAL_NEEDS, ...(order > 2 ? { static: 'Use order 2, or partitionedRungeKutta().' } : {}) },
    takesSources: order === 2,
    composesTo: order === 2 ? Infinity : order,
    steps: ({ spectrum, lacks }) =>
      stepsBelow((Math.min(REACH[order], lacks.uncoupled ? COUPLED_REACH : Infinity) * hbar) / radiusOf(spectrum)),
    build: (propagation, { engine }) => build(order / 2 - 1, propagation, hbar, engine),
  }),
})
