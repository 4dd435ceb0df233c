import { refuse } from '@psilux/core'

/** One of several that share some work. */
export interface Share {
  readonly index: number
  readonly count: number
}

/** Every `count`-th item. */
export const shareOf = <Item>(items: readonly Item[], { index, count }: Share): Item[] =>
  items.filter((_, n) => n % count === index)

/** This task's place in a Slurm job array. Outside one it is the only task. */
export function arrayTask(environment: NodeJS.ProcessEnv): Share {
  if (!environment.SLURM_ARRAY_TASK_ID) return { index: 0, count: 1 }
  const [id, least, most, count, step] = ['ID', 'MIN', 'MAX', 'COUNT', 'STEP'].map((name) =>
    Number(environment[`SLURM_ARRAY_TASK_${name}`] ?? (name === 'STEP' ? 1 : undefined)),
  )
  const index = (id - least) / step
  if ((most - least) / step + 1 === count && Number.isInteger(index) && index >= 0 && index < count)
    return { index, count }
  return refuse(
    "The tasks of this Slurm job array are not evenly numbered, so they cannot share a sweep's points.",
    'Give one range, as in --array=0-9.',
  )
}
