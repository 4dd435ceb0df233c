import { refuse } from '@psilux/core'
import { joinWorld, type World } from '@psilux/mpi'
import { reportError } from './exit.ts'

/** Each rank would draw other numbers, and so compute its part of another simulation. Libraries may still draw theirs. */
function refuseChance(): void {
  const draw = Math.random
  Math.random = (): number => {
    if (/[\\/]node_modules[\\/]/.test(new Error().stack?.split('\n')[2] ?? '')) return draw()
    refuse('Math.random() gives each MPI rank other numbers.', 'Use a generator with a fixed seed.', 'unsupported')
  }
}

/**
 * Runs a command, as one of several MPI ranks if it was started so. Only the first of them prints, and an error on any
 * ends all. What the work throws is reported here; otherwise it sets the exit code itself.
 */
export async function onRanks(work: (world: World | undefined) => Promise<void>): Promise<void> {
  const world = await joinWorld()
  if (!world) return work(undefined)
  refuseChance()
  if (world.rank > 0) {
    for (const stream of [process.stdout, process.stderr]) stream.write = () => true
    const leave = (error: unknown): void => world.leave({ error })
    process.on('uncaughtException', leave)
    return work(world).then(() => world.leave(), leave)
  }
  try {
    await work(world)
    if (!process.exitCode) world.gather()
  } catch (error) {
    process.exitCode = reportError(error)
  }
  world.close(Number(process.exitCode ?? 0))
}
