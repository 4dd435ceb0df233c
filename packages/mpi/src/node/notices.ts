import { type ErrorDetails, PsiluxError } from '@psilux/core'
import type { Library } from './library.ts'
import { Requests } from './requests.ts'

const TAG = 1
const BYTES = 2 ** 15
/** Six bytes of JSON for each character of two such texts still fit. */
const LONGEST_TEXT = 2500

/** What a rank tells of its end. Without a failure, it has done all its work. */
export interface Notice {
  readonly rank: number
  readonly failure?: Partial<ErrorDetails> & { readonly problem: string }
}

/** An error as plain data. */
export function failureOf(error: unknown): Notice['failure'] {
  const cut = (text: string): string => text.slice(0, LONGEST_TEXT)
  if (error instanceof PsiluxError)
    return { code: error.code, plugin: error.plugin, problem: cut(error.problem), remedy: cut(error.remedy) }
  return { problem: cut(error instanceof Error ? (error.stack ?? error.message) : String(error)) }
}

/** The error that another rank met. */
export function errorOf({ rank, failure }: Notice): Error {
  if (!failure) {
    const problem = `MPI rank ${rank} has finished while others still wait for it, so the ranks did not run the same study.`
    const remedy = 'Let nothing that the study does depend on chance, the time of day or the machine.'
    return new PsiluxError({ code: 'misuse', problem, remedy })
  }
  const { code, problem, remedy = '', plugin } = failure
  if (code) return new PsiluxError({ code, problem, remedy, plugin })
  const message = `On MPI rank ${rank}: ${problem}`
  return Object.assign(new Error(message.split('\n')[0]), { stack: message })
}

/** Notices travel apart from a simulation's messages, so they arrive whatever a rank is waiting for. */
export class Notices {
  readonly received: Notice[] = []
  private readonly inbox = new Uint8Array(new SharedArrayBuffer(BYTES))
  private readonly listening: Requests

  /** It takes just the `expected` number of notices. */
  constructor(
    private readonly library: Library,
    private readonly expected: number,
  ) {
    this.listening = new Requests(library)
    this.listen()
  }

  get areComplete(): boolean {
    return this.received.length === this.expected
  }

  /** Takes in those that have come. */
  collect(): void {
    while (!this.areComplete && this.listening.test()) {
      this.received.push(JSON.parse(Buffer.from(this.inbox.slice(0, this.inbox.indexOf(0))).toString()))
      if (!this.areComplete) this.listen()
    }
  }

  send(notice: Notice, ranks: readonly number[]): void {
    const text = Buffer.from(`${JSON.stringify(notice)}\0`)
    const bytes = new Uint8Array(new SharedArrayBuffer(text.length))
    bytes.set(text)
    const sending = new Requests(this.library)
    for (const rank of ranks) this.library.send(this.library.addressOf(bytes), bytes.length, rank, TAG, sending.next())
    sending.wait()
    // The bytes had to live until now.
    bytes.fill(0)
  }

  private listen(): void {
    const { library, inbox } = this
    library.receive(library.addressOf(inbox), BYTES, library.anySource, TAG, this.listening.next())
  }
}
