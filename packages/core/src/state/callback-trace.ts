/** What a user's function was asked and what it answered, by which a resumed run knows whether it is still the same. */
import { copyOf, isContainer } from '../options/as-given.ts'

/** Arguments, and the numbers in the answer. */
type Call = readonly [parameters: readonly unknown[], answer: readonly (number | null)[]]

/** What a checkpoint keeps of a function. */
export interface Trace {
  /** The {@link Sums} of all arguments, and of all answers, while the simulation was composed. */
  readonly asked: readonly number[]
  readonly answered: readonly number[]
  /** Calls spread evenly over that time, and over the run. */
  readonly composing: readonly Call[]
  readonly running: readonly Call[]
}

/** Numbers that differ by less than this share differ by round-off, as between two versions of Node. */
const ROUND_OFF = 1e-12
const MOST_CALLS = 256
const GOLDEN = (Math.sqrt(5) - 1) / 2

/** Weighted sums of a stream of numbers, each with the sum of their sizes. In the second, no huge number hides the rest. */
class Sums {
  readonly totals = new Float64Array(5)

  add(value: unknown): void {
    if (typeof value === 'number') this.addNumber(value)
    else if (typeof value === 'boolean') this.addNumber(value ? 1 : -1)
    else if (Array.isArray(value)) for (let n = 0; n < value.length; n++) this.add(value[n])
    else if (typeof value === 'object' && value?.constructor === Object)
      for (const name in value) this.add((value as Record<string, unknown>)[name])
  }

  private addNumber(value: number): void {
    const { totals } = this
    const turns = ++totals[4] * GOLDEN
    const weight = 1 + turns - Math.floor(turns)
    const finite = Math.abs(value) < 1e200 ? value : value < 0 ? -1e200 : 1e200
    const size = Math.abs(finite)
    totals[0] += weight * finite
    totals[1] += size
    totals[2] += (weight * finite) / (1 + size)
    totals[3] += size / (1 + size)
  }
}

const areAlike = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a[4] === b[4] && [0, 2].every((n) => Math.abs(a[n] - b[n]) <= ROUND_OFF * (a[n + 1] + b[n + 1]))

function numbersIn(answer: unknown): (number | null)[] {
  if (isContainer(answer)) return Object.values(answer).flatMap(numbersIn)
  if (typeof answer !== 'number' && typeof answer !== 'boolean') return []
  return [Number.isFinite(Number(answer)) ? Number(answer) : null]
}

const isStorable = (value: unknown): boolean =>
  isContainer(value) ? Object.values(value).every(isStorable) : typeof value === 'string' || Number.isFinite(value)

/** Every so many of a stream of calls, and never more than a few hundred. */
class Selection {
  calls: Call[] = []
  private stride = 1
  private wait = 0

  offer(parameters: readonly unknown[], answer: unknown): void {
    if (this.wait-- > 0) return
    this.wait = this.stride - 1
    if (isStorable(parameters)) this.calls.push([copyOf(parameters) as unknown[], numbersIn(answer)])
    if (this.calls.length < MOST_CALLS) return
    this.calls = this.calls.filter((_, n) => n % 2 === 0)
    // An odd stride does not keep to one column of a grid.
    this.stride = 2 * this.stride + 1
  }
}

type Callback = (...parameters: unknown[]) => unknown

/** Follows the calls of one function. */
export class CallbackTrace {
  /** The function to call in its place. */
  readonly traced: Callback
  isRunning = false
  private readonly asked = new Sums()
  private readonly answered = new Sums()
  private readonly composing = new Selection()
  private readonly running = new Selection()

  constructor(private readonly callback: Callback) {
    const trace = this
    this.traced = function (this: unknown, ...parameters) {
      const answer = callback.apply(this, parameters)
      trace.note(parameters, answer)
      return answer
    }
    // A function that was read from a file carries its data.
    Object.setPrototypeOf(this.traced, callback)
    Object.defineProperties(this.traced, { length: { value: callback.length }, name: { value: callback.name } })
  }

  /** With at most so many calls of each kind. */
  trace(most: number): Trace {
    const some = ({ calls }: Selection): Call[] => calls.filter((_, n) => n % Math.ceil(calls.length / most) === 0)
    return {
      asked: [...this.asked.totals],
      answered: [...this.answered.totals],
      composing: some(this.composing),
      running: some(this.running),
    }
  }

  /**
   * Whether it is the function that left a trace. Where it was asked the same while composing, all its answers count. On
   * other ranks or in another version it was not, and is asked the stored questions, as it is those of the run.
   */
  continues(earlier: Trace): boolean {
    const wasAskedAlike = areAlike(earlier.asked, this.asked.totals)
    if (wasAskedAlike && !areAlike(earlier.answered, this.answered.totals)) return false
    this.running.calls = earlier.running.filter((_, n, { length }) => length < MOST_CALLS / 2 || n % 2 === 0)
    return this.answersAlike(earlier.running) && (wasAskedAlike || this.answersAlike(earlier.composing))
  }

  private answersAlike(calls: readonly Call[]): boolean {
    const scale = Math.max(0, ...calls.flatMap(([, answer]) => answer.map((value) => Math.abs(value ?? 0))))
    return calls.every(([parameters, was]) => {
      const is = numbersIn(this.callback(...parameters))
      const isAlike = (value: number | null, n: number): boolean =>
        value === was[n] || Math.abs((value ?? Number.NaN) - (was[n] ?? Number.NaN)) <= ROUND_OFF * scale
      return is.length === was.length && is.every(isAlike)
    })
  }

  private note(parameters: readonly unknown[], answer: unknown): void {
    if (this.isRunning) {
      this.running.offer(parameters, answer)
      return
    }
    this.asked.add(parameters)
    this.answered.add(answer)
    this.composing.offer(parameters, answer)
  }
}
