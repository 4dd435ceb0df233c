import { type Clock, type Preview, Timetable } from '@psilux/core'
import type { Engine, Kernel, LookAhead, LookAheadOptions, Program, View } from '@psilux/kernels'
import type { Port } from './port.ts'

/** The most steps that a solver takes in one call; functions of time are tabulated that far ahead. */
export const BATCH = 256

/** The time loop of a solver: one program for a step, and the functions of time that it reads. */
export class Stepping {
  readonly timetable: Timetable
  private program!: Program
  /** Undefined for a step that is more than kernels. */
  private kernels: readonly Kernel[] | undefined
  private isCaughtUp = false

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock,
  ) {
    this.timetable = new Timetable(engine, clock, BATCH)
  }

  /** Says what one step is. */
  define(step: readonly Kernel[] | Program): void {
    this.kernels = 'run' in step ? undefined : this.engine.deferSums(step)
    this.program = 'run' in step ? step : this.engine.program(this.kernels ?? [])
  }

  /** For the solver's clock to call. */
  advance(steps: number): void {
    if (this.isCaughtUp) return
    this.timetable.load(steps)
    this.program.run(steps)
  }

  /** The future of an array that some kernels fill between steps. Their functions of time count from the start of a step. */
  preview(target: View, reading: (timetable: Timetable) => readonly Kernel[]): Preview<void> | undefined {
    const timetable = new Timetable(this.engine, this.clock, BATCH)
    const forecast = this.kernels && this.engine.forecast(this.kernels, reading(timetable), target)
    if (!forecast) return undefined
    const { kernels } = this
    const isCurrent = (): boolean => this.kernels === kernels
    return {
      depth: forecast.depth,
      // Once the step has been defined anew, no scheduler will choose it.
      get cost() {
        return isCurrent() ? forecast.cost : Infinity
      },
      look: (steps) => {
        this.timetable.load(steps)
        timetable.load(steps)
        forecast.run()
      },
      after: (steps) => forecast.show(steps),
    }
  }

  lookAhead(open: readonly Port[], steps: number, dependence: LookAheadOptions['dependence']): LookAhead | undefined {
    const ports = open.map((port) => ({ input: port.current, feedback: port.potentialSum, output: port.potential }))
    const ahead = this.kernels && this.engine.lookAhead(this.kernels, { ports, repeats: steps, dependence })
    if (!ahead) return undefined
    return {
      ...ahead,
      begin: (exchanges) => {
        this.timetable.load(exchanges * steps)
        ahead.begin(exchanges)
      },
      catchUp: (exchanges) => {
        ahead.catchUp(exchanges)
        // The steps are taken, and the clock has only to count them.
        this.isCaughtUp = true
        this.clock.advance(exchanges * steps)
        this.isCaughtUp = false
      },
    }
  }
}
