import { KernelError } from '@psilux/kernels'
import { distance } from 'fastest-levenshtein'

const BAD_INPUT = [
  'unknown-option',
  'invalid-option',
  'unknown-unit',
  'wrong-dimension',
  'unstable-step',
  'missing-plugin',
  'ambiguous-plugin',
  'cyclic-plugins',
  'unsupported',
  'out-of-memory',
] as const

/** What kind of thing went wrong. All but the last five mean that the input must change. */
export type ErrorCode =
  (typeof BAD_INPUT)[number] | 'diverged' | 'not-converged' | 'misuse' | 'kernel-failed' | 'write-failed'

/** The parts of an error. */
export interface ErrorDetails {
  /** What kind of thing went wrong. */
  readonly code: ErrorCode
  /** A sentence that says what is wrong. */
  readonly problem: string
  /** A sentence that says what to do. */
  readonly remedy: string
  /** The plugin at fault. Filled in for errors that a plugin throws while it is set up or stepped. */
  readonly plugin?: string
  /** The offending value. */
  readonly value?: unknown
  /** The limit that the value broke. */
  readonly limit?: number
}

/** Every error that psilux raises on purpose. */
export class PsiluxError extends Error implements ErrorDetails {
  override readonly name: string = 'PsiluxError'
  readonly code: ErrorCode
  readonly problem: string
  readonly remedy: string
  readonly plugin?: string
  readonly value?: unknown
  readonly limit?: number

  constructor({ code, problem, remedy, plugin, value, limit }: ErrorDetails, options?: ErrorOptions) {
    super(`${plugin ? `${plugin}: ` : ''}${problem} ${remedy}`, options)
    this.code = code
    this.problem = problem
    this.remedy = remedy
    this.plugin = plugin
    this.value = value
    this.limit = limit
  }

  /** True when the input was refused, and false when a run failed. */
  get isBadInput(): boolean {
    return BAD_INPUT.some((code) => code === this.code)
  }
}

/** Throws the error for input that is wrong, or that asks for what cannot work. */
export function refuse(
  problem: string,
  remedy: string,
  code: ErrorCode = 'invalid-option',
  details: Pick<ErrorDetails, 'value' | 'limit' | 'plugin'> & ErrorOptions = {},
): never {
  const { value, limit, plugin, ...options } = details
  throw new PsiluxError({ code, problem, remedy, value, limit, plugin }, options)
}

const named = new WeakSet<Error>()

/** The same error as a {@link PsiluxError} that names a plugin. An error of users' own code stays the same
 * object, and gets the name in front of its message. */
export function attribute(error: unknown, plugin?: string): unknown {
  if (error instanceof KernelError) {
    const { problem, remedy } = error
    const code =
      error.code === 'out-of-memory' ? error.code : error.code === 'unavailable' ? 'unsupported' : 'kernel-failed'
    return new PsiluxError({ code, problem, remedy, plugin }, { cause: error })
  }
  if (error instanceof PsiluxError && error.plugin === undefined)
    return new PsiluxError({ ...error, plugin }, { cause: error })
  if (plugin !== undefined && error instanceof Error && !(error instanceof PsiluxError) && !named.has(error)) {
    const { message, stack } = error
    const full = `${plugin}: ${message}`
    // A frozen error, or one of the DOM's, takes no other message.
    if (Reflect.set(error, 'message', full))
      Reflect.set(
        error,
        'stack',
        stack?.replace(`: ${message}`, () => `: ${full}`),
      )
    named.add(error)
  }
  return error
}

/** A remedy for a misspelt name: the nearest known one, and the others. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return 'There are none to choose from.'
  const cost = (candidate: string): number => distance(name.toLowerCase(), candidate.toLowerCase())
  const nearest = known.reduce((best, candidate) => (cost(candidate) < cost(best) ? candidate : best))
  return `Did you mean "${nearest}"?${known.length > 1 ? ` The choices are ${known.join(', ')}.` : ''}`
}

/** A number with no more digits than a message needs. */
export function brief(value: number, digits: number = 6): string {
  const rounded = Number(value.toPrecision(digits))
  const size = Math.abs(rounded)
  return size !== 0 && Number.isFinite(size) && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded)
}
