/**
 * Steps a field and matter together, each at its own rate (after Jestädt 2018). Over one exchange, the longest of the
 * steps, the matter feels the mean Ā of the vector potential and the field is driven by the mean current:
 *
 *     predict Ā → step the matter → deposit its current → step the field → measure Ā,
 *
 * and if the measured Ā differs from the one used, everything rolls back and goes again with it. The scheme is second
 * order, symmetric in time and conserves charge exactly, whatever the tolerance. The passes converge while the
 * exchange resolves the matter's plasma frequency.
 */
import { brief, type FieldSystem, type PluginContext, PsiluxError, type Snapshot } from '@psilux/core'
import { type Expr, kernel, sizeOf, total, type View } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import type { CurrentElements } from '../levels/level.ts'
import { routine, type Task } from '../routine.ts'

/** How one exchange went. */
export interface Exchange {
  /** How often the systems were stepped. */
  readonly passes: number
  /** The last pass's change in the field that the matter feels, relative to the strongest so far. */
  readonly residual: number
}

/** When to stop correcting. */
export interface Convergence {
  readonly tolerance: number
  readonly maxPasses: number
}

/** Cubic extrapolation from the last four exchanges, newest first: good enough that one pass usually does. */
const PREDICTOR = [4, -6, 4, -1]
/** A change of the phase on an edge that is round-off, and so converged however weak the field. */
const PHASE_NOISE = 1e-15

const [PASSES, RESIDUAL, STRONGEST] = [0, 1, 2]

interface Lane extends CurrentElements {
  /** Ā − A at the start of the exchange, as the pass assumes it and as it turns out. It is about −EΔt/2. */
  readonly assumed: View
  readonly measured: View
  readonly history: readonly View[]
  readonly start: View
  /** The phase that a unit of it gives the matter. */
  readonly toPhase: number
}

type Stage = 'predict' | 'correct' | 'stepMatter' | 'stepField' | 'commit'

export class PredictorCorrector {
  private readonly lanes: ReadonlyMap<Junction, readonly Lane[]>
  private readonly record: Float64Array
  private readonly snapshot: Snapshot | undefined
  private readonly change: View
  private readonly strength: View
  private readonly noise: number
  private stages!: Readonly<Record<Stage, () => void>>

  /** Without `convergence` the field acts on the matter, and no matter on the field. */
  constructor(
    private readonly field: FieldSystem,
    junctions: readonly Junction[],
    private readonly convergence: Convergence | undefined,
    private readonly context: PluginContext,
  ) {
    const { engine, store } = context
    this.lanes = new Map(junctions.map((junction) => [junction, this.lanesOf(junction)]))
    this.record = store.numbers('convergence record', 3)
    this.snapshot = convergence && store.snapshot()
    this.change = engine.scalar()
    this.strength = engine.scalar()
    this.noise =
      PHASE_NOISE * Math.sqrt([...this.lanes.values()].flat().reduce((count, { box }) => count + sizeOf(box), 0))
  }

  get lastExchange(): Exchange {
    return { passes: this.record[PASSES], residual: this.record[RESIDUAL] }
  }

  prepare(step: number): void {
    const { field, change, strength } = this
    const { engine } = this.context
    const fieldSteps = Math.round(step / field.clock.step)
    const each = (tasks: (junction: Junction, lanes: readonly Lane[]) => Task[]): Task[] =>
      [...this.lanes].flatMap(([junction, lanes]) => tasks(junction, lanes))
    const assuming = (guess: (lane: Lane) => Expr): Task[] =>
      each((junction, lanes) => [
        ...lanes.map((lane) => {
          const { box, now, held, response, assumed, start } = lane
          const value = guess(lane)
          return kernel(box, [assumed.set(value), start.set(now), held.set(now.plus(value)), response.set(0)])
        }),
        ...junction.clearMean(),
      ])
    const measure = each((junction, lanes) => [
      ...junction.sampleMean(
        lanes.map(({ measured }) => measured),
        fieldSteps,
      ),
      ...lanes.map(({ box, assumed, measured, start, toPhase }) => {
        const lead = measured.minus(start)
        const [miss, size] = [lead.minus(assumed).times(toPhase), lead.times(toPhase)]
        return kernel(box, [measured.set(lead), change.add(miss.times(miss)), strength.add(size.times(size))])
      }),
    ])
    const advance = (): void => {
      field.clock.advance(fieldSteps)
      change.data[0] = 0
      strength.data[0] = 0
    }
    const commit = each((junction, lanes) => [
      ...lanes.map(({ box, measured, history }) =>
        kernel(
          box,
          history.map((past, age) => past.set(age === 0 ? measured : history[age - 1])),
        ),
      ),
      ...junction.drift(step / 2),
      ...junction.kick(),
      ...junction.drift(step / 2),
      ...junction.publish(),
    ])
    this.stages = {
      predict: routine(
        engine,
        assuming(({ history }) => total(history.map((past, age) => past.times(PREDICTOR[age])))),
      ),
      correct: routine(
        engine,
        assuming(({ measured }) => measured),
      ),
      stepMatter: routine(
        engine,
        each((junction, lanes) => [this.stepper(junction, lanes, step)]),
      ),
      stepField: routine(engine, [...each((junction) => junction.deposit(step)), advance, ...measure]),
      commit: routine(engine, commit),
    }
  }

  exchange(): void {
    const { stages } = this
    if (this.convergence && this.snapshot) this.iterate(this.convergence, this.snapshot)
    else {
      stages.predict()
      stages.stepField()
      stages.correct()
      stages.stepMatter()
      this.record[PASSES] = 1
    }
    stages.commit()
  }

  private lanesOf({ elements, label, port, coupled: { matter } }: Junction): Lane[] {
    const { engine, store, units } = this.context
    const { charge, grid } = matter
    const dipole = port.largestDipole ?? Math.abs(charge) * Math.min(...grid.axes.map(({ spacing }) => spacing))
    return elements.map((element) => {
      const { kind, direction, box } = element
      const [assumed, measured, start] = [0, 1, 2].map(() => engine.array(box))
      const history = PREDICTOR.map((_, age) =>
        store.array(`${label}coupling field ${kind}${direction}, ${age + 1} back`, box),
      )
      const toPhase = (dipole * (kind === 'B' ? dipole / Math.abs(charge || 1) : 1)) / units.hbar
      return { ...element, history, assumed, measured, start, toPhase }
    })
  }

  private iterate({ tolerance, maxPasses }: Convergence, snapshot: Snapshot): void {
    const { stages, record } = this
    snapshot.save()
    stages.predict()
    let previous = Infinity
    for (let passes = 1; ; passes++) {
      stages.stepMatter()
      stages.stepField()
      const strongest = Math.max(record[STRONGEST], Math.sqrt(this.strength.data[0]))
      const residual = Math.sqrt(this.change.data[0]) / (strongest + this.noise / tolerance)
      // NaN passes too: the guard can say where it arose.
      if (!(residual > tolerance)) {
        record[PASSES] = passes
        record[RESIDUAL] = Number.isNaN(residual) ? 0 : residual
        record[STRONGEST] = strongest
        return
      }
      snapshot.restore()
      if (passes === maxPasses) throw this.failure(residual, residual < previous)
      previous = residual
      stages.correct()
    }
  }

  /** Between the matter's own steps, the potential that measurements see moves on in a straight line. */
  private stepper(junction: Junction, lanes: readonly Lane[], step: number): () => void {
    const { port } = junction
    const { clock } = junction.coupled.matter
    const steps = Math.round(step / clock.step)
    const glide = routine(this.context.engine, [
      ...lanes.map(({ box, now, assumed }) => kernel(box, [now.add(assumed.times(2 / steps))])),
      () => port.settle?.(true),
    ])
    return () => {
      clock.advance(1)
      for (let taken = 1; taken < steps; taken++) {
        glide()
        clock.advance(1)
      }
      if (port.settle) glide()
    }
  }

  private failure(residual: number, shrinking: boolean): PsiluxError {
    const { tolerance, maxPasses } = this.convergence as Convergence
    const time = this.context.units.format(this.field.clock.time, 'time')
    return new PsiluxError({
      code: 'not-converged',
      problem: `Field and matter still disagree by ${brief(residual, 2)} after ${maxPasses} passes at t = ${time}; the tolerance is ${tolerance}.`,
      remedy: `Shorten the longest step${shrinking ? ', or allow more passes with "maxPasses"' : ': it must resolve the plasma frequency'}.`,
      value: residual,
      limit: tolerance,
    })
  }
}
