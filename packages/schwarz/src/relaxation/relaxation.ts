import { brief, type Clock, type PluginContext, refuse } from '@psilux/core'
import { boxOf, Complex, kernel, type Program, sizeOf, sqrt, type View } from '@psilux/kernels'
import { AndersonMixer, complex } from '@psilux/numerics'
import { Expansion } from '../decomposition/expansion.ts'
import { type Allocate, Coefficients } from './coefficients.ts'
import { symmetrised } from './exchange.ts'
import { invert, type LocalProblem } from './local-solver.ts'
import type { Problem } from './problem.ts'
import { Sweep, type Window } from './sweep.ts'

/** The places in the record of a run. */
const [LOG_SCALE, GAIN, SWEEPS, LAST_SWEEPS] = [0, 1, 2, 3]
/** Sweeps have diverged when the residual has grown this much. */
const MOST_GROWTH = 1e8

/**
 * Steps window by window. The first step of a window relaxes all of it, and the others only move along its path. Each
 * window starts from coefficients of norm 1, and the record keeps the factor, so that the tolerance never loses its meaning.
 */
export class Relaxation {
  /** These two are known from `prepare` on. */
  local!: LocalProblem
  sweep!: Sweep
  /** ψ at time 0. */
  readonly initial: Expansion
  /** The coefficients from which the next window starts. */
  readonly last: Coefficients
  readonly allocate: Allocate
  private readonly window: Window
  private readonly mixer: AndersonMixer
  private readonly record: Float64Array
  private readonly history: Float64Array
  private readonly restart: Program
  private readonly square: View
  private readonly impulses: Float64Array

  /** A window has so many `steps`. */
  constructor(
    readonly problem: Problem,
    readonly steps: number,
    readonly clock: Clock,
    private readonly context: PluginContext,
  ) {
    const { engine, store } = context
    const { decomposition, settings } = problem
    const { counts, time, exchange, history, maxIterations } = settings
    const { size, subdomains, unknowns } = decomposition
    const names = time === 'real' ? ['Re', 'Im'] : ['Re']
    const allocate: Allocate = (...extents) => new Coefficients(names.map(() => engine.array(boxOf(...extents))))
    const declare = (name: string, extents: readonly number[]): Coefficients =>
      new Coefficients(names.map((part) => store.array(`${part} ${name}`, boxOf(...extents))))
    const box = boxOf(...counts, ...counts.map(() => size))
    const faces = boxOf(steps, 2 * counts.length, ...box.hi.slice(0, -1))
    this.allocate = allocate
    this.window = {
      steps,
      inverses: allocate(subdomains.length, unknowns, unknowns),
      path: declare('coefficients', [steps + 1, ...box.hi]),
      data: declare('data on the faces', faces.hi),
      next: allocate(...faces.hi),
      gain: time === 'real' ? undefined : engine.scalar(),
    }
    const { path } = this.window
    const [data, next] = [this.window.data, this.window.next].map((all) => all.reshaped(sizeOf(faces)).parts)
    this.impulses = new Float64Array(2 * steps * counts.length)
    this.record = store.numbers('record', 4)
    this.history = store.numbers('residuals', maxIterations)
    this.mixer = new AndersonMixer(engine, {
      box: data[0].box,
      unknowns: data,
      residuals: next.map((part, n) => part.minus(data[n])),
      history,
      mixing: 1,
      isAnalytic: time === 'real',
    })
    this.square = engine.scalar()
    const [first, last] = [0, steps].map((step) => path.map((part) => part.slice(0, step)))
    const kept = allocate(...box.hi)
    this.last = last
    this.restart = engine.program([
      kernel(box, kept.set(symmetrised(last, counts.length, exchange))),
      kernel(box, [this.square.sum(kept.abs2())]),
      kernel(box, first.set(kept.times(sqrt(this.square).over(this.square)))),
    ])
    last.write(problem.initial.parts)
    this.initial = this.start()
  }

  prepare(): void {
    const { problem, clock, steps, allocate } = this
    const { engine, units } = this.context
    const { decomposition, settings, drives } = problem
    const energy = problem.energyOf(this.initial)
    if (drives.length > 0) this.window.impulses = engine.array(boxOf(steps, 2, settings.counts.length))
    this.local = problem.local(clock.step, steps, energy)
    this.record[GAIN] = settings.time === 'real' ? 1 : 1 + (clock.step * (energy - this.local.shift)) / units.hbar
    invert(this.window.inverses, decomposition, this.local, engine, allocate)
    this.sweep = new Sweep(this.window, decomposition, this.local, engine, allocate)
  }

  /** In real time, the size of ψ over that of the coefficients in the present window. */
  get scale(): number {
    return Math.exp(this.record[LOG_SCALE])
  }

  /** In real time: builds the function that writes ψ after so many steps, which must lie in the present window. */
  writer(into: Coefficients): (count: number) => void {
    const { engine, units } = this.context
    const [re, im] = [engine.scalar(), engine.scalar()]
    const programs = Array.from({ length: this.steps + 1 }, (_, place) => {
      const kept = this.window.path.map((part) => part.slice(0, place))
      return engine.program([kernel(into.parts[0].box, into.set(kept.times(new Complex(re, im))))])
    })
    return (count) => {
      const angle = (this.local.shift * count * this.clock.step) / units.hbar
      re.data[0] = this.scale * Math.cos(angle)
      im.data[0] = -this.scale * Math.sin(angle)
      programs[this.placeOf(count)].run()
    }
  }

  /** The sweeps of all windows so far. */
  get sweeps(): number {
    return this.record[SWEEPS]
  }

  /** The residual after each sweep of the present window. */
  get residuals(): number[] {
    return Array.from(this.history.subarray(0, this.record[LAST_SWEEPS]))
  }

  /** ψ now, or one step ago. */
  state(back: 0 | 1 = 0): Expansion {
    const { count, step } = this.clock
    const place = count === 0 ? 0 : this.placeOf(count) - back
    const kept = this.read(place)
    if (this.problem.isRelaxing) return kept.times([kept.norm ** -0.5, 0])
    const angle = (this.local.shift * Math.max(0, count - back) * step) / this.context.units.hbar
    const logScale = this.record[LOG_SCALE] - place * Math.log(this.record[GAIN])
    return kept.times(
      this.window.gain
        ? [Math.exp(logScale - angle), 0]
        : complex.scaled([Math.cos(angle), -Math.sin(angle)], Math.exp(logScale)),
    )
  }

  private placeOf(count: number): number {
    return count === 0 ? 0 : ((count - 1) % this.steps) + 1
  }

  private read(place: number): Expansion {
    const [re, im = new Float64Array(re.length)] = this.window.path.parts.map((part) => part.slice(0, place).read())
    return new Expansion(this.problem.decomposition, [re, im])
  }

  /** Turns the coefficients at the path's end into the state at time 0, and returns that. */
  private start(): Expansion {
    const { initial, settings } = this.problem
    this.restart.run()
    const square = this.square.data[0]
    if (!(square > 1e-16 * initial.norm))
      refuse(
        `The initial state has no ${settings.exchange} part.`,
        'Start from one that tells the particles apart, such as (1 + x − y)·exp(−x² − y²).',
      )
    const start = this.read(0)
    this.record[LOG_SCALE] = Math.log(settings.normalise ? 1 / start.norm : square) / 2
    return start
  }

  /** Takes the step from the clock's time. */
  advance(): void {
    const { record, window, clock } = this
    if (clock.count % window.steps !== 0) return
    this.restart.run()
    if (clock.count > 0) {
      const growth = Math.log(this.square.data[0]) / 2
      if (!this.problem.isRelaxing) record[LOG_SCALE] += growth - window.steps * Math.log(record[GAIN])
      if (window.gain) record[GAIN] *= Math.exp(-growth / window.steps)
    }
    if (window.gain) window.gain.data[0] = record[GAIN]
    window.impulses?.write(this.tabulate())
    this.relax()
  }

  private tabulate(): Float64Array {
    const { impulses, problem, clock } = this
    const { counts, charge } = problem.settings
    impulses.fill(0)
    for (const drive of problem.drives) {
      for (let half = 0; half < 2 * this.steps; half++) {
        const from = (clock.count + half / 2) * clock.step
        const impulse =
          (charge * (drive.potential(from) - drive.potential(from + clock.step / 2))) / this.context.units.hbar
        for (let a = 0; a < counts.length; a++)
          if (problem.directions[a] === drive.direction) impulses[half * counts.length + a] += impulse
      }
    }
    return impulses
  }

  private relax(): void {
    const { record, history } = this
    const { tolerance, maxIterations } = this.problem.settings
    this.mixer.reset()
    for (let sweep = 0; ; sweep++) {
      const residual = this.sweep.run()
      const isLost = !(residual <= MOST_GROWTH * (sweep > 0 ? history[0] : residual))
      if (isLost || (residual > tolerance && sweep === maxIterations - 1)) this.fail(residual, sweep + 1)
      history[sweep] = residual
      if (residual <= tolerance) {
        record[LAST_SWEEPS] = sweep + 1
        record[SWEEPS] += sweep + 1
        return
      }
      this.mixer.mix()
    }
  }

  private fail(residual: number, sweeps: number): never {
    const { tolerance, transmission, robin, overlap, history } = this.problem.settings
    const cures = [
      transmission === 'dirichlet'
        ? `widen the "overlap" or set transmission: 'robin'`
        : overlap > 0 && 'leave "overlap" out',
      robin && 'leave "robin" out',
      history < 20 && 'raise "history"',
      this.steps > 1 ? 'shorten the "window"' : 'shorten the "step"',
    ]
    return refuse(
      `The boxes do not agree in the window from t = ${this.context.units.format(this.clock.time, 'time')}: after ${sweeps} sweeps the residual is ${brief(residual, 2)}, and the tolerance ${brief(tolerance)}.`,
      `To converge sooner, ${cures.filter(Boolean).join(', ')}; or raise "maxIterations" or the "tolerance".`,
      'not-converged',
      { value: residual, limit: tolerance },
    )
  }
}
