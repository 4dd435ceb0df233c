/**
 * Steps a field and matter together, each at its own rate (after Jestädt 2018). Over one exchange, the longest of the
 * steps, the matter feels the mean Ā of the vector potential and the field is driven by the mean current:
 *
 *     predict Ā → step the matter → deposit its current → step the field → measure Ā,
 *
 * and if the measured Ā differs from the one used, the pass is taken again with it. The scheme is second order and
 * conserves charge exactly, whatever the tolerance. The passes converge while the exchange resolves the matter's plasma
 * frequency. Over a single leapfrog step Ā does not depend on the current, so it is known beforehand and one pass is exact.
 *
 * A large field is stepped in these passes only within the light cone of its ports, and catches up afterwards.
 */
import { brief, type FieldSystem, type PluginContext, PsiluxError, type Snapshot } from '@psilux/core'
import { boxOf, type Expr, ifLess, kernel, type LookAhead, sizeOf, type View } from '@psilux/kernels'
import type { Junction } from '../junction.ts'
import type { CurrentElements } from '../levels/level.ts'
import { routine, type Task } from '../routine.ts'
import { Predictor } from './predictor.ts'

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
  readonly maxIterations: number
}

/** A change of the phase on an edge that is round-off, and so converged however weak the field. */
const PHASE_NOISE = 1e-15

const [PASSES, RESIDUAL, STRONGEST] = [0, 1, 2]

/** The potential on a set of current elements during one exchange. */
interface Felt extends CurrentElements {
  readonly name: string
  /** A at the start of the exchange. */
  readonly start: View
  /** Ā − A, as the pass assumes it and as it turns out. It is about −EΔt/2. */
  readonly assumed: View
  readonly measured: View
  /** The phase that a unit of it gives the matter. */
  readonly toPhase: number
}

const nothing = (): void => {}

/** The whole field takes each pass, and the snapshot covers it. */
function inPlace(field: FieldSystem, steps: number): LookAhead {
  const rest = { begin: nothing, save: nothing, restore: nothing, catchUp: nothing }
  return { depth: 1, deferred: [], advance: () => field.clock.advance(steps), ...rest }
}

export class PredictorCorrector {
  private readonly felt: ReadonlyMap<Junction, readonly Felt[]>
  private readonly record: Float64Array
  /** 1 in a run that began with A held flat over each exchange, and so ends that way. */
  private readonly isFlat: View
  private ahead!: LookAhead
  private exchange!: () => void
  /** The present exchange's number since the field last caught up. */
  private index = 0

  /** Without `convergence` the field acts on the matter, and no matter on the field. */
  constructor(
    private readonly field: FieldSystem,
    junctions: readonly Junction[],
    private readonly convergence: Convergence | undefined,
    private readonly context: PluginContext,
  ) {
    this.felt = new Map(junctions.map((junction) => [junction, this.feltAt(junction)]))
    this.record = context.store.numbers('convergence record', 3)
    this.isFlat = context.store.array('A is held flat', boxOf(1)).slice(0, 0)
    context.store.upgrade(2, () => this.isFlat.data.fill(1))
  }

  get lastExchange(): Exchange {
    return { passes: this.record[PASSES], residual: this.record[RESIDUAL] }
  }

  /** The most exchanges in one call of {@link advance}. */
  get batch(): number {
    return this.ahead.depth
  }

  prepare(step: number): void {
    const { field, convergence, record } = this
    const fieldSteps = Math.round(step / field.clock.step)
    const ahead = field.lookAhead?.(fieldSteps, convergence !== undefined) ?? inPlace(field, fieldSteps)
    this.ahead = ahead
    const substeps = new Map([...this.felt].map(([junction, felt]) => [junction, this.substeps(junction, felt, step)]))
    const clear = this.each((junction, felt) => [
      ...felt.map(({ box, start, now }) => kernel(box, [start.set(now)])),
      ...junction.clearMean(),
    ])
    const measure = this.each((junction, felt) => [
      ...junction.sampleMean(
        felt.map(({ measured }) => measured),
        fieldSteps,
      ),
      ...felt.map(({ box, measured, start }) => kernel(box, [measured.set(measured.minus(start))])),
    ])
    const stepMatter = [
      ...[...substeps.values()].flatMap(({ take }) => take),
      ...this.each((junction) => junction.deposit(step)),
    ]
    const stepField = (): void => ahead.advance(this.index)
    const commit = [
      ...this.each((junction) => [
        ...junction.drift(step / 2),
        ...junction.kick(),
        ...junction.drift(step / 2),
        ...junction.publish(),
      ]),
      ...[...substeps.values()].flatMap(({ learn }) => learn),
    ]
    const { foresee } = ahead
    if (convergence && !foresee) {
      this.exchange = this.iteration(convergence, step, [...clear, ...stepMatter, stepField, ...measure], commit)
      return
    }
    const knowing = [...measure, ...this.assuming(({ measured }) => measured), ...stepMatter]
    const pass = foresee ? [() => foresee(this.index), ...knowing, stepField] : [stepField, ...knowing]
    const note = (): void => {
      record[PASSES] = 1
      record[RESIDUAL] = 0
    }
    this.exchange = routine(this.context.engine, [note, ...clear, ...pass, ...commit])
  }

  advance(exchanges: number): void {
    this.ahead.begin(exchanges)
    for (this.index = 0; this.index < exchanges; this.index++) this.exchange()
    this.ahead.catchUp(exchanges)
  }

  private each(tasks: (junction: Junction, felt: readonly Felt[]) => Task[]): Task[] {
    return [...this.felt].flatMap(([junction, felt]) => tasks(junction, felt))
  }

  private assuming(guess: (felt: Felt) => Expr): Task[] {
    return [...this.felt.values()].flat().map((felt) => {
      const { box, now, held, response, assumed } = felt
      const value = guess(felt)
      return kernel(box, [assumed.set(value), held.set(now.plus(value)), response.set(0)])
    })
  }

  private feltAt({ elements, label, port, coupled: { matter } }: Junction): Felt[] {
    const { engine, units } = this.context
    const { charge, grid } = matter
    const dipole = port.largestDipole ?? Math.abs(charge) * Math.min(...grid.axes.map(({ spacing }) => spacing))
    return elements.map((element) => {
      const { kind, direction, box } = element
      const [assumed, measured, start] = [0, 1, 2].map(() => engine.array(box))
      const toPhase = (dipole * (kind === 'B' ? dipole / Math.abs(charge || 1) : 1)) / units.hbar
      return { ...element, name: `${label}coupling field ${kind}${direction}`, assumed, measured, start, toPhase }
    })
  }

  /** An exchange that repeats its pass until the field that the matter felt is the one that came of it. */
  private iteration(
    convergence: Convergence,
    step: number,
    pass: readonly Task[],
    commit: readonly Task[],
  ): () => void {
    const { ahead, record, context } = this
    const { engine } = context
    const { tolerance, maxIterations } = convergence
    const all = [...this.felt.values()].flat()
    const noise = PHASE_NOISE * Math.sqrt(all.reduce((count, { box }) => count + sizeOf(box), 0))
    const [change, strength] = [engine.scalar(), engine.scalar()]
    const comparing = all.map(({ box, assumed, measured, toPhase }) => {
      const [miss, size] = [measured.minus(assumed).times(toPhase), measured.times(toPhase)]
      return kernel(box, [change.add(miss.times(miss)), strength.add(size.times(size))])
    })
    // Matter that holds its own Coulomb field feels that too, and it is most of what a small cluster feels.
    const held = this.each((junction, felt) =>
      junction.heldCoulombField.map((field, n) => {
        const size = field.times((felt[n].toPhase * step) / 2)
        return kernel(felt[n].box, [strength.add(size.times(size))])
      }),
    )
    const predictor = new Predictor(context)
    const predictions = all.map(({ name, box, toPhase }) => predictor.follow(name, box, toPhase))
    const [first, again, accept] = [
      [...this.assuming((felt) => predictions[all.indexOf(felt)].next), ...pass, ...comparing, ...held],
      [...this.assuming(({ measured }) => measured), ...pass, ...comparing, ...held],
      [...all.map(({ measured }, n) => predictions[n].learn(measured)), ...commit],
    ].map((tasks) => routine(engine, tasks))
    const snapshot: Snapshot = context.store.snapshot([
      ...ahead.deferred,
      ...predictions.flatMap(({ history }) => history),
    ])
    return () => {
      predictor.choose()
      snapshot.save()
      ahead.save()
      for (let passes = 1, previous = Infinity; ; passes++) {
        change.data[0] = 0
        strength.data[0] = 0
        if (passes === 1) first()
        else again()
        const strongest = Math.max(record[STRONGEST], Math.sqrt(strength.data[0]))
        const residual = Math.sqrt(change.data[0]) / (strongest + noise / tolerance)
        // NaN passes too: the guard can say where it arose.
        if (!(residual > tolerance)) {
          record[PASSES] = passes
          record[RESIDUAL] = Number.isNaN(residual) ? 0 : residual
          record[STRONGEST] = strongest
          accept()
          return
        }
        snapshot.restore()
        ahead.restore()
        if (passes === maxIterations) throw this.failure(convergence, residual, residual < previous)
        previous = residual
      }
    }
  }

  /**
   * Matter that takes several steps feels A move on in a straight line through Ā. A staircase would be a comb of kicks,
   * which can ionise. The line's rise is 2(Ā − A), plus what that fell short by in the last exchange.
   */
  private substeps(junction: Junction, felt: readonly Felt[], step: number): { take: Task[]; learn: Task[] } {
    const { engine, store } = this.context
    const { port } = junction
    const { clock } = junction.coupled.matter
    const steps = Math.round(step / clock.step)
    const lines = felt.map((one) => {
      const bend = steps > 1 ? store.array(`${one.name}, bend`, one.box) : undefined
      const sloping = (value: Expr): Expr => ifLess(0, this.isFlat, 0, value)
      const perStep = one.assumed
        .times(2)
        .plus(bend ? sloping(bend) : 0)
        .over(steps)
      return { ...one, bend, perStep, heldPerStep: sloping(perStep) }
    })
    const glide = routine(engine, [
      ...lines.map(({ box, now, held, perStep, heldPerStep }) =>
        kernel(box, [now.add(perStep), held.add(heldPerStep)]),
      ),
      () => port.settle?.(true),
    ])
    const advance = (): void => {
      clock.advance(1)
      for (let taken = 1; taken < steps; taken++) {
        glide()
        clock.advance(1)
      }
      if (port.settle) glide()
    }
    return {
      take: [
        ...lines.flatMap(({ box, held, bend, heldPerStep }) =>
          bend ? kernel(box, [held.add(heldPerStep.times((1 - steps) / 2))]) : [],
        ),
        advance,
      ],
      learn: lines.flatMap(({ box, now, start, measured, bend }) =>
        bend ? kernel(box, [bend.set(now.minus(start).minus(measured.times(2)))]) : [],
      ),
    }
  }

  private failure({ tolerance, maxIterations }: Convergence, residual: number, shrinking: boolean): PsiluxError {
    const [junction] = this.felt.keys()
    const time = this.context.units.format(junction.coupled.matter.clock.time, 'time')
    return new PsiluxError({
      code: 'not-converged',
      problem: `Field and matter still disagree by ${brief(residual, 2)} after ${maxIterations} passes at t = ${time}; the tolerance is ${tolerance}.`,
      remedy: `Shorten the longest step${shrinking ? ', or allow more passes with "maxIterations"' : ': it must resolve the plasma frequency'}.`,
      value: residual,
      limit: tolerance,
    })
  }
}
