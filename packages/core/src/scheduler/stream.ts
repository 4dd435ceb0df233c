import { Observable, type Observer, type Operator, Subscriber, type Subscription, type TeardownLogic } from 'rxjs'

/**
 * An observable whose observers' errors go to `fail`. RxJS would throw them later from a timer, where the caller of a
 * run cannot catch them. Operators applied with `pipe` keep this behaviour.
 */
export class Stream<T> extends Observable<T> {
  constructor(
    private readonly fail: (error: unknown) => void,
    produce?: (subscriber: Subscriber<T>) => TeardownLogic,
  ) {
    super(produce)
  }

  override lift<R>(operator?: Operator<T, R>): Observable<R> {
    const lifted = new Stream<R>(this.fail)
    lifted.source = this
    lifted.operator = operator
    return lifted
  }

  override subscribe(
    first?: Partial<Observer<T>> | ((value: T) => void) | null,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (first instanceof Subscriber) return super.subscribe(first)
    const observer: Partial<Observer<T>> =
      typeof first === 'function' || !first
        ? { next: first ?? undefined, error: error ?? undefined, complete: complete ?? undefined }
        : first
    const guarded =
      <A>(handle: (argument: A) => void) =>
      (argument: A): void => {
        try {
          handle(argument)
        } catch (thrown) {
          this.fail(thrown)
        }
      }
    return super.subscribe({
      next: guarded((value: T) => observer.next?.(value)),
      error: guarded((thrown: unknown) => (observer.error ? observer.error(thrown) : this.fail(thrown))),
      complete: () => guarded(() => observer.complete?.())(undefined),
    })
  }
}
