/** A promise that knows whether anything has waited for it. */
export class Watched<Value> extends Promise<Value> {
  isAwaited = false
  hasSucceeded = false

  static override get [Symbol.species](): PromiseConstructor {
    return Promise
  }

  /** One that settles as some work does. If that fails and nothing waits for it, the process goes on. */
  static of<Value>(work: Promise<Value>): Watched<Value> {
    const watched = new Watched<Value>((resolve, reject) => work.then(resolve, reject))
    watched.then(
      () => Object.assign(watched, { hasSucceeded: true }),
      () => undefined,
    )
    watched.isAwaited = false
    return watched
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise.
  override then<Result = Value, Fallback = never>(
    fulfilled?: ((value: Value) => Result | PromiseLike<Result>) | null,
    rejected?: ((reason: unknown) => Fallback | PromiseLike<Fallback>) | null,
  ): Promise<Result | Fallback> {
    this.isAwaited = true
    return super.then(fulfilled, rejected)
  }
}
