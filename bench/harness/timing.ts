/** One turn of a program, which returns the seconds that it took. */
export type Turn = () => number | Promise<number>

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]

/** The CPU time that some work takes in this process, on all its threads. */
export async function cpuSeconds(work: () => unknown): Promise<number> {
  const began = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(began)
  return (user + system) / 1e6
}

/** The time on the wall clock. */
export async function wallSeconds(work: () => unknown): Promise<number> {
  const began = performance.now()
  await work()
  return (performance.now() - began) / 1000
}

/** Gives each program a turn in each round, so that all meet the same machine, and returns their medians. */
export async function inTurns<Name extends string>(
  rounds: number,
  turns: Readonly<Record<Name, Turn>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Turn>(turns).map(([name, turn]) => ({ name, turn, seconds: [] as number[] }))
  for (let round = 0; round < rounds; round++) for (const { turn, seconds } of entries) seconds.push(await turn())
  return Object.fromEntries(entries.map(({ name, seconds }) => [name, median(seconds)])) as Record<Name, number>
}
