import type { Backend, BackendName } from './backends/backend.ts'
import { jsBackend } from './backends/js.ts'
import { wasmBackend } from './backends/wasm.ts'
import { type Box, sizeOf } from './box.ts'
import { ComplexView } from './complex.ts'
import { KernelError } from './errors.ts'
import type { Kernel } from './kernel.ts'
import { type ArrayOptions, layOut } from './layout.ts'
import { loadPlatform } from './load-platform.ts'
import { type Forecast, forecast } from './look-ahead/forecast.ts'
import { type LookAhead, type LookAheadOptions, lookAhead } from './look-ahead/look-ahead.ts'
import { lower } from './lowering.ts'
import { BYTES, formatBytes, type Memory, type Precision } from './memory.ts'
import { sweptAxes } from './planning/sweeps.ts'
import type { Platform, Team } from './platform.ts'
import { type Host, LazyProgram, type Program, withRecordings } from './program.ts'
import { SharedProgram, viewsIn } from './ranks/shared-program.ts'
import type { ThisRank } from './ranks/this-rank.ts'
import type { Transport } from './ranks/transport.ts'
import { Recorder, type Recording } from './recording.ts'
import { withRowSums } from './row-sums.ts'
import { withSums } from './sums.ts'
import { View } from './view.ts'

/** How an engine runs its kernels. */
export interface EngineOptions {
  /** Default: what `PSILUX_BACKEND` names, else `native` where a C compiler works, else `wasm`. */
  readonly backend?: BackendName
  /** Default: `PSILUX_THREADS`, else one per core, up to 8. Results do not depend on it. */
  readonly threads?: number
  /** Receives notices, such as a fall back to another back end. Default: the console. */
  readonly notify?: (message: string) => void
  /** Joins this engine to those of other processes, which must all be given the same work. */
  readonly transport?: Transport
}

const noticed = new Set<string>()

async function chooseBackend(
  platform: Platform,
  options: EngineOptions,
  notify: (message: string) => void,
): Promise<Backend> {
  const name = options.backend ?? platform.requestedBackend
  const remedy = 'Put GCC or Clang on the PATH, or use the wasm back end.'
  if (name === 'js') return jsBackend()
  if (name === 'wasm') return wasmBackend()
  if (name === 'native') {
    const backend = platform.nativeBackend(notify)
    if (!backend)
      throw new KernelError('unavailable', 'The native back end needs a C compiler, and none was found.', remedy)
    return backend
  }
  if (name !== undefined) {
    throw new KernelError('unavailable', `There is no back end "${name}".`, 'Set PSILUX_BACKEND to native, wasm or js.')
  }
  try {
    return platform.nativeBackend(notify) ?? (await wasmBackend())
  } catch (error) {
    const message = `${(error as Error).message} Using the wasm back end, which is slower.`
    if (!noticed.has(message)) notify(message)
    noticed.add(message)
    return wasmBackend()
  }
}

/** Whether no list of kernels uses an array that another writes, but for some arrays, and scratch of which each thread has its own. */
function areIndependent(lists: readonly (readonly Kernel[])[], apart: readonly View[]): boolean {
  const written = new Set(lists.flat().flatMap(({ statements }) => statements.map(({ target }) => target.memory)))
  for (const { memory } of apart) written.delete(memory)
  const used = lists.flatMap((kernels) => [...new Set(kernels.flatMap(viewsIn).map(({ memory }) => memory))])
  const changing = used.filter((memory) => written.has(memory) && !memory.perThread)
  return new Set(changing).size === changing.length
}

/** Owns the memory of one simulation, and turns kernels on that memory into programs. */
export class Engine {
  /**
   * The bytes of the largest array that ranks do not share out.
   * @internal
   */
  largestWhole = 0
  private reserved = 0
  private workers: Team | undefined
  private readonly owned = new WeakSet<Memory>()
  private readonly host: Host
  private readonly thisRank: ThisRank | undefined
  private spreads = 0

  private constructor(
    backend: Backend,
    private readonly platform: Platform,
    /** The most threads that a program uses. */
    readonly threads: number,
    /**
     * Undefined in a single process.
     * @internal
     */
    readonly transport: Transport | undefined,
  ) {
    this.thisRank = transport && {
      transport,
      array: (box, precision) => this.allocate(box, { precision }),
      local: (kernels) => {
        const program = this.local(kernels.filter(({ box }) => sizeOf(box) > 0))
        return (repeat) => program.runAt(repeat)
      },
    }
    this.host = {
      backend,
      threads,
      reserveTable: (length) => this.reserve(length, 'f64'),
      team: () => {
        this.workers ??= platform.team?.(threads)
        return this.workers as Team
      },
    }
  }

  /**
   * Starts an engine.
   * @internal
   */
  static async create(options: EngineOptions = {}): Promise<Engine> {
    const platform = await loadPlatform()
    platform.reclaim?.()
    const backend = await chooseBackend(platform, options, options.notify ?? console.warn)
    const transport = options.transport?.size === 1 ? undefined : options.transport
    const threads = options.threads ?? (transport ? 1 : platform.threads)
    if (threads > 1 && !platform.team) {
      throw new KernelError('thread-failed', 'Worker threads are available under Node only.', 'Run on one thread.')
    }
    return new Engine(backend, platform, threads, transport)
  }

  /** The back end in use. */
  get backend(): BackendName {
    return this.host.backend.name
  }

  /** The bytes allocated so far. */
  get bytes(): number {
    return this.reserved
  }

  /**
   * Whether ranks share out any of its arrays.
   * @internal
   */
  get isShared(): boolean {
    return this.spreads > 0
  }

  /** Refuses now if that many more bytes will not fit, before any time goes into filling the first of them. */
  expect(bytes: number, remedy = 'Use fewer cells: a coarser spacing or a smaller box.'): void {
    const needed = this.reserved + bytes
    if (needed <= this.platform.memoryBytes) return
    throw new KernelError(
      'out-of-memory',
      `The simulation needs at least ${formatBytes(needed)} of memory, and this machine offers ${formatBytes(this.platform.memoryBytes)}.`,
      remedy,
    )
  }

  /** A new array of zeros on a box. */
  array(box: Box, options: ArrayOptions = {}): View {
    const view = this.allocate(box, options)
    const { spread, data } = view.memory
    if (!spread) this.largestWhole = Math.max(this.largestWhole, data.byteLength)
    return view
  }

  /**
   * An array of which each thread has its own copy, for kernels that run slab by slab.
   * @internal
   */
  scratch(box: Box): View {
    return this.allocate(box, { alignAt: 0 }, this.threads)
  }

  /** A new complex array of zeros on a box. */
  complexArray(box: Box, options?: ArrayOptions): ComplexView {
    return new ComplexView(this.array(box, options), this.array(box, options))
  }

  /** A single number that kernels can read or sum into. JavaScript finds it at `data[0]`. */
  scalar(precision: Precision = 'f64'): View {
    return this.array({ lo: [], hi: [] }, { precision })
  }

  /** Checks the kernels and joins them into a program. */
  program(kernels: readonly Kernel[]): Program {
    return this.sideBySide([kernels])
  }

  /**
   * The program of all these lists of kernels in a row. If none uses an array that another writes, each list goes whole to one
   * thread. That holds too for the arrays of `apart`, for which the caller vouches that no two lists use the same cell.
   */
  sideBySide(lists: readonly (readonly Kernel[])[], apart: readonly View[] = []): Program {
    const plain = lists.map((kernels) => kernels.flatMap((kernel) => withSums(kernel, (box) => this.array(box))))
    const { thisRank } = this
    const views = plain.flat().flatMap(viewsIn)
    if (thisRank && views.some(({ memory }) => memory.spread))
      return withRecordings(new SharedProgram(plain.flat(), thisRank), views)
    const isParallel = lists.length > 1 && areIndependent(plain, apart)
    const ends = isParallel ? plain.map((_, n) => plain.slice(0, n + 1).flat().length) : undefined
    return withRecordings(this.local(plain.flat(), ends), views)
  }

  /**
   * Room for a program to set values aside for up to `capacity` repeats, best a multiple of 8. `fold` is told how many rows
   * are filled, and must come to the same results however the rows are split between its calls.
   */
  recording(capacity: number, fold: (rows: number) => void): Recording {
    return new Recorder(capacity, fold, (box, options) => this.array(box, options))
  }

  /**
   * Kernels that mean the same, for a step that is repeated: a sum over a large grid that none of them reads is finished after
   * the tiles in time, which it would otherwise end.
   */
  deferSums(step: readonly Kernel[]): readonly Kernel[] {
    return withRowSums(this, step)
  }

  /**
   * Runs kernels ahead within the light cone of some ports, so that the rest need neither roll back nor stop for each
   * exchange. Undefined where that would gain nothing, or where the kernels are not local.
   */
  lookAhead(kernels: readonly Kernel[], options: LookAheadOptions): LookAhead | undefined {
    return lookAhead(this, kernels, options)
  }

  /**
   * Looks ahead at an array that `reading` would fill after each repeat of `step`, so that those repeats can be taken in one
   * call while it is watched. Undefined where that would gain nothing, or where the kernels are not local.
   */
  forecast(step: readonly Kernel[], reading: readonly Kernel[], output: View): Forecast | undefined {
    return forecast(this, step, reading, output)
  }

  /**
   * Ends the worker threads. No program may run afterwards.
   * @internal
   */
  async dispose(): Promise<void> {
    await this.workers?.dispose()
    this.platform.retire?.(this.bytes)
  }

  private local(kernels: readonly Kernel[], ends?: readonly number[]): LazyProgram {
    const swept = sweptAxes(kernels)
    const stages = kernels.map((kernel) => lower(kernel, swept))
    if (stages.some(({ arrays }) => arrays.some(({ memory }) => !this.owned.has(memory)))) {
      throw new KernelError(
        'invalid-kernel',
        'A kernel uses an array of another simulation.',
        'Allocate it in this one.',
      )
    }
    return new LazyProgram(stages, this.host, ends)
  }

  /** `copies` is given for scratch. */
  private allocate(box: Box, options: ArrayOptions, copies?: number): View {
    const { length, ...layout } = layOut(box, options, this.transport)
    const { first, strides } = layout.shape
    if (layout.spread) this.spreads++
    const memory = this.reserve(length * (copies ?? 1), options.precision ?? 'f64', {
      ...layout,
      perThread: copies !== undefined && copies > 1 ? length : undefined,
      isPrivate: copies !== undefined,
    })
    const offset = strides.reduce((start, stride, axis) => start - stride * box.lo[axis], first)
    return new View(memory, { offset, strides, box, repeatStride: 0, repeats: Infinity })
  }

  private reserve(
    length: number,
    precision: Precision,
    layout?: Omit<Memory, 'data' | 'precision' | 'address'>,
  ): Memory {
    const bytes = length * BYTES[precision]
    this.expect(bytes)
    try {
      const { buffer, byteOffset, address } = this.host.backend.heap.reserve(bytes)
      const data =
        precision === 'f64'
          ? new Float64Array(buffer, byteOffset, length)
          : new Float32Array(buffer, byteOffset, length)
      const memory = { data, precision, address, ...layout }
      this.reserved += bytes
      this.owned.add(memory)
      return memory
    } catch (error) {
      if (!(error instanceof RangeError)) throw error
      throw new KernelError(
        'out-of-memory',
        `An array of ${formatBytes(bytes)} could not be allocated.`,
        'Use fewer cells.',
      )
    }
  }
}
