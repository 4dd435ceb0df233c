import { launchedRanks } from './launcher.ts'
import type { World } from './node/world.ts'

export { launchedRanks, withoutLauncher } from './launcher.ts'
export type { World }

/** Joins the other processes, if a launcher such as `mpirun` started more than one. */
export async function joinWorld(): Promise<World | undefined> {
  const ranks = launchedRanks(process.env)
  return ranks > 1 ? new (await import('./node/world.ts')).World(ranks) : undefined
}
