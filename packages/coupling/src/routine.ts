import type { Engine, Kernel } from '@psilux/kernels'

/** A kernel, or a function for what kernels cannot say, such as reading from scattered places. */
export type Task = Kernel | (() => void)

/** A function that does tasks in order. Kernels that follow one another run in one call. */
export function routine(engine: Engine, tasks: readonly Task[]): () => void {
  const calls: (() => void)[] = []
  let kernels: Kernel[] = []
  const flush = (): void => {
    if (kernels.length === 0) return
    const program = engine.program(kernels)
    calls.push(() => program.run())
    kernels = []
  }
  for (const task of tasks) {
    if (typeof task !== 'function') kernels.push(task)
    else {
      flush()
      calls.push(task)
    }
  }
  flush()
  return () => {
    for (const call of calls) call()
  }
}
