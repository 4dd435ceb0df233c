/**
 * Steps a field and matter together, each at its own rate (after Jestädt 2018). Over one exchange, the longest of the
 * steps, the matter feels the mean Ā of the vector potential and the field is driven by the mean current:
 *
 *     predict Ā → step the matter → deposit its current → step the field → measure Ā,
 *
 * and if the measured Ā differs from the one used, the pass is taken again with it. The scheme is second order,
 * symmetric in time and conserves charge exactly, whatever the tolerance. The passes converge while the exchange resolves
 * the matter's plasma frequency. Where each side takes one step, and the field's is a leapfrog, Ā does not depend on the
 * current, so it is known beforehand and one pass is exact.
 *
 * A large field is stepped in these passes only within the light cone of its ports, and catches up afterwards.
 */
import { brief, type FieldSystem, type PluginContext, PsiluxError } from '@psilux/core'
import { boxOf, kernel, type LookAhead, sizeOf, type View } from '@psilux/kernels'
import { exchangedWork } from '../exchanged-work.ts'
import type { Junction } from '../junction.ts'
import { routine, type Task } from '../routine.ts'
import { type Felt, FeltPotential } from './felt-potential.ts'
import { passMixer } from './pass-mixer.ts'
import { type Prediction, Predictor } from './predictor.ts'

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

/** After an exchange this far within the tolerance, the next few are tried on one snapshot, and all taken again if one fails. */
const CONFIDENCE = 0.03
const BATCH_IN_PLACE = 16

const [PASSES, RESIDUAL, STRONGEST] = [0, 1, 2]

const nothing = (): void => {}

/** The whole field takes each pass, and the snapshot covers it. */
function inPlace(field: FieldSystem, steps: number): LookAhead {
  const rest = { begin: nothing, save: nothing, restore: nothing, catchUp: nothing }
  return { depth: BATCH_IN_PLACE, deferred: [], advance: () => field.clock.advance(steps), ...rest }
}

export class PredictorCorrector {
  private readonly record: Float64Array
  /** 1 in a run that began with A held flat over each exchange, and so ends that way. */
  private readonly isFlat: View
  private potentials: readonly FeltPotential[] = []
  private ahead!: LookAhead
  /** Takes so many exchanges from where {@link ahead} has begun. */
  private take!: (exchanges: number) => void
  /** The present exchange's number since the field last caught up. */
  private index = 0

  /** Without `convergence` the field acts on the matter, and no matter on the field. */
  constructor(
    private readonly field: FieldSystem,
    private readonly junctions: readonly Junction[],
    private readonly convergence: Convergence | undefined,
    private readonly context: PluginContext,
  ) {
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
    const { field, junctions, convergence, record, context } = this
    const fieldSteps = Math.round(step / field.clock.step)
    this.potentials = junctions.map((junction) => new FeltPotential(junction, step, this.isFlat, context))
    const isImplicit = this.hasFastMatter || junctions.some(({ passes }) => passes > 1)
    const dependence = !convergence ? 'none' : isImplicit ? 'outputs' : 'feedback'
    const ahead = field.lookAhead?.(fieldSteps, dependence) ?? inPlace(field, fieldSteps)
    this.ahead = ahead
    const begin = this.each((potential) => potential.begin())
    const stepField = (): void => ahead.advance(this.index)
    const measureLead = this.each((potential) => potential.measureLead(fieldSteps))
    const end = [
      ...this.each(({ junction }) => [...junction.drift(step / 2), ...junction.kick(), ...junction.drift(step / 2)]),
      ...this.each((potential) => potential.measureRise()),
    ]
    const publish = this.each(({ junction, parts }) => {
      const arrays = { starts: parts.map(({ start }) => start), responses: parts.map(({ response }) => response) }
      return junction.publish(exchangedWork(junction, step, arrays, context))
    })
    const { foresee } = ahead
    if (convergence && !foresee) {
      this.take = this.iteration(convergence, step, { begin, field: [stepField, ...measureLead, ...end], publish })
      return
    }
    const stepMatter = this.each((potential) => potential.stepMatter())
    const pass = foresee
      ? [() => foresee(this.index), ...measureLead, ...stepMatter, stepField, ...end]
      : [stepField, ...measureLead, ...end, ...stepMatter]
    const note = (): void => {
      record[PASSES] = 1
      record[RESIDUAL] = 0
    }
    const exchange = routine(context.engine, [note, ...begin, ...pass, ...publish])
    this.take = (exchanges) => {
      for (this.index = 0; this.index < exchanges; this.index++) exchange()
    }
  }

  advance(exchanges: number): void {
    this.ahead.begin(exchanges)
    this.take(exchanges)
    this.ahead.catchUp(exchanges)
  }

  private get hasFastMatter(): boolean {
    return this.potentials.some(({ steps }) => steps > 1)
  }

  private each(tasks: (potential: FeltPotential) => Task[]): Task[] {
    return this.potentials.flatMap(tasks)
  }

  /**
   * Exchanges that repeat their pass until the field that the matter felt is the one that came of it. Fast matter is the
   * costly side, so there the current is extrapolated instead of Ā, and the field tries it first.
   */
  private iteration(
    convergence: Convergence,
    step: number,
    { begin, field, publish }: Readonly<Record<'begin' | 'field' | 'publish', readonly Task[]>>,
  ): (exchanges: number) => void {
    const { ahead, record, hasFastMatter } = this
    const { engine, store } = this.context
    const { tolerance, maxIterations } = convergence
    const all = this.potentials.flatMap(({ parts }) => parts)
    const noise = PHASE_NOISE * Math.sqrt(all.reduce((count, { box }) => count + sizeOf(box), 0))
    const [change, strength] = [engine.scalar(), engine.scalar()]
    const predictor = new Predictor(this.context)
    const predictions = new Map(
      all.map((felt): [Felt, Prediction] => {
        const { name, box, toPhase, response, lead } = felt
        return hasFastMatter
          ? [felt, predictor.follow(`current under ${name}`, box, response, 1 / (toPhase || 1))]
          : [felt, predictor.follow(name, box, lead.measured, toPhase)]
      }),
    )
    const predicted = (felt: Felt): Prediction['next'] => (predictions.get(felt) as Prediction).next
    const pass = (leadOf?: typeof predicted): (() => void) =>
      routine(engine, [
        ...begin,
        ...this.each((potential) => potential.stepMatter(leadOf)),
        ...field,
        ...this.each((potential) => potential.compare(change, strength)),
      ])
    const trial = routine(
      engine,
      hasFastMatter
        ? [
            ...begin,
            ...all.map((felt) => kernel(felt.box, [felt.response.set(predicted(felt))])),
            ...this.each(({ junction }) => junction.deposit(step)),
            ...field,
            () => rollBack(),
          ]
        : [],
    )
    const again = pass()
    const first = hasFastMatter ? again : pass(predicted)
    const accept = routine(engine, [...[...predictions.values()].map(({ learn }) => learn), ...publish])
    const mix = this.junctions.some(({ passes }) => passes > 1) ? passMixer(all, engine) : undefined
    const snapshot = store.snapshot(ahead.deferred)
    const rollBack = (): void => {
      snapshot.restore()
      ahead.restore()
    }
    const save = (): void => {
      snapshot.save()
      ahead.save()
    }
    let residual = 0
    const succeeds = (passes: number): boolean => {
      change.data[0] = 0
      strength.data[0] = 0
      if (passes === 1) first()
      else again()
      const strongest = Math.max(record[STRONGEST], Math.sqrt(strength.data[0]))
      residual = Math.sqrt(change.data[0]) / (strongest + noise / tolerance)
      // NaN passes too: the guard can say where it arose.
      if (residual > tolerance) {
        rollBack()
        return false
      }
      record[PASSES] = passes
      record[RESIDUAL] = Number.isNaN(residual) ? 0 : residual
      record[STRONGEST] = strongest
      accept()
      return true
    }
    const allSucceed = (exchanges: number): boolean => {
      save()
      for (this.index = 0; this.index < exchanges; this.index++) {
        predictor.choose()
        if (!succeeds(1)) return false
      }
      return true
    }
    return (exchanges) => {
      const isConfident = record[PASSES] === 1 && record[RESIDUAL] < CONFIDENCE * tolerance
      if (isConfident && !hasFastMatter && allSucceed(exchanges)) return
      for (this.index = 0; this.index < exchanges; this.index++) {
        predictor.choose()
        save()
        trial()
        for (let passes = 1, previous = Infinity; !succeeds(passes); passes++) {
          if (passes === maxIterations) throw this.failure(convergence, residual, residual < previous)
          previous = residual
          mix?.(passes)
        }
      }
    }
  }

  private failure({ tolerance, maxIterations }: Convergence, residual: number, shrinking: boolean): PsiluxError {
    const time = this.context.units.format(this.junctions[0].coupled.matter.clock.time, 'time')
    return new PsiluxError({
      code: 'not-converged',
      problem: `Field and matter still disagree by ${brief(residual, 2)} after ${maxIterations} passes at t = ${time}; the tolerance is ${tolerance}.`,
      remedy: `Shorten the longest step${shrinking ? ', or allow more passes with "maxIterations"' : ': it must resolve the plasma frequency'}.`,
      value: residual,
      limit: tolerance,
    })
  }
}
