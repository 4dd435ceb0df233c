import type { Backend, Bindings } from './backends/backend.ts'
import { KernelError } from './errors.ts'
import type { Call, Loop, Unit } from './loop.ts'
import type { Stage } from './lowering.ts'
import { BYTES, type Memory } from './memory.ts'
import type { Phase, Team } from './platform.ts'

/** Kernels run one after another in a single call. */
export interface Program {
  /** Runs the whole sequence `repeats` times. The first run compiles it; no later one allocates. */
  run(repeats?: number): void
}

/** What a program needs of its engine. */
export interface Host {
  readonly backend: Backend
  reserveTable(length: number): Memory
  /** Undefined when the engine has one thread. */
  team(): Team | undefined
}

/** Below this many cells in its largest loop, a program stays on one thread: barriers would cost more than they gain. */
const THREADED_FROM = 32_768
/** In a threaded program, a loop of fewer cells is left to one thread. */
const SHARED_FROM = 2048

function unitOf(stages: readonly Stage[]): Unit {
  const loops: Loop[] = []
  const known = new Map<string, number>()
  let table = 0
  const calls = stages.map(({ loop, arrays, constants }): Call => {
    const shape = JSON.stringify(loop)
    const call = { loop: known.get(shape) ?? loops.push(loop) - 1, table }
    known.set(shape, call.loop)
    table += arrays.length + constants.length
    return call
  })
  return { loops, calls }
}

function bindingsOf(stages: readonly Stage[], host: Host): Bindings {
  const entries = stages.flatMap(({ arrays, constants }) => [
    ...arrays.map(({ memory, start }) => ({ memory, value: memory.address + start * BYTES[memory.precision] })),
    ...constants.map((value) => ({ memory: undefined, value })),
  ])
  const table = host.reserveTable(entries.length)
  table.data.set(entries.map(({ value }) => value))
  return { table, arrays: entries.map(({ memory }) => memory) }
}

function phasesOf(stages: readonly Stage[]): Phase[] {
  const phases: [number, number, boolean][] = []
  for (const [index, { divisible, cells }] of stages.entries()) {
    const shared = divisible && cells >= SHARED_FROM
    const last = phases.at(-1)
    if (last && !last[2] && !shared) last[1]++
    else phases.push([index, index + 1, shared])
  }
  return phases
}

/** A program that is compiled when it first runs, so that what is never used costs nothing. */
export class LazyProgram implements Program {
  private readonly mostRepeats: number
  private execute: ((repeats: number) => void) | undefined
  private bindings: Bindings | undefined

  /** Generated code knows arrays by address alone; holding the stages and the bindings keeps them alive. */
  constructor(
    private readonly stages: readonly Stage[],
    private readonly host: Host,
  ) {
    this.mostRepeats = stages.reduce((most, { repeats }) => Math.min(most, repeats), 2 ** 31 - 1)
  }

  run(repeats: number = 1): void {
    if (!(Number.isInteger(repeats) && repeats >= 0 && repeats <= this.mostRepeats)) {
      throw new KernelError(
        'invalid-kernel',
        `A program cannot be repeated ${repeats} times: its arrays allow ${this.mostRepeats}.`,
        'Run it in shorter batches.',
      )
    }
    if (repeats === 0 || this.stages.length === 0) return
    this.execute ??= this.compile()
    this.execute(repeats)
  }

  private compile(): (repeats: number) => void {
    const { stages, host } = this
    this.bindings = bindingsOf(stages, host)
    const compiled = host.backend.compile(unitOf(stages), this.bindings)
    const team = stages.some(({ divisible, cells }) => divisible && cells >= THREADED_FROM) ? host.team() : undefined
    if (team) return team.adopt(compiled, phasesOf(stages))
    const { entry } = compiled
    return (repeats) => entry(0, stages.length, 0, 1, 0, repeats)
  }
}
