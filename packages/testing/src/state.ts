/** The checks that hold for every plugin, because all that changes in a run is declared. */
import {
  brief,
  definePlugin,
  isPlainData,
  type Measurable,
  PsiluxError,
  type Snapshot,
  type Stored,
  type Tape,
} from '@psilux/core'
import type { BackendName } from '@psilux/kernels'
import { type Checks, isRefusal, skipped, type Verdict, verdict } from './findings.ts'
import { differenceOf, open, outcomeOf, packed, type Readings, readingsOf, type Settings, type Trial } from './trial.ts'

/** The shares of a trial at which its state is saved, and at which it is rolled back. */
const [SAVED_AT, UNDONE_AT] = [0.4, 0.7]
const MOST_OBSERVATIONS = 30
const UNDECLARED = 'Something that lasts from step to step is not in the store.'

/** The pieces of each declared array, by its name. */
type Arrays = ReadonlyMap<string, readonly Float64Array[]>

/** Keeps in memory what a checkpoint keeps on disk. */
class MemoryTape implements Tape {
  private stored!: Stored

  constructor(private readonly resumed?: { readonly ticks: number; readonly arrays: Arrays }) {}

  attach(stored: Stored): number {
    this.stored = stored
    return this.resumed?.ticks ?? 0
  }

  restore(): void {
    for (const { name, write } of this.stored.arrays)
      for (const [piece, values] of this.resumed?.arrays.get(name)?.entries() ?? []) write(piece, () => values)
  }

  measure<Value>(_: string, take: (() => Value) | undefined): Value {
    return take?.() as Value
  }

  save(): { readonly ticks: number; readonly arrays: Arrays } {
    const { ticks, arrays } = this.stored
    const piecesOf = ({ pieces, read }: Stored['arrays'][number]): Float64Array[] =>
      Array.from({ length: pieces }, (_, piece) => read(piece))
    return { ticks, arrays: new Map(arrays.map((array) => [array.name, piecesOf(array)])) }
  }
}

/** How a trial ended. */
interface Ending {
  readonly time: number
  readonly arrays: Arrays
  readonly readings: Readings
  /** The measurables whose values a checkpoint cannot hold. */
  readonly unstorable: readonly string[]
}

const isSame = (some: Float64Array, others?: Float64Array): boolean =>
  some.length === others?.length && some.every((value, n) => value === others[n])

/** Holds the same run, taken in other ways, against the plain one. */
class Reruns {
  private plain: Promise<Ending> | undefined

  constructor(
    private readonly trial: Trial,
    private readonly settings: Settings,
  ) {}

  async rollback(): Promise<Verdict> {
    const { time } = await this.expected()
    let snapshot!: Snapshot
    const keeper = definePlugin({
      name: 'rollback',
      options: () => ({}),
      setup({ store }) {
        snapshot = store.snapshot()
      },
    })
    const ending = await this.finish({ plugins: [...this.trial.plugins, keeper()] }, async (run) => {
      const saved = await run(SAVED_AT * time)
      snapshot.save()
      if ((await run(UNDONE_AT * time)) === time || saved === 0) {
        const remedy = 'Let it run for ten steps of its slowest system, or more.'
        throw new PsiluxError({ code: 'invalid-option', problem: 'The run is too short to check.', remedy })
      }
      // The clocks roll back with the rest, so the run takes the steps in between again.
      snapshot.restore()
    })
    return this.compare(ending, 'After steps were undone and taken again')
  }

  async resume(): Promise<Verdict> {
    const { time, unstorable } = await this.expected()
    if (unstorable.length > 0)
      return verdict(false, `The value of "${unstorable[0]}" is not plain data. Give its definition a "packing".`)
    const tape = new MemoryTape()
    await using first = await open(this.trial, this.settings, tape)
    await first.run({ until: SAVED_AT * time })
    const ending = await this.finish({}, undefined, new MemoryTape(tape.save()))
    return this.compare(ending, 'In a new simulation, filled with the state of an earlier step')
  }

  async observing(): Promise<Verdict> {
    const { trial } = this
    const { time: end, readings } = await this.expected()
    await using sim = await open(trial, this.settings)
    // A spectrum, for one, refuses to be read before its pulse is over.
    const attempt = (measurable: Measurable<unknown>): readonly number[] => {
      try {
        return readingsOf(sim, { ...trial, measure: [measurable] })[0]
      } catch (error) {
        if (error instanceof PsiluxError) return []
        throw error
      }
    }
    const initial = trial.measure.map(attempt)
    if (differenceOf(initial, readings) === 0)
      return verdict(false, 'Nothing that is measured changes during the run, so these checks would see no fault.')
    for (const measurable of trial.measure) {
      let due = 0
      sim.ticks(measurable.plugin).subscribe(({ time }) => {
        if (time < due) return
        due = time + end / MOST_OBSERVATIONS
        attempt(measurable)
      })
    }
    await sim.run({ until: trial.until })
    const difference = differenceOf(readingsOf(sim, trial), readings)
    const cause = difference === 0 ? '' : ' Measuring changes the state, or steps depend on how they are batched.'
    return verdict(
      difference === 0,
      `Taken step by step and measured, the results differ by ${brief(difference, 2)}.${cause}`,
    )
  }

  async backEnds(): Promise<Verdict> {
    const { backends, tolerance } = this.settings
    const [first, ...others]: readonly BackendName[] = backends ?? ['wasm', 'js', 'native']
    if (others.length === 0) return skipped(`There is only ${first}.`)
    const { readings } = await this.expected()
    let holds = true
    const lines: string[] = []
    for (const backend of others) {
      try {
        const difference = differenceOf(await outcomeOf(this.trial, { tolerance, backends: [backend] }), readings)
        holds &&= difference <= tolerance
        lines.push(`${backend} differs from ${first} by ${brief(difference, 2)}`)
      } catch (error) {
        if (backends || backend !== 'native' || !isRefusal(error)) throw error
        lines.push('native is not available')
      }
    }
    return verdict(holds, `The tolerance is ${tolerance}: ${lines.join(', and ')}.`)
  }

  private expected(): Promise<Ending> {
    this.plain ??= this.finish({})
    return this.plain
  }

  private async finish(
    changes: Partial<Trial>,
    detour?: (run: (until: number) => Promise<number>) => Promise<void>,
    tape: MemoryTape = new MemoryTape(),
  ): Promise<Ending> {
    await using sim = await open({ ...this.trial, ...changes }, this.settings, tape)
    await detour?.(async (until) => (await sim.run({ until })).time)
    const { time } = await sim.run({ until: this.trial.until })
    const { arrays } = tape.save()
    const readings = readingsOf(sim, this.trial)
    const unstorable = this.trial.measure.filter((one) => !isPlainData(packed(sim, one))).map(({ name }) => name)
    return { time, arrays, readings, unstorable }
  }

  private async compare({ arrays, readings }: Ending, how: string): Promise<Verdict> {
    const expected = await this.expected()
    const changed = [...expected.arrays]
      .filter(([name, pieces]) => pieces.some((values, piece) => !isSame(values, arrays.get(name)?.[piece])))
      .map(([name]) => `"${name}"`)
    const difference = differenceOf(readings, expected.readings)
    if (difference === 0 && changed.length === 0) return verdict(true, `${how}, every bit is the same.`)
    const state = changed.length > 0 ? `, and the state in ${changed.slice(0, 4).join(', ')}` : ''
    return verdict(false, `${how}, the results differ by ${brief(difference, 2)}${state}. ${UNDECLARED}`)
  }
}

/** Rollback, resume, observing and back ends, on one trial. */
export function stateChecks(trial: Trial, settings: Settings): Checks {
  const reruns = new Reruns(trial, settings)
  return {
    rollback: () => reruns.rollback(),
    resume: () => reruns.resume(),
    observing: () => reruns.observing(),
    'back ends': () => reruns.backEnds(),
  }
}
