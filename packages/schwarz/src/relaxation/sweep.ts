/**
 * One sweep of Schwarz waveform relaxation (Lorin): every box goes through the window alone, under (∂ₙ + μ)ψ = g on its
 * faces, and hands its neighbours their g for the next sweep. A step solves
 *
 *     (1 + τ(H̃ − σ)) c̄ = c + τκ∮gv.
 *
 * In imaginary time τ = Δt/ħ and c̄ is the result: backward Euler, of first order. In real time τ = iΔt/2ħ and the result
 * is 2c̄ − c: Crank–Nicolson, between two half steps of the field, of second order. Both are stable at any step.
 *
 * Boxes that overlap read g off their neighbour. Those that do not take 2μψ − g of the same face (Lions 1990), which needs
 * no derivative, and whose fixed point is the Galerkin solution among the functions that are continuous.
 */

import {
  boxOf,
  Complex,
  type Engine,
  type Expr,
  type Kernel,
  kernel,
  type Program,
  total,
  type View,
  withRange,
} from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import type { Decomposition } from '../decomposition/decomposition.ts'
import type { Strip } from '../decomposition/strip.ts'
import { type Allocate, type Coefficients, onAxes } from './coefficients.ts'
import type { LocalProblem } from './local-solver.ts'

/** The arrays of a window. Coefficients have an axis for the box along each of the grid's axes, and then one for each side. */
export interface Window {
  readonly steps: number
  /** The coefficients at its start and after each step. */
  readonly path: Coefficients
  /** g/|μ| by step, face, box and the functions of the other sides: what a sweep takes, and what it gives. */
  readonly data: Coefficients
  readonly next: Coefficients
  readonly inverses: Coefficients
  /** In imaginary time, the factor on each step that keeps the size. */
  readonly gain?: View
  /** With a field: q∫E dt/ħ by step, half step and axis. */
  impulses?: View
}

export class Sweep {
  /** The c̄ of the last step. */
  readonly mean: Coefficients
  private readonly programs: readonly Program[]
  private readonly squares: readonly View[]

  constructor(
    private readonly window: Window,
    private readonly decomposition: Decomposition,
    { tau, kappa, robin, stretching }: LocalProblem,
    engine: Engine,
    allocate: Allocate,
  ) {
    const { steps, path, data, next, inverses, gain, impulses } = window
    const { strips, size, unknowns, subdomains, division } = decomposition
    const { counts, overlap } = division
    const d = counts.length
    const box = boxOf(...counts, ...counts.map(() => size))
    const timed = boxOf(steps, ...box.hi)
    const [state, right, mean] = [0, 1, 2].map(() => allocate(...box.hi))
    this.mean = mean
    const unit = complex.scaled(robin, 1 / complex.modulus(robin))
    /** An array over one axis's strips and their functions. */
    const line = (a: number, of: (strip: Strip, n: number) => readonly ArrayLike<number>[]): Coefficients => {
      const rows = strips[a].map(of)
      return allocate(counts[a], size)
        .write([0, 1].map((part) => rows.flatMap((row) => Array.from({ length: size }, (_, k) => row[part]?.[k] ?? 0))))
        .map(onAxes(2 * d, a, d + a))
    }
    const faces = counts.flatMap((count, a) =>
      (count > 1 ? [0, 1] : []).map((end) => {
        const side = 2 * end - 1
        const onto = [...timed.hi.keys()].filter((axis) => axis !== 1 + d + a)
        const of = (array: Coefficients, which: number = end): Coefficients =>
          array.map((part) => onAxes(2 * d + 1, ...onto)(part.slice(1, 2 * a + which)))
        const reading = line(a, ({ ends }, n) => {
          const neighbour = strips[a][n + side]
          if (!neighbour) return []
          const [values, slopes] = [neighbour.at(ends[end]), neighbour.at(ends[end], 1)]
          const entries = Array.from(values, (value, k) =>
            overlap > 0
              ? complex.plus(
                  complex.scaled(unit, value),
                  complex.scaled(stretching(a, ends[end]).factor, (side * slopes[k]) / complex.modulus(robin)),
                )
              : complex.scaled(unit, 2 * value),
          )
          return [0, 1].map((part) => entries.map((entry) => entry[part]))
        })
        return {
          a,
          end,
          side,
          of,
          reading,
          values: line(a, (strip) => [strip.at(strip.ends[end])]).re,
          inner: withRange(box, a, 1 - end, count - end),
        }
      }),
    )
    const now = (array: Coefficients, from: number = 0): Coefficients =>
      array.map((part) => part.sweep(0, from).arrange(box.hi.map((_, axis) => axis + 1)))
    const load = (of: (face: (typeof faces)[number]) => Complex): Complex =>
      faces.reduce((sum, face) => sum.plus(of(face).times(face.values)), new Complex(0))
    const positions = counts.map((_, a): Expr => line(a, (strip) => [strip.positions]).re)
    const turn = (half: number): Complex =>
      impulses
        ? Complex.phase(
            total(positions.map((x, a) => x.times(impulses.slice(2, a).slice(1, half).sweep(0).arrange([])))),
          )
        : new Complex(1)
    const inflow = new Complex(...complex.times(tau, [kappa * complex.modulus(robin), 0]))
    const result = gain ? mean.times(gain) : mean.times(2).minus(state).times(turn(1))
    const flat = (array: Coefficients): Coefficients => array.reshaped(subdomains.length, unknowns)
    const turned = state.times(turn(0))
    const step: Kernel[] = [
      kernel(box, [...state.set(turned), ...right.set(turned.plus(load(({ of }) => now(of(data))).times(inflow)))]),
      // Nearly all the work is here, and threads share its first axis, which counts the boxes.
      kernel(
        boxOf(subdomains.length, unknowns, unknowns),
        flat(mean)
          .map(onAxes(3, 0, 2))
          .sum(inverses.times(flat(right).map(onAxes(3, 0, 1)))),
      ),
      ...faces.map(({ a, side, of, reading, inner }) =>
        kernel(inner, now(of(next)).sum(reading.times(mean.map((part) => part.shift(a, side))))),
      ),
      kernel(box, [...state.set(result), ...now(path, 1).set(result)]),
    ]
    const reflect = faces.map(({ a, end, side, of, inner }) => {
      const { lo, hi } = withRange(inner, d + a, 0, 1)
      const opposite = of(data, 1 - end).map((part) => part.shift(1 + a, side))
      return kernel({ lo: [0, ...lo], hi: [steps, ...hi] }, of(next).set(of(next).minus(opposite)))
    })
    this.squares = [engine.scalar(), engine.scalar()]
    // Where boxes meet at a corner, some patterns of g cancel and never decay. So what counts is what the boxes feel.
    const measure = kernel(timed, [
      this.squares[0].sum(load(({ of }) => of(next).minus(of(data))).abs2()),
      this.squares[1].sum(path.abs2()),
    ])
    this.programs = [
      [kernel(box, state.set(path.map((part) => part.slice(0, 0))))],
      step,
      [...(overlap > 0 ? [] : reflect), measure],
    ].map((kernels) => engine.program(kernels))
  }

  /** Fills the path and the next data. Returns how much these differ from the last, relative to ψ. */
  run(): number {
    const [start, step, finish] = this.programs
    const { side, size } = this.decomposition
    start.run()
    step.run(this.window.steps)
    finish.run()
    return (side / size) * Math.sqrt(this.squares[0].data[0] / this.squares[1].data[0])
  }
}
