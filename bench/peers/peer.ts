import { execFileSync } from 'node:child_process'

/** Runs a script on one thread with the Python in PYTHON, or else /usr/bin/python3. It reads JSON, and prints a flat JSON object. */
export function python<Answer>(script: string, input: unknown): Answer {
  const printed = execFileSync(process.env.PYTHON ?? '/usr/bin/python3', [`bench/peers/${script}`], {
    input: JSON.stringify(input),
    env: { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' },
    encoding: 'utf8',
  })
  return JSON.parse(printed.slice(printed.lastIndexOf('{'), printed.lastIndexOf('}') + 1))
}

/** The CPU time that some work takes in this process, in seconds. */
export async function cpuSeconds(work: () => Promise<unknown>): Promise<number> {
  const began = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(began)
  return (user + system) / 1e6
}

export const median = (runs: readonly { seconds: number }[]): number =>
  runs.map(({ seconds }) => seconds).toSorted((a, b) => a - b)[runs.length >> 1]
