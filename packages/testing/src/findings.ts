import { PsiluxError } from '@psilux/core'

/** How one check went. */
export interface Finding {
  /** What was checked, such as `rollback`. */
  readonly check: string
  /** A check is skipped only if it does not apply, and `detail` says why. */
  readonly outcome: 'passed' | 'failed' | 'skipped'
  /** What was measured, and what it was held against. */
  readonly detail: string
}

/** Says that a plugin breaks its contract. The message lists the checks that failed. */
export class ConformanceError extends Error {
  override readonly name: string = 'ConformanceError'

  constructor(
    /** All findings, those that passed too. */
    readonly findings: readonly Finding[],
  ) {
    const failed = findings.filter(({ outcome }) => outcome === 'failed')
    const lines = failed.map(({ check, detail }) => `  ${check}: ${detail}`)
    super([`${failed.length} of ${findings.length} checks failed.`, ...lines].join('\n'))
  }
}

export type Verdict = Omit<Finding, 'check'>

/** Checks by name, in the order in which they run. */
export type Checks = Readonly<Record<string, () => Promise<Verdict>>>

export const verdict = (holds: boolean, detail: string): Verdict => ({ outcome: holds ? 'passed' : 'failed', detail })

export const skipped = (detail: string): Verdict => ({ outcome: 'skipped', detail })

/** Whether an error is a plugin's way of saying that it does not do something. */
export const isRefusal = (error: unknown): error is PsiluxError =>
  error instanceof PsiluxError && error.code === 'unsupported'

/** The same check, skipped if the plugin refuses what it asks for. */
export const unlessRefused =
  (check: () => Promise<Verdict>): (() => Promise<Verdict>) =>
  () =>
    check().catch((error) => (isRefusal(error) ? skipped(error.problem) : Promise.reject(error)))

/** Runs all checks, and throws if any fails. A run that breaks down fails its check; bad input ends them all. */
export async function conclude(checks: Checks): Promise<Finding[]> {
  const findings: Finding[] = []
  for (const [check, run] of Object.entries(checks)) {
    const broken = (error: unknown): Verdict => {
      if (error instanceof PsiluxError && !error.isBadInput) return verdict(false, error.message)
      throw error
    }
    findings.push({ check, ...(await run().catch(broken)) })
  }
  if (findings.some(({ outcome }) => outcome === 'failed')) throw new ConformanceError(findings)
  return findings
}
