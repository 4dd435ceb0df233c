import { brief, type Clock, type PluginContext, PsiluxError, refuse } from '@psilux/core'
import { boxOf, kernel, type Program, sizeOf, sqrt, type View } from '@psilux/kernels'
import { complex } from '@psilux/numerics'
import { Expansion } from '../decomposition/expansion.ts'
import { Acceleration } from './acceleration.ts'
import { symmetrised } from './exchange.ts'
import { invert, type LocalProblem } from './local-solver.ts'
import { type Allocate, Numbers } from './numbers.ts'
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
  readonly clock: Clock
  /** Known from `prepare` on. */
  local!: LocalProblem
  private sweep!: Sweep
  private readonly window: Window
  private readonly acceleration: Acceleration
  private readonly record: Float64Array
  private readonly history: Float64Array
  private readonly restart: Program
  private readonly square: View
  private readonly impulses: Float64Array

  constructor(
    readonly problem: Problem,
    private readonly context: PluginContext,
  ) {
    const { engine, store, units } = context
    const { decomposition, settings, fields } = problem
    const { counts, window: steps, time, exchange, history, maxSweeps } = settings
    const { size, subdomains, unknowns } = decomposition
    const names = time === 'real' ? ['Re', 'Im'] : ['Re']
    const allocate: Allocate = (...extents) => new Numbers(names.map(() => engine.array(boxOf(...extents))))
    const declare = (name: string, extents: readonly number[]): Numbers =>
      new Numbers(names.map((part) => store.array(`${part} ${name}`, boxOf(...extents))))
    const box = boxOf(...counts, ...counts.map(() => size))
    const faces = boxOf(steps, 2 * counts.length, ...box.hi.slice(0, -1))
    this.window = {
      steps,
      inverses: allocate(subdomains.length, unknowns, unknowns),
      path: declare('coefficients', [steps + 1, ...box.hi]),
      data: declare('data on the faces', faces.hi),
      next: allocate(...faces.hi),
      gain: time === 'real' ? undefined : engine.scalar(),
      impulses: fields.length > 0 ? engine.array(boxOf(steps, 2, counts.length)) : undefined,
    }
    const { path, data, next, inverses } = this.window
    this.impulses = new Float64Array(2 * steps * counts.length)
    this.record = store.numbers('record', 4)
    this.history = store.numbers('residuals', maxSweeps)
    this.acceleration = new Acceleration(
      data.reshaped(sizeOf(faces)),
      next.reshaped(sizeOf(faces)),
      history,
      engine,
      allocate,
    )
    this.square = engine.scalar()
    const [first, last] = [0, steps].map((step) => path.map((part) => part.slice(0, step)))
    const kept = allocate(...box.hi)
    this.restart = engine.program([
      kernel(box, kept.set(symmetrised(last, counts.length, exchange))),
      kernel(box, [this.square.sum(kept.abs2())]),
      kernel(box, first.set(kept.times(sqrt(this.square).over(this.square)))),
    ])
    last.write(problem.initial.parts)
    const start = this.start()
    const energy = problem.energyOf(start)
    this.clock = context.clock({ step: problem.stepFor(start), advance: () => this.advance() })
    context.prepare(() => {
      this.local = problem.local(this.clock.step, energy)
      this.record[GAIN] = time === 'real' ? 1 : 1 + (this.clock.step * (energy - this.local.shift)) / units.hbar
      invert(inverses, decomposition, this.local, engine, allocate)
      this.sweep = new Sweep(this.window, decomposition, this.local, engine, allocate)
    })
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
    const place = count === 0 ? 0 : ((count - 1) % this.window.steps) + 1 - back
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

  private advance(): void {
    const { record, window, clock } = this
    if (clock.count % window.steps !== 0) return
    if (clock.count > 0) {
      this.restart.run()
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
    for (const { shares, waveform } of problem.fields) {
      for (let half = 0; half < 2 * this.window.steps; half++) {
        const from = (clock.count + half / 2) * clock.step
        const impulse =
          (charge * (waveform.integral(from + clock.step / 2) - waveform.integral(from))) / this.context.units.hbar
        for (let a = 0; a < counts.length; a++) impulses[half * counts.length + a] += shares[a] * impulse
      }
    }
    return impulses
  }

  private relax(): void {
    const { record, history } = this
    const { tolerance, maxSweeps } = this.problem.settings
    for (let sweep = 0; ; sweep++) {
      const residual = this.sweep.run()
      const isLost = !(residual <= MOST_GROWTH * (sweep > 0 ? history[0] : residual))
      if (isLost || (residual > tolerance && sweep === maxSweeps - 1)) throw this.failure(residual, sweep + 1)
      history[sweep] = residual
      if (residual <= tolerance) {
        record[LAST_SWEEPS] = sweep + 1
        record[SWEEPS] += sweep + 1
        return
      }
      this.acceleration.advance(sweep)
    }
  }

  private failure(residual: number, sweeps: number): PsiluxError {
    const { tolerance, transmission, robin, overlap, history, window } = this.problem.settings
    const cures = [
      transmission === 'dirichlet'
        ? `widen the "overlap" or set transmission: 'robin'`
        : overlap > 0 && 'leave "overlap" out',
      robin && 'leave "robin" out',
      history < 20 && 'raise "history"',
      window > 1 ? 'shorten the "window"' : 'shorten the "step"',
    ]
    return new PsiluxError({
      code: 'not-converged',
      problem: `The boxes do not agree in the window from t = ${this.context.units.format(this.clock.time, 'time')}: after ${sweeps} sweeps the residual is ${brief(residual, 2)}, and the tolerance ${brief(tolerance)}.`,
      remedy: `To converge sooner, ${cures.filter(Boolean).join(', ')}; or raise "maxSweeps" or the "tolerance".`,
      value: residual,
      limit: tolerance,
    })
  }
}
