import type { BackendName } from '@psilux/kernels'
import type { Observable } from 'rxjs'
import type { Part } from './options/part.ts'
import type { Measurable, Plugin } from './plugins/plugin.ts'
import type { Schedule } from './scheduler/schedules.ts'
import type { Dimension } from './units/dimensions.ts'
import type { Time } from './units/quantity.ts'
import type { UnitSystem, Units } from './units/units.ts'

/** A committed step of a system. */
export interface Tick {
  /** The number of steps that the system has taken. */
  readonly step: number
  /** The time, in the simulation's units. */
  readonly time: number
}

/** A measurement, and when it was taken. */
export interface Sample<Value> extends Tick {
  /** The value, in the simulation's units. Later steps do not change it. */
  readonly value: Value
}

/** Measurements in the order of time. Both lists grow as the simulation runs. */
export interface Series<Value> {
  /** When each was taken. */
  readonly times: readonly number[]
  /** What was measured. */
  readonly values: readonly Value[]
  /** The unit system of both lists, by which an analysis reads unit strings. A recorded series knows it; a copy does not. */
  readonly units?: UnitSystem
  /** The dimension of the values, which a recorded series knows too. */
  readonly dimension?: Dimension
  /** For amplitudes from a propagator that steps Re ψ and Im ψ in turn: its step, by which their lines' images are known. */
  readonly stepOfShears?: number
}

/** How far a run has come. */
export interface Progress {
  /** The simulated time. */
  readonly time: number
  /** The share of this run that is done, from 0 to 1. */
  readonly fraction: number
  /** Wall time since this run began. */
  readonly elapsedSeconds: number
  /** An estimate of the wall time left; NaN before there is one. */
  readonly remainingSeconds: number
}

/** When a run ends. */
export interface RunOptions {
  /** The time to reach. The run ends at the first step of the slowest system that is not earlier. */
  readonly until: Time
  /** Ends the run early, as soon as this stream emits. */
  readonly stopOn?: Observable<unknown>
  /** Ends the run early and rejects with the signal's reason. The simulation can run on afterwards. */
  readonly signal?: AbortSignal
}

/** How a run ended. */
export interface RunResult {
  /** `time` if it reached `until`, `condition` if `stopOn` emitted first. */
  readonly reason: 'time' | 'condition'
  /** The simulated time. */
  readonly time: number
}

/** A composed simulation. Dispose of it, with `await using` or `dispose()`, to end its threads and complete its streams. */
export interface Simulation extends AsyncDisposable {
  /** The unit system of all bare numbers, going in and coming out. */
  readonly units: Units
  /** The back end in use. */
  readonly backend: BackendName
  /** The most threads that a step uses. */
  readonly threads: number
  /** The simulated time. */
  readonly time: number
  /** Emits when a run starts, some twenty times a second during it, and when it ends. */
  readonly progress: Observable<Progress>
  /** Steps on from the present time. An error in an observer ends the run, and is thrown here. */
  run(options: RunOptions): Promise<RunResult>
  /** Measures now. */
  measure<Value>(measurable: Measurable<Value>): Value
  /** Measures at each committed step that the schedule names. */
  observe<Value>(measurable: Measurable<Value>, schedule: Part<Schedule>): Observable<Sample<Value>>
  /** Like {@link observe}, but keeps the samples in memory. */
  record<Value>(measurable: Measurable<Value>, schedule: Part<Schedule>): Series<Value>
  /** Emits at each committed step of a plugin's system. Coupled systems commit together, once per exchange. */
  ticks(plugin: Plugin): Observable<Tick>
  /** The dimension of a measurable's values. */
  dimensionOf(measurable: Measurable<unknown>): Dimension
  /** The grids, steps, rates, memory and back end, as text. */
  describe(): string
  /** Ends the threads and completes the streams. */
  dispose(): Promise<void>
}
