import { Observable, type Observer, type OperatorFunction, Subscriber, type Subscription } from 'rxjs'

type Fail = (error: unknown) => void

class GuardedStream<Item> extends Observable<Item> {
  constructor(
    upstream: Observable<Item>,
    private readonly fail: Fail,
  ) {
    super((subscriber) => upstream.subscribe(subscriber))
  }

  /** A result of a special kind, such as a connectable one, keeps its own methods. */
  override pipe(...operators: OperatorFunction<never, unknown>[]): Observable<never> {
    const piped = super.pipe(...(operators as [])) as Observable<never>
    return piped?.constructor === Observable ? new GuardedStream(piped, this.fail) : piped
  }

  override subscribe(
    first?: Partial<Observer<Item>> | ((value: Item) => void) | null,
    error?: Fail | null,
    complete?: (() => void) | null,
  ): Subscription {
    // An operator's subscriber hands its errors on to the observer at the end of the chain.
    if (first instanceof Subscriber) return super.subscribe(first)
    const observer: Partial<Observer<Item>> =
      typeof first === 'function' || !first
        ? { next: first ?? undefined, error: error ?? undefined, complete: complete ?? undefined }
        : first
    const guarded =
      <Argument>(handle: (argument: Argument) => void) =>
      (argument: Argument): void => {
        try {
          handle(argument)
        } catch (thrown) {
          this.fail(thrown)
        }
      }
    return super.subscribe({
      next: guarded((value: Item) => observer.next?.(value)),
      error: guarded((thrown: unknown) => (observer.error ? observer.error(thrown) : this.fail(thrown))),
      complete: () => guarded(() => observer.complete?.())(undefined),
    })
  }
}

/**
 * The same stream, but what its observers throw, or leave unhandled, goes to `fail`. RxJS would throw it later from a
 * timer, where the caller of a run cannot catch it. Operators applied with `pipe` keep this behaviour.
 */
export function catchObserverErrors<Item>(stream: Observable<Item>, fail: (error: unknown) => void): Observable<Item> {
  return new GuardedStream(stream, fail)
}
