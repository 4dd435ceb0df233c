/**
 * Steps a field and matter together, each at its own rate (after Jestädt 2018). Over one exchange, the longer of the
 * two steps, the matter feels the mean Ā of the vector potential and the field is driven by the mean current:
 *
 *     predict Ā → step the matter → deposit its current → step the field → measure Ā,
 *
 * and if the measured Ā differs from the one used, everything rolls back and goes again with it. The scheme is second
 * order, symmetric in time and conserves charge exactly, whatever the tolerance. The passes converge while the
 * exchange resolves the matter's plasma frequency.
 */
import { brief, type PluginContext, PsiluxError, type Snapshot } from '@psilux/core'
import { type Expr, type Kernel, kernel, type Program, sizeOf, total, type View } from '@psilux/kernels'
import type { Channel, Junction } from './junction.ts'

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

interface Lane extends Channel {
  /** Ā − A at the start of the exchange, as the pass assumes it and as it turns out. It is about −EΔt/2. */
  readonly assumed: View
  readonly measured: View
  readonly history: readonly View[]
  readonly start: View
}

export class PredictorCorrector {
  private readonly lanes: readonly Lane[]
  private readonly record: Float64Array
  private readonly snapshot: Snapshot | undefined
  private readonly change: View
  private readonly strength: View
  private fieldSteps = 1
  private matterSteps = 1
  private noise = 0
  private programs!: Readonly<Record<'predict' | 'correct' | 'glide' | 'deposit' | 'measure' | 'commit', Program>>

  /** Without `convergence` the field acts on the matter, and the matter not on the field. */
  constructor(
    private readonly junction: Junction,
    private readonly convergence: Convergence | undefined,
    private readonly context: PluginContext,
  ) {
    const { engine, store } = context
    this.lanes = junction.channels.map((channel) => {
      const { box, direction } = channel.links
      const history = PREDICTOR.map((_, age) => store.array(`coupling field ${direction}, ${age + 1} back`, box))
      return { ...channel, history, assumed: engine.array(box), measured: engine.array(box), start: engine.array(box) }
    })
    this.record = store.numbers('convergence record', 3)
    this.snapshot = convergence && store.snapshot()
    this.change = engine.scalar()
    this.strength = engine.scalar()
  }

  get lastExchange(): Exchange {
    return { passes: this.record[PASSES], residual: this.record[RESIDUAL] }
  }

  prepare(step: number): void {
    const { field, matter, toDensity } = this.junction
    const { engine, units } = this.context
    const { change, strength } = this
    this.fieldSteps = Math.round(step / field.clock.step)
    this.matterSteps = Math.round(step / matter.clock.step)
    const edges = this.lanes.reduce((count, { links }) => count + sizeOf(links.box), 0)
    const shortest = Math.min(...matter.grid.axes.map(({ spacing }) => spacing))
    this.noise = (PHASE_NOISE * Math.sqrt(edges) * units.hbar) / (Math.abs(matter.charge) * shortest)
    const program = (kernels: (lane: Lane) => Kernel[]): Program => engine.program(this.lanes.flatMap(kernels))
    const assuming = (guess: (lane: Lane) => Expr): Program =>
      program((lane) => {
        const { links, port, transfer, assumed, start } = lane
        const value = guess(lane)
        return [
          kernel(links.box, [
            assumed.set(value),
            start.set(links.potential),
            links.stepPotential.set(links.potential.plus(value)),
            links.dipoleChange.set(0),
          ]),
          kernel(transfer.fieldBox, [port.potentialSum.set(0)]),
        ]
      })
    this.programs = {
      predict: assuming(({ history }) => total(history.map((past, age) => past.times(PREDICTOR[age])))),
      correct: assuming(({ measured }) => measured),
      glide: program(({ links, assumed }) => [
        kernel(links.box, [links.potential.add(assumed.times(2 / this.matterSteps))]),
      ]),
      deposit: program(({ links, port, transfer }) =>
        transfer.deposit(links.dipoleChange, port.current, toDensity / step),
      ),
      measure: program(({ links, port, transfer, assumed, measured, start }) => {
        const lead = measured.minus(start)
        const miss = lead.minus(assumed)
        return [
          ...transfer.sample(port.potentialSum, measured, 1 / this.fieldSteps),
          kernel(links.box, [measured.set(lead), change.add(miss.times(miss)), strength.add(lead.times(lead))]),
        ]
      }),
      commit: program(({ links, port, transfer, measured, history }) => [
        ...transfer.sample(port.potential, links.potential),
        kernel(
          links.box,
          history.map((past, age) => past.set(age === 0 ? measured : history[age - 1])),
        ),
      ]),
    }
  }

  exchange(): void {
    if (this.convergence && this.snapshot) this.iterate(this.convergence, this.snapshot)
    else {
      this.programs.predict.run()
      this.stepField()
      this.programs.correct.run()
      this.stepMatter()
      this.record[PASSES] = 1
    }
    this.programs.commit.run()
  }

  private iterate({ tolerance, maxPasses }: Convergence, snapshot: Snapshot): void {
    const { programs, record } = this
    snapshot.save()
    programs.predict.run()
    let previous = Infinity
    for (let passes = 1; ; passes++) {
      this.stepMatter()
      programs.deposit.run()
      this.stepField()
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
      programs.correct.run()
    }
  }

  /** Between the matter's own steps, the potential that measurements see moves on in a straight line. */
  private stepMatter(): void {
    const { clock } = this.junction.matter
    clock.advance(1)
    for (let step = 1; step < this.matterSteps; step++) {
      this.programs.glide.run()
      clock.advance(1)
    }
  }

  private stepField(): void {
    this.junction.field.clock.advance(this.fieldSteps)
    this.change.data[0] = 0
    this.strength.data[0] = 0
    this.programs.measure.run()
  }

  private failure(residual: number, shrinking: boolean): PsiluxError {
    const { tolerance, maxPasses } = this.convergence as Convergence
    const time = this.context.units.format(this.junction.matter.clock.time, 'time')
    return new PsiluxError({
      code: 'not-converged',
      problem: `Field and matter still disagree by ${brief(residual, 2)} after ${maxPasses} passes at t = ${time}; the tolerance is ${tolerance}.`,
      remedy: `Shorten the matter's step${shrinking ? ', or allow more passes with "maxPasses"' : ': it must resolve the plasma frequency'}.`,
      value: residual,
      limit: tolerance,
    })
  }
}
