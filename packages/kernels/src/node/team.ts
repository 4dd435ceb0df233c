import type * as Threads from 'node:worker_threads'
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads'
import type { Compiled, Image, Require } from '../backends/backend.ts'
import { KernelError } from '../errors.ts'
import type { Entry } from '../loop.ts'
import type { Route, Runner, Team } from '../platform.ts'

/** Slots of the shared control block. Those that threads write at the same time lie on cache lines of their own. */
const SLOTS = {
  program: 0,
  route: 1,
  from: 2,
  to: 3,
  failed: 4,
  started: 5,
  sleepers: 16,
  arrived: 32,
  round: 48,
} as const
const START_TIMEOUT_MS = 60_000

interface Member {
  /** Returns once every thread has called it. */
  barrier(): void
  /** Does this thread's share of what the control block asks for. */
  work(entry: Entry, routes: readonly Route[]): void
}

/** One thread's side of the protocol. Workers get this function as text, so it refers to nothing outside itself. */
function member(control: Int32Array, slots: typeof SLOTS, part: number, parts: number): Member {
  const barrier = (): void => {
    const round = Atomics.load(control, slots.round)
    if (Atomics.add(control, slots.arrived, 1) === parts - 1) {
      Atomics.store(control, slots.arrived, 0)
      Atomics.add(control, slots.round, 1)
      if (Atomics.load(control, slots.sleepers) > 0) Atomics.notify(control, slots.round)
      return
    }
    // Spinning answers in nanoseconds; sleeping after a while spares a busy machine.
    for (let spins = 0; Atomics.load(control, slots.round) === round; spins++) {
      if (spins < 20_000) continue
      if (Atomics.load(control, slots.failed) !== 0) throw new Error('another thread failed')
      Atomics.add(control, slots.sleepers, 1)
      Atomics.wait(control, slots.round, round, 500)
      Atomics.sub(control, slots.sleepers, 1)
    }
  }
  const work = (entry: Entry, routes: readonly Route[]): void => {
    const { jobs, depth } = routes[control[slots.route]]
    for (let repeat = control[slots.from], to = control[slots.to]; repeat < to; repeat += depth) {
      for (let own = part; own < jobs.length - 1; own += parts) {
        if (jobs[own] < jobs[own + 1]) entry(jobs[own], jobs[own + 1], repeat, repeat + 1, 1)
        barrier()
      }
    }
  }
  return { barrier, work }
}

interface Seat {
  readonly control: Int32Array
  readonly slots: typeof SLOTS
  readonly part: number
  readonly parts: number
  readonly port: MessagePort
}

interface Handover {
  readonly link: string
  readonly data: unknown
  readonly routes: readonly Route[]
}

/** A worker's whole life. Like {@link member}, it travels as text. */
function serve(require: Require, join: typeof member): void {
  const threads = require('node:worker_threads') as typeof Threads
  const { control, slots, part, parts, port } = threads.workerData as Seat
  const { barrier, work } = join(control, slots, part, parts)
  const programs: { entry: Entry; routes: readonly Route[] }[] = []
  Atomics.add(control, slots.started, 1)
  Atomics.notify(control, slots.started)
  try {
    for (;;) {
      barrier()
      while (programs.length <= control[slots.program]) {
        const { link, data, routes } = (threads.receiveMessageOnPort(port) as { message: Handover }).message
        const linker: Image<unknown>['link'] = new Function(`return ${link}`)()
        programs.push({ entry: linker(data, require), routes })
      }
      const { entry, routes } = programs[control[slots.program]]
      work(entry, routes)
    }
  } catch (error) {
    port.postMessage(String(error))
    Atomics.store(control, slots.failed, 1)
  }
}

/** The calling thread and `threads − 1` workers, which meet at barriers in shared memory. */
export class WorkerTeam implements Team {
  private readonly control = new Int32Array(new SharedArrayBuffer(256))
  private readonly workers: { worker: Worker; port: MessagePort }[] = []
  private readonly self: Member
  private adopted = 0

  constructor(threads: number) {
    const { control } = this
    this.self = member(control, SLOTS, 0, threads)
    // Loaders that keep function names wrap each function in a call to __name.
    const source = `globalThis.__name = (f) => f; (${serve})(require, ${member})`
    for (let part = 1; part < threads; part++) {
      const { port1, port2 } = new MessageChannel()
      const workerData: Seat = { control, slots: SLOTS, part, parts: threads, port: port2 }
      const worker = new Worker(source, { eval: true, execArgv: [], workerData, transferList: [port2] })
      worker.unref()
      this.workers.push({ worker, port: port1 })
    }
    for (let started = 0; started < threads - 1; started = Atomics.load(control, SLOTS.started)) {
      if (Atomics.wait(control, SLOTS.started, started, START_TIMEOUT_MS) === 'timed-out') {
        throw this.failure('it did not start')
      }
    }
  }

  adopt({ image, entry }: Compiled, routes: readonly Route[]): Runner {
    const program = this.adopted++
    const handover: Handover = { link: String(image.link), data: image.data, routes }
    for (const { port } of this.workers) port.postMessage(handover)
    return (route, from, to) => {
      this.control[SLOTS.program] = program
      this.control[SLOTS.route] = route
      this.control[SLOTS.from] = from
      this.control[SLOTS.to] = to
      try {
        this.self.barrier()
        this.self.work(entry, routes)
      } catch (error) {
        const reports = this.workers.map(({ port }) => receiveMessageOnPort(port)?.message)
        throw this.failure(reports.find(Boolean) ?? String(error))
      }
    }
  }

  async dispose(): Promise<void> {
    for (const { port } of this.workers) port.close()
    await Promise.all(this.workers.map(({ worker }) => worker.terminate()))
  }

  private failure(reason: string): KernelError {
    Atomics.store(this.control, SLOTS.failed, 1)
    return new KernelError('thread-failed', `A worker thread failed: ${reason}.`, 'Run on one thread.')
  }
}
